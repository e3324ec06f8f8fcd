"""The counts, with the estimated long-term trend through them."""

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.history import History
from metapva_engine.analyses.growth.periods import Periods
from metapva_engine.analyses.growth.trend import Trend
from metapva_engine.data.series import Series
from metapva_gui.plots.axes import YEAR, Axis
from metapva_gui.plots.plot import Plot
from metapva_gui.plots.series import draw_counts

RISE = "#009e73"


class TrendPlot(Plot[Trend]):
    def draw(self, result: Trend) -> None:
        if result.history:
            self._draw_history(result.history)
            return
        series, line = result.series, result.trend_line()
        if series is None or line is None:
            return
        self.begin(f"Counts and trend: {series.describe()}", YEAR, _axis(series))
        if sizes := result.true_sizes:
            self.bands(sizes.x, sizes.bands, self.theme.accent)
            self.line(sizes.x, sizes.y, self.theme.accent, "Smoothed")
        name = "Trend without hatchery young" if series.mu_correction else "Trend"
        label = f"{name}, λ = {phrases.rate(result.estimate.growth_rate)}"
        self.line(line.x, line.y, self.theme.danger, label, dashed=True)
        draw_counts(self, series)

    def _draw_history(self, history: History) -> None:
        series, total, theme = history.series, history.total(), self.theme
        # The band of a year with few counts can be vast, and must not set the scale.
        solid, highest = history.course.solid, np.nanmax(series.counts)
        top = max(highest, min(total.bands[0].high[solid].max(), 1.5 * highest))
        self.begin(
            f"Counts and trend: {series.describe()}", YEAR, Axis(series.unit, limits=(0, top))
        )
        self.bands(total.x, total.bands[:1], theme.accent)
        self.line(total.x, total.y, theme.accent, "Smoothed")
        for name, sign, colour in ("Clear rise", 1, RISE), ("Clear fall", -1, theme.danger):
            inside = np.zeros(len(total.x), bool)
            pieces = [each for each in history.periods if each.median * sign > 0]
            for each in pieces:
                inside |= (total.x >= each.first_year) & (total.x <= each.last_year)
            if pieces:
                self.line(total.x, np.where(inside, total.y, np.nan), colour, name, width=3.5)
        draw_counts(self, series, joined=False)


class ChangePlot(Plot[Periods]):
    def draw(self, result: Periods) -> None:
        series, year = result.series, result.change_year
        self.begin(f"Trends before and since {year}", YEAR, _axis(series))
        for index, half in enumerate(result.halves):
            if line := half.trend_line():
                self.line(line.x, line.y, self.theme.category(index), ("Before", "Since")[index])
        draw_counts(self, series)


def _axis(series: Series) -> Axis:
    positive = series.counts[series.counts > 0]
    limits = (positive.min() / 2, positive.max() * 2) if positive.size else None
    return Axis(series.unit, "log", limits)
