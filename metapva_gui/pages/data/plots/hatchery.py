"""The growth rate under each assumption about hatchery fish."""

from metapva_engine.analyses.growth.hatchery import HatcheryComparison
from metapva_engine.analyses.growth.trend import interval_title
from metapva_gui.plots.axes import GROWTH_RATE
from metapva_gui.plots.intervals import IntervalPlot


class HatcheryPlot(IntervalPlot[HatcheryComparison]):
    def draw(self, result: HatcheryComparison) -> None:
        self.intervals(
            "Growth rate by how well hatchery fish breed",
            GROWTH_RATE,
            [(each.name, each.growth_rate) for each in result.assumptions],
            interval_title(result.level),
        )
        self.guide(self.theme.muted, "No change", x=1)
