"""The probability of reaching the threshold, against time."""

from metapva_engine import phrases
from metapva_engine.project.outlook import Outlook
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.plot import Plot


class RiskCurvePlot(Plot[Outlook]):
    def draw(self, result: Outlook) -> None:
        risk, theme = result.risk, self.theme
        today = risk.estimate.year or 0
        self.begin(
            f"Probability of {phrases.with_article(risk.event)}",
            Axis("By the year", "year") if today else Axis("Years from now", "whole"),
            Axis("Probability", "probability", (0, 1)),
        )
        years, horizon = today + risk.curve.x, today + risk.options.horizon
        self.bands(years, risk.curve.bands, theme.accent)
        self.line(years, risk.curve.y, theme.accent, "At the estimate", width=2.5)
        self.guide(theme.muted, phrases.counted(risk.options.horizon, "year"), x=horizon)
        self.points([horizon], [risk.within.value], theme.accent, size=11)
