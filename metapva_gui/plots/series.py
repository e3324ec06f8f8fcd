"""The series that is analysed."""

from typing import Any

from metapva_engine.data.series import Series
from metapva_engine.project.overview import DataOverview
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.plot import Plot
from metapva_gui.theme import translucent


def draw_counts(plot: Plot[Any], series: Series) -> None:
    plot.line(series.years, series.counts, translucent(plot.theme.muted, 0.6), width=1)
    plot.points(series.years, series.counts, plot.theme.text, "Counts", size=5)


class SeriesPlot(Plot[DataOverview]):
    def draw(self, result: DataOverview) -> None:
        series = result.series
        title = f"Analysed: {series.describe()}" if series else "No series to analyse"
        self.begin(title, Axis("Year", "year"), Axis("Count"))
        if series:
            draw_counts(self, series)
            self.guide(self.theme.border, y=0)
