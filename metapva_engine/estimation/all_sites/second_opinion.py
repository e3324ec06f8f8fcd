"""A plain fit on the scale of the counts, towards which the drawn blanks are moved a little.

Logs give a small site's booms and crashes as much say as a large site's, and a sum of lognormal
draws runs high. A Poisson fit of site × year effects has neither fault, though it is worse alone.
"""

import numpy as np

from metapva_engine.arrays import Flags, Floats
from metapva_engine.data.site_and_year import site_and_year_levels

# The plain fit's weight, and the most SDs by which it may move a year's total.
WEIGHT, MOST_MOVED = 0.3, 0.5
ROUNDS = 100


def with_second_opinion(blanks: Floats, counts: Floats, absent: Flags) -> Floats:
    """`blanks` has draws, by years, of the sum of the cells that are neither counted nor absent."""
    seen, typical = np.nansum(counts, axis=0), np.median(blanks, axis=0)
    usable = (typical > 0) & (seen > 0)
    fitted = np.outer(*site_and_year_levels(np.where(absent, np.nan, counts), ROUNDS))
    plain = fitted.sum(axis=0, where=np.isnan(counts) & ~absent)[usable]
    seen, typical, totals = seen[usable], typical[usable], blanks[:, usable] + seen[usable]
    reach = MOST_MOVED * np.log(totals).std(axis=0)
    move = np.clip(WEIGHT * np.log((seen + plain) / (seen + typical)), -reach, reach)
    factors = np.ones(len(usable))
    factors[usable] = np.maximum((seen + typical) * np.exp(move) - seen, 0) / typical
    return np.asarray(blanks * factors)
