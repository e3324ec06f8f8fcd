"""How a model's total behaves from each of several starts."""

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.project.check_diffusion import DiffusionCheck
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.plot import Plot
from metapva_gui.theme import translucent

YEARS_AHEAD = Axis("Years ahead, t", "whole")


class _StartsPlot(Plot[DiffusionCheck]):
    def starts(self, title: str, upright: str, result: DiffusionCheck, values: Floats) -> None:
        years = result.run.years
        self.begin(title, YEARS_AHEAD, Axis(upright))
        # One item draws all the starts, with a gap after each.
        across = np.tile(np.append(years, np.nan), len(values))
        heights = np.pad(values, ((0, 0), (0, 1)), constant_values=np.nan).ravel()
        faint = translucent(self.theme.accent, 0.45)
        self.line(across, heights, faint, width=1)
        self.add_key("Each start", faint, "line")
        self.line(years, values.mean(axis=0), self.theme.text, "Their mean")


class GrowthByHorizonPlot(_StartsPlot):
    def draw(self, result: DiffusionCheck) -> None:
        self.starts("Growth should be level, and alike", "μ(t)", result, result.run.mu)


class VarianceByHorizonPlot(_StartsPlot):
    def draw(self, result: DiffusionCheck) -> None:
        self.starts("Variance should be level, and alike", "σ²(t)", result, result.run.sigma2)


class NormalityByHorizonPlot(_StartsPlot):
    def draw(self, result: DiffusionCheck) -> None:
        self.starts("Log totals should be bell-shaped", "Departure", result, result.run.departure)
        self.guide(self.theme.danger, "5% limit", y=result.run.departure_limit)


class SettlingPlot(Plot[DiffusionCheck]):
    def draw(self, result: DiffusionCheck) -> None:
        spread = result.run.spread
        across = Axis("Years from equal sizes", "whole")
        self.begin("Unevenness should level off", across, Axis("Variance"))
        self.line(spread.x, spread.y, self.theme.accent, "Variance of the patches' log shares")
