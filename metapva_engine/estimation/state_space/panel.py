"""Log counts at several sites, and the growth terms that a model gives them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from metapva_engine.arrays import Flags, Floats, Integers
from metapva_engine.data.counts import CountTable
from metapva_engine.data.zeros import logs
from metapva_engine.estimation.state_space.options import FitOptions


@dataclass(frozen=True, eq=False)
class Panel:
    """`logs` has a row for each site and a column for each year; NaN is a gap.

    `groups` has a name for each site, blank for a site that is in no group.
    """

    logs: Floats
    sites: tuple[str, ...]
    first_year: int
    groups: tuple[str, ...]

    @cached_property
    def seen(self) -> Flags:
        return np.isfinite(self.logs)

    @property
    def years(self) -> Integers:
        return self.first_year + np.arange(self.logs.shape[1])

    @cached_property
    def differences(self) -> int:
        """How many changes there are from one count of a site to its next."""
        return int(self.seen.sum()) - len(self.logs)

    @cached_property
    def interpolated(self) -> Floats:
        """Centred logs, with straight lines across the gaps."""
        times = np.arange(self.logs.shape[1])
        rows = zip(self.logs, self.seen, strict=True)
        lines = np.array([np.interp(times, times[seen], row[seen]) for row, seen in rows])
        return np.asarray(lines - lines.mean(axis=1, keepdims=True))


@dataclass(frozen=True, eq=False)
class Design:
    """Growth term k adds `loadings[k, site] * ramps[k, year]` to a log abundance.

    `membership` is Z: a row for each site, with a 1 in the column of its population.
    """

    membership: Floats
    loadings: Floats
    ramps: Floats

    @property
    def terms(self) -> int:
        return len(self.loadings)

    @property
    def populations(self) -> int:
        return int(self.membership.shape[1])


def design_of(panel: Panel, options: FitOptions) -> Design:
    sites, years = panel.logs.shape
    membership = _membership(panel, options)
    everyone = np.ones((1, sites))
    loadings = membership.T if options.growth == "separate" else everyone
    ramps = np.tile(np.arange(years, dtype=float), (len(loadings), 1))
    if options.shift_year is not None:
        loadings = np.vstack([loadings, everyone])
        ramps = np.vstack([ramps, np.maximum(panel.years - options.shift_year, 0)])
    return Design(membership, loadings, ramps)


def _membership(panel: Panel, options: FitOptions) -> Floats:
    if options.populations == "one":
        return np.ones((len(panel.sites), 1))
    groups = panel.groups if options.populations == "groups" else ("",) * len(panel.sites)
    labels = [group or row for row, group in enumerate(groups)]
    return np.array([[label == each for each in dict.fromkeys(labels)] for label in labels], float)


def panel_of(table: CountTable, zero_value: float | None) -> Panel:
    groups = tuple(each.group for each in table.site_info)
    return Panel(logs(table.counts, zero_value), table.sites, table.first_year, groups)
