"""The error of what is measured over a limited number of simulated futures.

A model's results get a standard error and never an interval, which would be quoted as the doubt
about the risk. Intervals are for studies, in which that noise is the only doubt.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from metapva_engine.arrays import Floats, Interval
from metapva_engine.risk.bands import Uncertain

CAVEAT = "Monte Carlo error is only the noise of the simulation: it takes the model as true."


def share_limits(shares: Floats, replicates: int, level: float) -> tuple[Floats, Floats]:
    """Wilson's interval, which has width even when no future or every future falls."""
    weight = special.ndtri((1 + level) / 2) ** 2 / replicates
    reach = np.sqrt(weight * shares * (1 - shares) + weight**2 / 4)
    low, high = ((shares + weight / 2 + sign * reach) / (1 + weight) for sign in (-1, 1))
    return np.clip(low, 0, shares), np.clip(high, shares, 1)


def half_width(variance: ArrayLike, replicates: int, level: float) -> Floats:
    """Of the interval for a mean."""
    error = np.sqrt(np.asarray(variance) / replicates)
    return np.asarray(special.stdtrit(replicates - 1, (1 + level) / 2) * error)


def mean_limits(
    mean: ArrayLike, variance: ArrayLike, replicates: int, level: float
) -> tuple[Floats, Floats]:
    """For the mean of a size, which cannot be negative."""
    centre, reach = np.asarray(mean, dtype=float), half_width(variance, replicates, level)
    return np.maximum(centre - reach, 0), centre + reach


def mean_size(sizes: Floats, level: float) -> Uncertain:
    """The mean of a size over replicates."""
    limits = mean_limits(sizes.mean(), sizes.var(ddof=1), len(sizes), level)
    return Uncertain(float(sizes.mean()), Interval(*map(float, limits)))


def share_error(shares: Floats | float, replicates: int) -> Floats:
    """With two futures added each way, so that it is not 0 when none fall or all do."""
    nudged = (np.asarray(shares) * replicates + 2) / (replicates + 4)
    return np.asarray(np.sqrt(nudged * (1 - nudged) / (replicates + 4)))


def noise_text(error: float, *, is_share: bool = False) -> str:
    digits = np.format_float_positional(
        error * (100 if is_share else 1), 1, fractional=False, trim="-"
    )
    return f"Monte Carlo error {digits if error > 1e-7 else 0}{'%' * is_share}"
