"""Normed densities of sites (Holmes & Semmens 2004, fig. 23.8), allowing for gaps.

Arrays have a row for each site and a column for each year. NaN is a gap.
"""

import numpy as np

from metapva_engine.arrays import Flags, Floats, Integers

LEAST_YEARS = 3
MOST_PERIODS_OF_A_LENGTH = 12


def comparable(densities: Floats) -> tuple[Flags, Flags]:
    """The largest set of sites and years that counts above zero link together.

    A year needs two counted sites to compare anything. Sites seen only at zero in those years
    are comparable too.
    """
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    found = (densities > 0) & (np.isfinite(densities).sum(axis=0) > 1)
    links = sparse.csr_array(found)
    labels = connected_components(sparse.block_array([[None, links], [links.T, None]]))[1]
    of_sites, of_years = np.split(labels, [len(densities)])
    largest = np.bincount(of_sites, weights=found.sum(axis=1)).argmax()
    years = of_years == largest
    empty = ~(densities > 0).any(axis=1) & np.isfinite(densities[:, years]).any(axis=1)
    return (of_sites == largest) | empty, years


def normed_means(densities: Floats, site_levels: Floats, year_levels: Floats) -> Floats:
    """The mean over these years of each density divided by that year's largest.

    A year that misses the densest site would flatter all the rest, so gaps are filled first,
    from the site's own level in these years. `site_levels` serve where it has no count in them.
    """
    counted = np.isfinite(densities)
    exposure = counted @ year_levels
    own = np.divide(
        np.nansum(densities, axis=1), exposure, out=site_levels.copy(), where=exposure > 0
    )
    filled = np.where(counted, densities, np.outer(own, year_levels))
    return np.asarray((filled / filled.max(axis=0)).mean(axis=1))


def other_periods(years: int) -> list[slice]:
    """Runs of a half and a quarter of the years, spread evenly from the first to the last."""
    lengths = {max(years // part, LEAST_YEARS) for part in (2, 4)}
    return [
        slice(first, first + length)
        for length in sorted(lengths)
        if length < years
        for first in np.unique(np.linspace(0, years - length, MOST_PERIODS_OF_A_LENGTH).astype(int))
    ]


def ranks_of(values: Floats) -> Integers:
    """The largest is 1. Values that differ only by rounding share the better rank."""
    reach = values + 1e-9 * abs(values)
    return len(values) + 1 - np.searchsorted(np.sort(values), reach, side="right")
