"""What the editor's tools do while the mouse is down. The model changes only on release."""

import math
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from metapva_engine.arrays import Flags, Floats
from metapva_gui.plots.landscape import CLICK_PIXELS, BoxGesture, Gesture
from metapva_gui.plots.patch_layout import Projection, river_course
from metapva_gui.theme import Theme, translucent

Take = Callable[[Flags], object]


class Stroke(Gesture):
    """`preview` gets the patches touched so far, and `take` gets them all at the end."""

    def __init__(
        self, projection: Projection, start: QPointF, radius: float, preview: Take, take: Take
    ) -> None:
        self._projection, self._last, self._radius = projection, start, radius
        self._preview, self._take = preview, take
        self._touched = projection.brushed(start, start, radius)
        preview(self._touched)

    def move(self, at: QPointF) -> None:
        touched = self._touched | self._projection.brushed(self._last, at, self._radius)
        self._last = at
        if not np.array_equal(touched, self._touched):
            self._touched = touched
            self._preview(touched)

    def finish(self) -> None:
        self._take(self._touched)


class PreviewedBox(BoxGesture):
    def __init__(
        self, projection: Projection, start: QPointF, theme: Theme, preview: Take, take: Take
    ) -> None:
        super().__init__(projection, start, theme, take)
        self._preview = preview
        preview(self.covered())

    def move(self, at: QPointF) -> None:
        super().move(at)
        self._preview(self.covered())


class Loop(Gesture):
    """Takes the patches inside a freehand line, or those that it passes over if it holds none."""

    def __init__(self, projection: Projection, start: QPointF, theme: Theme, take: Take) -> None:
        self._projection, self._theme, self._take = projection, theme, take
        self._loop = [start]
        self._crossed = projection.brushed(start, start, 0)

    def move(self, at: QPointF) -> None:
        reach = self._projection.patch_width() / 4
        self._crossed |= self._projection.brushed(self._loop[-1], at, reach)
        self._loop.append(at)

    def finish(self) -> None:
        inside = self._projection.encircled(self._loop) & self._is_loop()
        self._take(inside if inside.any() else self._crossed)

    def _is_loop(self) -> bool:
        """A wavy line from one end of a river to the other is not."""
        outline = QPolygonF([self._projection.pixel(at) for at in self._loop])
        box = outline.boundingRect()
        gap = (outline.last() - outline.first()).manhattanLength()
        return gap < 0.7 * max(box.width(), box.height())

    def paint(self, painter: QPainter, projection: Projection) -> None:
        painter.setPen(QPen(QColor(self._theme.text), 1.5, Qt.PenStyle.DashLine))
        painter.setBrush(translucent(self._theme.accent, 0.15))
        painter.drawPolygon(QPolygonF([projection.pixel(at) for at in self._loop]))


class Drag(Gesture):
    """Gives `preview`, and at the end `take`, the distance dragged, in round numbers."""

    def __init__(
        self,
        projection: Projection,
        start: QPointF,
        preview: Callable[[QPointF], object],
        take: Callable[[QPointF], object],
    ) -> None:
        self._projection, self._start, self._preview, self._take = projection, start, preview, take
        self._shift = QPointF()

    def move(self, at: QPointF) -> None:
        dragged = self._projection.pixel(at) - self._projection.pixel(self._start)
        is_click = dragged.manhattanLength() < CLICK_PIXELS
        self._shift = QPointF() if is_click else rounded(self._projection, at - self._start)
        self._preview(self._shift)

    def finish(self) -> None:
        self._take(self._shift)


class Placing(Gesture):
    """One new patch where the button is let go, or on a grid one in each empty cell passed."""

    def __init__(
        self,
        projection: Projection,
        start: QPointF,
        theme: Theme,
        take: Callable[[Floats, Floats], object],
    ) -> None:
        self._projection, self._last, self._theme, self._take = projection, start, theme, take
        layout = projection.layout
        self._taken = set(zip(layout.x.tolist(), layout.y.tolist(), strict=True))
        self._places: list[tuple[float, float]] = []
        self.move(start)

    def move(self, at: QPointF) -> None:
        step, projection = at - self._last, self._projection
        if projection.layout.kind == "grid":
            shares = np.linspace(0, 1, min(math.ceil(2 * step.manhattanLength()), 2000) + 2)
            for share in shares.tolist():
                cell = rounded(projection, self._last + step * share)
                if (place := (cell.x(), cell.y())) not in self._taken:
                    self._taken.add(place)
                    self._places.append(place)
        else:
            point = rounded(projection, at)
            self._places = [(point.x(), point.y())] * (projection.patch_at(at) is None)
        self._last = at

    def finish(self) -> None:
        if self._places:
            self._take(*np.array(self._places).T)

    def paint(self, painter: QPainter, projection: Projection) -> None:
        for x, y in self._places:
            paint_ghost(painter, projection, QPointF(x, y), self._theme)


def rounded(projection: Projection, at: QPointF) -> QPointF:
    """To whole cells, or to the digits that a pointer can mean."""
    on_grid = projection.layout.kind == "grid"
    digits = 0 if on_grid else math.ceil(math.log10(projection.scale.x() / CLICK_PIXELS))
    return QPointF(round(at.x(), digits) + 0.0, round(at.y(), digits) + 0.0)


def paint_ghost(painter: QPainter, projection: Projection, at: QPointF, theme: Theme) -> None:
    """The outline of a patch that is about to be added."""
    layout, width = projection.layout, projection.patch_width()
    if layout.kind == "chain":
        at = QPointF(at.x(), float(river_course(np.array(at.x()), layout.bend_length)))
    box = QRectF(0, 0, width, width)
    box.moveCenter(projection.pixel(at))
    painter.setPen(QPen(QColor(theme.accent), 1.5))
    painter.setBrush(translucent(theme.accent, 0.3))
    (painter.drawRect if layout.kind == "grid" else painter.drawEllipse)(box)
