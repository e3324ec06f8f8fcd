"""The probability that at least so many sites reach the threshold."""

from metapva_engine.analyses.risk.joint import JointRisk
from metapva_gui.plots.axes import PROBABILITY, Axis
from metapva_gui.plots.plot import Plot


class SitesLostPlot(Plot[JointRisk]):
    def draw(self, result: JointRisk) -> None:
        linked, apart, theme = result.linked, result.independent, self.theme
        self.begin(
            "Sites that reach the threshold", Axis("At least this many sites", "whole"), PROBABILITY
        )
        self.bands(linked.x, linked.bands, theme.accent)
        self.line(linked.x, linked.y, theme.accent, "As fitted", width=2.5)
        self.line(apart.x, apart.y, theme.category(1), "If independent")
        chosen = result.sites_at_risk
        self.points([chosen], [linked.at(chosen).value], theme.accent, size=11)
