"""Growth against a driver, and the driver's effect at each lag."""

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.risk.drivers import DriverAnalysis
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.intervals import IntervalPlot
from metapva_gui.plots.plot import Plot


class DriverGrowthPlot(Plot[DriverAnalysis]):
    def draw(self, result: DriverAnalysis) -> None:
        fit, lag = result.fit, result.fit.shown.lag
        earlier = f", {phrases.counted(lag, 'year')} before" * bool(lag)
        across = Axis(fit.shown.driver.label + earlier)
        self.begin("Growth against the driver", across, Axis("Yearly log growth"))
        self.points(fit.values, fit.growth, self.theme.accent, "From one count to the next")
        order = np.argsort(fit.values)
        self.line(fit.values[order], fit.fitted[order], self.theme.text, "Fitted")


class DriverLagPlot(IntervalPlot[DriverAnalysis]):
    def draw(self, result: DriverAnalysis) -> None:
        rows = [(f"Lag {lag}", effect) for lag, effect in result.fit.by_lag.items()]
        name = f"{phrases.percent(result.fit.level)}, for all at once"
        self.intervals("Effect at each lag", Axis("Added to μ by one unit"), rows, name)
        self.guide(self.theme.muted, x=0)
