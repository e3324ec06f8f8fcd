"""The editor's map: it keeps its zoom through edits, and hands the mouse to the tool in use."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QHideEvent, QMouseEvent, QPainter, QWheelEvent

from metapva_engine.analyses.model.overview import ModelMap
from metapva_engine.arrays import Flags
from metapva_gui.pages.model.plots.model_map import ModelMapPlot
from metapva_gui.plots.landscape import Gesture, Modifier
from metapva_gui.plots.patch_layout import Projection
from metapva_gui.theme import Theme


class Canvas(ModelMapPlot):
    # A value clicked on the colour bar.
    picked = Signal(float)

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme)
        # The tool's gesture, or None to select; and what the tool shows under the pointer.
        self.use_tool: Callable[[Projection, QPointF], Gesture | None] = lambda *_: None
        self.paint_pointer: Callable[[QPainter, Projection, QPointF], None] | None = None
        self._pointer: QPointF | None = None
        self._was_pressed, self.wheel_zooms = False, True
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def show_result(self, result: ModelMap) -> None:
        """The zoom stays, unless all patches were in view and now some are not."""
        before, zoom, had_all = self.model, self.view.targetRect(), self._shows_all()
        arrows, earlier = self.patch_item.arrows, self.patch_item.placing
        super().show_result(result)
        if result.model is before:
            self.patch_item.arrows = arrows
        if before and result.model and before.landscape == result.model.landscape:
            now = self.patch_item.placing
            if earlier and now and earlier.chart and now.chart:
                # An edit can move the centre of the projection.
                place = earlier.chart.to_globe(zoom.center().x(), zoom.center().y())
                zoom.moveCenter(QPointF(*map(float, now.chart.to_map(*place))))
            self.view.setRange(zoom, padding=0)
            if had_all and not self._shows_all():
                self.reset_zoom()

    def show_sources(self, sources: Flags | None) -> None:
        """They come later than the model, and must not disturb a stroke."""
        if self.result:
            self.result = replace(self.result, sources=sources)
            self.patch_item.marks = sources
            self.patch_item.update()

    def drop_preview(self) -> None:
        if self.result:
            self.show_result(self.result)

    def start_gesture(
        self, projection: Projection, at: QPointF, modifiers: Modifier
    ) -> Gesture | None:
        return self.use_tool(projection, at) or super().start_gesture(projection, at, modifiers)

    def paint_overlay(self, painter: QPainter, projection: Projection) -> None:
        super().paint_overlay(painter, projection)
        if self.paint_pointer and self._pointer is not None:
            self.paint_pointer(painter, projection, self._pointer)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._was_pressed, in_scene = True, self.mapToScene(event.position().toPoint())
        if self._bar.isVisible() and self._bar.sceneBoundingRect().contains(in_scene):
            value = self.colour_axis.value(self._bar.mapSceneToView(in_scene).y())
            self.picked.emit(float(f"{value:.2g}"))
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self._point_at(event.position().toPoint())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        # Quick dabs of the brush all count, but not a double click on the button that was here.
        if self._was_pressed:
            self.mousePressEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        self._was_pressed = False
        super().hideEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._point_at(QPoint())

    def wheelEvent(self, event: QWheelEvent) -> None:
        super().wheelEvent(event)
        self._point_at(event.position().toPoint())

    def _point_at(self, pointer: QPoint) -> None:
        self._pointer = self.map_point(pointer) if self.is_on_map(pointer) else None
        if self.paint_pointer:
            self.patch_item.update()

    def _shows_all(self) -> bool:
        projection = self.patch_item.projection()
        return projection is not None and projection.shows_all()
