"""The stochastic equilibrium of a model, and its long-run growth and variance.

Both belong to the stationary, density-independent model: pass `model.without_extras()`.
"""

import math
from dataclasses import dataclass

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.draws import Key
from metapva_engine.model.dynamics import Dynamics, Replicates

FIRST_CHECK = 25
LONGEST_SETTLING = 1600
SHORTEST_LIMIT = 200
# Stages start at their stable shares, and need only take up the variation between years.
STAGES_SETTLE = 50
SETTLING_REPLICATES = 24
SETTLED_CHANGE = 0.05
MEASURED_YEARS = (50, 200)
# Patches times years times replicates: about half a second of work.
BUDGET = 3e7
REPLICATE_LIMITS = (48, 100_000)
# The second number of a key says what its random numbers are for.
PROBE, LONG_RUN = 101, 102


@dataclass(frozen=True)
class Settling:
    """The years that shares take to forget their start; or, if not `settled`, the years tried."""

    years: int
    settled: bool


@dataclass(frozen=True)
class Growth:
    """The rates at which the mean and variance of ln M grow, with their Monte Carlo errors."""

    mu: float
    mu_error: float
    sigma2: float
    sigma2_error: float


def settling(dynamics: Dynamics, seed: int) -> Settling:
    """Run from equal shares until the variance of log shares is the same at twice the time."""
    count = len(dynamics.model.patches)
    if count == 1:
        return Settling(STAGES_SETTLE if dynamics.model.life_cycle else 0, True)
    limit = np.clip(BUDGET / dynamics.cost / SETTLING_REPLICATES, SHORTEST_LIMIT, LONGEST_SETTLING)
    probes = Replicates(dynamics, np.ones((count, SETTLING_REPLICATES)), (seed, PROBE))
    earlier = _mean_spread(probes, FIRST_CHECK)
    while 2 * probes.year <= limit:
        later = _mean_spread(probes, 2 * probes.year)
        if abs(later - earlier) <= SETTLED_CHANGE * later + 1e-12:
            return Settling(probes.year, True)
        earlier = later
    return Settling(probes.year, False)


def settled(dynamics: Dynamics, years: int, replicates: int, key: Key) -> Replicates:
    """Replicates run on from equal sizes. Their `shares()` are draws from the equilibrium."""
    count = len(dynamics.model.patches)
    futures = Replicates(dynamics, np.ones((count, replicates)), key)
    for _ in range(years):
        futures.advance()
    return futures


def long_run(dynamics: Dynamics, settling_years: int, seed: int) -> Growth | None:
    """None if a replicate dies out altogether, as then there is no long-run rate.

    The variance of ln M after t years is σ²·t plus a constant, so σ² is taken between two times.
    """
    early, late = MEASURED_YEARS
    work = dynamics.cost * (settling_years + late)
    count = 2 if dynamics.chance.is_absent else int(np.clip(BUDGET / work, *REPLICATE_LIMITS))
    futures = settled(dynamics, settling_years, count, (seed, LONG_RUN))
    logs = [futures.log_totals()]
    for span in (early, late - early):
        for _ in range(span):
            futures.advance()
        logs.append(futures.log_totals())
    if not np.isfinite(logs[-1]).all():
        return None
    first, whole = logs[1] - logs[0], logs[2] - logs[0]
    gained = (_squared_deviations(whole) - _squared_deviations(first)) / (late - early)
    mu, sigma2 = mean_with_error(whole / late), mean_with_error(gained)
    return Growth(*mu, max(sigma2[0], 0.0), sigma2[1])


def growth_over(log_ratios: Floats, years: int) -> Growth | None:
    """The mean and variance per year of ln(M(years)/M(0)), over the replicates that survive."""
    alive = log_ratios[np.isfinite(log_ratios)]
    if len(alive) < 2 or not years:
        return None
    return Growth(
        *mean_with_error(alive / years), *mean_with_error(_squared_deviations(alive) / years)
    )


def mean_with_error(values: Floats) -> tuple[float, float]:
    """The mean over replicates, and its standard error."""
    # Huge totals are scaled down first, or their squares would overflow.
    scale = max(float(abs(values).max()) / 1e100, 1.0)
    spread = float(((values - values[0]) / scale).std(ddof=1)) * scale
    return float(values.mean()), spread / math.sqrt(len(values))


def _squared_deviations(values: Floats) -> Floats:
    # Measured from one of them first, so that equal values give exactly zero.
    offsets = values - values[0]
    return np.asarray((offsets - offsets.mean()) ** 2 * len(values) / (len(values) - 1))


def _mean_spread(probes: Replicates, until: int) -> float:
    """Run on to a year. The variance of log shares, averaged over the later years of that run."""
    spreads = []
    while probes.year < until:
        probes.advance()
        if probes.year > until / 2 and (until - probes.year) % max(until // 100, 1) == 0:
            shares = probes.shares()
            logs = np.log(shares[shares > 0])
            spreads.append(logs.var() if logs.size else 0.0)
    return float(np.mean(spreads))
