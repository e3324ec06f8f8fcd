"""A plain fit on the scale of the counts, towards which the drawn blanks are moved a little.

Logs give a small site's booms and crashes as much say as a large site's, and a sum of lognormal
draws runs high. A Poisson fit of site × year effects has neither fault, though it is worse alone.
"""

import numpy as np

from metapva_engine.arrays import Flags, Floats

# The plain fit's weight, and the most SDs by which it may move a year's total.
WEIGHT, MOST_MOVED = 0.3, 0.5
ROUNDS = 100


def with_second_opinion(blanks: Floats, counts: Floats, absent: Flags) -> Floats:
    """`blanks` has draws, by years, of the sum of the cells that are neither counted nor absent."""
    seen, typical = np.nansum(counts, axis=0), np.median(blanks, axis=0)
    usable = (typical > 0) & (seen > 0)
    plain = _site_by_year(counts, absent).sum(axis=0, where=np.isnan(counts) & ~absent)[usable]
    seen, typical, totals = seen[usable], typical[usable], blanks[:, usable] + seen[usable]
    reach = MOST_MOVED * np.log(totals).std(axis=0)
    move = np.clip(WEIGHT * np.log((seen + plain) / (seen + typical)), -reach, reach)
    factors = np.ones(len(usable))
    factors[usable] = np.maximum((seen + typical) * np.exp(move) - seen, 0) / typical
    return np.asarray(blanks * factors)


def _site_by_year(counts: Floats, absent: Flags) -> Floats:
    """By scaling rows and columns in turn, which converges on the Poisson fit."""
    used, values = (np.isfinite(counts) & ~absent).astype(float), np.nan_to_num(counts)
    by_site, by_year, years = values.sum(axis=1), values.sum(axis=0), np.ones(counts.shape[1])
    for _ in range(ROUNDS):
        sites = by_site / np.maximum(used @ years, 1e-12)
        years = by_year / np.maximum(sites @ used, 1e-12)
    return np.outer(sites, years)
