"""Tables as one xlsx workbook, with numbers in full and text that stays text."""

import io
import math
import re
from collections.abc import Sequence
from typing import Any

from metapva_engine.findings import Cell, Table, is_blank
from metapva_engine.progress import report_progress

LONGEST_NAME = 31
NARROWEST, WIDEST = 10, 70
ROWS_TO_MEASURE = 200
HEADER_ROW = 3
CONTENTS = "Contents"


def workbook_bytes(title: str, tables: Sequence[tuple[str, Table]]) -> bytes:
    """A sheet for each named table, after one that lists them all."""
    import xlsxwriter  # Only a save needs it.

    stream = io.BytesIO()
    book = xlsxwriter.Workbook(stream, {"in_memory": True})
    book.set_properties({"title": title})
    styles = {
        "title": book.add_format({"bold": True, "font_size": 13}),
        "header": book.add_format({"bold": True, "bottom": 1, "text_wrap": True}),
        # The text format keeps “1990” or “=1+1” as text even if the cell is edited.
        "text": book.add_format({"num_format": "@", "valign": "top", "text_wrap": True}),
        "prose": book.add_format({"valign": "top", "text_wrap": True}),
    }
    names = _sheet_names([name for name, _ in tables])
    contents = book.add_worksheet(CONTENTS)
    _write_text(contents, 0, 0, title, styles["title"])
    contents.set_column(0, 0, LONGEST_NAME + 3)
    for row, (name, (_, table)) in enumerate(zip(names, tables, strict=True), 2):
        contents.write_url(row, 0, f"internal:'{name}'!A1", string=name)
        _write_text(contents, row, 1, table.title)
        _write_table(book.add_worksheet(name), table, styles)
    book.close()
    return stream.getvalue()


def _sheet_names(wishes: Sequence[str]) -> list[str]:
    names, taken = [], {CONTENTS.lower()}
    for wish in wishes:
        name = stem = re.sub(r"[\[\]:*?/\\']", "", wish)[:LONGEST_NAME].strip()
        number = 1
        while name.lower() in taken:
            number += 1
            name = f"{stem[: LONGEST_NAME - 3].strip()} {number}"
        names.append(name)
        taken.add(name.lower())
    return names


def _write_table(sheet: Any, table: Table, styles: dict[str, Any]) -> None:
    _write_text(sheet, 0, 0, table.title, styles["title"])
    _write_text(sheet, 1, 0, table.note)
    sheet.freeze_panes(HEADER_ROW + 1, 0)
    for index, column in enumerate(table.columns):
        _write_text(sheet, HEADER_ROW, index, column.title, styles["header"])
        texts = [row[index] for row in table.rows[:ROWS_TO_MEASURE]]
        longest = max(len(text) for text in (column.title, *texts) if isinstance(text, str))
        sheet.set_column(index, index, min(max(longest, NARROWEST), WIDEST) + 2)
    for row, cells in enumerate(table.rows, HEADER_ROW + 1):
        report_progress()
        for index, cell in enumerate(cells):
            _write_cell(sheet, row, index, cell, styles)


def _write_cell(sheet: Any, row: int, column: int, cell: Cell, styles: dict[str, Any]) -> None:
    if cell is None or is_blank(cell):
        return
    if isinstance(cell, str):
        # Older Excels show a long cell in the text format as ####.
        _write_text(sheet, row, column, cell, styles["text" if len(cell) < 256 else "prose"])
    elif math.isinf(cell):
        _write_text(sheet, row, column, "∞" if cell > 0 else "−∞")
    else:
        sheet.write_number(row, column, cell)


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, unless it comes in pieces.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *style)
    else:
        sheet.write_string(row, column, text.encode(errors="replace").decode(), *style)
