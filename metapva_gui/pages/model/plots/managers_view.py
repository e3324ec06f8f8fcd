"""Simulated counts as a manager would see them, coloured by what each patch really is."""

from typing import get_args

import numpy as np

from metapva_engine.analyses.growth.trend import interval_title
from metapva_engine.analyses.model.managers_view import ManagersView, Role
from metapva_engine.risk.bands import Uncertain
from metapva_gui.plots.axes import YEAR, Axis
from metapva_gui.plots.intervals import IntervalPlot
from metapva_gui.plots.plot import Plot
from metapva_gui.plots.traces import Trace

UNKNOWN = Uncertain(np.nan, None)


class SurveyCountsPlot(Plot[ManagersView]):
    def draw(self, result: ManagersView) -> None:
        counts = result.counts
        self.begin("Simulated counts", YEAR, Axis("Count", "log"))
        for index, role in enumerate(get_args(Role)):
            chosen = [each.role == role for each in result.sightings]
            rows, colour = counts.counts[chosen], self.theme.category(index)
            if (rows > 0).any():
                self.lines(counts.years, rows, colour, role, width=1.5 if len(rows) < 30 else 1)
        years = counts.years.astype(float)
        for site, row in zip(counts.sites, counts.counts, strict=True):
            self.traces.append(Trace(site, years, row))


class ApparentTrendsPlot(IntervalPlot[ManagersView]):
    def draw(self, result: ManagersView) -> None:
        rows = [(each.name, each.apparent or UNKNOWN) for each in result.sightings]
        interval = interval_title(result.level)
        self.intervals("Trend in the counts", Axis("Growth rate λ"), rows, interval)
        alone = [each.alone for each in result.sightings]
        self.points(alone, range(len(rows)), self.theme.danger, size=8 if len(rows) < 30 else 4)
        self.add_key("True, without immigrants", self.theme.danger, "point")
        self.guide(self.theme.muted, x=1)
