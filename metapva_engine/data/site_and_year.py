"""The Poisson fit of a level for each site times a level for each year."""

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.progress import report_progress

CONVERGED = 1e-9


def site_and_year_levels(values: Floats, rounds: int) -> tuple[Floats, Floats]:
    """By scaling rows and columns in turn, so that each keeps its sum. NaN is left out."""
    used, years = np.isfinite(values).astype(float), np.ones(values.shape[1])
    by_site, by_year = np.nansum(values, axis=1), np.nansum(values, axis=0)
    for _ in range(rounds):
        report_progress()
        sites = ratio(by_site, used @ years)
        earlier, years = years, ratio(by_year, sites @ used)
        if (abs(years - earlier) <= CONVERGED * earlier).all():
            break
    return sites, years


def ratio(top: Floats, bottom: Floats) -> Floats:
    """Zero where there is nothing to divide by."""
    return np.asarray(np.divide(top, bottom, out=np.zeros(len(top)), where=bottom > 0))
