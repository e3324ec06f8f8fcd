"""A grid of text cells, whatever kind of file it came from, and the limits on its size."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from metapva_engine.data.reading.options import MOST_ROWS
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import report_progress

MOST_MEGABYTES = 100
MOST_COLUMNS = 16_384
MOST_CELLS = 50_000_000
# Titles, headers and footnotes do not count towards the limit on rows.
SPARE_ROWS = 200
CELLS_BETWEEN_REPORTS = 20_000
SMALLER_COPY = "Save a copy with only the data that you need."

Row = tuple[str, ...]
_FULL_WIDTH = re.compile(r"[\d.,，．－／]+")
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\ufeff]")


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows of one length, with every cell trimmed. `rows[0][0]` is cell A1.

    A workbook's sheet has a `name` among `sheet_names`, and `rivals` are others that would have
    suited. Text has a `separator`, and `lengths` says how many cells each line really had.
    """

    rows: Sequence[Row]
    lengths: Sequence[int] = ()
    name: str = ""
    sheet_names: tuple[str, ...] = ()
    rivals: tuple[str, ...] = ()
    encoding: str = ""
    separator: str = ""
    notices: tuple[Notice, ...] = ()

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0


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


def gather(lines: Iterable[Iterable[str]]) -> tuple[list[Row], list[int]]:
    """Clean rows of one length, and the length that each came with."""
    cleaned, rows, width, unreported = _Cleaned(), [], 0, 0
    for line in lines:
        rows.append(row := tuple(map(cleaned.__getitem__, line)))
        unreported += len(row) + 4
        if len(row) > width or unreported > CELLS_BETWEEN_REPORTS:
            width, unreported = max(width, len(row)), 0
            require_size(len(rows), width)
            report_progress()
    while rows and not any(rows[-1]):
        rows.pop()
    require_size(len(rows), width)
    lengths = list(map(len, rows))
    for index, length in enumerate(lengths):
        if length < width:
            rows[index] += ("",) * (width - length)
    return rows, lengths


class _Cleaned(dict[str, str]):
    """Cleans a repeated cell once, and lets its repeats share one string."""

    def __missing__(self, text: str) -> str:
        if len(self) > 100_000:
            self.clear()
        self[text] = result = clean(text)
        return result
