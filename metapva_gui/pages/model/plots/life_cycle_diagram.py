"""The life cycle as boxes and arrows."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPainterPath, QPen, QPolygonF
from PySide6.QtWidgets import QGraphicsItem

from metapva_engine.analyses.model.life_cycle import LifeCycleView
from metapva_engine.findings import Table
from metapva_gui.plots.axes import UNLABELLED
from metapva_gui.plots.plot import Plot
from metapva_gui.theme import Theme

SURVIVAL, BIRTHS = 0, 1
BOX_HEIGHT, WIDEST_BOX, NARROWEST_NAMED = 26, 110, 44
MOST_ARROWS, MOST_LABELS = 400, 32
HEAD, REACH = 7, 14


@dataclass(frozen=True)
class _Arrow:
    cell: tuple[int, int]
    kind: int
    rate: float
    path: QPainterPath


class LifeCycleDiagram(Plot[LifeCycleView]):
    """A click on an arrow, or a drag from one stage to another, chooses that row and column."""

    cell_chosen = Signal(int, int)

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme)
        self._pressed: int | None = None
        self.drawing = _Drawing(self)
        self.view.sigResized.connect(self.drawing.lay_out)
        self.setMinimumHeight(150)
        for axis in (self._left, self._bottom):
            self.ci.removeItem(axis)

    def draw(self, result: LifeCycleView) -> None:
        self.begin("The life cycle", UNLABELLED, UNLABELLED)
        self.add_key("Survival", self.theme.category(SURVIVAL), "line")
        self.add_key("Births", self.theme.category(BIRTHS), "dashed")
        self.drawing.lay_out()

    def data_table(self) -> Table:
        return self.result.matrix_table() if self.result else super().data_table()

    def read_out(self, x: float, y: float) -> str:
        point = self.view.mapFromView(QPointF(x, y))
        names = self.result.cycle.names if self.result and self.result.cycle else ()
        if (stage := self.drawing.stage_at(point)) is not None:
            return f"{names[stage]}\nDrag to a stage to give that rate"
        if arrow := self.drawing.arrow_at(point):
            return f"{names[arrow.cell[1]]} to {names[arrow.cell[0]]}: {arrow.rate:.4g}"
        return ""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = self.drawing.stage_at(self._place(event))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        point = self._place(event)
        if self._pressed is not None and (stage := self.drawing.stage_at(point)) is not None:
            self.cell_chosen.emit(stage, self._pressed)
        elif self._pressed is None and (arrow := self.drawing.arrow_at(point)):
            self.cell_chosen.emit(*arrow.cell)

    def _place(self, event: QMouseEvent) -> QPointF:
        return QPointF(self.view.mapFromScene(self.mapToScene(event.position().toPoint())))


class _Drawing(QGraphicsItem):
    """It is laid out in the view's pixels, so that text and arrowheads keep their shape."""

    def __init__(self, plot: LifeCycleDiagram) -> None:
        super().__init__(plot.view)
        self._plot, self._room = plot, QRectF()
        self.boxes: list[QRectF] = []
        self.arrows: list[_Arrow] = []

    def boundingRect(self) -> QRectF:
        return self._room

    def stage_at(self, point: QPointF) -> int | None:
        return next((index for index, box in enumerate(self.boxes) if box.contains(point)), None)

    def arrow_at(self, point: QPointF) -> _Arrow | None:
        def gap(arrow: _Arrow) -> float:
            return min(
                QLineF(point, arrow.path.pointAtPercent(t / 6)).length() for t in range(1, 6)
            )

        nearest = min(self.arrows, key=gap, default=None)
        return nearest if nearest and gap(nearest) < REACH else None

    def lay_out(self) -> None:
        self.prepareGeometryChange()
        result, self._room = self._plot.result, self._plot.view.rect()
        self.boxes, self.arrows = [], []
        if result is None or (cycle := result.cycle) is None:
            return
        step, middle = self._room.width() / len(cycle), self._room.center().y()
        width = min(0.6 * step, WIDEST_BOX)
        self.boxes = [
            QRectF((index + 0.5) * step - width / 2, middle - BOX_HEIGHT / 2, width, BOX_HEIGHT)
            for index in range(len(cycle))
        ]
        matrix = cycle.mean_matrix(result.shown)
        parts = np.array([matrix * (1 - cycle.births), matrix * cycle.births])
        largest = np.argsort(-parts, axis=None, kind="stable")[
            : min(np.count_nonzero(parts), MOST_ARROWS)
        ]
        for kind, row, column in np.column_stack(np.unravel_index(largest, parts.shape)).tolist():
            path = self._path(kind, row, column)
            self.arrows.append(_Arrow((row, column), kind, parts[kind, row, column], path))

    def _path(self, kind: int, row: int, column: int) -> QPainterPath:
        """Births arch over the stages, and survival runs between and under them."""
        source, target = self.boxes[column], self.boxes[row]
        if kind == SURVIVAL and row == column + 1:
            path = QPainterPath(QPointF(source.right(), source.center().y()))
            path.lineTo(target.left(), target.center().y())
            return path
        side = -1 if kind == BIRTHS else 1
        level, room = (
            source.center().y() + side * BOX_HEIGHT / 2,
            (self._room.height() - BOX_HEIGHT) / 2 - 9,
        )
        span = (abs(row - column) + 0.5 * (row < column)) / len(self.boxes)
        height = side * room * (0.75 if row == column else 0.4 + 0.6 * span) * 4 / 3
        aside = source.width() * (0.12 if row == column else 0.35 if row < column else -0.25)
        start, end = source.center().x() - aside, target.center().x() + aside
        bulge = 2.5 * aside * (row == column)
        path = QPainterPath(QPointF(start, level))
        path.cubicTo(start - bulge, level + height, end + bulge, level + height, end, level)
        return path

    def paint(self, painter: QPainter, *_: Any) -> None:
        result, theme = self._plot.result, self._plot.theme
        if result is None or result.cycle is None:
            return
        painter.setFont(self._plot.font())
        for arrow in self.arrows:
            self._paint_arrow(painter, arrow, QColor(theme.category(arrow.kind)))
        for index, (box, stage) in enumerate(zip(self.boxes, result.cycle.stages, strict=True)):
            style = Qt.PenStyle.SolidLine if stage.counted else Qt.PenStyle.DotLine
            painter.setPen(QPen(QColor(theme.muted), 1, style))
            painter.setBrush(QColor(theme.note))
            painter.drawRoundedRect(box, 5, 5)
            painter.setPen(QColor(theme.text))
            name = stage.name if box.width() >= NARROWEST_NAMED else str(index + 1)
            name = painter.fontMetrics().elidedText(
                name, Qt.TextElideMode.ElideMiddle, int(box.width())
            )
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, name)
        if len(self.arrows) <= MOST_LABELS and self.boxes[0].width() >= NARROWEST_NAMED:
            for arrow in self.arrows:
                self._paint_label(painter, arrow, theme)

    def _paint_arrow(self, painter: QPainter, arrow: _Arrow, colour: QColor) -> None:
        style = Qt.PenStyle.DashLine if arrow.kind == BIRTHS else Qt.PenStyle.SolidLine
        painter.strokePath(arrow.path, QPen(colour, 1.5, style))
        tip, angle = arrow.path.pointAtPercent(1), math.radians(arrow.path.angleAtPercent(0.98))
        wings = (
            tip - QPointF(math.cos(angle + turn), -math.sin(angle + turn)) * HEAD
            for turn in (-0.45, 0.45)
        )
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawPolygon(QPolygonF([tip, *wings]))

    def _paint_label(self, painter: QPainter, arrow: _Arrow, theme: Theme) -> None:
        text = f"{arrow.rate:.{2 + (arrow.rate >= 10)}g}"
        box = QRectF(painter.fontMetrics().boundingRect(text)).adjusted(-2, 1, 2, -1)
        is_straight = arrow.path.elementCount() == 2
        box.moveCenter(arrow.path.pointAtPercent(0.5) - QPointF(0, 11 * is_straight))
        if not is_straight:
            painter.fillRect(box, QColor(theme.card))
        painter.setPen(QColor(theme.text))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
