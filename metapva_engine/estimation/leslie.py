"""Growth from resampled Leslie matrices (Hinrichsen 2002, as NWFSC 2004 describes it).

Each complete brood gives its returns at each age for one spawner. Every year's spawners breed as
a brood that is drawn at random did, and μ and σ² are those of log size in the long run.
"""

import math

import numpy as np

from metapva_engine.arrays import Floats, Integers
from metapva_engine.estimation.other_trends import Slope, require_broods

NAME = "Resampled Leslie"
PATHS, RESAMPLES, PATHS_A_RESAMPLE = 1200, 200, 4
SETTLING_YEARS, EARLY_YEARS, YEARS = 20, 20, 80


def brood_table(spawners: Floats, returns: Floats, age_shares: Floats) -> Floats:
    """Broods by ages, from 1. A brood needs spawners, and young that have all been counted."""
    ages = np.flatnonzero(age_shares.any(axis=0)) + 1
    young = np.zeros((len(returns), ages[-1]))
    for age in ages.tolist():
        young[:, age - 1] = np.append(returns * age_shares[:, age - 1], np.full(age, np.nan))[age:]
    complete = (spawners > 0) & (young.sum(axis=1) > 0)
    return np.asarray(young[complete] / spawners[complete, None])


def leslie_slope(broods: Floats, seed: int, paths: int = PATHS) -> Slope:
    """The standard error is that over bootstrap resamples of the broods."""
    require_broods(len(broods))
    rng, count = np.random.default_rng(seed), len(broods)
    resamples = rng.integers(count, size=(RESAMPLES, count)).repeat(PATHS_A_RESAMPLE, axis=0)
    pools = np.vstack([np.tile(np.arange(count), (paths, 1)), resamples])
    early, whole = _log_growth(broods, pools, rng)
    # The variance of change is σ²·t plus a constant, so σ² is taken between two times.
    sigma2 = (whole[:paths].var() - early[:paths].var()) / (YEARS - EARLY_YEARS)
    rates = whole[paths:].reshape(RESAMPLES, -1) / YEARS
    by_chance = rates.var(axis=1, ddof=1).mean() / PATHS_A_RESAMPLE
    error = math.sqrt(max(rates.mean(axis=1).var(ddof=1) - by_chance, 0) * count / (count - 1))
    return Slope(float(whole[:paths].mean()) / YEARS, error, count - 1, max(float(sigma2), 0.0))


def _log_growth(broods: Floats, pools: Integers, rng: np.random.Generator) -> Floats:
    """Of all the fish yet to return, early and at the end, on a path for each pool of broods."""
    paths, by_age = np.arange(len(pools)), np.ascontiguousarray(broods.T)
    waiting, logs = np.ones((len(by_age), len(pools))), []
    for picks in rng.integers(pools.shape[1], size=(SETTLING_YEARS + YEARS, len(pools))):
        young = by_age.take(pools[paths, picks], axis=1) * waiting[0]
        young[:-1] += waiting[1:]
        total = young.sum(axis=0)
        waiting = young / total
        logs.append(np.log(total))
    return np.cumsum(logs[SETTLING_YEARS:], axis=0)[[EARLY_YEARS - 1, -1]]
