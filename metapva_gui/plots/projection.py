"""Past counts, and the fan of where they may go."""

import numpy as np

from metapva_engine.project.outlook import Outlook
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.plot import Plot
from metapva_gui.plots.series import draw_counts

# The fan can span many powers of ten; the view stays near the counts and the threshold.
ROOM_BEYOND = 10


class ProjectionPlot(Plot[Outlook]):
    def draw(self, result: Outlook) -> None:
        risk, series, theme = result.risk, result.trend.series, self.theme
        fan, today = risk.projection, risk.estimate.year or 0
        anchors = np.array([fan.y[0], risk.threshold, *(series.counts if series else ())])
        anchors = anchors[anchors > 0]
        limits = (anchors.min() / ROOM_BEYOND, anchors.max() * ROOM_BEYOND**0.5)
        self.begin(
            "Counts and projection" if series else "Projection",
            Axis("Year", "year") if today else Axis("Years from now", "whole"),
            Axis("Count" if risk.size else "Share of today's size", "log", limits),
        )
        if series:
            draw_counts(self, series)
        self.bands(today + fan.x, fan.bands, theme.accent)
        self.line(today + fan.x, fan.y, theme.accent, "Median")
        self.guide(theme.danger, "Threshold", y=risk.threshold)
