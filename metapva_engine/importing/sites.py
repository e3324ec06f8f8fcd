"""The site that each row or column belongs to."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats, Integers
from metapva_engine.data.counts import MOST_SITES, MOST_SITES_OF_ALL_UNITS
from metapva_engine.importing import words
from metapva_engine.importing.frame import Frame, combined
from metapva_engine.importing.layout import Layout
from metapva_engine.importing.options import ImportOptions
from metapva_engine.importing.rows import left_out_notice, unplaced
from metapva_engine.importing.sheet import SMALLER_COPY, column_letter
from metapva_engine.importing.units import unit_codes, unit_name
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import report_progress

UNNAMED_SITE = "Count"


@dataclass(frozen=True, eq=False)
class Sites:
    """`of_row` is each body row's index in `names`, or -1 for a row that is left out.

    A name is that of the place alone, and comes again in each of the `units` found there.
    """

    names: list[str]
    units: list[str]
    first_rows: Integers
    of_row: Integers


def row_sites(
    frame: Frame, layout: Layout, values: Floats, options: ImportOptions, notices: list[Notice]
) -> Sites:
    columns = layout.site + layout.qualifiers
    named = _with_site(frame, columns, np.isfinite(values).sum(axis=1) > 0, options, notices)
    for column in layout.by:
        # A row with no species and no animals only shows that there was a survey.
        named &= frame.cells(column).where(bool) | (values > 0).any(axis=1)
    places = combined(np.zeros(len(named), np.int64), *(frame.cells(c).codes for c in columns))
    units = unit_codes(frame, layout.by)
    keys = combined(units, places)
    unit_rows, first_rows, place_rows = (_first_rows(each, named) for each in (units, keys, places))
    first_rows = first_rows[np.argsort(_positions(units, unit_rows)[first_rows], kind="stable")]
    require_few_sites(int(np.bincount(units[first_rows]).max(initial=0)), len(first_rows))
    report_progress()
    names = _row_names(frame, layout, place_rows.tolist(), notices) if columns else [""]
    unit_names = [unit_name(frame, layout.by, row) for row in unit_rows.tolist()]
    return Sites(
        [names[place] for place in _positions(places, place_rows)[first_rows].tolist()],
        [unit_names[unit] for unit in _positions(units, unit_rows)[first_rows].tolist()],
        first_rows,
        np.where(named, _positions(keys, first_rows), -1),
    )


def require_few_sites(in_a_unit: int, in_all: int = 0) -> None:
    for sites, limit in ((in_a_unit, MOST_SITES), (in_all, MOST_SITES_OF_ALL_UNITS)):
        if sites > limit:
            raise InputError(
                f"There are {sites:,} sites, over the limit of {limit:,}. "
                f"Check which column names the sites. {SMALLER_COPY}"
            )


def _with_site(
    frame: Frame,
    columns: tuple[int, ...],
    counted: Flags,
    options: ImportOptions,
    notices: list[Notice],
) -> Flags:
    if not columns:
        return np.ones(len(frame.body), bool)
    named = np.asarray(np.any([frame.cells(column).where(bool) for column in columns], axis=0))
    if not named.all():
        lost = np.flatnonzero(~named & counted).tolist()
        lost = [row for row in lost if not any(map(words.is_summary, frame.rows[row]))]
        if lost and not options.skip_unplaced:
            raise unplaced(frame, lost[0], columns[0], "site", options)
        notices.append(left_out_notice(frame, ~named, "with no site"))
    return named


def _first_rows(codes: Integers, kept: Flags) -> Integers:
    rows = np.flatnonzero(kept)
    return np.sort(rows[np.unique(codes[rows], return_index=True)[1]])


def _positions(codes: Integers, first_rows: Integers) -> Integers:
    """For each row, where among the first rows its code comes, or -1."""
    numbers = np.full(int(codes.max()) + 1, -1)
    numbers[codes[first_rows]] = np.arange(len(first_rows))
    return numbers[codes]


def column_names(frame: Frame, columns: tuple[int, ...], notices: list[Notice]) -> list[str]:
    """With years down, each column's site: the part of its header that says where, not what."""
    uses = Counter(frame.own_name(column) for column in frame.columns)
    headings = Counter(frame.parts[column][:-1] for column in columns)

    def short(column: int) -> str:
        parts = frame.parts[column]
        if len(parts) > 1:
            measures = words.UNIT.within(parts[-1]) and headings[parts[:-1]] == 1
            if measures or uses[parts[-1]] > 1 or words.UNIT.make_up(parts[-1]):
                return parts[-2]
        return frame.own_name(column) or f"Column {column_letter(column)}"

    names = _unless_shared([short(c) for c in columns], [frame.names[c] for c in columns])
    lettered = [f"{n} ({column_letter(c)})" for n, c in zip(names, columns, strict=True)]
    if repeated := [f"“{name}”" for name, times in Counter(names).items() if times > 1]:
        text = (
            f"Columns that share a header were kept as separate sites: {phrases.listing(repeated)}."
        )
        notices.append(Notice(text))
    if frame.header and (bare := [column for column in columns if not frame.names[column]]):
        notices.append(Notice(f"Numbers with no header were read as a site: {frame.titles(bare)}."))
    return _unless_shared(names, lettered)


def near_twins(names: list[str]) -> list[Notice]:
    alike = defaultdict(list)
    for name in names:
        alike["".join(filter(str.isalpha, name.casefold())), *_numbers_in(name)].append(name)
    twins = [
        " and ".join(f"“{name}”" for name in group)
        for key, group in alike.items()
        if len(group) > 1 and key[0]
    ]
    text = (
        "Some names differ only in case or punctuation, and were kept as separate sites: "
        f"{'; '.join(twins[:2])}. If they are one site, spell them alike in the file."
    )
    return [Notice(text, details=tuple(twins))] if twins else []


def _numbers_in(name: str) -> list[str]:
    return "".join(letter if letter.isdigit() else " " for letter in name).split()


def _row_names(frame: Frame, layout: Layout, rows: list[int], notices: list[Notice]) -> list[str]:
    def joined(columns: tuple[int, ...]) -> list[str]:
        return [" / ".join(filter(None, (frame.rows[row][c] for c in columns))) for row in rows]

    plain = joined(layout.site)
    pairs = zip(plain, joined(layout.qualifiers), strict=True)
    qualified = [f"{name} ({extra})" if name and extra else name or extra for name, extra in pairs]
    names = _unless_shared(plain, qualified)
    names = _unless_shared(
        names, [f"{n} (row {frame.body[r] + 1})" for n, r in zip(names, rows, strict=True)]
    )
    if changed := [new for old, new in zip(plain, names, strict=True) if old != new]:
        by = frame.titles(layout.qualifiers) or "their rows"
        text = (
            f"{phrases.counted(len(changed), 'site')} with a shared name were told apart by {by}."
        )
        notices.append(Notice(text, "note", tuple(changed)))
    return names


def _unless_shared(names: list[str], longer: list[str]) -> list[str]:
    uses = Counter(names)
    pairs = zip(names, longer, strict=True)
    return [name if name and uses[name] == 1 else other or name for name, other in pairs]
