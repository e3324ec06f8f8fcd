"""The Red List's categories, and the criteria of survival and recovery."""

import numpy as np
import pyqtgraph as pg

from metapva_engine import phrases
from metapva_engine.analyses.growth.trend import interval_title
from metapva_engine.analyses.risk.criteria import Recovery
from metapva_engine.analyses.risk.red_list import RedList
from metapva_engine.findings import Table
from metapva_engine.risk.red_list import CATEGORIES
from metapva_gui.plots.axes import PROBABILITY, Axis
from metapva_gui.plots.intervals import IntervalPlot
from metapva_gui.plots.plot import Plot

# The same in both themes: the dark theme's red is too near this orange.
THREATENED = ("#c43c00", "#e69f00", "#f0e442")


class RedListPlot(Plot[RedList]):
    def draw(self, result: RedList) -> None:
        names, theme = tuple(each.code for each in result.listings), self.theme
        upright = Axis("", limits=(-0.5, len(names) - 0.5), names=names)
        self.begin("Red List categories", PROBABILITY, upright)
        shares = np.array([each.probabilities for each in result.listings]).T
        colours = (*THREATENED, theme.control_border)
        ends, rows = shares.cumsum(axis=0), np.arange(len(names))
        for name, colour, share, end in zip(CATEGORIES, colours, shares, ends, strict=True):
            no_pen = pg.mkPen(None)
            self.add(
                pg.BarGraphItem(x1=end, width=share, y=rows, height=0.7, brush=colour, pen=no_pen)
            )
            self.add_key(name, colour, "area")

    def read_out(self, x: float, y: float) -> str:
        if self.result is None or not 0 <= round(y) < len(self.result.listings):
            return ""
        listing = self.result.listings[round(y)]
        chances = zip(CATEGORIES, map(phrases.probability, listing.probabilities), strict=True)
        return "\n".join([listing.criterion, *(f"{name}: {chance}" for name, chance in chances)])

    def data_table(self) -> Table:
        return self.result.table if self.result else super().data_table()


class RecoveryPlot(IntervalPlot[Recovery]):
    def draw(self, result: Recovery) -> None:
        rows = [(each.name, each.chance) for each in result.verdicts]
        interval = interval_title(result.level)
        self.intervals("Each probability against its criterion", PROBABILITY, rows, interval)
        limits = np.repeat([each.limit for each in result.verdicts], 3)
        heights = (np.arange(len(rows))[:, None] + [-0.35, 0.35, np.nan]).ravel()
        self.line(limits, heights, self.theme.danger, "Criterion")
