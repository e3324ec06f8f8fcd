"""Forecasts of future counts, and how they are scored against what followed."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats
from metapva_engine.estimation.estimate import NEGLIGIBLE_VARIANCE, GrowthEstimate
from metapva_engine.estimation.mixture import Mixture
from metapva_engine.risk.outlooks.outlook import FORECAST_DRAWS, Outlook

LEVELS = np.arange(1, 20) / 20
# Forecasts have been tried on real populations only this far ahead.
TESTED_YEARS = 20


@dataclass(frozen=True)
class NormalShape:
    def cdf(self, values: Floats) -> Floats:
        return np.asarray(special.ndtr(values))

    def density(self, values: Floats) -> Floats:
        return np.asarray(np.exp(-(values**2) / 2) / math.sqrt(2 * math.pi))

    def quantile(self, probability: float) -> float:
        return float(special.ndtri(probability))


def forecast_logs(
    outlook: type[Outlook], estimate: GrowthEstimate, years: Floats, seed: int = 1
) -> Mixture:
    """The log of a complete count after each of these years, counting error included.

    It is of the counts as they were made, so corrections to μ and today's size are set aside.
    """
    estimate = estimate.shifted(-estimate.shift)
    draws = estimate.draws(FORECAST_DRAWS, np.random.default_rng(seed))
    return normal_mixture(*outlook.log_counts(estimate, draws, years))


def normal_mixture(means: Floats, variances: Floats) -> Mixture:
    """Of equally likely parts, which lie along the last axis."""
    weights = np.full(means.shape[-1], 1 / means.shape[-1])
    return Mixture(NormalShape(), weights, means, np.sqrt(variances + NEGLIGIBLE_VARIANCE))


def no_change(logs: Floats, years: Floats) -> Floats:
    """Years by `LEVELS`, for a random walk with no trend from the last count, with t limits."""
    counted = np.flatnonzero(np.isfinite(logs))
    variance = np.mean(np.diff(logs[counted]) ** 2 / np.diff(counted))
    spreads = np.sqrt(variance * (years + len(logs) - 1 - counted[-1]))
    scores = special.stdtrit(len(counted) - 1, LEVELS)
    return np.asarray(logs[counted[-1]] + spreads[:, None] * scores)


def errors_of(quantiles: Floats, outcomes: Floats) -> Floats:
    """Twice the mean pinball loss over `LEVELS`. It punishes both misses and needless width."""
    misses = outcomes[..., None] - quantiles
    return np.asarray(2 * np.maximum(LEVELS * misses, (LEVELS - 1) * misses).mean(axis=-1))


def is_held(quantiles: Floats, outcomes: Floats) -> Floats:
    """1 where the 90% interval held the outcome, 0 where not, and NaN where there was none."""
    inside = (quantiles[..., 0] <= outcomes) & (outcomes <= quantiles[..., -1])
    return np.where(np.isnan(outcomes), np.nan, inside)
