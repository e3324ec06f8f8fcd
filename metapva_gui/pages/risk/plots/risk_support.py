"""How the data's support is spread over σ² and over the risk, and how priors change it."""

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.risk.support import DataSupport
from metapva_engine.arrays import Floats
from metapva_engine.risk.exposure import timed_event
from metapva_engine.risk.options import RiskOptions
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.growth_support import SUPPORT, support_axis
from metapva_gui.plots.plot import Plot
from metapva_gui.theme import translucent

# On a plain scale, a tall bar at one end would flatten the other arm of a U.
FLOOR_PERCENT = 0.1
CLASS_SUPPORT = Axis("Support (%)", "log", (FLOOR_PERCENT, 100))


class VarianceSupportPlot(Plot[DataSupport]):
    def draw(self, result: DataSupport) -> None:
        curve, theme = result.variance, self.theme
        self.begin("Data support for σ²", Axis("Year-to-year variance σ²", "log"), SUPPORT)
        self.band(curve.x, 0 * curve.y, curve.y, translucent(theme.accent, 0.3))
        self.line(curve.x, curve.y, theme.text, "Support", width=1.5)
        self.guide(theme.muted, "Estimate", x=result.trend.estimate.sigma2)


class RiskSupportPlot(Plot[DataSupport]):
    def draw(self, result: DataSupport) -> None:
        self.begin("Data support for the risk", _risk_axis(result.options), CLASS_SUPPORT)
        x, y = _steps(result.risk_classes)
        self.band(x, 0 * y + FLOOR_PERCENT, y, translucent(self.theme.accent, 0.3))
        self.line(x, y, self.theme.text, width=1.5)
        classes = len(result.risk_classes)
        middles, shares = (np.arange(classes) + 0.5) / classes, 100 * result.risk_classes
        label = f"Each {phrases.percent(1 / classes)} of risk"
        self.points(middles, shares, self.theme.text, label, size=4)


class GrowthByMethodPlot(Plot[DataSupport]):
    def draw(self, result: DataSupport) -> None:
        across = support_axis([each for each in result.methods.values() if each])
        self.begin("Support for λ, by method", across, SUPPORT)
        for index, (name, curve) in enumerate(result.methods.items()):
            if curve:
                self.line(curve.x, curve.y, self.theme.category(index), name)
        self.guide(self.theme.muted, x=1)


def _risk_axis(options: RiskOptions) -> Axis:
    return Axis(f"Probability of {timed_event(options)}", "probability", (0, 1))


def _steps(classes: Floats) -> tuple[Floats, Floats]:
    edges = np.linspace(0, 1, len(classes) + 1)
    return edges.repeat(2)[1:-1], np.maximum(100 * classes, FLOOR_PERCENT).repeat(2)
