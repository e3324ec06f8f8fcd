"""The series that is analysed."""

from typing import Any

import numpy as np

from metapva_engine.analyses.overview import DataOverview
from metapva_engine.arrays import Flags, Floats
from metapva_engine.data.series import Series, is_filled
from metapva_gui.plots.axes import UNLABELLED, Axis
from metapva_gui.plots.heading import Mark
from metapva_gui.plots.plot import Plot
from metapva_gui.plots.year_picker import shade_unused_years, year_axis
from metapva_gui.theme import translucent


def draw_counts(plot: Plot[Any], series: Series, *, joined: bool = True) -> None:
    """Years that are partly estimated are rings, and those that rest on little are crosses."""
    theme = plot.theme
    if joined:
        plot.line(series.years, series.counts, translucent(theme.muted, 0.6), width=1)
    if (course := series.course) is None or series.options.indices:
        label = "Counts, gaps filled" if is_filled(series) and not course else "Counts"
        plot.points(series.years, series.counts, theme.text, label, size=5)
        return
    totals, shares = np.median(course.counted, axis=0), course.share_counted
    is_full = np.ptp(course.counted, axis=0) == 0
    kinds: tuple[tuple[Flags, str, Mark], ...] = (
        (is_full, "Counted", "point"),
        (~is_full & course.solid, "Partly estimated", "ring"),
        (~is_full & ~course.solid & (shares > 0), "Little counted", "cross"),
    )
    for chosen, label, mark in kinds:
        if chosen.any():
            colour = theme.muted if mark == "cross" else theme.text
            plot.points(course.years[chosen], totals[chosen], colour, label, mark=mark)


def count_axis(unit: str, counts: Floats, *, log: bool) -> Axis:
    """A plain scale starts at zero, and a log scale owns up to the zeros that it cannot show."""
    positive = counts[counts > 0]
    low, high = (float(positive.min()), float(positive.max())) if positive.size else (1.0, 1.0)
    if not log:
        return Axis(unit, limits=(0, 1.04 * high))
    return Axis(
        unit + " (zeros not shown)" * bool((counts == 0).any()), "log", (low / 1.3, high * 1.3)
    )


def drawn_totals(series: Series) -> Floats:
    if (course := series.course) is None:
        return series.counts
    return np.asarray(np.median(course.counted, axis=0)[course.share_counted > 0])


class SeriesPlot(Plot[DataOverview]):
    def draw(self, result: DataOverview) -> None:
        series = result.series
        if series is None:
            self.begin("No series to analyse", year_axis(result), UNLABELLED)
            return
        upright = count_axis(series.unit, drawn_totals(series), log=bool(result.log_scale))
        self.begin(f"Analysed: {series.describe()}", year_axis(result), upright)
        draw_counts(self, series)
        shade_unused_years(self, result)
