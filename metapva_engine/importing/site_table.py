"""Join a table with a row for each site to the counts, by name or by ID."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from metapva_engine import phrases
from metapva_engine.data.choice import name_in_unit
from metapva_engine.data.counts import CountTable
from metapva_engine.importing import rows, words
from metapva_engine.importing.extras import Extras
from metapva_engine.importing.files import read_sheet
from metapva_engine.importing.frame import Frame
from metapva_engine.importing.header import plain_frame
from metapva_engine.importing.layout import Layout
from metapva_engine.importing.options import ImportOptions, Question, SiteTable, Source
from metapva_engine.importing.reader import Attempt, Imported
from metapva_engine.importing.roles import SITE_ROLES, chosen_roles, describe_roles, guess_roles
from metapva_engine.importing.sheet import Sheet
from metapva_engine.notices import InputError, Notice


def attempt_join(counts: Imported, site_table: SiteTable, sheet: Sheet | None = None) -> Attempt:
    """The counts with this table's site information laid over what they had."""
    options, (table, place_of_site) = site_table.options, _places(counts.table)
    attempt = Attempt(options, sheet)
    try:
        attempt.sheet = sheet = sheet or read_sheet(site_table.path, options, describes_sites)
        notices = list(sheet.notices)
        attempt.frame = frame = plain_frame(sheet, options)
        rows.check_shape(frame)
        attempt.used = frame = rows.apply_filter(frame, options, notices)
        key, site_of_row = _match(frame, table, options)
        others = [column for column in frame.columns if column not in key]
        roles = guess_roles(frame, others, chosen_roles(frame, options))
        roles = {column: role for column, role in roles.items() if role in SITE_ROLES}
        attempt.layout = Layout(name="long", site=key, roles=roles)
        if not roles:
            raise InputError(
                "No column is headed as coordinates, habitat size, group or cost. "
                "Select a column and say what it holds."
            )
        extras = Extras(frame, roles, options, notices)
        fields = extras.site_fields(np.array(site_of_row), len(table.sites))
        extras.report()
    except InputError as error:
        attempt.problem = error
        return attempt
    matched = set(site_of_row) - {-1}
    attempt.description = f"{len(matched):,} of {phrases.counted(len(table.sites), 'site')} matched"
    taken = "; ".join(describe_roles(frame, roles))
    name = f"“{Path(site_table.path).name}”: " if site_table.path else ""
    text = f"{name}{attempt.description} by {frame.titles(key)}. Read {taken}."
    gaps = _gaps(table, fields, matched)
    attempt.notices = (_who_matched(text, table, site_of_row), *gaps, *notices)
    pairs = zip(counts.table.site_info, place_of_site, strict=True)
    info = tuple(replace(old, **fields[place]) for old, place in pairs)
    source = _with_site_table(counts.source, replace(site_table, notices=attempt.notices))
    attempt.imported = replace(counts, table=replace(counts.table, info=info), source=source)
    return attempt


def _places(table: CountTable) -> tuple[CountTable, list[int]]:
    """One site for each place, whichever units it has, and where in these each site is."""
    pairs = zip(table.sites, table.site_info, strict=True)
    names = [name_in_unit(site, info.unit) for site, info in pairs]
    sites = dict(zip(names, table.sites, strict=True))
    numbers = {name: number for number, name in enumerate(sites)}
    return replace(table.select(sites=sites.values()), sites=tuple(sites)), [
        *map(numbers.__getitem__, names)
    ]


def _with_site_table(source: Source, site_table: SiteTable) -> Source:
    outdated = source.site_table.notices if source.site_table else ()
    notices = [notice for notice in source.notices if notice not in outdated]
    return replace(source, site_table=site_table, notices=(*site_table.notices, *notices))


def describes_sites(sheet: Sheet) -> bool:
    frame = plain_frame(sheet, ImportOptions())
    return any(role in SITE_ROLES for role in guess_roles(frame, frame.columns, {}).values())


def _key(text: str) -> str:
    return text.casefold().removesuffix(".0")


def _lookups(table: CountTable) -> list[dict[str, int]]:
    """Sites by name, and by each kind of ID in turn. What two sites share finds neither."""
    identifiers = zip_longest(*(info.identifiers for info in table.site_info), fillvalue="")
    lookups = []
    for names in (table.sites, *identifiers):
        uses = Counter(map(_key, names))
        lookups.append({_key(n): site for site, n in enumerate(names) if n and uses[_key(n)] == 1})
    return lookups


def _match(
    frame: Frame, table: CountTable, options: ImportOptions
) -> tuple[tuple[int, ...], list[int]]:
    """The columns that find the most sites, and each row's site, or -1."""
    chosen = tuple(map(frame.find, options.site))
    candidates = [chosen] if chosen else [(c,) for c in frame.columns if _could_be_key(frame, c)]
    lookups = _lookups(table)
    best: tuple[int, tuple[int, ...], list[int]] = 0, (), []
    for key in candidates:
        names = [_key(" / ".join(filter(None, (row[c] for c in key)))) for row in frame.rows]
        for lookup in lookups:
            found = len(lookup.keys() & names)
            if found > best[0]:
                best = found, key, [lookup.get(name, -1) for name in names]
    if not best[0]:
        where = frame.titles(chosen) or "any column"
        raise Question(
            f"No site is named in {where}. It needs names or IDs as in the counts, such as "
            f"“{table.sites[0]}”.",
            "--site COLUMN",
        )
    return best[1], best[2]


def _could_be_key(frame: Frame, column: int) -> bool:
    """Row numbers or costs could match numeric IDs by chance."""
    named = (words.SITE | words.IDENTIFIER).within(frame.names[column])
    return named or frame.cells(column).kind == "text" or (column == 0 and bool(frame.names[0]))


def _gaps(table: CountTable, fields: list[dict[str, Any]], matched: set[int]) -> list[Notice]:
    given = {role for own in fields for role in own}
    lacking = [site for site in sorted(matched) if given - fields[site].keys()]
    details = tuple(
        f"{table.sites[site]}: no {', '.join(sorted(given - fields[site].keys()))}"
        for site in lacking
    )
    names = phrases.listing([table.sites[site] for site in lacking], 4)
    return [Notice(f"The site table has blanks for {names}.", details=details)] if lacking else []


def _who_matched(text: str, table: CountTable, site_of_row: Sequence[int]) -> Notice:
    matched = set(site_of_row)
    absent = [site for index, site in enumerate(table.sites) if index not in matched]
    if absent:
        text += f" Not in it: {phrases.listing(absent, 4)}."
    if spare := site_of_row.count(-1):
        text += f" {phrases.counted(spare, 'row')} matched no site."
    return Notice(text, "warning" if absent else "note", tuple(f"No row: {s}" for s in absent))
