"""How well each method recovers the way that sites move together."""

from metapva_engine import phrases
from metapva_engine.analyses.checks.synchrony import SynchronyCheck
from metapva_engine.analyses.checks.wording import SPREAD_LEVEL
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.intervals import IntervalPlot


class RecoveredCorrelationPlot(IntervalPlot[SynchronyCheck]):
    def draw(self, result: SynchronyCheck) -> None:
        rows = [(each.name, each.correlation) for each in result.scores if each.correlation]
        middle = f"Middle {phrases.percent(SPREAD_LEVEL)} of data sets"
        self.intervals("Estimates of the mean correlation", Axis("Correlation"), rows, middle)
        self.guide(self.theme.danger, "Truth", x=result.true_correlation)
