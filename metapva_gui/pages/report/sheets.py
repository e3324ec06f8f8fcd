"""The report's pages on screen, one below another."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, QSize
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from metapva_gui.plots.export import painting
from metapva_gui.report.layout import Sheet
from metapva_gui.theme import LIGHT, Appearance

MARGIN = 12
LARGEST_ZOOM = 1.25
SCROLL_STEP = 40


class SheetView(QAbstractScrollArea):
    """Only the pages in sight are painted and kept."""

    def __init__(self, appearance: Appearance) -> None:
        super().__init__()
        self.sheets: Sequence[Sheet] = ()
        self._appearance = appearance
        self._images: dict[int, QImage] = {}
        self.setAccessibleName("Pages of the report")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.verticalScrollBar().setSingleStep(SCROLL_STEP)

    def show_sheets(self, sheets: Sequence[Sheet]) -> None:
        self.sheets, self._images = sheets, {}
        length = MARGIN + len(sheets) * (self._page_size().height() + MARGIN)
        self.verticalScrollBar().setRange(0, max(length - self.viewport().height(), 0))
        self.verticalScrollBar().setPageStep(self.viewport().height())
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.show_sheets(self.sheets)

    def paintEvent(self, event: QPaintEvent) -> None:
        view, size = self.viewport().rect(), self._page_size()
        left, top = (view.width() - size.width()) // 2, MARGIN - self.verticalScrollBar().value()
        in_sight = {}
        with QPainter(self.viewport()) as painter:
            painter.fillRect(view, self._appearance.theme.border)
            for index, sheet in enumerate(self.sheets):
                box = QRect(
                    left, top + index * (size.height() + MARGIN), size.width(), size.height()
                )
                if box.intersects(view):
                    known = index in self._images
                    in_sight[index] = self._images[index] if known else self._render(sheet, size)
                    painter.drawImage(box.topLeft(), in_sight[index])
        self._images = in_sight

    def _page_size(self) -> QSize:
        if not self.sheets:
            return QSize(0, 0)
        paper = self.sheets[0].size
        # Room for the scroll bar is always kept, or its coming and going would refit for ever.
        room = self.width() - self.verticalScrollBar().sizeHint().width() - 2 * MARGIN
        return (paper * min(max(room, MARGIN) / paper.width(), LARGEST_ZOOM)).toSize()

    def _render(self, sheet: Sheet, size: QSize) -> QImage:
        image = QImage(size * self.devicePixelRatio(), QImage.Format.Format_RGB32)
        image.fill(LIGHT.card)
        with painting(image) as painter:
            painter.scale(*[image.width() / sheet.size.width()] * 2)
            sheet.paint(painter)
        image.setDevicePixelRatio(self.devicePixelRatio())
        return image
