"""A file's cells as text, whatever kind of file it was, and the limits on their number."""

import re
import unicodedata
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine.arrays import Integers
from metapva_engine.importing.grid import EMPTY_GRID, Grid
from metapva_engine.importing.options import MOST_ROWS
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import report_progress

MOST_MEGABYTES = 100
MOST_COLUMNS = 16_384
MOST_CELLS = 50_000_000
MOST_DETAILS = 200
# Titles, headers and footnotes do not count towards the limit on rows.
SPARE_ROWS = 200
CELLS_BETWEEN_REPORTS = 20_000
MOST_TEXTS_REMEMBERED = 100_000
SMALLER_COPY = "Save a copy with only the data that you need."

# A cell's row and column, counted from 0.
Place = tuple[int, int]
Block = tuple[Place, Place]
_FULL_WIDTH = re.compile(r"[\d.,，．－／]+")
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\ufeff]")


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows of one length, with every cell trimmed. `rows[0][0]` is cell A1.

    A workbook's sheet has a `name` among `sheet_names`, and `rivals` are others that would have
    suited. Text has a `separator`, and `lengths` says how many cells each line really had.
    `merged` gives the first and last cell of each block of merged cells.
    """

    rows: Grid = EMPTY_GRID
    lengths: Integers | None = None
    name: str = ""
    sheet_names: tuple[str, ...] = ()
    rivals: tuple[str, ...] = ()
    encoding: str = ""
    separator: str = ""
    notices: tuple[Notice, ...] = ()
    merged: tuple[Block, ...] = ()

    @property
    def width(self) -> int:
        return int(self.rows.codes.shape[1])

    def column(self, column: int) -> list[str]:
        return [self.rows.texts[code] for code in self.rows.codes[:, column].tolist()]

    def with_column(self, cells: Sequence[str], *notices: Notice) -> "Sheet":
        """With one more, which has a cell for each row."""
        coder = _Coder()
        coder.texts = list(self.rows.texts)
        codes = np.column_stack(
            [self.rows.codes, np.fromiter(map(coder.__getitem__, cells), np.int32)]
        )
        rows = Grid(coder.texts, codes)
        return replace(self, rows=rows, lengths=None, notices=(*self.notices, *notices))


def column_letter(column: int) -> str:
    """A for column 0, and AA for column 26."""
    before, last = divmod(column, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def column_index(letters: str) -> int:
    return sum((ord(each) - 64) * 26**place for place, each in enumerate(letters[::-1])) - 1


def cell_name(row: int, column: int) -> str:
    return f"{column_letter(column)}{row + 1}"


def clean(text: str) -> str:
    """Without stray spaces and invisible characters, and with accents stored in one way."""
    if text.isalnum() and text.isascii():
        return text
    text = " ".join(_INVISIBLE.sub("", text).split())
    return unicodedata.normalize("NFKC" if _FULL_WIDTH.fullmatch(text) else "NFC", text)


def require_size(rows: int, columns: int, spare_rows: int = SPARE_ROWS) -> None:
    for size, spare, limit, noun in (
        (rows, spare_rows, MOST_ROWS, "rows"),
        (columns, 0, MOST_COLUMNS, "columns"),
        (rows * columns, 0, MOST_CELLS, "cells"),
    ):
        if size > limit + spare:
            raise InputError(f"The table is over the limit of {limit:,} {noun}. {SMALLER_COPY}")


def gather(lines: Iterable[Iterable[str]]) -> tuple[Grid, Integers]:
    """Clean rows of one length, and the length that each came with."""
    coder, cells, ends = _Coder(), array("i"), array("q", [0])
    width = reported = 0
    for line in lines:
        cells.extend(map(coder.__getitem__, line))
        length = len(cells) - ends[-1]
        ends.append(len(cells))
        if length > width or len(cells) + len(ends) > reported + CELLS_BETWEEN_REPORTS:
            width, reported = max(width, length), len(cells) + len(ends)
            require_size(len(ends) - 1, width)
            report_progress()
    lengths = np.diff(np.frombuffer(ends, np.int64)).astype(np.int64)
    require_size(len(lengths), width)
    codes = np.zeros((len(lengths), width), np.int32)
    codes[np.arange(width) < lengths[:, None]] = np.frombuffer(cells, np.intc)
    height = int(np.flatnonzero(codes.any(axis=1)).max(initial=-1)) + 1
    return Grid(coder.texts, codes[:height]) if height else EMPTY_GRID, lengths[:height]


class _Coder(dict[str, int]):
    """Cleans a repeated cell once, and gives its repeats one code."""

    def __init__(self) -> None:
        self.texts = [""]

    def __missing__(self, text: str) -> int:
        if len(self) > MOST_TEXTS_REMEMBERED:
            self.clear()
        cleaned = clean(text)
        self[text] = code = len(self.texts) if cleaned else 0
        if cleaned:
            self.texts.append(cleaned)
        return code
