"""What money buys, and where it goes. Each plot serves projects and patches alike."""

from dataclasses import replace

import numpy as np

from metapva_engine.analyses.actions.budget import Funded
from metapva_engine.analyses.actions.funding import Selection
from metapva_engine.analyses.actions.picking import with_picked
from metapva_engine.analyses.actions.spending import STRATEGIES, Spending
from metapva_engine.arrays import Flags
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.plot import BAND_OPACITY, Plot
from metapva_gui.plots.sharpening import SharpeningMap
from metapva_gui.theme import Theme, translucent

RISK = Axis("Risk", "probability", (0, 1))
MARGIN = 0.03


class SpendingPlot(Plot[Funded | Spending]):
    def draw(self, result: Funded | Spending) -> None:
        if isinstance(result, Spending):
            self._draw_growth(result)
        elif result.selection:
            self._draw_risk(result.selection)
        else:
            self.begin("Risk against spending", Axis("Spent", "unlabelled", (0, 1)), RISK)

    def _draw_growth(self, result: Spending) -> None:
        spent = replace(_spent(result.currency), limits=(0, result.budget))
        self.begin("λ against spending", spent, Axis(result.rate_name))
        for index, (name, curve) in enumerate(zip(STRATEGIES, result.curves, strict=True)):
            colour, band = self.theme.category(index), curve.bands[0]
            self.band(curve.x, band.low, band.high, translucent(colour, BAND_OPACITY))
            self.line(curve.x, curve.y, colour, name, width=2 if index else 3, dashed=index > 0)

    def _draw_risk(self, found: Selection) -> None:
        theme, points = self.theme, found.points
        spent = [point.spent for point in points]
        # The risk's own interval is among the key figures. Here it would flatten the lines.
        shown = [risk for point in points for risk in (point.risk.value, *point.guessed)]
        upright = replace(RISK, limits=(max(min(shown) - MARGIN, 0), min(max(shown) + MARGIN, 1)))
        self.begin("Risk against spending", _spent(found.shortlist.funding.currency), upright)
        if guessed := [(point.spent, *point.guessed) for point in points if point.guessed]:
            sums, *risks = np.transpose(guessed)
            for index, name in enumerate(("Low", "High")):
                self.line(
                    sums, risks[index], theme.category(index + 1), name, width=1.5, dashed=True
                )
        self.line(spent, [point.risk.value for point in points], theme.accent, "Expected")
        self.points([found.after.spent], [found.after.risk.value], theme.text, "Funded", size=10)
        if found.shortlist.budget <= spent[-1]:
            self.guide(theme.muted, x=found.shortlist.budget)


class BudgetMap(SharpeningMap[Funded | Spending]):
    def __init__(self, theme: Theme) -> None:
        super().__init__(theme)
        self.selected.connect(self._pick)

    def draw(self, result: Funded | Spending) -> None:
        if result.model is None:
            self.begin("Where the money goes", Axis(""), Axis(""))
            return
        gains = 100 * result.improvement
        self.landscape("Where the money goes", result.model)
        axis = Axis(
            "Gain (%)", limits=(min(float(gains.min()), 0), max(float(gains.max()), 0) or 1)
        )
        self.colour_by(np.where(gains != 0, gains, np.nan), axis, show=lambda gain: f"{gain:.3g}%")
        self.put_highest_first()

    def _pick(self, chosen: Flags) -> None:
        if isinstance(self.result, Funded) and (model := self.model) and chosen.any():
            self.edited.emit("project from the map", lambda p: with_picked(p, model, chosen))


def _spent(currency: str) -> Axis:
    return Axis(f"Spent ({currency})" if currency else "Spent")
