"""Plots whose guide lines set an option when they are dragged."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent, QTransform

from metapva_engine.project.project import Project
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.plot import Plot
from metapva_gui.theme import Theme

R = TypeVar("R")
Put = Callable[[Project, float], object]

REACH_PIXELS = 6


@dataclass(frozen=True)
class Handle:
    """`side` is 0 for a line that moves across, and 1 for one that moves up and down."""

    name: str
    side: int
    line: pg.InfiniteLine
    put: Put


@dataclass
class _Drag:
    name: str
    # From the screen, since the plot itself may shift as the text above it changes.
    from_screen: QTransform
    position: float


class DraggablePlot(Plot[R]):
    """The widget follows the mouse itself, since each redraw replaces the lines."""

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme)
        self.handles: dict[str, Handle] = {}
        self._drag: _Drag | None = None

    def handle(
        self,
        name: str,
        colour: str,
        label: str,
        put: Put,
        *,
        x: float | None = None,
        y: float | None = None,
    ) -> None:
        """A guide with a grip. `put` gives the changed section for a value on its axis."""
        self.guide(colour, label, x=x, y=y)
        line = self._drawn[-1]
        for arrow in ("^", "v"):
            line.addMarker(arrow, 0.93, 9)
        if self._drag and self._drag.name == name:
            line.setValue(self._drag.position)
        self.handles[name] = Handle(name, int(x is None), line, put)

    def begin(self, title: str, across: Axis, upright: Axis) -> None:
        self.handles = {}
        super().begin(title, across, upright)

    def reset_zoom(self) -> None:
        if self._drag is None:
            super().reset_zoom()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        handle = self._handle_at(event.position())
        if handle is None or event.button() != Qt.MouseButton.LeftButton:
            super().mousePressEvent(event)
            return
        corner = event.globalPosition() - event.position()
        to_screen = self._to_pixels() * QTransform.fromTranslate(corner.x(), corner.y())
        self._drag = _Drag(handle.name, to_screen.inverted()[0], handle.line.value())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag and event.buttons() & Qt.MouseButton.LeftButton:
            self._move(self._drag, event.globalPosition())
            return
        self._drag = None
        super().mouseMoveEvent(event)
        if handle := self._handle_at(event.position()):
            shapes = (Qt.CursorShape.SplitHCursor, Qt.CursorShape.SplitVCursor)
            self.viewport().setCursor(shapes[handle.side])
            self.pointed.emit(f"Drag to change the {handle.name}", event.position().toPoint())
        else:
            self.viewport().unsetCursor()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._drag is None:
            super().mouseReleaseEvent(event)
        elif self.result is not None:
            self._drag = None
            self.show_result(self.result)

    def _move(self, drag: _Drag, on_screen: QPointF) -> None:
        if handle := self.handles.get(drag.name):
            point, (low, high) = drag.from_screen.map(on_screen), self.view.viewRange()[handle.side]
            drag.position = min(max((point.x(), point.y())[handle.side], low), high)
            handle.line.setValue(drag.position)
            value = self.axes[handle.side].value(drag.position)
            self.pointed.emit("", on_screen.toPoint())
            self.edited.emit(f"drag of the {handle.name}", lambda p: handle.put(p, value))

    def _to_pixels(self) -> QTransform:
        self.view.updateMatrix()
        transform: QTransform = self.view.childGroup.sceneTransform() * self.viewportTransform()
        return transform

    def _handle_at(self, pointer: QPointF) -> Handle | None:
        if not self.view.sceneBoundingRect().contains(self.mapToScene(pointer.toPoint())):
            return None
        for handle in self.handles.values():
            gap = self._to_pixels().map(handle.line.pos()) - pointer
            if abs((gap.x(), gap.y())[handle.side]) <= REACH_PIXELS:
                return handle
        return None
