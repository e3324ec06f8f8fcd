"""The base of every plot: a title, a key, labelled axes, a read-out and the data behind it."""

from collections.abc import Sequence
from typing import Any, Generic, TypeVar

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsPathItem, QWidget

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.findings import Table
from metapva_engine.risk.bands import Band
from metapva_gui.plots.axes import Axis, ScaleAxis
from metapva_gui.plots.heading import Heading, KeyEntry, Mark
from metapva_gui.plots.traces import Trace, read_out, trace_table
from metapva_gui.theme import Theme, translucent

R = TypeVar("R")

MARGINS = (9, 7, 20, 2)
BAND_OPACITY = 0.16
MOST_KEY_ENTRIES = 12

pg.setConfigOptions(antialias=True, imageAxisOrder="row-major")


class Plot(pg.GraphicsLayoutWidget, Generic[R]):
    """Subclasses implement `draw`: call `begin`, then add lines, bands and points.

    Whatever is given a label joins the key, the read-out and the saved data. Dragging zooms,
    and a double click zooms back out.
    """

    pointed = Signal(str, QPoint)
    # An undo label, and a changed section or a function from the project to one.
    edited = Signal(str, object)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.theme, self.title = theme, ""
        self.result: R | None = None
        self.traces: list[Trace] = []
        self.key: list[KeyEntry] = []
        self._drawn: list[Any] = []
        self.view = _GriddedView()
        self._heading = Heading()
        self._bottom, self._left = ScaleAxis("bottom", self.view), ScaleAxis("left", self.view)
        self.view.grid_axis = self._left
        self.view.sigYRangeChanged.connect(self._left.fit_width)
        self.ci.setContentsMargins(*MARGINS)
        self.ci.setSpacing(0)
        self.ci.addItem(self._heading, 0, 0, colspan=4)
        self.ci.addItem(self._left, 1, 0)
        self.ci.addItem(self.view, 1, 1)
        self.ci.addItem(self._bottom, 2, 1)
        self.setAntialiasing(True)
        self.setMinimumSize(220, 170)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        self.set_theme(theme)

    @property
    def axes(self) -> tuple[Axis, Axis]:
        return self._bottom.axis, self._left.axis

    def draw(self, result: R) -> None:
        raise NotImplementedError

    def show_result(self, result: R) -> None:
        for item in self._drawn:
            self.view.removeItem(item)
        self.result, self.traces, self.key, self._drawn = result, [], [], []
        self.draw(result)
        self._arrange_heading()
        self.reset_zoom()

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.setBackground(theme.card)
        self.view.grid_colour = translucent(theme.border, 0.7)
        if self.result is not None:
            self.show_result(self.result)

    def reset_zoom(self) -> None:
        if self._drawn:
            self.view.autoRange(padding=0.04)
        for axis, set_range in zip(
            self.axes, (self.view.setXRange, self.view.setYRange), strict=True
        ):
            if axis.limits:
                set_range(*axis.position(axis.limits), padding=0.02)
        self._left.fit_width()

    def begin(self, title: str, across: Axis, upright: Axis) -> None:
        self.title = title
        self.setAccessibleName(title)
        self._bottom.show_axis(across, self.theme)
        self._left.show_axis(upright, self.theme)
        self.view.invertY(bool(upright.names))

    def add(self, item: Any, *, in_range: bool = True) -> None:
        """Add a pyqtgraph item that lasts until the next result."""
        self.view.addItem(item, ignoreBounds=not in_range)
        self._drawn.append(item)

    def add_key(self, label: str, colour: str | QColor, mark: Mark) -> None:
        if label and len(self.key) < MOST_KEY_ENTRIES:
            self.key.append(KeyEntry(label, QColor(colour), mark))

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str | QColor,
        label: str = "",
        *,
        width: float = 2,
        dashed: bool = False,
    ) -> None:
        pen = self._pen(colour, width, dashed)
        self.add(pg.PlotCurveItem(*self._positions(x, y), pen=pen, connect="finite"))
        self._record(label, colour, "dashed" if dashed else "line", x, y)

    def lines(
        self, x: ArrayLike, rows: Floats, colour: str | QColor, label: str, *, width: float = 1
    ) -> None:
        """A line for each row, drawn as one for speed. They join the key, but not the read-out."""
        self.line(*end_to_end(x, rows), colour, width=width)
        self.add_key(label, colour, "line")

    def points(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str | QColor,
        label: str = "",
        *,
        size: float = 6,
        mark: Mark = "point",
    ) -> None:
        across, upright = self._positions(x, y)
        shown = np.isfinite(across) & np.isfinite(upright)
        style: dict[str, Any] = {
            "pen": None,
            "brush": colour,
            "symbol": "x" if mark == "cross" else "o",
        }
        if mark == "ring":
            style |= {"pen": self._pen(colour, 1.2, dashed=False), "brush": self.theme.card}
        self.add(
            pg.ScatterPlotItem(
                across[shown], upright[shown], size=size + 2 * (mark == "cross"), **style
            )
        )
        self._record(label, colour, mark, x, y)

    def band(
        self, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: QColor, label: str = ""
    ) -> None:
        across, lower = self._positions(x, low)
        upper = self.axes[1].position(high)
        shown = np.isfinite(across) & np.isfinite(lower) & np.isfinite(upper)
        around = np.r_[across[shown], across[shown][::-1]], np.r_[lower[shown], upper[shown][::-1]]
        # A plain Qt item costs a fraction of pyqtgraph's FillBetweenItem.
        area = QGraphicsPathItem(pg.arrayToQPath(*around))
        area.setPen(Qt.PenStyle.NoPen)
        area.setBrush(colour)
        self.add(area)
        self._record(label, colour, "area", x, low, high)

    def bands(self, x: ArrayLike, bands: Sequence[Band], colour: str) -> None:
        """Nested bands, widest first, each named by its level."""
        for depth, band in enumerate(bands, 1):
            label = f"{phrases.percent(band.level)} band"
            self.band(x, band.low, band.high, translucent(colour, BAND_OPACITY), label)
            # In the plot each band lies over the wider ones, and the key must match that.
            self.key[-1].colour.setAlphaF(1 - (1 - BAND_OPACITY) ** depth)

    def guide(
        self, colour: str, label: str = "", *, x: float | None = None, y: float | None = None
    ) -> None:
        """A dashed line right across the plot, at an x or at a y."""
        axis, value, angle = (self.axes[1], y, 0) if x is None else (self.axes[0], x, 90)
        position = float(axis.position(value or 0))
        self.add(pg.InfiniteLine(position, angle, pen=self._pen(colour, 1.2, dashed=True)))
        self.add_key(label, colour, "dashed")

    def read_out(self, x: float, y: float) -> str:
        """What to say with the pointer at this position."""
        return read_out(self.traces, self.axes, x, y)

    def data_table(self) -> Table:
        return trace_table(self.title, self.traces, self.axes)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        pointer = event.position().toPoint()
        in_scene = self.mapToScene(pointer)
        hovering = self.view.sceneBoundingRect().contains(in_scene) and not event.buttons()
        at = self.view.mapSceneToView(in_scene)
        self.pointed.emit(self.read_out(at.x(), at.y()) if hovering else "", pointer)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset_zoom()

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.pointed.emit("", QPoint())

    def wheelEvent(self, event: QWheelEvent) -> None:
        # The bare wheel belongs to the page, which may scroll.
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        else:
            event.ignore()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        # pyqtgraph calls this from its own constructor.
        if hasattr(self, "_heading"):
            self._arrange_heading()
        super().resizeEvent(event)

    def close(self) -> bool:
        # pyqtgraph's own close tears the scene down at once, which can crash Python.
        return QWidget.close(self)

    def _arrange_heading(self) -> None:
        self._heading.arrange(self.title, self.key, self.theme, self.width() - MARGINS[0])

    def _pen(self, colour: str | QColor, width: float, dashed: bool) -> Any:
        # On screen these widths count device pixels. A copy for print is scaled by its painter.
        if not self.testAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen):
            width *= self.devicePixelRatioF()
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        return pg.mkPen(colour, width=width, style=style)

    def _positions(self, x: ArrayLike, y: ArrayLike) -> tuple[Any, Any]:
        return self.axes[0].position(x), self.axes[1].position(y)

    def _record(self, label: str, colour: str | QColor, mark: Mark, *values: ArrayLike) -> None:
        self.add_key(label, colour, mark)
        if label:
            self.traces.append(Trace(label, *(np.asarray(each, dtype=float) for each in values)))


def end_to_end(x: ArrayLike, rows: Floats) -> tuple[Floats, Floats]:
    """The rows as one line, with a gap after each."""
    heights = np.pad(rows, ((0, 0), (0, 1)), constant_values=np.nan)
    return np.tile(np.append(x, np.nan), len(rows)), heights.ravel()


class _GriddedView(pg.ViewBox):
    """Paints level grid lines behind the data."""

    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.grid_axis: ScaleAxis | None = None
        self.grid_colour = QColor()
        self.setMouseMode(pg.ViewBox.RectMode)
        self.disableAutoRange()

    def paint(self, painter: QPainter, *_: Any) -> None:
        if self.grid_axis is None or self.grid_axis.axis.names:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(self.grid_colour)
        for tick in self.grid_axis.ticks(self.height()):
            y = round(self.mapFromView(pg.Point(0, tick)).y())
            painter.drawLine(0, y, round(self.width()), y)
