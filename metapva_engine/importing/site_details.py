"""Edits to what is known of each site, from cells that were pasted or cleared."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from metapva_engine import phrases
from metapva_engine.data.counts import CountTable, SiteInfo
from metapva_engine.data.editing import Layer
from metapva_engine.importing import Imported, Sheet, SiteTable, Source, decimal_mark
from metapva_engine.importing.options import DecimalMark
from metapva_engine.importing.pasting import Pasted, Rows, copied_sheet, two_way_remark, typed_value
from metapva_engine.importing.roles import SITE_ROLES
from metapva_engine.importing.site_table import attempt_join, describes_sites
from metapva_engine.importing.values import is_number, parse_degrees
from metapva_engine.notices import InputError
from metapva_engine.progress import report_progress

# The columns of the table of details: the name, and then fields of SiteInfo.
COLUMNS = ("site", *SITE_ROLES)
# A site's row, and a column.
Cell = tuple[int, int]


def with_details(table: CountTable, info: Iterable[SiteInfo]) -> CountTable:
    info = tuple(info)
    return replace(table, info=info if set(info) != {SiteInfo()} else ())


def clear_details(table: CountTable, cells: Iterable[Cell]) -> CountTable:
    return _written(table, dict.fromkeys(cells, ""))


def paste_details(table: CountTable, chosen: Sequence[Cell], text: str) -> Pasted:
    """Bare values start at the first chosen cell, and one value fills all the chosen cells.

    Where the text gives the sites' names, or names and headings, those say where its values go.
    """
    sheet = copied_sheet(text)
    rows, (top, left) = list(sheet.rows), min(chosen)
    numbers = {site.casefold(): row for row, site in enumerate(table.sites)}
    if sheet.width > 1 and _is_header(rows[0], numbers) and describes_sites(sheet):
        return _joined(table, sheet)
    sites = dict(enumerate(range(top, top + len(rows))))
    remark = ""
    names = [row[0] for row in rows]
    known = sum(name.casefold() in numbers and not is_number(name) for name in names)
    if sheet.width > 1 and (left == 0 or 2 * known > len(rows)):
        sites, remark = _sites_named(table, names, numbers)
        rows, left = [row[1:] for row in rows], max(left, 1)
    elif len(rows) == sheet.width == 1 and any(column for _, column in chosen):
        return Pasted(_written(table, dict.fromkeys(chosen, rows[0][0])), two_way_remark(rows))
    _require_room(table, sites.values(), left, rows)
    texts = {
        (site, column): cell
        for row, site in sites.items()
        for column, cell in enumerate(rows[row], left)
    }
    return Pasted(_written(table, texts), f"{remark} {two_way_remark(rows)}".strip())


def _is_header(row: Sequence[str], sites: Iterable[str]) -> bool:
    return not any(is_number(cell) or cell.casefold() in sites for cell in row)


def _joined(table: CountTable, sheet: Sheet) -> Pasted:
    attempt = attempt_join(Imported(table, Source()), SiteTable(), sheet)
    return Pasted(attempt.require().table, " ".join(each.text for each in attempt.notices))


def _sites_named(
    table: CountTable, names: list[str], in_any_case: dict[str, int]
) -> tuple[dict[int, int], str]:
    """The site of each row that names one, and a remark on those that do not."""
    exact = {site: row for row, site in enumerate(table.sites)}
    found = [exact.get(name, in_any_case.get(name.casefold())) for name in names]
    sites = {row: site for row, site in enumerate(found) if site is not None}
    if not sites:
        raise InputError(
            f"“{names[0]:.40}” is not a site. Click the column where the values should start."
        )
    if len(set(sites.values())) < len(sites):
        twice = next(names[row] for row in sites if found.index(found[row]) < row)
        raise InputError(f"“{twice}” has two rows in the copy. Keep one.")
    unknown = [f"“{name}”" for row, name in enumerate(names) if name and row not in sites]
    spare = f" Left out, as no site has the name: {phrases.listing(unknown)}." * bool(unknown)
    return sites, f"The rows went to {phrases.counted(len(sites), 'site')} by name.{spare}"


def _require_room(table: CountTable, sites: Iterable[int], left: int, rows: Rows) -> None:
    if left == 0:
        raise InputError("Sites are renamed under Counts. Click the column to paste into.")
    if max(sites) >= len(table.sites) or left + len(rows[0]) > len(COLUMNS):
        size = f"{phrases.counted(len(rows), 'row')} and {phrases.counted(len(rows[0]), 'column')}"
        raise InputError(
            f"The copy, of {size}, runs past the edge of the table. Start higher or further left, "
            "or copy the sites' names too."
        )


def _written(table: CountTable, texts: dict[Cell, str]) -> CountTable:
    info, decimal = list(table.site_info), decimal_mark(texts.values()) or "point"
    for (site, column), text in texts.items():
        report_progress()
        if column:
            try:
                info[site] = replace(info[site], **_field(COLUMNS[column], text, decimal))
            except InputError as error:
                raise InputError(f"At “{table.sites[site]}”: {error}") from error
    return with_details(table, info)


def _field(name: str, text: str, decimal: DecimalMark) -> dict[str, Any]:
    if name == "group":
        return {name: text}
    degrees = parse_degrees(text) if name in ("latitude", "longitude") else None
    value = typed_value(text, Layer(), name, decimal) if degrees is None else degrees
    return {name: None if math.isnan(value) else value}
