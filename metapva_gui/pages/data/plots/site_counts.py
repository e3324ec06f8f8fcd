"""Every site's counts."""

import numpy as np
from PySide6.QtGui import QColor

from metapva_engine.analyses.overview import DataOverview
from metapva_engine.arrays import Flags, Floats, Integers
from metapva_engine.data.choice import sites_in_group
from metapva_engine.data.counts import CountTable
from metapva_gui.plots.plot import Plot, end_to_end
from metapva_gui.plots.series import count_axis
from metapva_gui.plots.traces import Trace
from metapva_gui.plots.year_picker import shade_unused_years, year_axis
from metapva_gui.theme import translucent

# More lines than this are a smear. The coverage map shows every site.
MOST_LINES = 30


class SiteCountsPlot(Plot[DataOverview]):
    def draw(self, result: DataOverview) -> None:
        table, theme = result.table, self.theme
        members = set(result.series.sites if result.series else ())
        included = np.array([site in members for site in table.sites])
        chosen = set(sites_in_group(table, result.options.group)) - set(result.options.excluded)
        wanted = np.array([site in chosen for site in table.sites]) | included
        wanted &= np.isfinite(table.counts).any(axis=1)
        rows = _rows_to_draw(table, wanted, included)
        title = (
            "Counts at each site"
            if len(chosen) == len(table.sites)
            else "Counts at each chosen site"
        )
        if len(rows) < wanted.sum():
            title = f"Counts at {len(rows)} of the largest sites; Coverage shows them all"
        upright = count_axis("Count", table.counts[rows], log=result.log_scale is not False)
        self.begin(title, year_axis(result), upright)
        if len(rows) <= len(theme.categories):
            for index, row in enumerate(rows):
                label = table.sites[row] + " (left out)" * (not included[row])
                self._sites(table, rows[[index]], QColor(theme.category(index)), label)
        else:
            self._sites(table, rows[~included[rows]], translucent(theme.danger, 0.45), "Left out")
            self._sites(
                table, rows[included[rows]], translucent(theme.accent, 0.7), "In the series"
            )
        shade_unused_years(self, result)
        calendar = table.years.astype(float)
        self.traces += [Trace(table.sites[row], calendar, table.counts[row]) for row in rows]

    def _sites(self, table: CountTable, rows: Integers, colour: QColor, label: str) -> None:
        """One item for all these sites, with a break between each and the next."""
        if not rows.size:
            return
        # Lines pass over years with no survey at all, or biennial counts would have none.
        surveyed = np.isfinite(table.counts).any(axis=0)
        years, heights = end_to_end(table.years[surveyed], table.counts[rows][:, surveyed])
        self.line(years, heights, colour, width=1)
        alone = _stands_alone(self.axes[1].position(heights))
        self.points(years[alone], heights[alone], colour, size=3)
        self.add_key(label, colour, "line")


def _rows_to_draw(table: CountTable, wanted: Flags, included: Flags) -> Integers:
    """The largest sites, with those in the series before any other."""
    counted = np.flatnonzero(wanted)
    order = np.lexsort((-np.nansum(table.counts[counted], axis=1), ~included[counted]))
    return np.sort(counted[order[:MOST_LINES]])


def _stands_alone(heights: Floats) -> Flags:
    shown = np.pad(np.isfinite(heights), 1)
    return np.asarray(shown[1:-1] & ~shown[:-2] & ~shown[2:])
