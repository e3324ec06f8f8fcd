"""Each estimator against the truth, today and with more years of counting."""

from collections.abc import Callable
from typing import ClassVar

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.checks.estimators import QUANTITIES, EstimatorCheck, Score
from metapva_engine.analyses.checks.wording import SPREAD_LEVEL
from metapva_engine.checks.estimators import MU, RISK, SIGMA2
from metapva_engine.estimation.estimators.table import ESTIMATORS
from metapva_gui.plots.axes import UNLABELLED, Axis
from metapva_gui.plots.intervals import IntervalPlot
from metapva_gui.plots.plot import Plot

NAMES = {MU: "λ", SIGMA2: "σ²", RISK: "risk"}
YEARS_COUNTED = Axis("Years counted", "whole")
# Three plots must fit one above another, each with room to name all its rows.
FRAME_HEIGHT, ROW_HEIGHT = 88, 14


def _axis(label: str, quantity: int) -> Axis:
    return Axis(label, "probability" if quantity == RISK else "plain")


class _EstimatesPlot(IntervalPlot[EstimatorCheck]):
    quantity: ClassVar[int]

    def draw(self, result: EstimatorCheck) -> None:
        scores = {
            name: each for (name, of), each in result.scores[0].items() if of == self.quantity
        }
        name, rows = NAMES[self.quantity], [(key, each.estimates) for key, each in scores.items()]
        if not rows:
            self.begin(f"No estimates of {name}", UNLABELLED, UNLABELLED)
            return
        self.setMinimumHeight(FRAME_HEIGHT + ROW_HEIGHT * len(rows))
        middle = f"Middle {phrases.percent(SPREAD_LEVEL)}"
        across = _axis(QUANTITIES[self.quantity], self.quantity)
        self.intervals(f"Estimates of {name}", across, rows, middle)
        self.guide(self.theme.danger, "Truth", x=next(iter(scores.values())).truth)


class _ByYearsPlot(Plot[EstimatorCheck]):
    quantity: ClassVar[int]

    def curves(self, result: EstimatorCheck, height: Callable[[Score], float]) -> None:
        for index, estimator in enumerate(ESTIMATORS.values()):
            scores = [each.get((estimator.name, self.quantity)) for each in result.scores]
            if any(scores):
                heights = [height(each) if each else np.nan for each in scores]
                self.line(result.years, heights, self.theme.category(index), estimator.name)
                self.points(result.years, heights, self.theme.category(index))


class _ErrorPlot(_ByYearsPlot):
    def draw(self, result: EstimatorCheck) -> None:
        title = f"Error in {NAMES[self.quantity]}"
        self.begin(title, YEARS_COUNTED, _axis("Mean error", self.quantity))
        self.curves(result, lambda score: score.error)
        self.guide(self.theme.muted, y=0)


class _HeldPlot(_ByYearsPlot):
    def draw(self, result: EstimatorCheck) -> None:
        title = f"Intervals that hold the true {NAMES[self.quantity]}"
        self.begin(title, YEARS_COUNTED, Axis("Share of series", "probability"))
        self.curves(result, lambda score: score.held.value if score.held else np.nan)
        self.guide(self.theme.muted, "Aim", y=result.level)


class GrowthEstimatesPlot(_EstimatesPlot):
    quantity = MU


class VarianceEstimatesPlot(_EstimatesPlot):
    quantity = SIGMA2


class RiskEstimatesPlot(_EstimatesPlot):
    quantity = RISK


class GrowthErrorPlot(_ErrorPlot):
    quantity = MU


class VarianceErrorPlot(_ErrorPlot):
    quantity = SIGMA2


class RiskErrorPlot(_ErrorPlot):
    quantity = RISK


class GrowthHeldPlot(_HeldPlot):
    quantity = MU


class VarianceHeldPlot(_HeldPlot):
    quantity = SIGMA2


class RiskHeldPlot(_HeldPlot):
    quantity = RISK
