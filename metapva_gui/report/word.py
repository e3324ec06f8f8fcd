"""A report as a Word document, made of Word's own headings, tables, captions and references."""

import io
import re
from dataclasses import replace
from itertools import count

from docx.document import Document
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import qn
from docx.shared import Emu, Mm, Pt
from docx.text.paragraph import Paragraph

from metapva_engine.findings import Table
from metapva_engine.notices import Notice
from metapva_engine.progress import report_progress
from metapva_engine.project.report_options import Paper
from metapva_gui.plots.export import Drawing, png_bytes
from metapva_gui.report.blocks import (
    DOI_LINK,
    SEVERITY_NAMES,
    Block,
    Figures,
    KeyFigures,
    Report,
    Role,
    Text,
    caption,
)
from metapva_gui.report.figures import FULL_WIDTH
from metapva_gui.report.table_layout import table_parts
from metapva_gui.report.word_styles import (
    TEXT_MILLIMETRES,
    add_field,
    new_document,
    shading,
    writable,
)
from metapva_gui.report.word_tables import ROOM, UNIT, add_grid, add_rows, text_width
from metapva_gui.theme import LIGHT

STYLE_NAMES: dict[Role, str] = {
    "title": "Title",
    "chapter": "Heading 1",
    "section": "Heading 2",
    "topic": "Heading 2",
    "lead": "Normal",
    "body": "Normal",
    "muted": "Remark",
    "pointer": "Normal",
    "reference": "Bibliography",
}
LABEL = re.compile(r"(Figure|Table) (A?)(\d+)")
PIXELS_PER_UNIT = 3
BOLD_STRETCH, CELL_MARGINS = 1.06, 14
LONGEST_FOOTER_TITLE = 70


def word_of(report: Report, paper: Paper) -> bytes:
    document = new_document(report.title, paper)
    writer, body = _Writer(document), list(report.body)
    if body and isinstance(body[0], Text):
        body[0] = replace(body[0], starts_page=True)
    for block in (*report.summary, *body):
        report_progress()
        writer.add(block)
    _set_footer(document, report)
    stream = io.BytesIO()
    document.save(stream)
    return stream.getvalue()


class _Writer:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._bookmarks = count(1)

    def add(self, block: Block) -> None:
        if isinstance(block, Text):
            self._text(block)
        elif isinstance(block, Notice):
            self._notice(block)
        elif isinstance(block, Table):
            self._table(block)
        elif isinstance(block, KeyFigures):
            self._key_figures(block)
        else:
            self._figures(block)

    def _paragraph(self, style: str, text: str = "") -> Paragraph:
        return self._document.add_paragraph(writable(text), style)

    def _text(self, block: Text) -> None:
        paragraph, text = self._paragraph(STYLE_NAMES[block.role]), writable(block.text)
        paragraph.paragraph_format.page_break_before = block.starts_page or None
        paragraph.paragraph_format.keep_with_next = block.role == "lead" or None
        if block.role == "pointer":
            _add_cross_references(paragraph, text)
        elif block.role == "reference" and (link := DOI_LINK.search(text)):
            paragraph.add_run(text[: link.start()])
            _add_link(paragraph, link[0])
        else:
            paragraph.add_run(text)

    def _notice(self, notice: Notice) -> None:
        paragraph = self._paragraph("Note" if notice.severity == "note" else "Warning")
        paragraph.add_run(f"{SEVERITY_NAMES[notice.severity]}: ", "Strong")
        paragraph.add_run(writable(notice.text))
        if notice.details:
            paragraph.add_run("\n" + writable(" · ".join(notice.details)))

    def _table(self, table: Table) -> None:
        parts = table_parts(table, ROOM, text_width, lambda text: text_width(text) * BOLD_STRETCH)
        for index, (columns, widths) in enumerate(parts):
            heading = self._paragraph("Caption")
            heading.paragraph_format.keep_with_next = True
            if index:
                heading.add_run(writable(f"{table.title} (continued)"))
            else:
                self._caption(heading, table.title)
            add_rows(self._document, columns, widths, bool(table.note) and index == len(parts) - 1)
        if table.note:
            self._paragraph("Remark", table.note)

    def _key_figures(self, block: KeyFigures) -> None:
        across = len(block.figures)
        row = add_grid(self._document, 1, [ROOM / max(across, 3)] * across).rows[0]
        for cell, figure in zip(row.cells, block.figures, strict=True):
            cell._tc.get_or_add_tcPr().append(parse_xml(shading(LIGHT.page)))
            cell.paragraphs[0].style = "Table Text"
            cell.paragraphs[0].add_run(writable(figure.label))
            cell.add_paragraph(writable(figure.value), "Key Figure")
            cell.add_paragraph(writable(figure.uncertainty), "Table Text")
        self._part_tables()

    def _figures(self, block: Figures) -> None:
        if len(block.labelled) == 1:
            self._figure(self._paragraph("Figure"), self._paragraph("Caption"), *block.labelled[0])
            return
        across = len(block.labelled)
        row = add_grid(self._document, 1, [ROOM / across] * across).rows[0]
        for cell, labelled in zip(row.cells, block.labelled, strict=True):
            cell.paragraphs[0].style = "Figure"
            cell.paragraphs[0].paragraph_format.keep_with_next = False
            self._figure(cell.paragraphs[0], cell.add_paragraph(style="Caption"), *labelled)
        self._part_tables()

    def _part_tables(self) -> None:
        """Word joins two tables into one unless a paragraph stands between them."""
        spacing = self._paragraph("Table Text").paragraph_format
        spacing.line_spacing = Pt(2)

    def _figure(self, place: Paragraph, below: Paragraph, label: str, drawing: Drawing) -> None:
        width = Emu(round(drawing.width / FULL_WIDTH * (ROOM - CELL_MARGINS) * UNIT))
        image = io.BytesIO(png_bytes(drawing, PIXELS_PER_UNIT))
        picture = place.add_run().add_picture(image, width)
        picture._inline.docPr.set("descr", writable(drawing.title))
        self._caption(below, caption(label, drawing))

    def _caption(self, paragraph: Paragraph, text: str) -> None:
        """Its number is a field, so Word renumbers it and lists it in a table of figures."""
        if label := LABEL.match(text):
            kind, appendix, number = label.groups()
            mark = {qn("w:id"): str(next(self._bookmarks))}
            name = {qn("w:name"): _bookmark(label)}
            paragraph._p.append(OxmlElement("w:bookmarkStart", mark | name))
            paragraph.add_run(f"{kind} {appendix}")
            add_field(paragraph, rf"SEQ {kind}{'_A' * bool(appendix)} \* ARABIC", number)
            paragraph._p.append(OxmlElement("w:bookmarkEnd", mark))
        paragraph.add_run(writable(text[label.end() if label else 0 :]))


def _bookmark(label: re.Match[str]) -> str:
    return "_Ref" + "".join(label.groups())


def _add_cross_references(paragraph: Paragraph, text: str) -> None:
    """What follows a quotation mark is a title, which may hold any name."""
    done = 0
    for label in LABEL.finditer(text.partition("“")[0]):
        paragraph.add_run(text[done : label.start()])
        add_field(paragraph, rf"REF {_bookmark(label)} \h", label[0])
        done = label.end()
    paragraph.add_run(text[done:])


def _add_link(paragraph: Paragraph, address: str) -> None:
    key = paragraph.part.relate_to(address, RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
    link, run = OxmlElement("w:hyperlink", {qn("r:id"): key}), paragraph.add_run(address)
    run.underline = True
    link.append(run.element)
    paragraph._p.append(link)


def _set_footer(document: Document, report: Report) -> None:
    title = " ".join(report.title.split())
    title = title[:LONGEST_FOOTER_TITLE] + "…" * (len(title) > LONGEST_FOOTER_TITLE)
    stops = document.styles["Footer"].paragraph_format.tab_stops
    stops.clear_all()
    stops.add_tab_stop(Mm(TEXT_MILLIMETRES), WD_TAB_ALIGNMENT.RIGHT)
    line = document.sections[0].footer.paragraphs[0]
    line.add_run(writable(f"{title} · {report.footer}\tPage "))
    add_field(line, "PAGE", "1")
    line.add_run(" of ")
    add_field(line, "NUMPAGES", "1")
