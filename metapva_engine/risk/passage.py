"""First-passage probabilities of the diffusion approximation (Dennis et al. 1991).

`distance` is ln(size/threshold). Arguments broadcast against each other.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from metapva_engine.arrays import Floats

_SEARCH_LOG_YEARS = (-20.0, 30.0)
_BISECTIONS = 36


def probability_at_end(
    mu: ArrayLike, sigma2: ArrayLike, distance: ArrayLike, years: ArrayLike
) -> Floats:
    """The probability of being at or below the threshold after this many years."""
    mu, sigma2, distance, years = _floats(mu, sigma2, distance, years)
    return np.asarray(special.ndtr(_score(-distance - mu * years, np.sqrt(sigma2 * years))))


def probability_within(
    mu: ArrayLike, sigma2: ArrayLike, distance: ArrayLike, years: ArrayLike
) -> Floats:
    """The probability of touching the threshold at any time within this many years."""
    mu, sigma2, distance, years = _floats(mu, sigma2, distance, years)
    spread = np.sqrt(sigma2 * years)
    direct = _score(-distance - mu * years, spread)
    mirrored = _score(-distance + mu * years, spread)
    # Paths that touch and recover: exp(−2dμ/σ²)·Φ(mirrored). In a decline the first factor
    # overflows as the second underflows; erfcx cancels the two exactly.
    with np.errstate(over="ignore"):
        tail = 0.5 * np.exp(-(direct**2) / 2) * special.erfcx(np.abs(mirrored) / np.sqrt(2))
    recovered = np.where(mirrored < 0, tail, probability_ever(mu, sigma2, distance) - tail)
    recovered = np.maximum(recovered, 0.0)
    return np.where(distance <= 0, 1.0, np.minimum(special.ndtr(direct) + recovered, 1.0))


def probability_ever(mu: ArrayLike, sigma2: ArrayLike, distance: ArrayLike) -> Floats:
    """The probability of touching the threshold at some time, however far ahead."""
    mu, sigma2, distance = _floats(mu, sigma2, distance)
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        despite_growth = np.exp(-2 * distance * (mu / sigma2))
    # With neither trend nor variation, the population stays where it is.
    without_growth = np.where((mu == 0) & (sigma2 == 0), 0.0, 1.0)
    return np.where(distance <= 0, 1.0, np.where(mu > 0, despite_growth, without_growth))


def time_to_threshold(
    mu: ArrayLike, sigma2: ArrayLike, distance: ArrayLike, share: ArrayLike = 0.5
) -> Floats:
    """The years by which this share of the paths that ever touch the threshold have done so.

    Those times are inverse Gaussian with mean distance/|μ|. Infinite if no path gets there.
    """
    mu, sigma2, distance, share = np.broadcast_arrays(*_floats(mu, sigma2, distance, share))
    low, high = (np.full(mu.shape, limit) for limit in _SEARCH_LOG_YEARS)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        reached = probability_within(-np.abs(mu), sigma2, distance, np.exp(middle)) >= share
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    never = (high == _SEARCH_LOG_YEARS[1]) | ((sigma2 == 0) & (mu >= 0))
    return np.where(distance <= 0, 0.0, np.where(never, np.inf, np.exp(high)))


def _floats(*values: ArrayLike) -> list[Floats]:
    return [np.asarray(value, dtype=float) for value in values]


def _score(gap: Floats, spread: Floats) -> Floats:
    """gap/spread, taking its limit where there is no spread."""
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        return np.where(spread > 0, gap / spread, np.where(gap >= 0, np.inf, -np.inf))
