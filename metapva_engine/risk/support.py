"""The data's support for values of λ."""

import numpy as np

from metapva_engine.estimation.estimate import GrowthEstimate
from metapva_engine.risk.bands import Curve

POINTS = 161
SHOWN_LEVEL = 0.995
WIDEST_LOG_RANGE = 2.0


def growth_rate_support(estimate: GrowthEstimate) -> Curve | None:
    """The posterior density of λ, with a point at λ = 1 if that is in range."""
    limits = estimate.mu_interval(SHOWN_LEVEL)
    if limits is None or estimate.uncertainty is None:
        return None
    low, high = np.clip(limits, estimate.mu - WIDEST_LOG_RANGE, estimate.mu + WIDEST_LOG_RANGE)
    mu = np.union1d(np.linspace(low, high, POINTS), np.clip([0.0], low, high))
    rates = np.exp(mu)
    return Curve(rates, estimate.uncertainty.mu_error_density(mu - estimate.mu) / rates)
