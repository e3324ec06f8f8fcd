"""Typed and pasted text as edits to a table of counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from metapva_engine.arrays import Flags, Floats
from metapva_engine.data import editing
from metapva_engine.data.counts import CountTable
from metapva_engine.data.editing import Layer
from metapva_engine.data.reading import (
    TWO_WAY_NUMBER,
    decimal_mark,
    parse_number,
    parse_sheet,
    parse_year,
)
from metapva_engine.data.reading.options import DecimalMark
from metapva_engine.notices import InputError
from metapva_engine.progress import report_progress

Rows = Sequence[Sequence[str]]

# Counts can look like years, but hardly ever this many in steady steps.
FEWEST_YEARS = 3
LONGEST_USUAL_STEP = 2


@dataclass(frozen=True)
class Pasted:
    """`remark` says how the text was understood."""

    table: CountTable
    remark: str


def typed_value(text: str, layer: Layer, place: str, decimal: DecimalMark = "point") -> float:
    """NaN for a blank. A share may be written as a percentage."""
    is_percent = layer.is_share and text.rstrip().endswith("%")
    value = parse_number(text.rstrip("% ") if is_percent else text, decimal)
    if value is None:
        raise InputError(
            f"“{text:.40}” is not a number ({place}). Write it like 1500 or 0.5, or leave it blank."
        )
    return value / 100 if is_percent else value


def paste(table: CountTable, layer: Layer, cells: Flags, text: str) -> Pasted:
    """Bare numbers start at the first chosen cell; one number fills all the chosen cells."""
    rows = parse_sheet(text, "tab").rows
    if not rows:
        raise InputError("The clipboard holds no cells. Copy some from a spreadsheet first.")
    site, column = np.argwhere(cells)[0].tolist()
    years = _year_column(rows)
    block = _block(
        [row[1:] for row in rows] if years else rows, layer, first_column=2 if years else 1
    )
    if years:
        table = editing.with_block(table, layer, site, years, block)
    elif block.size == 1:
        table = editing.with_value(table, layer, cells, float(block[0, 0]))
    else:
        first = table.first_year + column
        table = editing.with_block(table, layer, site, range(first, first + len(rows)), block)
    remark = "The first column was read as years." * bool(years)
    return Pasted(table, f"{remark} {_two_way_remark(rows)}".strip())


def _year_column(rows: Rows) -> list[int]:
    if len(rows) < FEWEST_YEARS or len(rows[0]) < 2:
        return []
    years = [year for row in rows if (year := parse_year(row[0]))]
    steps = np.diff(years)
    in_order = len(years) == len(rows) and ((steps > 0).all() or (steps < 0).all())
    return years if in_order and np.median(np.abs(steps)) <= LONGEST_USUAL_STEP else []


def _block(rows: Rows, layer: Layer, first_column: int) -> Floats:
    """With a row for each site, like the table's layers."""
    decimal = decimal_mark(chain.from_iterable(rows)) or "point"
    block = np.empty((len(rows[0]), len(rows)))
    for number, row in enumerate(rows, 1):
        report_progress(number / len(rows))
        block[:, number - 1] = [
            typed_value(cell, layer, f"row {number}, column {column} of the copy", decimal)
            for column, cell in enumerate(row, first_column)
        ]
    return block


def _two_way_remark(rows: Rows) -> str:
    doubtful = next(filter(TWO_WAY_NUMBER.fullmatch, chain.from_iterable(rows)), None)
    if doubtful is None or decimal_mark(chain.from_iterable(rows)):
        return ""
    return f"“{doubtful}” was read as {parse_number(doubtful):g}, and others like it alike."
