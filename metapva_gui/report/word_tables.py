"""A table's rows in Word. They are written as XML, since python-docx takes minutes on long ones."""

import re
from collections.abc import Sequence
from xml.sax.saxutils import escape

from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Emu, Mm, Pt
from docx.table import Table

from metapva_engine.progress import report_progress
from metapva_gui.plots.export import UNITS_PER_INCH
from metapva_gui.report.table_layout import SHORT_TABLE, SetColumn
from metapva_gui.report.word_styles import CELL_POINTS, TABLE_STYLE, TEXT_MILLIMETRES, writable

UNIT = Pt(72) / UNITS_PER_INCH
ROOM = Mm(TEXT_MILLIMETRES) / UNIT
NARROW, WIDE = " .,:;'()-/ijlftrI", "%mwMW"
LAST_NARROW_SCRIPT = 0x2300


def text_width(text: str) -> float:
    """Roughly, and erring wide. The font is on the reader's machine, and may not be on this."""
    ems = sum(
        0.33 if each in NARROW else 0.95 if each in WIDE or ord(each) > LAST_NARROW_SCRIPT else 0.53
        for each in text
    )
    return ems * Pt(CELL_POINTS) / UNIT


def add_grid(document: Document, rows: int, widths: Sequence[float]) -> Table:
    """An unruled table whose columns keep these widths."""
    table: Table = document.add_table(0, len(widths))
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Emu(round(width * UNIT))
    for _ in range(rows):
        added = table.add_row()  # type: ignore[no-untyped-call]
        added._tr.get_or_add_trPr().append(parse_xml(f"<w:cantSplit {nsdecls('w')}/>"))
    return table


def add_rows(
    document: Document, columns: Sequence[SetColumn], widths: Sequence[float], has_note: bool
) -> None:
    table = add_grid(document, 0, widths)
    table.style = TABLE_STYLE
    rows = [[each.title for each in columns], *zip(*(each.cells for each in columns), strict=True)]
    last = len(rows) - 1
    for index, texts in enumerate(rows):
        report_progress()
        is_near_an_end = last <= SHORT_TABLE or index < 3 or index >= last - 2
        is_tied = has_note if index == last else is_near_an_end
        cells = "".join(
            _cell(text, column, width, is_header=not index, is_tied=is_tied)
            for text, column, width in zip(texts, columns, widths, strict=True)
        )
        rules = f"<w:trPr><w:cantSplit/>{'<w:tblHeader/>' * (not index)}</w:trPr>"
        table._tbl.append(parse_xml(f"<w:tr {nsdecls('w')}>{rules}{cells}</w:tr>"))


def _cell(text: str, column: SetColumn, width: float, *, is_header: bool, is_tied: bool) -> str:
    size = f'<w:tcPr><w:tcW w:w="{Emu(round(width * UNIT)).twips}" w:type="dxa"/></w:tcPr>'
    style = f'<w:pStyle w:val="{"TableNumber" if column.is_numeric else "TableText"}"/>'
    lines = re.split(r"\r\n?|\n", escape(writable(text)))
    words = "<w:br/>".join(f'<w:t xml:space="preserve">{line}</w:t>' for line in lines)
    run = f"<w:r>{'<w:rPr><w:b/></w:rPr>' * is_header}{words}</w:r>"
    return f"<w:tc>{size}<w:p><w:pPr>{style}{'<w:keepNext/>' * is_tied}</w:pPr>{run}</w:p></w:tc>"
