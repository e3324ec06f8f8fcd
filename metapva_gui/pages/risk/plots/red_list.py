"""The change over three generations, drawn over the Red List's categories."""

import numpy as np
from PySide6.QtGui import QColor

from metapva_engine import phrases
from metapva_engine.analyses.risk.red_list import RedList
from metapva_engine.risk.red_list import A1_DECLINES, A_DECLINES, CODES
from metapva_gui.plots.axes import UNLABELLED, Axis
from metapva_gui.plots.plot import Plot

# The same in both themes: the dark theme's red is too near this orange.
THREATENED = ("#c43c00", "#e69f00", "#f0e442")


class ReductionPlot(Plot[RedList]):
    def draw(self, result: RedList) -> None:
        listing = result.reduction
        if listing is None or listing.change is None:
            self.begin("No change can be judged under criterion A", UNLABELLED, UNLABELLED)
            return
        support = listing.change.support_curve()
        percents, heights = 100 * support.x, support.y
        across = Axis("Change, %", limits=(-100, max(float(percents[-1]), 20)))
        upright = Axis("Support", "unlabelled", (0, 1.05 * float(heights.max())))
        self.begin(f"{listing.criterion}: {listing.years}", across, upright)
        declines = A1_DECLINES if listing.code == "A1" else A_DECLINES
        edges = [-100, *(-100 * declines), max(percents[-1], 0)]
        names, colours = (*CODES, "None"), (*THREATENED, self.theme.control_border)
        for index, chance in enumerate(listing.probabilities):
            x = np.union1d(percents, edges).clip(edges[index], edges[index + 1])
            y = np.interp(x, percents, heights, left=0, right=0)
            self.band(x, 0 * y, y, QColor(colours[index]))
            self.add_key(f"{names[index]}: {phrases.probability(chance)}", colours[index], "area")
        self.line(percents, heights, self.theme.text, "Support", width=1)
        for edge in edges[1:-1]:
            self.guide(self.theme.muted, x=edge)
