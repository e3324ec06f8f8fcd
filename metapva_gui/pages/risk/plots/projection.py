"""Past counts, and the fan of where they may go."""

from functools import partial

import numpy as np

from metapva_engine.analyses.risk.headline import RiskHeadline
from metapva_gui.pages.risk.plots.risk_thresholds import put_size
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.draggable import DraggablePlot
from metapva_gui.plots.risk_curve import draw_outlooks, year_axis
from metapva_gui.plots.series import draw_counts

# The fan can span many powers of ten; the view stays near the counts and the threshold.
ROOM_BEYOND = 10


class ProjectionPlot(DraggablePlot[RiskHeadline]):
    def show_result(self, result: RiskHeadline) -> None:
        # A drag has moved the threshold's line already, and the rest is drawn when it ends.
        shown = self.result
        if self._drag and shown and shown is not result and shown.trend is result.trend:
            self.result = result
        else:
            super().show_result(result)

    def draw(self, result: RiskHeadline) -> None:
        risk, series, theme = result.risk, result.trend.series, self.theme
        fan, today = risk.projection, risk.estimate.year or 0
        anchors = np.array([fan.y[0], risk.threshold, *(series.counts if series else ())])
        anchors = anchors[anchors > 0]
        limits = (anchors.min() / ROOM_BEYOND, anchors.max() * ROOM_BEYOND**0.5)
        living = series is not None and series.living_size is not None
        unit = series.unit if series and not living else "Count"
        self.begin(
            ("Counts and projection" if series else "Projection")
            + " of all living" * (living and risk.options.is_averaged),
            year_axis(today, "Year"),
            Axis(unit if risk.size else "Share of today's size", "log", limits),
        )
        if series:
            draw_counts(self, series)
        if risk.options.is_averaged:
            draw_outlooks(self, result, lambda each: each.projection)
        else:
            self.bands(today + fan.x, fan.bands, theme.accent)
            label = "Median, all living" if living else "Median"
            self.line(today + fan.x, fan.y, theme.accent, label)
        put = partial(put_size, risk.size or 1.0)
        self.handle("threshold", theme.danger, "Threshold", put, y=risk.threshold)
