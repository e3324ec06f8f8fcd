"""The series that is analysed."""

from typing import Any

from metapva_engine.analyses.overview import DataOverview
from metapva_engine.arrays import Floats
from metapva_engine.data.series import Series, is_filled
from metapva_gui.plots.axes import UNLABELLED, Axis
from metapva_gui.plots.plot import Plot
from metapva_gui.plots.year_picker import shade_unused_years, year_axis
from metapva_gui.theme import translucent


def draw_counts(plot: Plot[Any], series: Series) -> None:
    plot.line(series.years, series.counts, translucent(plot.theme.muted, 0.6), width=1)
    label = "Counts, gaps filled" if is_filled(series) else "Counts"
    plot.points(series.years, series.counts, plot.theme.text, label, size=5)


def count_axis(unit: str, counts: Floats, *, log: bool) -> Axis:
    """A plain scale starts at zero, and a log scale owns up to the zeros that it cannot show."""
    positive = counts[counts > 0]
    low, high = (float(positive.min()), float(positive.max())) if positive.size else (1.0, 1.0)
    if not log:
        return Axis(unit, limits=(0, 1.04 * high))
    return Axis(
        unit + " (zeros not shown)" * bool((counts == 0).any()), "log", (low / 1.3, high * 1.3)
    )


class SeriesPlot(Plot[DataOverview]):
    def draw(self, result: DataOverview) -> None:
        series = result.series
        if series is None:
            self.begin("No series to analyse", year_axis(result), UNLABELLED)
            return
        upright = count_axis(series.unit, series.counts, log=bool(result.log_scale))
        self.begin(f"Analysed: {series.describe()}", year_axis(result), upright)
        draw_counts(self, series)
        shade_unused_years(self, result)
