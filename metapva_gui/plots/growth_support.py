"""How the data's support is spread over values of λ."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from metapva_engine.analyses.risk.support import DataSupport
from metapva_engine.risk.bands import Curve
from metapva_engine.risk.support import growth_rate_support
from metapva_gui.plots.axes import GROWTH_RATE, Axis
from metapva_gui.plots.plot import Plot
from metapva_gui.theme import translucent

SUPPORT = Axis("Support", "unlabelled")
# A share of the peak. Below it a curve cannot be told from the axis.
LEAST_VISIBLE = 0.005


def support_axis(curves: Sequence[Curve]) -> Axis:
    """Few counts give long, flat tails, which would squash the peak into a spike."""
    if not curves:
        return GROWTH_RATE
    visible = np.concatenate([each.x[each.y >= LEAST_VISIBLE * each.y.max()] for each in curves])
    if len(np.unique(visible)) < 2:
        return GROWTH_RATE
    return replace(GROWTH_RATE, limits=(float(visible.min()), float(visible.max())))


class GrowthSupportPlot(Plot[DataSupport]):
    def show_result(self, result: DataSupport) -> None:
        # Moving a threshold leaves the estimate alone, and a redraw would slow the drag.
        shown = self.result
        if shown is None or shown is result or shown.trend is not result.trend:
            super().show_result(result)

    def draw(self, result: DataSupport) -> None:
        support = growth_rate_support(result.trend.estimate)
        title = "Data support for λ" + ("" if support else ": cannot be measured")
        self.begin(title, support_axis([support] if support else []), SUPPORT)
        if support is None:
            return
        sides = (
            ("Decline", self.theme.danger, support.x <= 1),
            ("Growth", self.theme.accent, support.x >= 1),
        )
        for label, colour, side in sides:
            if side.sum() > 1:
                shade = translucent(colour, 0.3)
                self.band(support.x[side], np.zeros(side.sum()), support.y[side], shade)
                self.add_key(label, shade, "area")
        self.line(support.x, support.y, self.theme.text, "Support", width=1.5)
