"""The shapes in which every analysis presents itself: a summary and tables."""

import csv
import io
import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from metapva_engine import phrases
from metapva_engine.notices import Notice

if TYPE_CHECKING:
    import pandas as pd

Cell = str | float | None

# Words such as “clearly” go by this level, so that they do not flip with the one on show.
WORDS_LEVEL = 0.95


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    uncertainty: str


@dataclass(frozen=True)
class Summary:
    """One sentence that answers a question. `emphasis` is the part of it to show in bold."""

    sentence: str
    emphasis: str = ""
    figures: tuple[KeyFigure, ...] = ()
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Column:
    title: str
    show: phrases.Format = phrases.number

    def text(self, cell: Cell) -> str:
        if is_blank(cell):
            return ""
        return self.show(cell) if isinstance(cell, int | float) else str(cell)


@dataclass(frozen=True)
class Table:
    """Cells keep their full precision; columns round them for reading."""

    title: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    note: str = ""

    def text_rows(self) -> list[list[str]]:
        return [
            [column.text(cell) for column, cell in zip(self.columns, row, strict=True)]
            for row in self.rows
        ]

    def as_text(self) -> str:
        """Aligned columns, for a terminal."""
        lines = [[column.title for column in self.columns], *self.text_rows()]
        widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
        body = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
        return "\n".join(filter(None, [self.title, *body, self.note]))

    def to_frame(self) -> "pd.DataFrame":
        """The cells at their full precision, as a pandas table."""
        import pandas as pd  # Slow to load, and the window starts without it.

        return pd.DataFrame(list(self.rows), columns=[column.title for column in self.columns])

    def as_csv(self) -> str:
        stream = io.StringIO()
        rows = [tuple(column.title for column in self.columns), *self.rows]
        csv.writer(stream).writerows(map(_csv_cell, row) for row in rows)
        return stream.getvalue()


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, str):
        # CSV cannot mark a cell as text, and spreadsheets would run these as formulas.
        return "'" + cell if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
    return "" if is_blank(cell) else f"{cell:.15g}"


@dataclass(frozen=True)
class Method:
    """A paragraph of the methods."""

    topic: str
    text: str


def paragraph(topic: str, *sentences: str) -> Method:
    return Method(topic, " ".join(filter(None, sentences)))


def without_columns(table: Table, dropped: Collection[int]) -> Table:
    kept = [place for place in range(len(table.columns)) if place not in dropped]
    rows = tuple(tuple(row[place] for place in kept) for row in table.rows)
    return replace(table, columns=tuple(table.columns[place] for place in kept), rows=rows)
