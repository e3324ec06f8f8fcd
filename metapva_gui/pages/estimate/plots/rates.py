"""Growth rates side by side, and through time."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from metapva_engine.analyses.growth.comparison import Comparison
from metapva_engine.analyses.growth.periods import Periods
from metapva_engine.analyses.growth.trend import interval_title
from metapva_engine.risk.bands import Curve
from metapva_gui.plots.axes import UNLABELLED, Axis
from metapva_gui.plots.intervals import IntervalPlot
from metapva_gui.plots.plot import Plot

# A few counts give limits in the thousands, which would squash every estimate into a point.
WIDEST_FACTOR = 1.5


def rate_axis(label: str, rates: ArrayLike, limits: ArrayLike) -> Axis:
    """An axis that holds 1, every estimate, and as much of their intervals as is useful."""
    centre = np.append(rates, 1.0)
    everything = np.append(limits, centre)
    low = max(np.nanmin(everything), np.nanmin(centre) / WIDEST_FACTOR)
    high = min(np.nanmax(everything), np.nanmax(centre) * WIDEST_FACTOR)
    return Axis(label, limits=(low - 0.005, high + 0.005))


class ComparisonPlot(IntervalPlot[Comparison]):
    def draw(self, result: Comparison) -> None:
        rows = [(row.name, row.rate) for row in result.rows if row.rate]
        limits = [limit for _, rate in rows for limit in rate.limits or ()]
        across = rate_axis("Long-term growth rate λ", [rate.value for _, rate in rows], limits)
        if not rows:
            self.begin("No estimates to show", across, UNLABELLED)
            return
        self.intervals(result.title, across, rows, interval_title(result.level))
        self.guide(self.theme.muted, "No change", x=1)
        if result.reference:
            self.guide(self.theme.danger, result.reference[0], x=result.reference[1])


class MovingWindowPlot(Plot[Periods]):
    def draw(self, result: Periods) -> None:
        title = f"Moving window of {result.window} years"
        title += " (three generations)" * result.is_three_generations
        _draw_rates(self, title, "Last year of the window", result.moving)


class GrowingWindowPlot(Plot[Periods]):
    def draw(self, result: Periods) -> None:
        if result.anchor == "first-year":
            fixed, free = f"from {result.series.first_year}", "Last"
        else:
            fixed, free = f"back from {result.series.last_year}", "First"
        _draw_rates(self, f"Window growing {fixed}", f"{free} year of the window", result.growing)


def _draw_rates(plot: Plot[Any], title: str, across: str, curve: Curve) -> None:
    band = curve.bands[0]
    if not np.isfinite(curve.y).any():
        plot.begin(f"{title}: no estimates", Axis(across, "unlabelled"), Axis("λ", "unlabelled"))
        return
    years = Axis(across, "year", (curve.x[0] - 0.5, curve.x[-1] + 0.5))
    plot.begin(title, years, rate_axis("λ", curve.y, (band.low, band.high)))
    plot.bands(curve.x, curve.bands, plot.theme.accent)
    if len(curve.x) == 1:
        # A band over one year has no width.
        plot.line(curve.x.repeat(2), np.r_[band.low, band.high], plot.key[-1].colour, width=12)
    plot.line(curve.x, curve.y, plot.theme.accent, "Estimate")
    plot.points(curve.x, curve.y, plot.theme.accent, size=4)
    plot.guide(plot.theme.muted, "No change", y=1)
