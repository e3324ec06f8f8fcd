"""Typed and pasted text as edits to a table of counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats
from metapva_engine.data import editing
from metapva_engine.data.counts import CountTable
from metapva_engine.data.editing import Layer
from metapva_engine.importing import (
    TWO_WAY_NUMBER,
    ImportOptions,
    Sheet,
    Source,
    decimal_mark,
    parse_number,
    parse_sheet,
    parse_year,
)
from metapva_engine.importing.options import DecimalMark
from metapva_engine.importing.reader import attempt_import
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
    """Bare numbers start at the first chosen cell, and one number fills all the chosen cells.

    Where the text gives years, or years and sites, those say where its numbers go.
    """
    rows = list(copied_sheet(text).rows)
    if _has_headings(rows):
        return _paste_by_headings(table, layer, text)
    site, column = map(int, np.unravel_index(cells.argmax(), cells.shape))
    if len(rows[0]) > 1 and (years := _as_years([row[0] for row in rows])):
        block = _block([row[1:] for row in rows], layer, first_column=2)
        remark = f"The first column was read as years. {two_way_remark(rows)}"
        return Pasted(editing.with_block(table, layer, site, years, block), remark.strip())
    block, first = _block(rows, layer, first_column=1), table.first_year + column
    if block.size == 1:
        table = editing.with_value(table, layer, cells, float(block[0, 0]))
    else:
        table = editing.with_block(table, layer, site, range(first, first + len(rows)), block)
    return Pasted(table, two_way_remark(rows))


def copied_sheet(text: str) -> Sheet:
    sheet = parse_sheet(text, "tab")
    if not sheet.rows:
        raise InputError("The clipboard holds no cells. Copy some from a spreadsheet first.")
    return sheet


def _has_headings(rows: Rows) -> bool:
    def is_word(cell: str) -> bool:
        return parse_number(cell.rstrip("% ")) is None and parse_year(cell) is None

    if len(rows) < 2:
        return False
    first_column = [row[0] for row in rows]
    years_below = not rows[0][0] and len(rows[0]) > 1 and _as_years(first_column[1:])
    has_names = any(map(is_word, rows[0])) or all(map(is_word, first_column[1:]))
    return bool(has_names or years_below or _as_years(rows[0]))


def _paste_by_headings(table: CountTable, layer: Layer, text: str) -> Pasted:
    # A grid of shares is no table of logs, however small its numbers.
    options = ImportOptions(logged=False if layer.is_share else None)
    try:
        imported = attempt_import(Source(pasted=text, options=options)).require()
    except InputError as error:
        raise InputError(
            f"{error} Copy only the numbers, or use “Paste counts” in the File menu."
        ) from error
    new = imported.table
    remarks = [f"Pasted {new.describe()}.", *(each.text for each in imported.source.notices)]
    if layer == Layer() and all(np.isnan(each).all() for each in table.layers.values()):
        return Pasted(new, " ".join(remarks))
    if added := [site for site in new.sites if site not in table.sites]:
        remarks.insert(1, f"New to the table: {phrases.listing(added)}.")
    return Pasted(editing.merged(table, layer, new), " ".join(remarks))


def _as_years(cells: Sequence[str]) -> list[int]:
    """Empty unless the cells are all years, in order."""
    years = [year for cell in cells if (year := parse_year(cell))]
    if len(years) < max(len(cells), FEWEST_YEARS):
        return []
    steps = np.diff(years) * np.sign(years[-1] - years[0])
    return years if (steps > 0).all() and np.median(steps) <= LONGEST_USUAL_STEP else []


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


def two_way_remark(rows: Rows) -> str:
    doubtful = next(filter(TWO_WAY_NUMBER.fullmatch, chain.from_iterable(rows)), None)
    if doubtful is None or decimal_mark(chain.from_iterable(rows)):
        return ""
    return f"“{doubtful}” was read as {parse_number(doubtful):g}; check any others like it."
