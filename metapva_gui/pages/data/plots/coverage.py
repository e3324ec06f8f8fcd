"""Which sites were counted in which years, with zeros and suspect counts marked."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from metapva_engine import phrases
from metapva_engine.analyses.overview import DataOverview
from metapva_engine.arrays import Flags
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.heat_map import HeatMap
from metapva_gui.plots.year_picker import year_axis
from metapva_gui.theme import DARK, translucent

# One quiet hue, so that the marked cells stand out.
LIGHT_BLUES = pg.ColorMap([0, 1], ["#c6dff0", "#1f74ad"])
DARK_BLUES = pg.ColorMap([0, 1], ["#2a4f69", "#56a8dc"])
FEWEST_ROWS = 8
# Among this many sites a cell is too thin to see, and suspect counts get a dot as well.
THIN_ROWS = 80
MOST_DOTS = 1_000


class CoveragePlot(HeatMap[DataOverview]):
    def draw(self, result: DataOverview) -> None:
        table, theme = result.table, self.theme
        # Sites with no counts go last, where they do not break up the pattern.
        order = np.argsort(np.isnan(table.counts).all(axis=1), kind="stable")
        counts, is_suspect = table.counts[order], result.is_suspect[order]
        rows, names = np.arange(len(order), dtype=float), tuple(table.sites[row] for row in order)
        upright = Axis("", limits=(-0.5, max(len(rows), FEWEST_ROWS) - 0.5), names=names)
        self.begin("Coverage by site and year", year_axis(result), upright)
        positive = counts[counts > 0]
        limits = (float(positive.min()), float(positive.max())) if positive.size else (1, 10)
        self.colour_bar(Axis("Count", "log", limits), DARK_BLUES if theme is DARK else LIGHT_BLUES)
        self.cells(table.years.astype(float), rows, counts)
        self.add_key("Not counted (blank)", translucent(theme.border, 0.35), "area")
        self._mark(result, counts == 0, theme.text, "Zero")
        self._mark(result, is_suspect, theme.danger, "Suspect")
        if len(rows) > THIN_ROWS and is_suspect.sum() <= MOST_DOTS:
            sites, columns = np.nonzero(is_suspect)
            self.points(table.years[columns], sites, theme.danger, size=5)
        if series := result.series:
            self.guide(theme.text, "Years used", x=series.first_year - 0.5)
            self.guide(theme.text, x=series.last_year + 0.5)

    def read_out(self, x: float, y: float) -> str:
        if self.result is None:
            return ""
        table, year, row = self.result.table, round(x), round(y)
        if not (0 <= row < len(table.sites) and table.first_year <= year <= table.last_year):
            return ""
        site, count = self.axes[1].names[row], self._values[row, year - table.first_year]
        text = f"{site}\n{year}: {'not counted' if np.isnan(count) else phrases.number(count)}"
        reason = self.result.suspicions.get((site, year))
        return f"{text}\nSuspect: {reason}" if reason else text

    def _mark(self, result: DataOverview, cells: Flags, colour: str, label: str) -> None:
        self.add_key(label, colour, "area")
        if cells.any():
            pixels = np.zeros((*cells.shape, 4), dtype=np.uint8)
            pixels[cells] = np.array(QColor(colour).getRgb())
            image = pg.ImageItem(pixels, levels=(0, 255))
            image.setRect(QRectF(result.table.first_year - 0.5, -0.5, *cells.shape[::-1]))
            self.add(image)
