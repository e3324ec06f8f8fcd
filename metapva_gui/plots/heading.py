"""A plot's title and key. They are painted inside the plot, so exports carry them."""

from dataclasses import dataclass
from typing import Any, Literal

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from metapva_gui.theme import LIGHT, Theme

Mark = Literal["line", "dashed", "area", "point", "ring", "cross"]

SWATCH = 16
SPACE = 12
MENU_BUTTON_ROOM = 34
WRAPPED = Qt.TextFlag.TextWordWrap


@dataclass(frozen=True)
class KeyEntry:
    label: str
    colour: QColor
    mark: Mark


class Heading(pg.GraphicsWidget):
    def __init__(self) -> None:
        super().__init__()
        self._title, self._theme = "", LIGHT
        self._title_box = QRectF()
        self._placed: list[tuple[KeyEntry, QPointF]] = []

    def arrange(self, title: str, key: list[KeyEntry], theme: Theme, width: float) -> None:
        """Wrap the title and key to this width, and take the height that they need."""
        self._title, self._theme = title, theme
        room = QRectF(0, 0, max(width - MENU_BUTTON_ROOM, 60), 200)
        self._title_box = QFontMetricsF(self._font(title=True)).boundingRect(room, WRAPPED, title)
        self._title_box.setWidth(room.width())
        metrics = QFontMetricsF(self._font(title=False))
        x, y, line = 0.0, self._title_box.height() + 3, metrics.height() + 1
        self._placed = []
        for entry in key:
            needed = SWATCH + 5 + metrics.horizontalAdvance(entry.label)
            if x and x + needed > width:
                x, y = 0.0, y + line
            self._placed.append((entry, QPointF(x, y + line / 2)))
            x += needed + SPACE
        self.setFixedHeight(y + (line if key else 0) + 6)
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QColor(self._theme.text))
        painter.setFont(self._font(title=True))
        painter.drawText(self._title_box, WRAPPED, self._title)
        painter.setFont(self._font(title=False))
        baseline = painter.fontMetrics().capHeight() / 2
        for entry, left in self._placed:
            _paint_swatch(painter, entry, left)
            painter.setPen(QColor(self._theme.muted))
            painter.drawText(left + QPointF(SWATCH + 5, baseline), entry.label)

    def _font(self, *, title: bool) -> QFont:
        font = QFont(self.font())
        font.setBold(title)
        font.setPointSizeF(font.pointSizeF() * (1 if title else 0.92))
        return font


def _paint_swatch(painter: QPainter, entry: KeyEntry, left: QPointF) -> None:
    if entry.mark == "area":
        painter.fillRect(QRectF(left.x(), left.y() - 5, SWATCH, 10), entry.colour)
    elif entry.mark == "point":
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(entry.colour)
        painter.drawEllipse(left + QPointF(SWATCH / 2, 0), 3, 3)
    elif entry.mark in ("ring", "cross"):
        painter.setPen(QPen(entry.colour, 1.2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        centre = left + QPointF(SWATCH / 2, 0)
        if entry.mark == "ring":
            painter.drawEllipse(centre, 3, 3)
        for arm in (QPointF(3, 3), QPointF(3, -3)) * (entry.mark == "cross"):
            painter.drawLine(centre - arm, centre + arm)
    else:
        style = Qt.PenStyle.DashLine if entry.mark == "dashed" else Qt.PenStyle.SolidLine
        painter.setPen(QPen(entry.colour, 1.5 if entry.mark == "dashed" else 2, style))
        painter.drawLine(left, left + QPointF(SWATCH, 0))
