"""How a model's total behaves from each of several starts."""

from metapva_engine.analyses.checks.diffusion import DiffusionCheck
from metapva_engine.arrays import Floats, Integers
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.plot import BAND_OPACITY, Plot, end_to_end
from metapva_gui.theme import translucent

YEARS_AHEAD = Axis("Years ahead, t", "whole")


class _StartsPlot(Plot[DiffusionCheck]):
    def starts(self, years: Integers, values: Floats, reach: Floats | None = None) -> None:
        mean = values.mean(axis=0)
        if reach is not None:
            shade = translucent(self.theme.danger, BAND_OPACITY)
            self.band(years, mean - reach, mean + reach, shade, "Monte Carlo error, 95%")
        self.line(
            *end_to_end(years, values), translucent(self.theme.accent, 0.45), "A start", width=1
        )
        self.line(years, mean, self.theme.text, "Their mean")


class GrowthByHorizonPlot(_StartsPlot):
    def draw(self, result: DiffusionCheck) -> None:
        self.begin("Growth should be level, and alike", YEARS_AHEAD, Axis("μ(t)"))
        self.starts(result.run.years, result.run.mu, result.run.mu_reach)


class VarianceByHorizonPlot(_StartsPlot):
    def draw(self, result: DiffusionCheck) -> None:
        self.begin("Variance should be level, and alike", YEARS_AHEAD, Axis("σ²(t)"))
        self.starts(result.run.years, result.run.sigma2, result.run.sigma2_reach)


class NormalityByHorizonPlot(_StartsPlot):
    def draw(self, result: DiffusionCheck) -> None:
        self.begin("Log totals should be bell-shaped", YEARS_AHEAD, Axis("Departure"))
        self.starts(result.run.years, result.run.departure)
        self.guide(self.theme.danger, "5% limit", y=result.run.departure_limit)


class SettlingPlot(Plot[DiffusionCheck]):
    def draw(self, result: DiffusionCheck) -> None:
        spread = result.run.spread
        across = Axis("Years from equal sizes", "whole")
        self.begin("Unevenness should level off", across, Axis("Variance"))
        self.line(spread.x, spread.y, self.theme.accent, "Variance of the patches' log shares")
