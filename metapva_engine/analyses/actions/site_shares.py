"""How much of today's total is at each site."""

from dataclasses import dataclass

import numpy as np

from metapva_engine.arrays import Flags, Floats
from metapva_engine.data.counts import CountTable
from metapva_engine.data.site_and_year import ratio, site_and_year_levels
from metapva_engine.data.totals import prepared_counts
from metapva_engine.project.project import Project

RECENT_COUNTS = 10
SWEEPS = 50


@dataclass(frozen=True)
class SiteShares:
    """The chosen sites that have a count, and their typical numbers of late."""

    table: CountTable
    sizes: Floats

    @property
    def shares(self) -> Floats:
        return self.sizes / (self.sizes.sum() or 1)


def site_shares(project: Project) -> SiteShares:
    """Each site's latest counts are set against how good those years were everywhere.

    So a site that was last counted in a boom does not pass for a large one.
    """
    table = prepared_counts(project.require_counts(), project.series)
    counted = np.isfinite(table.counts).any(axis=1)
    table = table.select(sites=[table.sites[row] for row in np.flatnonzero(counted)])
    seen, counts = np.isfinite(table.counts), np.nan_to_num(table.counts)
    recent, (_, years) = latest_counts(seen), site_and_year_levels(table.counts, SWEEPS)
    latest = years[seen.any(axis=0)][-RECENT_COUNTS:].mean()
    return SiteShares(table, latest * ratio((counts * recent).sum(axis=1), recent @ years))


def latest_counts(counted: Flags) -> Flags:
    return np.asarray(counted & (counted[:, ::-1].cumsum(axis=1)[:, ::-1] <= RECENT_COUNTS))
