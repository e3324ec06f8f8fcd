"""The recovery criterion of NWFSC (2004), and Hyun's integrated risk."""

import math

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats
from metapva_engine.estimation.estimate import NEGLIGIBLE_VARIANCE
from metapva_engine.risk import passage

FEWEST_BASELINE_COUNTS = 3


def probability_of_recovery(
    mu: Floats, sigma2: Floats, distance: Floats, *, years: int, mean_years: int
) -> Floats:
    """The probability that the geometric mean of the `mean_years` ending after `years` reaches
    a target. `distance` is ln(size/target).
    """
    earlier = mean_years - 1
    drift = mu * (years - earlier / 2)
    variance = sigma2 * (years - earlier + earlier * (2 * mean_years - 1) / (6 * mean_years))
    # Reaching a target from below mirrors falling to one from above.
    return passage.probability_at_end(-drift, variance, -distance, 1)


def probability_below_baseline(today: float, baseline: Floats) -> float | None:
    """The chance that a lognormal count from the baseline period exceeds today's."""
    logs = np.log(baseline[baseline > 0])
    if len(logs) < FEWEST_BASELINE_COUNTS or logs.var() < NEGLIGIBLE_VARIANCE:
        return None
    if today == 0:
        return 1.0
    return float(special.ndtr((logs.mean() - math.log(today)) / logs.std(ddof=1)))
