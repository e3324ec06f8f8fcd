"""An empty Word document with the report's styles, and the fields that python-docx lacks."""

import re
from datetime import UTC, datetime

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from metapva_engine.project.report_options import Paper
from metapva_gui.theme import LIGHT

PAPER_MILLIMETRES: dict[Paper, tuple[float, float]] = {"a4": (210, 297), "letter": (215.9, 279.4)}
TEXT_MILLIMETRES, END_MILLIMETRES = 170, 19
FONT, CELL_POINTS = "Calibri", 8.5
TABLE_STYLE = "Report Table"
# Size, colour, whether bold, and the points above and below. Word knows the first seven.
STYLES = {
    "Normal": (10.5, LIGHT.text, False, 0, 5),
    "Title": (22, LIGHT.text, True, 0, 4),
    "Heading 1": (15, LIGHT.accent, True, 14, 3),
    "Heading 2": (12, LIGHT.text, True, 11, 3),
    "Caption": (9, LIGHT.text, True, 6, 4),
    "Footer": (8.5, LIGHT.muted, False, 0, 0),
    "Bibliography": (10, LIGHT.text, False, 0, 3),
    "Remark": (9, LIGHT.muted, False, 3, 5),
    "Note": (9.5, LIGHT.text, False, 3, 3),
    "Warning": (9.5, LIGHT.text, False, 3, 3),
    "Figure": (10.5, LIGHT.text, False, 6, 0),
    "Key Figure": (14, LIGHT.accent, True, 0, 0),
    "Table Text": (CELL_POINTS, LIGHT.text, False, 1, 1),
    "Table Number": (CELL_POINTS, LIGHT.text, False, 1, 1),
}
# A file with any of these in it would not open.
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
LONGEST_PROPERTY = 255
WORD_2013 = "15"


def writable(text: str) -> str:
    return NOT_IN_XML.sub("\ufffd", text)


def new_document(title: str, paper: Paper) -> Document:
    document = docx.Document()
    width, height = PAPER_MILLIMETRES[paper]
    page = document.sections[0]
    page.page_width, page.page_height = Mm(width), Mm(height)
    page.left_margin = page.right_margin = Mm((width - TEXT_MILLIMETRES) / 2)
    page.top_margin = page.bottom_margin = Mm(END_MILLIMETRES)
    page.footer_distance = Mm(END_MILLIMETRES / 2)
    _set_styles(document)
    _add_table_style(document)
    _forget_template(document, title)
    return document


def add_field(paragraph: Paragraph, instruction: str, shown: str) -> None:
    """`shown` stands until Word works the field out afresh."""
    field = OxmlElement("w:fldSimple", {qn("w:instr"): f" {instruction} "})
    field.append(paragraph.add_run(shown).element)
    paragraph._p.append(field)


def shading(colour: str) -> str:
    return f'<w:shd {nsdecls("w")} w:val="clear" w:color="auto" w:fill="{colour[1:]}"/>'


def _set_styles(document: Document) -> None:
    styles = document.styles
    for name, (size, colour, is_bold, above, below) in STYLES.items():
        if name not in styles:
            is_words = name == "Bibliography"
            style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=is_words)
            style.base_style = styles["Normal"]
        style = styles[name]
        # The template's own fonts are those of its theme, which would override a named one.
        style.element._remove_rPr()
        if name in ("Note", "Warning"):
            fill = parse_xml(shading(getattr(LIGHT, name.lower())))
            style.element.get_or_add_pPr().append(fill)
        style.font.name, style.font.size, style.font.bold = FONT, Pt(size), is_bold
        style.font.color.rgb = RGBColor.from_string(colour[1:].upper())
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(above), Pt(below), 1
    hanging = styles["Bibliography"].paragraph_format
    hanging.left_indent, hanging.first_line_indent = Mm(6), Mm(-6)
    styles["Figure"].paragraph_format.keep_with_next = True
    styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    for name in ("Note", "Warning"):
        styles[name].paragraph_format.keep_together = True


def _add_table_style(document: Document) -> None:
    """Rules above and below, as journals set them, and every other row shaded."""
    rule = f'w:val="single" w:sz="4" w:space="0" w:color="{LIGHT.muted[1:]}"'
    margin = 'w:w="70" w:type="dxa"'
    style = f"""<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="ReportTable">
    <w:name w:val="{TABLE_STYLE}"/><w:basedOn w:val="TableNormal"/>
    <w:tblPr><w:tblStyleRowBandSize w:val="1"/>
      <w:tblBorders><w:top {rule}/><w:bottom {rule}/></w:tblBorders>
      <w:tblCellMar><w:left {margin}/><w:right {margin}/></w:tblCellMar></w:tblPr>
    <w:tblStylePr w:type="firstRow"><w:tcPr><w:tcBorders><w:bottom {rule}/></w:tcBorders>
      <w:vAlign w:val="bottom"/></w:tcPr></w:tblStylePr>
    <w:tblStylePr w:type="band2Horz"><w:tcPr>{shading(LIGHT.page)}</w:tcPr></w:tblStylePr>
    </w:style>"""
    document.styles.element.append(parse_xml(style))


def _forget_template(document: Document, title: str) -> None:
    """It has python-docx's name, date and thumbnail, and would open in compatibility mode."""
    facts = document.core_properties
    facts.title, facts.author, facts.comments = writable(title)[:LONGEST_PROPERTY], "", ""
    facts.created = facts.modified = datetime.now(UTC)
    links = document.part.package.rels
    for key in [key for key, link in links.items() if link.reltype.endswith("thumbnail")]:
        del links[key]
    for setting in document.settings.element.xpath("//*[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), WORD_2013)
