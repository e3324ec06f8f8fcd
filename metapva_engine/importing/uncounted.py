"""Numbers that are not one site's count: placeholders, and cells merged across several counts."""

import re
from collections.abc import Iterator

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats
from metapva_engine.importing import words
from metapva_engine.importing.frame import Frame
from metapva_engine.importing.layout import Layout
from metapva_engine.importing.sheet import MOST_DETAILS, cell_name
from metapva_engine.importing.values import NOT_SURVEYED, parse_number
from metapva_engine.notices import Notice

_SURVEYED = words.Words("surveyed counted visited")
_REMARKS = words.Words("notes? comments? remarks?")
_NO = ("n", "no", "false")
_ONLY_PRESENT = re.compile(
    r"^presen(ce|t)$|presence only|for presence"
    r"|present\b.{0,30}(unable to|not counted|uncounted|no count|numbers? unknown|unknown number)",
    re.IGNORECASE,
)


def without_placeholders(
    frame: Frame, layout: Layout, values: Floats, notices: list[Notice]
) -> Floats:
    """A 0 may stand for no survey, and a 1 for present, where another column says so."""
    values = values.copy()
    for column, marked, meaning in _placeholders(frame, layout, values):
        if marked.any():
            rows = np.flatnonzero(marked.any(axis=1)).tolist()
            details = tuple(frame.quote(row, column) for row in rows[:MOST_DETAILS])
            text = (
                f"Cell {details[0]} under {frame.title(column)} says that {meaning}, so its number "
                f"was read as not counted ({phrases.counted(len(rows), 'row')} in all)."
            )
            notices.append(Notice(text, details=details if len(rows) > 1 else ()))
            values[marked] = np.nan
    return values


def without_merged_counts(
    frame: Frame, layout: Layout, values: Floats, notices: list[Notice]
) -> Floats:
    values, counts, names = values.copy(), np.array(layout.counts), []
    for (top, left), (bottom, right) in frame.sheet.merged:
        first, last = np.searchsorted(frame.body, [top, bottom + 1])
        across = (counts >= left) & (counts <= right)
        block = values[first:last, across]
        if (bottom > top or across.sum() > 1) and np.isfinite(block).any():
            values[first:last, across] = np.nan
            names.append(f"{cell_name(top, left)}:{cell_name(bottom, right)}")
    if names:
        text = (
            "A count in merged cells belongs to no one site and year, and was read as blank: "
            f"{phrases.listing(names)}. Unmerge the cells and share it out, or join the sites."
        )
        notices.append(Notice(text, details=tuple(names[:MOST_DETAILS]) if len(names) > 6 else ()))
    return values


def _placeholders(frame: Frame, layout: Layout, values: Floats) -> Iterator[tuple[int, Flags, str]]:
    # With a column for each site or year, a remark does not say which count it concerns.
    one_count = len(layout.counts) == 1 or layout.name == "long"
    for column in sorted(set(frame.columns) - {layout.year, *layout.site, *layout.counts}):
        name = frame.own_name(column)
        if layout.roles.get(column) == "effort":
            idle = frame.cells(column).where(lambda text: parse_number(text) == 0)
            yield column, idle[:, None] & (values == 0), "there was no effort"
        elif _SURVEYED.make_up(name) and layout.year is not None:
            denied = frame.cells(column).where(lambda text: text.lower() in _NO)
            yield column, denied[:, None] & (values == 0), "there was no survey"
        elif one_count and (_REMARKS | words.Words("status flag")).within(name):
            cells = frame.cells(column)
            denied = cells.where(lambda text: bool(NOT_SURVEYED.match(text)))
            yield column, denied[:, None] & (values == 0), "there was no survey"
            present = cells.where(lambda text: bool(_ONLY_PRESENT.search(text)))
            # A remark that also comes with larger numbers marks no placeholder.
            present &= ~np.isin(cells.codes, cells.codes[(values > 1).any(axis=1)])
            if _REMARKS.within(name):
                yield column, present[:, None] & (values <= 1), "they were present but not counted"
