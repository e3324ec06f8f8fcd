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
        upright = Axis(series.unit, "log", (positive.min() / 2, positive.max() * 2))
        self.begin(f"Counts and trend: {series.describe()}", Axis("Year", "year"), upright)
        if sizes := result.true_sizes:
            self.bands(sizes.x, sizes.bands, self.theme.accent)
            self.line(sizes.x, sizes.y, self.theme.accent, "Smoothed")
        name = "Trend without hatchery young" if series.mu_correction else "Trend"
        label = f"{name}, λ = {phrases.rate(result.estimate.growth_rate)}"
        self.line(line.x, line.y, self.theme.danger, label, dashed=True)
        draw_counts(self, series)
