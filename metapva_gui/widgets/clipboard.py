"""Copying cells so that they paste as a table into Word or Excel."""

import csv
import html
import io
import re
from collections.abc import Sequence

from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication

from metapva_engine.findings import Cell, Column

# Excel's "Text" format, which keeps a site named =1+1 or 1990 as it is.
_AS_TEXT = " style=\"mso-number-format:'\\@'\""


def copy_cells(
    columns: Sequence[Column], rows: Sequence[Sequence[Cell]], *, with_titles: bool = True
) -> None:
    lines = [[column.title for column in columns]] if with_titles else []
    shown = [[(title, True) for title in line] for line in lines]
    shown += [[_shown(*pair) for pair in zip(columns, row, strict=True)] for row in rows]
    plain = io.StringIO()
    writer = csv.writer(plain, delimiter="\t", lineterminator="\n")
    writer.writerows([text for text, _ in row] for row in shown)
    body = "".join(
        "<tr>"
        + "".join(f"<td{_AS_TEXT * is_text}>{html.escape(text)}</td>" for text, is_text in row)
        + "</tr>"
        for row in shown
    )
    data = QMimeData()
    data.setText(plain.getvalue())
    data.setHtml(f'<meta charset="utf-8"><table>{body}</table>')
    QApplication.clipboard().setMimeData(data)


def _shown(column: Column, cell: Cell) -> tuple[str, bool]:
    text = column.text(cell)
    if isinstance(cell, str):
        return text, True
    # Spreadsheets know no true minus sign, and many read a comma as the decimal mark.
    return re.sub(r"(?<=\d),(?=\d)", "", text.replace("−", "-")), False
