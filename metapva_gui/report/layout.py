"""Setting a report on numbered pages, which the preview shows and the PDF holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QPainter, QPdfWriter

from metapva_engine.findings import Table
from metapva_engine.notices import Notice
from metapva_engine.progress import report_progress
from metapva_engine.project.report_options import Paper
from metapva_gui.plots.export import pdf_bytes
from metapva_gui.report.blocks import (
    Block,
    Figures,
    KeyFigures,
    Report,
    Role,
    Text,
    caption,
    notice_text,
)
from metapva_gui.report.figures import FULL_WIDTH
from metapva_gui.report.marks import Fill, Line, Mark, Picture, Ruler, Strip, Style
from metapva_gui.report.table_layout import TITLE, table_strips
from metapva_gui.theme import LIGHT

PAPER_SIZES: dict[Paper, QSizeF] = {"a4": QSizeF(793.7, 1122.5), "letter": QSizeF(816, 1056)}
TEXT_WIDTH, TOP_MARGIN, BOTTOM_MARGIN = 670, 56, 68
SMALL, NOTICE, VALUE = Style(10, LIGHT.muted), Style(11), Style(17, LIGHT.accent, bold=True)
# Each role's type, and the space above it.
STYLES: dict[Role, tuple[Style, int]] = {
    "title": (Style(24, bold=True), 0),
    "chapter": (Style(18, LIGHT.accent, bold=True), 22),
    "section": (Style(14, bold=True), 18),
    "topic": (Style(12, bold=True), 11),
    "lead": (Style(12), 4),
    "body": (Style(12), 4),
    "muted": (Style(11, LIGHT.muted), 4),
    "pointer": (Style(12), 4),
    "reference": (Style(11), 5),
}
PADDING, GUTTER, FOOTER_GAP = 8, 8, 18
# A long summary is shrunk to keep it on one page, but by no more than this.
LEAST_SCALE = 0.75


@dataclass(frozen=True)
class Sheet:
    """One page. Each strip is at its distance from the top, and all are shrunk by `scale`."""

    size: QSizeF
    strips: tuple[tuple[float, Strip], ...]
    footer: Strip
    scale: float = 1

    def paint(self, painter: QPainter) -> None:
        for top, strip in self.strips:
            report_progress()
            self._paint(painter, strip, TOP_MARGIN + (top - TOP_MARGIN) * self.scale, self.scale)
        self._paint(painter, self.footer, self.size.height() - BOTTOM_MARGIN + FOOTER_GAP, 1)

    def _paint(self, painter: QPainter, strip: Strip, top: float, scale: float) -> None:
        painter.save()
        painter.translate((self.size.width() - TEXT_WIDTH * scale) / 2, top)
        painter.scale(scale, scale)
        for mark in strip.marks:
            mark.paint(painter)
        painter.restore()


def lay_out(report: Report, paper: Paper) -> list[Sheet]:
    size = PAPER_SIZES[paper]
    room = size.height() - TOP_MARGIN - BOTTOM_MARGIN
    pages = [*_paginate(report.summary, room / LEAST_SCALE), *_paginate(report.body, room)]
    sheets = []
    for number, page in enumerate(pages, 1):
        top, last = page[-1]
        scale = min(room / (top + last.height - TOP_MARGIN), 1)
        footer = _footer(report, f"Page {number} of {len(pages)}")
        sheets.append(Sheet(size, tuple(page), footer, scale))
    return sheets


def pdf_of(title: str, sheets: Sequence[Sheet]) -> bytes:
    def paint(painter: QPainter, writer: QPdfWriter) -> None:
        for index, sheet in enumerate(sheets):
            if index:
                writer.newPage()
            sheet.paint(painter)

    return pdf_bytes(title, sheets[0].size, paint)


def _paginate(blocks: Sequence[Block], room: float) -> list[list[tuple[float, Strip]]]:
    pager = _Pager(TOP_MARGIN + room)
    for run in _tied_runs(blocks):
        report_progress()
        pager.place(run)
    return [page for page in pager.pages if page]


class _Pager:
    def __init__(self, bottom: float) -> None:
        self.pages: list[list[tuple[float, Strip]]] = [[]]
        self._bottom, self._top = bottom, float(TOP_MARGIN)

    def place(self, run: Sequence[Strip]) -> None:
        """A run that is taller than a page is split after all."""
        height = sum(strip.gap + strip.height for strip in run)
        if run[0].starts_page or self._bottom - self._top < height <= self._bottom - TOP_MARGIN:
            self._turn(run[0].header)
        for strip in run:
            if self._top + strip.gap + strip.height > self._bottom:
                self._turn(strip.header)
            self._put(strip)

    def _turn(self, header: Sequence[Strip]) -> None:
        self.pages.append([])
        self._top = TOP_MARGIN
        for strip in header:
            self._put(strip)

    def _put(self, strip: Strip) -> None:
        self._top += strip.gap if self.pages[-1] else 0
        self.pages[-1].append((self._top, strip))
        self._top += strip.height


def _tied_runs(blocks: Sequence[Block]) -> Iterator[list[Strip]]:
    run: list[Strip] = []
    for block in blocks:
        for strip in _strips(block):
            run.append(strip)
            if not strip.tied:
                yield run
                run = []
    if run:
        yield run


def _strips(block: Block) -> list[Strip]:
    if isinstance(block, Text):
        return _text(block)
    if isinstance(block, Notice):
        return _notice(block)
    if isinstance(block, Table):
        return list(table_strips(block, TEXT_WIDTH))
    if isinstance(block, KeyFigures):
        return [_key_figures(block)]
    return [_figures(block)]


def _text(block: Text) -> list[Strip]:
    style, gap = STYLES[block.role]
    lines = Ruler(style).wrap(block.text, TEXT_WIDTH)
    last = len(lines) - 1
    # No line is left alone at the top or the bottom of a page.
    tied = range(len(lines)) if style.bold or block.role == "lead" else {0, last - 1} - {last}
    first, *rest = [
        Strip(style.line_height, (Line(line, style),), gap * (not row), row in tied)
        for row, line in enumerate(lines)
    ]
    return [replace(first, starts_page=block.starts_page), *rest]


def _notice(notice: Notice) -> list[Strip]:
    room, shade = TEXT_WIDTH - 2 * PADDING, getattr(LIGHT, notice.severity)
    lines = [Line(text, NOTICE, PADDING) for text in Ruler(NOTICE).wrap(notice_text(notice), room)]
    details = Ruler(SMALL).wrap(" · ".join(notice.details), room) if notice.details else []
    lines += [Line(text, SMALL, PADDING) for text in details]

    def shaded(height: float, *marks: Mark, tied: bool = True) -> Strip:
        # The fills overlap a little, or viewers would show seams between them.
        fill = Fill(QRectF(0, -0.5, TEXT_WIDTH, height + 1), shade)
        return Strip(height, (fill, *marks), tied=tied)

    middle = [shaded(line.style.line_height, line) for line in lines]
    return [replace(shaded(3), gap=6), *middle, shaded(3, tied=False)]


def _key_figures(block: KeyFigures) -> Strip:
    across = max(len(block.figures), 3)
    width = (TEXT_WIDTH - GUTTER * (across - 1)) / across
    lines, boxes, height = list[Line](), [], 0.0
    for index, figure in enumerate(block.figures):
        left, top = index * (width + GUTTER), 4.0
        parts = ((figure.label, SMALL), (figure.value, VALUE), (figure.uncertainty, SMALL))
        for text, style in parts:
            stack = Ruler(style).stack(text, width - 2 * PADDING, left + PADDING, top)
            lines, top = lines + stack, top + len(stack) * style.line_height
        boxes.append(left)
        height = max(height, top + 4)
    fills = (Fill(QRectF(left, 0, width, height), LIGHT.page) for left in boxes)
    return Strip(height, (*fills, *lines), gap=6)


def _figures(block: Figures) -> Strip:
    marks: list[Mark] = []
    scale, height = TEXT_WIDTH / FULL_WIDTH, 0.0
    for index, (label, drawing) in enumerate(block.labelled):
        size = QSizeF(drawing.width, drawing.height) * scale
        left = index * (TEXT_WIDTH - size.width())
        room = TEXT_WIDTH if len(block.labelled) == 1 else size.width()
        lines = Ruler(TITLE).stack(caption(label, drawing), room, left, size.height())
        marks += [Picture(QRectF(left, 0, size.width(), size.height()), drawing), *lines]
        height = max(height, size.height() + len(lines) * TITLE.line_height)
    return Strip(height, tuple(marks), gap=10)


def _footer(report: Report, number: str) -> Strip:
    ruler = Ruler(SMALL)
    title, *cut = ruler.wrap(report.title, TEXT_WIDTH - 240)
    marks = (
        Fill(QRectF(0, 0, TEXT_WIDTH, 0.6), LIGHT.control_border),
        Line(f"{title}{'…' * bool(cut)} · {report.footer}", SMALL, 0, 4),
        Line(number, SMALL, TEXT_WIDTH - ruler.width(number), 4),
    )
    return Strip(SMALL.line_height + 4, marks)
