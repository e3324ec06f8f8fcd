"""The data's support for values of λ, of σ² and of the risk."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats, Interval
from metapva_engine.estimation.estimate import NEGLIGIBLE_VARIANCE, GrowthEstimate
from metapva_engine.risk.bands import Curve
from metapva_engine.risk.exposure import Exposure

VARIANCE_POINTS = 57
RISK_CLASSES = 20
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


def variance_support(estimate: GrowthEstimate) -> Curve | None:
    """The posterior density of ln σ², against σ²."""
    if estimate.uncertainty is None:
        return None
    shares = special.ndtr(np.linspace(-2.8, 2.8, VARIANCE_POINTS))
    logs = np.log(np.maximum(estimate.uncertainty.sigma2_quantile(shares), NEGLIGIBLE_VARIANCE))
    distinct = np.diff(logs) > 0
    middles = (logs[1:] + logs[:-1])[distinct] / 2
    return Curve(np.exp(middles), np.diff(shares)[distinct] / np.diff(logs)[distinct])


def risk_support(exposure: Exposure) -> Floats | None:
    """The support for each of `RISK_CLASSES` equal classes of the risk, from 0 to 1."""
    if exposure.estimate.uncertainty is None:
        return None
    risks = exposure.drawn(exposure.within)
    return np.asarray(np.histogram(risks, RISK_CLASSES, (0, 1))[0] / len(risks))


def range_support(estimate: GrowthEstimate, bounds: Sequence[float]) -> Floats | None:
    """The support for λ below the first bound, between each pair, and above the last."""
    if estimate.uncertainty is None:
        return None
    below = estimate.uncertainty.mu_error_cdf(np.log(bounds) - estimate.mu)
    return np.diff(below, prepend=0.0, append=1.0)


def range_names(bounds: Sequence[float]) -> tuple[str, ...]:
    between = (f"{low:g} to {high:g}" for low, high in pairwise(bounds))
    return (f"under {bounds[0]:g}", *between, f"{bounds[-1]:g} or more")


def range_inside_intervals(bootstrap: Exposure, fitted: GrowthEstimate) -> Interval | None:
    """The risk's range over the draws whose μ and σ² lie inside the fitted intervals.

    These are the bootstrap limits of Holmes & Semmens (2004).
    """
    mu, sigma2 = fitted.mu_interval(bootstrap.level), fitted.sigma2_interval(bootstrap.level)
    if mu is None or sigma2 is None:
        return None
    draws = bootstrap.draws
    inside = (draws.mu.clip(*mu) == draws.mu) & (draws.sigma2.clip(*sigma2) == draws.sigma2)
    risks = bootstrap.drawn(bootstrap.within)[inside]
    return Interval(float(risks.min()), float(risks.max())) if risks.size else None
