"""The criteria of survival and recovery."""

import numpy as np

from metapva_engine.analyses.growth.trend import interval_title
from metapva_engine.analyses.risk.criteria import Recovery
from metapva_gui.plots.axes import PROBABILITY
from metapva_gui.plots.intervals import IntervalPlot


class RecoveryPlot(IntervalPlot[Recovery]):
    def draw(self, result: Recovery) -> None:
        rows = [(each.name, each.chance) for each in result.verdicts]
        interval = interval_title(result.level)
        self.intervals("Each probability against its criterion", PROBABILITY, rows, interval)
        limits = np.repeat([each.limit for each in result.verdicts], 3)
        heights = (np.arange(len(rows))[:, None] + [-0.35, 0.35, np.nan]).ravel()
        self.line(limits, heights, self.theme.danger, "Criterion")
