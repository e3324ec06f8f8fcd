"""Forecasts from past years, over the counts that followed."""

import numpy as np

from metapva_engine.analyses.checks.track_record import TrackRecord
from metapva_engine.risk.outlooks.continuing import Continuing
from metapva_engine.risk.outlooks.fading import Fading
from metapva_engine.risk.outlooks.outlook import Outlook
from metapva_gui.plots.axes import YEAR, Axis
from metapva_gui.plots.plot import Plot
from metapva_gui.plots.series import count_axis, draw_counts
from metapva_gui.theme import translucent

ROOM_BEYOND = 3


class _PastForecastsPlot(Plot[TrackRecord]):
    outlook: type[Outlook]

    def draw(self, result: TrackRecord) -> None:
        series = result.series
        counts = count_axis(series.unit, series.counts, log=True)
        low, high = counts.limits or (1, 1)
        upright = Axis(counts.label, "log", (low / ROOM_BEYOND, high * ROOM_BEYOND))
        self.begin(f"Forecasts {self.outlook.condition}, with 90% bands", YEAR, upright)
        for index, cut in enumerate(result.cuts):
            quantiles = np.exp(np.minimum(cut.forecasts[self.outlook.key], 600)).T
            colour = self.theme.category(index)
            self.band(cut.years, quantiles[0], quantiles[-1], translucent(colour, 0.13))
            self.line(cut.years, quantiles[len(quantiles) // 2], colour, f"From {cut.year}")
        draw_counts(self, series)


class ContinuingRecordPlot(_PastForecastsPlot):
    outlook = Continuing


class FadingRecordPlot(_PastForecastsPlot):
    outlook = Fading
