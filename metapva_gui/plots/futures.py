"""A model's simulated futures: the total, its risk, and scenarios side by side."""

from dataclasses import replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.model.futures import Futures
from metapva_engine.analyses.model.scenarios import Comparison
from metapva_engine.model.model import Model
from metapva_gui.plots.axes import PROBABILITY, YEAR, Axis
from metapva_gui.plots.plot import Plot
from metapva_gui.theme import translucent

YEARS_AHEAD = Axis("Years from the start", "whole")


def year_axis(model: Model) -> Axis:
    return YEAR if model.first_year else YEARS_AHEAD


class TrajectoriesPlot(Plot[Futures]):
    def draw(self, result: Futures) -> None:
        fan, theme = result.fan, self.theme
        heights = np.concatenate([fan.bands[0].low, fan.bands[0].high, [result.threshold]])
        heights = np.append(heights, result.stored.mean if result.stored else [])
        heights = heights if heights.any() else np.ones(1)
        floor = heights[heights > 0].min() / 1.5
        total = Axis("Total", "log", (floor, heights.max() * 1.5))
        self.begin("The total in simulated futures", year_axis(result.model), total)
        if result.is_random:
            # Zero has no place on a log scale, so a band that reaches it runs off the bottom.
            bands = [replace(b, low=np.where(b.low > 0, b.low, floor / 10)) for b in fan.bands]
            self.bands(fan.x, bands, theme.accent)
            self.traces = [
                replace(trace, y=band.low)
                for trace, band in zip(self.traces, fan.bands, strict=True)
            ]
            self.lines(fan.x, result.trajectories, translucent(theme.muted, 0.45), "Some futures")
        self.line(fan.x, fan.y, theme.accent, "Median" if result.is_random else "Total", width=2.5)
        if stored := result.stored:
            self.line(fan.x, result.mean, theme.text, "Mean", width=1.5)
            means = stored.mean[: result.horizon]
            years = fan.x[1 : len(means) + 1]
            self.line(years, means, theme.category(1), "Mean that RAMAS stored", dashed=True)
        self.guide(theme.danger, "Threshold", y=result.threshold)


class SimulatedRiskPlot(Plot[Futures]):
    def draw(self, result: Futures) -> None:
        risk, theme = result.risk, self.theme
        title = f"Probability of {phrases.with_article(result.event)}"
        self.begin(title, year_axis(result.model), PROBABILITY)
        self.bands(risk.x, risk.bands, theme.accent)
        if result.in_step:
            self.line(risk.x, result.in_step.y, theme.category(3), "If all share their years")
        if result.diffusion is not None and result.yearly_diffusion is not None:
            colour = theme.category(1)
            self.line(risk.x, result.diffusion, colour, "Diffusion formula")
            self.line(
                risk.x, result.yearly_diffusion, colour, "Formula, checked yearly", dashed=True
            )
        self.line(risk.x, risk.y, theme.accent, "Simulated", width=2.5)
        if (stored := result.stored) and len(stored.mean) <= result.horizon:
            year, share = risk.x[len(stored.mean)], stored.risk(result.threshold)
            self.points([year], [share], theme.category(1), "From RAMAS's stored run", size=10)


class ScenarioTotalsPlot(Plot[Comparison]):
    def draw(self, result: Comparison) -> None:
        self.begin("Median total, with its 50% band", YEARS_AHEAD, Axis("Total", "log"))
        for index, each in enumerate(result.outcomes):
            fan, colour = each.fan, self.theme.category(index)
            self.band(fan.x, fan.bands[-1].low, fan.bands[-1].high, translucent(colour, 0.1))
            self.line(fan.x, fan.y, colour, each.name)


class ScenarioRiskPlot(Plot[Comparison]):
    def draw(self, result: Comparison) -> None:
        title = f"Probability of {phrases.with_article(result.event)}"
        self.begin(title, YEARS_AHEAD, PROBABILITY)
        for index, each in enumerate(result.outcomes):
            risk, colour = each.risk, self.theme.category(index)
            self.line(risk.x, risk.y, colour, each.name)
