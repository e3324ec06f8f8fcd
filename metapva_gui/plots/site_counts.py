"""Every site's counts."""

import numpy as np

from metapva_engine.project.overview import DataOverview
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.plot import Plot
from metapva_gui.plots.traces import Trace
from metapva_gui.theme import translucent


class SiteCountsPlot(Plot[DataOverview]):
    def draw(self, result: DataOverview) -> None:
        table, series, theme = result.table, result.series, self.theme
        self.begin(
            "Counts at each site", Axis("Year", "year"), Axis("Count (zeros not shown)", "log")
        )
        included = np.isin(table.sites, series.sites if series else ())
        kinds = (("Left out", ~included, theme.danger), ("In the series", included, theme.accent))
        for label, rows, colour in kinds:
            if rows.any():
                # One item for all these sites, with a gap between each and the next.
                counts = np.pad(table.counts[rows], ((0, 0), (0, 1)), constant_values=np.nan)
                years = np.tile(np.append(table.years, table.last_year), len(counts))
                self.line(years, counts.ravel(), translucent(colour, 0.5), width=1)
                self.add_key(label, colour, "line")
        calendar = table.years.astype(float)
        self.traces += map(Trace, table.sites, [calendar] * len(table.sites), table.counts)
