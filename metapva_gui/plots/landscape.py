"""The base of every map of a model's patches."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen, QWheelEvent

from metapva_engine.arrays import Flags, Floats
from metapva_engine.findings import Column, Table
from metapva_engine.geography.export import patch_layer
from metapva_engine.geography.layers import Geography
from metapva_engine.geography.places import Positions
from metapva_engine.model.model import Model
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.heat_map import BAR_WIDTH, SEQUENTIAL, ColourPlot
from metapva_gui.plots.patch_item import PatchItem
from metapva_gui.plots.patch_layout import Layout, Projection
from metapva_gui.plots.plot import MARGINS
from metapva_gui.theme import Theme, translucent

R = TypeVar("R")
Modifier = Qt.KeyboardModifier

DEGREES = Axis("Longitude (°E)"), Axis("Latitude (°N)")
NO_GROUP = "No group"
# A press that wanders by fewer pixels than this is a click.
CLICK_PIXELS = 4
# For the lowest label of the colour bar.
ROOM_BELOW_MAP = 8
ZOOM_STEP, WHEEL_NOTCH = 1.25, 120
NARROWEST, WIDEST, FEWEST_CELLS = 1e-4, 1e10, 3
NARROWEST_KM, WIDEST_KM = 0.02, 60_000


class Gesture:
    """What a press, a drag and a release of the mouse do. Points are positions on the map."""

    def move(self, at: QPointF) -> None:
        pass

    def finish(self) -> None:
        pass

    def paint(self, painter: QPainter, projection: Projection) -> None:
        pass


class BoxGesture(Gesture):
    """Gives `take` the patch that is clicked, or those in the rectangle that is dragged."""

    def __init__(
        self, projection: Projection, start: QPointF, theme: Theme, take: Callable[[Flags], object]
    ) -> None:
        self._projection, self._theme, self._take = projection, theme, take
        self._start = self._end = start

    def covered(self) -> Flags:
        projection = self._projection
        dragged = projection.pixel(self._end) - projection.pixel(self._start)
        is_click = dragged.manhattanLength() < CLICK_PIXELS
        return projection.boxed(self._start, self._start if is_click else self._end)

    def move(self, at: QPointF) -> None:
        self._end = at

    def finish(self) -> None:
        self._take(self.covered())

    def paint(self, painter: QPainter, projection: Projection) -> None:
        painter.setPen(QPen(QColor(self._theme.accent), 1.5, Qt.PenStyle.DashLine))
        painter.setBrush(translucent(self._theme.accent, 0.12))
        painter.drawRect(QRectF(projection.pixel(self._start), projection.pixel(self._end)))


class PanGesture(Gesture):
    def __init__(self, view: pg.ViewBox, start: QPointF) -> None:
        self._view, self._start = view, start

    def move(self, at: QPointF) -> None:
        self._view.setRange(self._view.viewRect().translated(self._start - at), padding=0)


class LandscapePlot(ColourPlot[R]):
    """In `draw`, call `landscape`, and then `colour_by` or `colour_by_group`.

    `recolour` then shows other values at once, and keeps the zoom. A click or a dragged
    rectangle selects, Ctrl and the wheel zoom, and the right button drags the map.
    """

    # The user selected patches: a flag for each.
    selected = Signal(object)

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme)
        self.model: Model | None = None
        self.geography = Geography()
        # Whether the wheel zooms without Ctrl, as suits a map on a page that does not scroll.
        self.wheel_zooms = False
        self.values: Floats = np.zeros(0)
        self.gesture: Gesture | None = None
        self.patch_item = PatchItem(self.view)
        self.patch_item.value_text = self.value_text
        self.patch_item.overlay = self.paint_overlay
        self._labels: Sequence[str] | None = None
        self._show_value: Callable[[float], str] | None = None
        self.view.grid_axis = None

    @property
    def selection(self) -> Flags:
        return self.patch_item.selection

    @property
    def is_map(self) -> bool:
        """Whether it needs height as well as width, as a chain does not."""
        return self.patch_item.placing is not None and self.patch_item.placing.kind != "chain"

    def show_result(self, result: R) -> None:
        self.patch_item.placing, self.gesture = None, None
        super().show_result(result)
        self.patch_item.update()

    def landscape(self, title: str, model: Model) -> None:
        self.lay_out(title, Layout.of(model), model.patches.names)
        self.model = model

    def lay_out(self, title: str, layout: Layout, names: tuple[str, ...]) -> None:
        """The selection lasts for as long as the names do."""
        item, count = self.patch_item, len(names)
        self.begin(title, *layout.axes)
        if layout.kind == "chain":
            self._left.setPen(self.theme.card)
        # A real map marks its own latitudes and longitudes.
        for axis in (self._left, self._bottom):
            axis.setVisible(layout.chart is None)
        self.ci.setContentsMargins(*MARGINS[:3], ROOM_BELOW_MAP if layout.chart else MARGINS[3])
        self.view.setAspectLocked(layout.aspect is not None, layout.aspect)
        # A river zooms along its length only.
        bottom, top, least = (-1, 1, 2) if layout.kind == "chain" else (-1e12, 1e12, 1e-9)
        self.view.setLimits(yMin=bottom, yMax=top, minYRange=least)
        if item.names != names:
            item.selection = np.zeros(count, dtype=bool)
        item.theme, item.placing, item.names = self.theme, layout, names
        item.colours, item.marks, item.arrows = np.zeros((count, 4)), None, ()
        item.importance = None
        self.values, self._labels = np.full(count, np.nan), None

    def show_layers(self, geography: Geography) -> None:
        """The user's own layers, which no result depends on."""
        self.geography, self.patch_item.ground.layers = geography, geography.layers
        self.patch_item.update()

    def colour_by(
        self,
        values: Floats,
        axis: Axis,
        colours: pg.ColorMap = SEQUENTIAL,
        show: Callable[[float], str] | None = None,
    ) -> None:
        """A value for each patch, worded by `show`. An axis without limits takes the values'."""
        if axis.limits is None:
            placed = values[np.isfinite(axis.position(values))]
            limits = (float(placed.min()), float(placed.max())) if placed.size else (1.0, 1.0)
            axis = replace(axis, limits=limits)
        self._labels, self._show_value = None, show
        self.colour_bar(axis, colours)
        self._show_bar(True)
        self.recolour(values)

    def put_highest_first(self) -> None:
        """For a ranking: the highest values are neither hidden nor left without a name."""
        self.patch_item.importance = np.nan_to_num(abs(self.values))

    def recolour(self, values: Floats) -> None:
        """Other values on the same scale. Blanks, and zeros on a log scale, are left empty."""
        self.values, self.patch_item.colours = values, self.colours_of(values)
        self.patch_item.update()

    def colour_all(self, colour: str) -> None:
        self.patch_item.colours[:] = np.array(QColor(colour).getRgb())
        self._show_bar(False)

    def colour_by_group(self, labels: Sequence[str], title: str = "Group") -> None:
        """A colour and a key entry for each label. Patches with none are grey."""
        places = {label: place for place, label in enumerate(sorted(set(labels) - {""}))}
        colours = {label: self.theme.category(place) for label, place in places.items()}
        if "" in labels:
            colours[""] = self.theme.border
        for label, colour in colours.items():
            self.add_key(label or NO_GROUP, colour, "area")
        channels = {label: QColor(colour).getRgb() for label, colour in colours.items()}
        self.patch_item.colours = np.array([channels[label] for label in labels])
        self._labels, self.colour_axis = labels, Axis(title, limits=(0, 1))
        self._show_bar(False)
        self.patch_item.update()

    def select(self, chosen: Flags) -> None:
        self.patch_item.selection = chosen
        self.patch_item.update()

    def reset_zoom(self) -> None:
        if self.patch_item.placing:
            self.view.setRange(self.patch_item.placing.bounds(), padding=0)
        self._left.fit_width()

    def zoom(self, steps: float, centre: QPointF | None = None) -> None:
        layout, factor = self.patch_item.placing, ZOOM_STEP**-steps
        if layout is None or self.gesture:
            return
        narrowest, widest = (NARROWEST_KM, WIDEST_KM) if layout.chart else (NARROWEST, WIDEST)
        narrowest = FEWEST_CELLS if layout.kind == "grid" else narrowest
        width = self.view.viewRect().width() * factor
        if width > narrowest if steps > 0 else width < widest:
            self.view.scaleBy((factor, 1 if layout.kind == "chain" else factor), centre)

    def value_text(self, index: int) -> str:
        if self._labels is not None:
            return self._labels[index]
        value = float(self.values[index])
        return "" if np.isnan(value) else (self._show_value or self.colour_axis.text)(value)

    def describe(self, index: int) -> str:
        """The read-out for one patch."""
        value = self.value_text(index) or "none"
        return f"{self.patch_item.names[index]}\n{self.colour_axis.label or 'Value'}: {value}"

    def read_out(self, x: float, y: float) -> str:
        projection = self.patch_item.projection()
        index = projection.patch_at(QPointF(x, y)) if projection else None
        return "" if index is None else self.describe(index)

    def data_table(self) -> Table:
        if self.model is None or self.patch_item.placing is None:
            return Table(self.title, (), ())
        patches = self.model.patches
        across, upright = DEGREES if self.model.landscape == "globe" else self.axes
        cells = {
            Column("Patch"): patches.names,
            Column(across.label, across.text): patches.x.tolist(),
        }
        if upright.label:
            cells[Column(upright.label, upright.text)] = patches.y.tolist()
        shown = Column(self.colour_axis.label, self._show_value or self.colour_axis.text)
        cells[shown] = self.values.tolist() if self._labels is None else self._labels
        return Table(self.title, tuple(cells), tuple(zip(*cells.values(), strict=True)))

    def gis_layer(self) -> tuple[Table, Positions]:
        """What the map shows, with a position for each row."""
        assert self.model
        shown = self.values.tolist() if self._labels is None else self._labels
        return patch_layer(self.model, self.geography, self.title, {self.colour_axis.label: shown})

    def start_gesture(
        self, projection: Projection, at: QPointF, modifiers: Modifier
    ) -> Gesture | None:
        """What the left button does. With Shift it adds to the selection; with Ctrl it toggles."""

        def take(chosen: Flags) -> None:
            if modifiers & Modifier.ShiftModifier:
                chosen = chosen | self.selection
            elif modifiers & Modifier.ControlModifier:
                chosen = chosen ^ self.selection
            self.select(chosen)
            self.selected.emit(chosen)

        return BoxGesture(projection, at, self.theme, take)

    def paint_overlay(self, painter: QPainter, projection: Projection) -> None:
        if self.gesture:
            self.gesture.paint(painter, projection)

    def map_point(self, pointer: QPoint) -> QPointF:
        return QPointF(self.view.mapSceneToView(self.mapToScene(pointer)))

    def is_on_map(self, pointer: QPoint) -> bool:
        return bool(self.view.sceneBoundingRect().contains(self.mapToScene(pointer)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        pointer, projection = event.position().toPoint(), self.patch_item.projection()
        if self.gesture or not projection or not self.is_on_map(pointer):
            return
        at = self.map_point(pointer)
        if event.button() == Qt.MouseButton.LeftButton:
            self.gesture = self.start_gesture(projection, at, event.modifiers())
        else:
            self.gesture = PanGesture(self.view, at)
        self.pointed.emit("", pointer)
        self.patch_item.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.wheel_zooms or event.modifiers() & Modifier.ControlModifier:
            at = self.map_point(event.position().toPoint())
            self.zoom(event.angleDelta().y() / WHEEL_NOTCH, at)
        else:
            event.ignore()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.gesture:
            self.gesture.move(self.map_point(event.position().toPoint()))
            self.patch_item.update()
        else:
            super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if (gesture := self.gesture) and not event.buttons():
            gesture.move(self.map_point(event.position().toPoint()))
            self.gesture = None
            gesture.finish()
            self.patch_item.update()

    def _show_bar(self, shown: bool) -> None:
        self._bar.setVisible(shown)
        self._bar.setFixedWidth(2 * BAR_WIDTH if shown else 0)
        self._bar_axis.setVisible(shown)
        if not shown:
            self._bar_axis.setWidth(0)
