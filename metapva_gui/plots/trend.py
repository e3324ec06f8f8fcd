"""The counts, with the estimated long-term trend through them."""

from metapva_engine import phrases
from metapva_engine.project.trend import Trend
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.plot import Plot
from metapva_gui.plots.series import draw_counts


class TrendPlot(Plot[Trend]):
    def draw(self, result: Trend) -> None:
        series, line = result.series, result.trend_line()
        if series is None or line is None:
            return
        positive = series.counts[series.counts > 0]
        upright = Axis("Count", "log", (positive.min() / 2, positive.max() * 2))
        self.begin(f"Counts and trend: {series.describe()}", Axis("Year", "year"), upright)
        label = f"Trend, λ = {phrases.rate(result.estimate.growth_rate)}"
        self.line(line.x, line.y, self.theme.accent, label)
        draw_counts(self, series)
