"""The growth rate under each assumption about hatchery fish."""

from metapva_engine import phrases
from metapva_engine.project.growth.hatchery import HatcheryComparison
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.intervals import IntervalPlot


class HatcheryPlot(IntervalPlot[HatcheryComparison]):
    def draw(self, result: HatcheryComparison) -> None:
        self.intervals(
            "Growth rate by how well hatchery fish breed",
            Axis("Long-term growth rate λ"),
            [(each.name, each.growth_rate) for each in result.assumptions],
            f"{phrases.percent(result.level)} interval",
        )
        self.guide(self.theme.muted, "No change", x=1)
