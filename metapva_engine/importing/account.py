"""Notices of which rows and columns were read, and of what the others say about the counts."""

import re
from collections.abc import Iterator

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats, Integers
from metapva_engine.importing import meanings, words
from metapva_engine.importing.frame import Frame, combinations
from metapva_engine.importing.layout import Layout
from metapva_engine.importing.options import ImportOptions
from metapva_engine.importing.roles import describe_roles
from metapva_engine.importing.values import is_blank, is_number
from metapva_engine.notices import Notice

_IN_THOUSANDS = re.compile(
    r"\b(thousands|millions|tausend|milliers|1?,?000['’]?s)\b|[x×] ?1[,. ]?000\b|\('?000\)",
    re.IGNORECASE,
)
_UNIT = words.Words("units?")


def what_was_read(frame: Frame, layout: Layout, options: ImportOptions) -> Iterator[Notice]:
    start = frame.header[0] if frame.header else int(frame.body[0])
    above = [", ".join(filter(None, row))[:200] for row in frame.sheet.rows[:start] if any(row)]
    if above:
        rows = phrases.counted(len(above), "row")
        text = f"Passed over {rows} of titles or notes above the table."
        yield Notice(text, "note", tuple(above[:50]))
    yield from _columns_read(frame, layout, options)
    headers = (*above, *(frame.names[column] for column in layout.counts))
    if scaled := next(filter(_IN_THOUSANDS.search, headers), None):
        yield Notice(
            f"“{scaled[:80]}” suggests counts in thousands or millions. They were read as they "
            "stand, so give any threshold in the same unit."
        )
    if not frame.header:
        yield Notice("The table has no header, so its columns go by their letters.", "note")


def doubts_from_labels(
    frame: Frame, layout: Layout, site_of_row: Integers, counts: Floats
) -> Iterator[Notice]:
    """A column that was not read may show that the rows do not all count the same thing."""
    for column in _unused(frame, layout):
        name, cells = frame.own_name(column), frame.cells(column)
        if _UNIT.make_up(name):
            known = ~cells.where(is_blank) & (site_of_row >= 0) & np.isfinite(counts).any(axis=1)
            # A unit may also be a region, which differs between sites but not within one.
            groups = site_of_row[known]
            if combinations(groups, cells.codes[known]) > combinations(groups):
                kinds = phrases.listing([f"“{text}”" for text in cells.texts[:50] if text], 4)
                yield Notice(
                    f"The counts differ in {frame.title(column)} ({kinds}), and were read alike. "
                    "Filter the rows to keep one kind."
                )


def _unused(frame: Frame, layout: Layout) -> list[int]:
    used = {layout.year, *layout.site, *layout.qualifiers, *layout.counts, *layout.by}
    used |= {column for column, role in layout.roles.items() if role != "unused"}
    return [c for c in frame.columns if c not in used and frame.cells(c).kind != "empty"]


def _columns_read(frame: Frame, layout: Layout, options: ImportOptions) -> Iterator[Notice]:
    unused = _unused(frame, layout)
    details = tuple(f"Not used: {frame.title(column)}" for column in unused)
    extras = describe_roles(frame, layout.roles)
    if layout.name == "long" or extras:
        parts = [f"counts from {frame.titles(layout.counts, 3)}"] * (layout.year is not None)
        parts += [f"sites from {frame.titles(layout.site)}"] * bool(layout.site)
        parts += [] if layout.year is None else [f"years from {frame.title(layout.year)}"]
        yield Notice(f"Read {'; '.join(parts + extras)}.", "note", details)
    if layout.name != "long" and unused:
        missed = not options.count and any(_could_be_missed(frame, layout, c) for c in unused)
        text = f"Not read as counts: {frame.titles(unused, 4)}."
        yield Notice(text, "warning" if missed else "note", details)


def _could_be_missed(frame: Frame, layout: Layout, column: int) -> bool:
    """Among the counts, a column left out by a guess could be a site or a year."""
    name = frame.names[column]
    after_year = layout.year is not None and column > layout.year
    has_numbers = any(map(is_number, frame.cells(column).texts[:100]))
    among = column > layout.counts[0] or (after_year and has_numbers)
    explained = (words.NOT_A_COUNT | words.SUMMARY).within(name)
    explained = explained or meanings.is_measurement(frame.own_name(column))
    doubtful = not explained or words.PLACE_OR_ERROR.make_up(name)
    return among and doubtful and column not in layout.roles
