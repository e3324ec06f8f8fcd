"""Plots that show a quantity as colour."""

from typing import TypeVar

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF

from metapva_engine.arrays import Floats
from metapva_engine.findings import Cell, Column, Table
from metapva_gui.plots.axes import Axis, ScaleAxis
from metapva_gui.plots.plot import Plot
from metapva_gui.theme import Theme

R = TypeVar("R")

SEQUENTIAL = pg.colormap.get("viridis")
DIVERGING = pg.ColorMap([0, 0.5, 1], ["#d55e00", "#f2f2f2", "#0072b2"])
BAR_WIDTH = 12


class ColourPlot(Plot[R]):
    """A plot with a colour bar on its right."""

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme)
        self.colour_axis, self._colours = Axis("", limits=(0, 1)), SEQUENTIAL
        self._bar = pg.ViewBox(enableMouse=False, enableMenu=False)
        self._bar.setFixedWidth(2 * BAR_WIDTH)
        self._gradient = pg.ImageItem()
        self._bar.addItem(self._gradient)
        self._bar_axis = ScaleAxis("right", self._bar)
        self.ci.addItem(self._bar, 1, 2)
        self.ci.addItem(self._bar_axis, 1, 3)

    def colour_bar(self, axis: Axis, colours: pg.ColorMap = SEQUENTIAL) -> None:
        """Set the scale that `colours_of` uses. The axis must have limits."""
        self.colour_axis, self._colours = axis, colours
        low, high = self._colour_range()
        self._gradient.setImage(colours.map(np.linspace(0, 1, 128))[:, None], levels=(0, 255))
        self._gradient.setRect(QRectF(0, low, 1, high - low))
        self._bar.setRange(xRange=(-1, 1), yRange=(low, high), padding=0)
        self._bar_axis.show_axis(axis, self.theme)
        self._bar_axis.fit_width()

    def colours_of(self, values: Floats) -> Floats:
        """RGBA bytes for each value; a blank is transparent."""
        low, high = self._colour_range()
        shares = (self.colour_axis.position(values) - low) / (high - low)
        table = self._colours.map(np.linspace(0, 1, 256))
        colours: Floats = table[(np.clip(np.nan_to_num(shares), 0, 1) * 255).astype(int)]
        colours[np.isnan(shares)] = 0
        return colours

    def _colour_range(self) -> tuple[float, float]:
        low, high = self.colour_axis.position(self.colour_axis.limits or (0, 1)).tolist()
        room = 0 if high > low else abs(low) / 10 or 0.5
        return low - room, high + room


class HeatMap(ColourPlot[R]):
    """Call `begin` and `colour_bar`, then `cells`."""

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme)
        self._x = self._y = np.zeros(0)
        self._values: Floats = np.zeros((0, 0))

    def cells(self, x: Floats, y: Floats, values: Floats) -> None:
        """`values` has a row for each y. Centres must be evenly spaced as drawn."""
        self._x, self._y, self._values = x, y, values
        (left, width), (bottom, height) = map(_extent, self._positions(x, y))
        image = pg.ImageItem(self.colours_of(values), levels=(0, 255))
        image.setRect(QRectF(left, bottom, width, height))
        self.add(image)

    def read_out(self, x: float, y: float) -> str:
        if not self._values.size:
            return ""
        across, upright = self._positions(self._x, self._y)
        column, row = np.abs(across - x).argmin(), np.abs(upright - y).argmin()
        values = (self._x[column], self._y[row], self._values[row, column])
        return "\n".join(map(_labelled, (*self.axes, self.colour_axis), values))

    def data_table(self) -> Table:
        across, upright = self.axes
        titles = map(across.text, self._x)
        columns = (
            Column(upright.label),
            *(Column(title, self.colour_axis.text) for title in titles),
        )
        rows: list[tuple[Cell, ...]] = [
            (upright.text(y) if upright.names else float(y), *row)
            for y, row in zip(self._y, self._values.tolist(), strict=True)
        ]
        return Table(self.title, columns, tuple(rows))


def _labelled(axis: Axis, value: float) -> str:
    text = "blank" if np.isnan(value) else axis.text(value)
    return f"{axis.label}: {text}" if axis.label else text


def _extent(centres: Floats) -> tuple[float, float]:
    step = (centres[-1] - centres[0]) / (len(centres) - 1) if len(centres) > 1 else 1.0
    return float(centres[0] - step / 2), float(step * len(centres))
