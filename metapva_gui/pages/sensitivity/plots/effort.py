"""What effort on patches does to λ and to the risk, and how the risk varies with the model."""

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.sensitivity.intervention import Trial
from metapva_engine.analyses.sensitivity.risk_surface import RiskSurface, Side
from metapva_gui.plots.axes import PROBABILITY, Axis
from metapva_gui.plots.futures import year_axis
from metapva_gui.plots.heat_map import HeatMap
from metapva_gui.plots.plot import Plot

# Colours span at least this much risk, so that Monte Carlo noise does not look like a pattern.
LEAST_COLOUR_SPAN = 0.2


class InterventionRiskPlot(Plot[Trial]):
    def draw(self, result: Trial) -> None:
        title = f"Probability of {phrases.with_article(result.event)}"
        self.begin(title, year_axis(result.effects.model), PROBABILITY)
        if (risks := result.risks) is None:
            return
        theme = self.theme
        for risk, colour, name in (
            (risks.before, theme.muted, "As it is"),
            (risks.after, theme.accent, "Changed"),
        ):
            self.line(risk.x, risk.y, colour, name)
        if linear := risks.linear:
            self.line(linear.x, linear.y, theme.category(1), "Linear prediction", dashed=True)


class RiskSurfacePlot(HeatMap[RiskSurface]):
    def draw(self, result: RiskSurface) -> None:
        across, upright = result.across, result.upright
        self.begin(result.title, _side_axis(across), _side_axis(upright))
        low = min(float(np.nanmin(result.risk)), 1 - LEAST_COLOUR_SPAN)
        high = max(float(np.nanmax(result.risk)), low + LEAST_COLOUR_SPAN)
        self.colour_bar(Axis("Probability", "probability", (low, high)))
        self.cells(across.values, upright.values, result.risk)
        self.points([across.present], [upright.present], "white", size=15)
        self.points([across.present], [upright.present], self.theme.danger, "Your model", size=10)

    def read_out(self, x: float, y: float) -> str:
        text = super().read_out(x, y)
        if (result := self.result) is None:
            return text
        row, column = result.upright.nearest_to(y), result.across.nearest_to(x)
        if np.isnan(result.risk[row, column]):
            return text
        return f"{text}\n{result.noise(row, column)}"


def _side_axis(side: Side) -> Axis:
    reach = (side.values[1] - side.values[0]) / 2
    low, high = side.values[0] - reach, side.values[-1] + reach
    return Axis(
        side.label,
        limits=(min(low, side.present), max(high, side.present)),
        labelled=(low + reach / 2, high - reach / 2),
    )
