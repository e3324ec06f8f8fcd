"""Rankings of sites and patches, and how the ranking by density compares with that by effect."""

import numpy as np

from metapva_engine.analyses.sensitivity.density_check import FAMILIES, DensityCheck, FamilyCheck
from metapva_engine.analyses.sensitivity.density_ranking import DensityRanking
from metapva_engine.analyses.sensitivity.doubts import Doubts
from metapva_engine.analyses.sensitivity.group_effects import GroupEffects
from metapva_engine.analyses.sensitivity.rate_effects import RateEffects
from metapva_engine.arrays import Interval
from metapva_engine.findings import Table
from metapva_engine.model.settings import Kernel
from metapva_engine.risk.bands import Uncertain
from metapva_gui.plots.axes import PROBABILITY, Axis
from metapva_gui.plots.intervals import IntervalPlot
from metapva_gui.plots.plot import Plot

MOST_LISTED = 20


def _leaders(count: int, noun: str) -> str:
    return f"The top {MOST_LISTED} {noun}s" if count > MOST_LISTED else f"The {noun}s"


def _rank_axes(count: int) -> tuple[Axis, Axis]:
    limits = (1, count)
    return Axis("Rank by effect on λ", "whole", limits), Axis("Rank by density", "whole", limits)


class GroupEffectsPlot(IntervalPlot[GroupEffects]):
    def draw(self, result: GroupEffects) -> None:
        self.intervals(
            _leaders(len(result.ranked), "local population"),
            Axis("Effect on λ per habitat"),
            result.ranked[:MOST_LISTED],
            "",
        )


class RateEffectsPlot(IntervalPlot[RateEffects]):
    def draw(self, result: RateEffects) -> None:
        rows = [(name, Uncertain(effect, None)) for name, effect in result.ranked[:MOST_LISTED]]
        effect = Axis("Effect on λ, over all patches", limits=(0, rows[0][1].value))
        self.intervals(_leaders(len(result.ranked), "rate"), effect, rows, "")


class DoubtsPlot(IntervalPlot[Doubts]):
    def draw(self, result: Doubts) -> None:
        rows = [
            (each.doubt.name, Uncertain(result.usual.risk, Interval(*each.risks)))
            for each in result.swings[:MOST_LISTED]
        ]
        self.intervals("How far each doubt moves the risk", PROBABILITY, rows, "From low to high")


class DensityRankingPlot(IntervalPlot[DensityRanking]):
    def draw(self, result: DensityRanking) -> None:
        self.intervals(
            _leaders(len(result.standings), result.noun),
            Axis(f"Score (relative {result.quantity})", limits=(0, 1)),
            [(each.name, each.density) for each in result.standings[:MOST_LISTED]],
            "Range over other periods",
        )


class RankAgreementPlot(Plot[DensityCheck]):
    def draw(self, result: DensityCheck) -> None:
        count, ranks = len(result.names), result.agreement
        self.begin("Density against effect in your model", *_rank_axes(count))
        self.line((1, count), (1, count), self.theme.muted, "Same rank", width=1, dashed=True)
        size = 8 if count < 200 else 3
        self.points(ranks.by_effect, ranks.by_density, self.theme.accent, "A patch", size=size)

    def read_out(self, x: float, y: float) -> str:
        if self.result is None:
            return ""
        effect, density = self.result.agreement.by_effect, self.result.agreement.by_density
        at = int(np.hypot(effect - x, density - y).argmin())
        return f"{self.result.names[at]}\nBy effect: {effect[at]:,}\nBy density: {density[at]:,}"

    def data_table(self) -> Table:
        return self.result.table if self.result else super().data_table()


class FamilyPlot(Plot[FamilyCheck]):
    kernel: Kernel

    def draw(self, result: FamilyCheck) -> None:
        curve = result.curves[self.kernel]
        self.begin(FAMILIES[self.kernel], *_rank_axes(len(curve.x)))
        self.bands(curve.x, curve.bands, self.theme.accent)
        self.line(curve.x, curve.x, self.theme.muted, width=1, dashed=True)
        self.line(curve.x, curve.y, self.theme.accent, "Median")


class GlobalFamilyPlot(FamilyPlot):
    kernel = "even"


class NeighbourFamilyPlot(FamilyPlot):
    kernel = "neighbours"


class DirectionalFamilyPlot(FamilyPlot):
    kernel = "directional"
