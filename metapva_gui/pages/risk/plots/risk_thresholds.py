"""Risk against the threshold, and the map of what the data can say."""

from functools import partial

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.risk.views import ByThreshold
from metapva_engine.project.project import Project
from metapva_engine.risk.options import RiskOptions
from metapva_engine.risk.thresholds import LIKELY, UNLIKELY
from metapva_gui.plots.axes import PROBABILITY, Axis
from metapva_gui.plots.draggable import DraggablePlot
from metapva_gui.plots.risk_curve import add_horizon
from metapva_gui.theme import translucent

DECLINE = Axis("Decline from today", "probability", (0, 1))


def put_size(start: float, project: Project, size: float, /) -> RiskOptions:
    return project.risk.with_threshold_near(size, start)


def put_decline(start: float, project: Project, decline: float, /) -> RiskOptions:
    return project.risk.with_threshold_near(start * (1 - decline), start)


class ThresholdCurvePlot(DraggablePlot[ByThreshold]):
    def draw(self, result: ByThreshold) -> None:
        exposure, curves, theme = result.exposure, result.curves, self.theme
        options, within = exposure.options, curves.within
        across, put, chosen = DECLINE, put_decline, options.decline
        if options.kind == "count":
            across, put, chosen = Axis("Falls to", "log"), put_size, options.threshold
        title = f"Risk by threshold, over {phrases.counted(options.horizon, 'year')}"
        self.begin(title, across, PROBABILITY)
        self.bands(within.x, within.bands, theme.accent)
        self.line(within.x, curves.ever, theme.category(3), "Ever", width=1.5)
        self.line(within.x, curves.at_end, theme.category(1), "In the last year", width=1.5)
        self.line(within.x, within.y, theme.accent, "By then", width=2.5)
        self.handle("threshold", theme.danger, "Threshold", partial(put, exposure.start), x=chosen)
        self.points([chosen], [result.within.value], theme.accent, size=11)


class CertaintyMapPlot(DraggablePlot[ByThreshold]):
    def draw(self, result: ByThreshold) -> None:
        exposure, zones, theme = result.exposure, result.map, self.theme
        title = "What the data can say" + ("" if zones else ": cannot be measured")
        self.begin(title, Axis("Within this many years", "whole"), DECLINE)
        if zones is None:
            return
        floor = np.zeros(len(zones.years))
        for label, low, high, colour, opacity in (
            (f"Risk surely under {UNLIKELY:.0%}", zones.unlikely, floor + 1, theme.accent, 0.35),
            ("Cannot say", zones.likely, zones.unlikely, theme.muted, 0.12),
            (f"Surely over {LIKELY:.0%}", floor, zones.likely, theme.danger, 0.4),
        ):
            self.band(zones.years, low, high, translucent(colour, opacity), label)
        decline = max(1 - exposure.threshold / exposure.start, 0)
        add_horizon(self, 0, exposure.options.horizon)
        self.handle("threshold", theme.danger, "", partial(put_decline, exposure.start), y=decline)
        self.points([exposure.options.horizon], [decline], theme.text, size=9)
