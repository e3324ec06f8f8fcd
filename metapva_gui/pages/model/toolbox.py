"""Turns the gestures of each tool into edits of the model."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from metapva_engine.arrays import Flags, Floats
from metapva_engine.model import editing
from metapva_engine.model.model import Model
from metapva_engine.notices import InputError
from metapva_gui.pages.model.background import Change
from metapva_gui.pages.model.canvas import Canvas
from metapva_gui.pages.model.gestures import (
    Drag,
    Loop,
    Placing,
    PreviewedBox,
    Stroke,
    paint_ghost,
    rounded,
)
from metapva_gui.pages.model.plots.layers import LAYERS, Layer
from metapva_gui.pages.model.tools import TOOLS, ToolSettings
from metapva_gui.plots.landscape import BoxGesture, Gesture, PanGesture
from metapva_gui.plots.patch_layout import Layout, Projection
from metapva_gui.workspace import Workspace

LEAST_BRUSH_STEP = 8
ERASED_OPACITY = 30


class Toolbox:
    """`layer` is None while the map shows groups. `commit` makes one undo step."""

    def __init__(
        self,
        workspace: Workspace,
        canvas: Canvas,
        settings: ToolSettings,
        commit: Callable[[str, Change], object],
    ) -> None:
        self._workspace, self._canvas, self._settings = workspace, canvas, settings
        self._commit = commit
        # Only selecting, so that a first click cannot overwrite a fitted value.
        self.tool = TOOLS[0]
        self.layer: Layer | None = LAYERS["mu"]

    def start(self, projection: Projection, at: QPointF) -> Gesture | None:
        theme, radius = self._canvas.theme, self._radius(projection)
        match self.tool.kind:
            case "select":
                return None
            case "brush":
                return Stroke(projection, at, radius, self._preview_paint, self.fill)
            case "rectangle":
                return PreviewedBox(projection, at, theme, self._preview_paint, self.fill)
            case "random":
                return BoxGesture(projection, at, theme, self.fill)
            case "group":
                return Loop(projection, at, theme, self.fill)
            case "add":
                return Placing(projection, at, theme, partial(self._add, projection.layout))
            case "move":
                return self._start_move(projection, at)
            case "erase":
                return Stroke(projection, at, radius, self._preview_erase, self.erase)

    def fill(self, chosen: Flags) -> None:
        layer, settings = self.layer, self._settings
        if layer is None:
            self._commit("grouping", lambda model: editing.group(model, chosen, settings.group))
        else:
            verb = "random fill" if self.tool.kind == "random" else "painting"
            label = f"{verb} of {layer.name.lower()}"
            self._commit(label, lambda model: self._filled(model, layer, chosen))

    def erase(self, chosen: Flags) -> None:
        if chosen.any():
            self._commit("removal of patches", lambda model: editing.remove(model, chosen))

    def paint_pointer(self, painter: QPainter, projection: Projection, at: QPointF) -> None:
        theme = self._canvas.theme
        if self.tool.kind == "add" and not self._canvas.gesture and projection.patch_at(at) is None:
            paint_ghost(painter, projection, rounded(projection, at), theme)
        if self.tool.kind in ("brush", "erase"):
            radius = self._radius(projection)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for colour, thickness in ((theme.card, 3), (theme.text, 1)):
                painter.setPen(QPen(QColor(colour), thickness))
                painter.drawEllipse(projection.pixel(at), radius, radius)

    def _radius(self, projection: Projection) -> float:
        step = projection.patch_width()
        if projection.layout.kind != "grid":
            step = max(step, LEAST_BRUSH_STEP)
        # The thinnest brush must not spill into the cells beside its path.
        return (self._settings.brush_size - 0.2) * step / 2

    def _filled(self, model: Model, layer: Layer, chosen: Flags) -> Model:
        if layer.is_derived(model):
            raise InputError("Habitat sets growth now. Paint Good habitat or Bad habitat instead.")
        if self.tool.kind != "random":
            return editing.paint(model, layer.field, chosen, self._settings.value / layer.scale)
        low, high = (limit / layer.scale for limit in self._settings.limits)
        seed = self._workspace.project.randomness.seed
        return editing.fill_at_random(model, layer.field, chosen, (low, high), seed)

    def _preview_paint(self, chosen: Flags) -> None:
        model, layer = self._workspace.project.require_model(), self.layer
        if layer is None:
            grouped = editing.group(model, chosen, self._settings.group)
            self._canvas.colour_by_group(grouped.patches.groups)
        elif not layer.is_derived(model):
            values = np.where(chosen, self._settings.value, layer.values(model))
            self._canvas.show_layer(layer, values)

    def _preview_erase(self, chosen: Flags) -> None:
        self._canvas.patch_item.colours[chosen, 3] = ERASED_OPACITY

    def _add(self, layout: Layout, x: Floats, y: Floats) -> None:
        self._commit(
            "addition of patches", lambda model: editing.add(model, *layout.in_model(x, y))
        )

    def _start_move(self, projection: Projection, at: QPointF) -> Gesture:
        canvas, index = self._canvas, projection.patch_at(at)
        if index is None:
            return PanGesture(canvas.view, at)
        alone = np.arange(len(canvas.selection)) == index
        chosen = canvas.selection if canvas.selection[index] else alone

        def preview(shift: QPointF) -> None:
            canvas.patch_item.placing = projection.layout.moved(chosen, shift)

        def take(shift: QPointF) -> None:
            self._commit("move", lambda model: _moved(model, projection.layout, chosen, shift))

        return Drag(projection, at, preview, take)


def _moved(model: Model, layout: Layout, chosen: Flags, shift: QPointF) -> Model:
    if layout.chart is None or shift.isNull():
        return editing.move(model, chosen, shift.x(), shift.y())
    x, y = layout.in_model(layout.x[chosen] + shift.x(), layout.y[chosen] + shift.y())
    return editing.paint(editing.paint(model, "x", chosen, x), "y", chosen, y)
