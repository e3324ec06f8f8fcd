"""Where the sites are, and what a map of trends shows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from metapva_engine.arrays import Flags, Floats, Integers
from metapva_engine.data.counts import CountTable, SiteInfo
from metapva_engine.findings import Table
from metapva_engine.geography.charts import Chart, wrapped
from metapva_engine.geography.layers import Geography
from metapva_engine.geography.projections import to_degrees
from metapva_engine.model.model import Landscape


@dataclass(frozen=True, eq=False)
class Positions:
    """Longitudes and latitudes if `on_globe`, or else plain x and y. NaN is not known."""

    x: Floats
    y: Floats
    on_globe: bool

    @property
    def known(self) -> Flags:
        return np.asarray(np.isfinite(self.x + self.y))

    @property
    def landscape(self) -> Landscape:
        return "globe" if self.on_globe else "points"

    def centres(self, groups: Iterable[ArrayLike]) -> "Positions":
        """The middle of each group of rows, such as the sites of a unit."""
        middles = np.array([self._middle(np.asarray(rows, dtype=int)) for rows in groups])
        x, y = middles.reshape(-1, 2).T
        return Positions(x, y, self.on_globe)

    def _middle(self, rows: Integers) -> tuple[float, float]:
        rows = rows[self.known[rows]]
        x, y = self.x[rows], self.y[rows]
        if not rows.size:
            return np.nan, np.nan
        if not self.on_globe or rows.size == 1:
            return float(x.mean()), float(y.mean())
        chart = Chart.around(x, y)
        east, north = chart.to_globe(*np.mean(chart.to_map(x, y), axis=1))
        return float(wrapped(east)), float(north)


@dataclass(frozen=True, eq=False, kw_only=True)
class Places:
    """Named places, each with a trend `mu` and a size, either of which may be NaN.

    `remarks` are for the read-out, and say how sure each trend is or why there is none.
    `record` has a row for each place, with all that a GIS should be given.
    """

    names: tuple[str, ...]
    positions: Positions
    mu: Floats
    sizes: Floats
    remarks: tuple[str, ...] = ()
    record: Table | None = None
    title: str = "Trend at each site"
    size_name: str = "Mean count"


def located(info: Sequence[SiteInfo], geography: Geography) -> tuple[SiteInfo, ...]:
    """With latitude and longitude from x and y, where a site has only those."""
    rows = projected_rows(info) if geography.site_crs else []
    if not rows:
        return tuple(info)
    x, y = np.array([(info[row].x, info[row].y) for row in rows], dtype=float).T
    sites = list(info)
    for row, east, north in zip(rows, *to_degrees(geography.site_crs, x, y), strict=True):
        sites[row] = replace(sites[row], longitude=float(east), latitude=float(north))
    return tuple(sites)


def projected_rows(info: Sequence[SiteInfo]) -> list[int]:
    return [
        row
        for row, each in enumerate(info)
        if None in (each.latitude, each.longitude) and None not in (each.x, each.y)
    ]


def site_positions(table: CountTable, geography: Geography) -> Positions:
    """In degrees, unless more sites have only a plain x and y."""
    info = located(table.site_info, geography)
    east, north, x, y = np.array([(e.longitude, e.latitude, e.x, e.y) for e in info], float).T
    choices = Positions(east, north, on_globe=True), Positions(x, y, on_globe=False)
    return max(choices, key=lambda each: int(each.known.sum()))
