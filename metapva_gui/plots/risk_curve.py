"""The probability of reaching the threshold, against time."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.risk.headline import RiskHeadline
from metapva_engine.analyses.risk.views import Timing
from metapva_engine.project.project import Project
from metapva_engine.risk.assessment import RiskAssessment
from metapva_engine.risk.bands import Curve
from metapva_engine.risk.exposure import event_name
from metapva_engine.risk.forecast import TESTED_YEARS
from metapva_engine.risk.options import LONGEST_HORIZON, RiskOptions
from metapva_engine.risk.outlooks.fading import Fading
from metapva_gui.plots.axes import PROBABILITY, Axis
from metapva_gui.plots.draggable import DraggablePlot
from metapva_gui.plots.plot import BAND_OPACITY, Plot
from metapva_gui.theme import Theme, translucent


def year_axis(today: int, label: str = "By the year") -> Axis:
    return Axis(label, "year") if today else Axis("Years from now", "whole")


def add_horizon(plot: DraggablePlot[Any], today: int, horizon: int) -> None:
    def put(project: Project, year: float) -> RiskOptions:
        return replace(project.risk, horizon=min(max(round(year - today), 0), LONGEST_HORIZON))

    label = phrases.counted(horizon, "year")
    plot.handle("horizon", plot.theme.muted, label, put, x=today + horizon)


def outlook_colour(theme: Theme, index: int) -> str:
    return theme.category(index) if index else theme.accent


def draw_outlooks(
    plot: Plot[Any], result: RiskHeadline, curve_of: Callable[[RiskAssessment], Curve]
) -> None:
    """A line for each outlook, over its widest band."""
    today = result.risk.estimate.year or 0
    drawn = [
        (curve_of(risk), outlook_colour(plot.theme, index), risk.options.outlook.capitalize())
        for index, risk in enumerate(result.shown)
    ]
    for curve, colour, name in drawn:
        for band in curve.bands[:1]:
            shade, level = translucent(colour, BAND_OPACITY), phrases.percent(band.level)
            plot.band(today + curve.x, band.low, band.high, shade, f"{name}, {level}")
    for curve, colour, name in drawn:
        plot.line(today + curve.x, curve.y, colour, name, width=2.5)


class RiskCurvePlot(DraggablePlot[RiskHeadline]):
    def draw(self, result: RiskHeadline) -> None:
        risk, theme = result.risk, self.theme
        today, curve = risk.estimate.year or 0, risk.curve
        title = f"Probability of {phrases.with_article(risk.event)}"
        self.begin(title, year_axis(today), PROBABILITY)
        years, horizon = today + curve.x, risk.options.horizon
        if risk.options.is_averaged:
            draw_outlooks(self, result, lambda each: each.quoted_curve)
        else:
            self.bands(years, curve.bands, theme.accent)
            self.line(years, curve.y, theme.accent, "At the estimate", width=2.5)
            if curve.average is not None:
                self.line(years, curve.average, theme.text, "Averaged over uncertainty", width=1)
        if any(each.options.outlook == Fading.key for each in result.shown):
            tested = [today + TESTED_YEARS] * 2
            self.line(tested, (0, 1), theme.category(2), width=1)
            self.add_key("Tested this far", theme.category(2), "line")
        add_horizon(self, today, horizon)
        for index, each in enumerate(result.shown):
            chance = each.quoted_curve.at(horizon).value
            self.points([today + horizon], [chance], outlook_colour(theme, index), size=11)


class OutcomeCurvesPlot(DraggablePlot[Timing]):
    def draw(self, result: Timing) -> None:
        exposure, theme = result.exposure, self.theme
        today, event = exposure.estimate.year or 0, event_name(exposure.options)
        self.begin(f"Three ways to count the {event}", year_axis(today, "Year"), PROBABILITY)
        years, level = today + result.within.x, phrases.percent(exposure.level)
        for band in result.within.bands[:1]:
            self.band(
                years,
                band.low,
                band.high,
                translucent(theme.accent, BAND_OPACITY),
                f"By then, {level}",
            )
        for band in result.at_end.bands[:1]:
            edges = np.r_[years, np.nan, years], np.r_[band.low, np.nan, band.high]
            self.line(*edges, theme.category(1), f"In that year, {level}", width=1, dashed=True)
        self.line(years, result.within.y, theme.accent, "By then", width=2.5)
        self.line(years, result.at_end.y, theme.category(1), "In that year", width=2.5)
        self.line(years, 0 * years + result.ever.value, theme.category(3), "Ever")
        if limits := result.ever.limits:
            self.line(years[-1:].repeat(2), limits, theme.category(3), f"Ever, {level}", width=4)
        add_horizon(self, today, exposure.options.horizon)


class ArrivalPlot(Plot[Timing]):
    def draw(self, result: Timing) -> None:
        curve, theme = result.arrivals, self.theme
        title = "Time to the threshold, if it is reached" if curve else "No time to show"
        self.begin(title, Axis("Years from now", "whole"), Axis("Chance in each year (%)"))
        if curve is None:
            return
        self.band(curve.x, 0 * curve.y, 100 * curve.y, translucent(theme.accent, 0.2))
        self.line(curve.x, 100 * curve.y, theme.accent, "At the estimate")
        if result.median_years.value <= curve.x[-1]:
            self.guide(theme.muted, "Median", x=result.median_years.value)
