"""How closely populations share their good and bad years."""

import math

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.estimation.state_space.fit import BOUNDARY_SHARE
from metapva_engine.estimation.state_space.panel import Design, Panel

FEWEST_PAIRED_CHANGES = 5


def correlations(process: Floats, observation: Floats) -> Floats:
    """Those of Q. A site with no year-to-year variance has none, and is NaN."""
    variances = process.diagonal()
    varies = variances >= BOUNDARY_SHARE * (variances + observation.diagonal())
    spread = np.sqrt(np.where(varies, variances, np.nan))
    return np.asarray(np.clip(process / np.outer(spread, spread), -1, 1))


def mean_correlation(design: Design, process: Floats, observation: Floats) -> float:
    """Over pairs of populations; NaN if there is no pair that varies."""
    one_site_each = design.membership.argmax(axis=0)
    between = correlations(process, observation)[one_site_each][:, one_site_each]
    varying = int(np.isfinite(between.diagonal()).sum())
    if varying < 2:
        return math.nan
    return float((np.nansum(between) - varying) / (varying * (varying - 1)))


def effective_number(populations: int, correlation: float) -> float:
    """Never more than there are: negative correlation would take the formula to infinity."""
    return float(populations / (1 + (populations - 1) * np.maximum(correlation, 0)))


def raw_correlations(panel: Panel) -> Floats:
    """Of changes in log counts from one survey to the next, over the surveys that a pair shares."""
    changes = np.diff(panel.logs[:, panel.seen.any(axis=0)])
    known, values = np.isfinite(changes).astype(float), np.nan_to_num(changes)
    pairs = known @ known.T
    pairs[pairs < FEWEST_PAIRED_CHANGES] = np.nan
    means = values @ known.T / pairs
    variances = values**2 @ known.T / pairs - means**2
    variances[variances < 1e-12] = np.nan
    return np.asarray(
        (values @ values.T / pairs - means * means.T) / np.sqrt(variances * variances.T)
    )
