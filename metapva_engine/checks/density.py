"""Does growth fall as numbers rise? Each sign of it is judged against series that have none."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats
from metapva_engine.checks.recruitment import (
    FEWEST_BROODS,
    Recruitment,
    fit_recruitment,
    lead_over_proportional,
)
from metapva_engine.checks.salmon import Salmon
from metapva_engine.checks.truths import with_counting_error
from metapva_engine.data.series import Series
from metapva_engine.data.zeros import logs
from metapva_engine.estimation.diagnostics import SIMULATIONS, Diagnostics
from metapva_engine.estimation.other_trends import brood_recruits
from metapva_engine.notices import InputError
from metapva_engine.progress import report_progress

ROWS_AT_ONCE = 400
SMALLEST_COUNT = 1e-200
LEAST_REAL_SHARE = 0.1
STRONGEST_LINK = 0.9
UNCROWDED = 208


@dataclass(frozen=True)
class Evidence:
    """`observed` and `simulated` measure density dependence: the higher, the more of it.

    `fooled` is the share of the simulated series in which the textbook method finds it.
    """

    observed: float
    simulated: Floats
    fooled: float

    @property
    def p_value(self) -> float:
        return float((np.sum(self.simulated >= self.observed) + 1) / (len(self.simulated) + 1))


@dataclass(frozen=True)
class GrowthTest:
    """The plain regression of yearly log `growth` on the log of the `counts` before it."""

    counts: Floats
    growth: Floats
    fitted: Floats
    slope: float
    plain_p_value: float
    evidence: Evidence


@dataclass(frozen=True)
class RecruitmentTest:
    spawners: Floats
    recruits: Floats
    fits: tuple[Recruitment, ...]
    evidence: Evidence

    @property
    def best(self) -> Recruitment:
        return min(self.fits, key=lambda each: each.aicc[0])


def judge_growth(found: Diagnostics, significance: float) -> GrowthTest:
    """On the diagnostics' own simulations, so that the two give one answer."""
    years = np.flatnonzero(np.isfinite(found.paths[0]))
    sizes, growth = found.paths[:, years[:-1]], np.diff(found.paths[:, years]) / np.diff(years)
    x, y = (each - each.mean(axis=1, keepdims=True) for each in (sizes, growth))
    products, squares = np.sum(x * y, axis=1), np.maximum(np.sum(x**2, axis=1), 1e-28)
    correlations = products / np.sqrt(squares * np.maximum(np.sum(y**2, axis=1), 1e-28))
    df = len(years) - 3
    plain = special.stdtr(df, correlations * np.sqrt(df / np.maximum(1 - correlations**2, 1e-15)))
    slope = float(products[0] / squares[0])
    return GrowthTest(
        found.previous_counts[years[1:]],
        growth[0],
        growth[0].mean() + slope * x[0],
        slope,
        float(plain[0]),
        Evidence(
            float(-correlations[0]), -correlations[1:], float(np.mean(plain[1:] < significance))
        ),
    )


def judge_recruitment(
    series: Series, returns: Floats, age_shares: Floats, error_variance: float, seed: int
) -> RecruitmentTest:
    """Against uncrowded salmon like these. `error_variance` is that of the counts taken alone."""
    zero_value = series.options.zero_value
    log_spawners = logs(series.counts, zero_value)
    log_recruits = logs(brood_recruits(returns, age_shares), zero_value)
    used = np.isfinite(log_spawners + log_recruits)
    if used.sum() < FEWEST_BROODS:
        raise InputError(
            f"Recruitment curves need {FEWEST_BROODS} brood years with spawners and all their "
            f"young counted, and there are {used.sum()}."
        )
    fits = fit_recruitment(log_spawners[None, used], log_recruits[None, used])
    error_variance = min(error_variance, _largest_error(returns, age_shares))
    salmon = _uncrowded((log_recruits - log_spawners)[used], age_shares, error_variance)
    # Shares that recur were filled in, not sampled. That too can pass for density dependence.
    _, rows, uses = np.unique(age_shares.round(9), axis=0, return_inverse=True, return_counts=True)
    filled, leads = uses[rows.ravel()] > 1, []
    for first in range(0, SIMULATIONS, ROWS_AT_ONCE):
        report_progress(first / SIMULATIONS)
        key, count = (seed, UNCROWDED, first), min(ROWS_AT_ONCE, SIMULATIONS - first)
        sizes, ages = salmon.log_returns(count, len(returns), key)
        ages[:, filled] = age_shares[filled]
        counts = with_counting_error(sizes, error_variance, np.random.default_rng(key))
        counts = np.maximum(counts, SMALLEST_COUNT)
        recruits = np.array(list(map(brood_recruits, counts, ages)))
        found = fit_recruitment(np.log(counts[:, used]), np.log(recruits[:, used]))
        leads.append(lead_over_proportional(found))
    simulated, observed = np.concatenate(leads), lead_over_proportional(fits).item()
    evidence = Evidence(observed, simulated, float(np.mean(simulated > 0)))
    return RecruitmentTest(np.exp(log_spawners[used]), np.exp(log_recruits[used]), fits, evidence)


def _largest_error(returns: Floats, age_shares: Floats) -> float:
    """A brood is counted at two ages, and their ratio varies by at least both counts' errors."""
    if np.count_nonzero(age_shares.any(axis=0)) < 2:
        return math.inf
    young, old = np.sort(np.argsort(age_shares.mean(axis=0))[-2:])
    by_age = logs(returns[:, None] * age_shares, None)
    ratios = by_age[old - young :, old] - by_age[: young - old, young]
    ratios = ratios[np.isfinite(ratios)]
    return float(ratios.var(ddof=1)) / 2 if len(ratios) >= FEWEST_BROODS else math.inf


def _uncrowded(log_ratios: Floats, age_shares: Floats, error_variance: float) -> Salmon:
    """With the mean, variance and runs of these log recruits per spawner."""
    ages = np.trim_zeros(age_shares.mean(axis=0), "b")
    offsets, variance = log_ratios - log_ratios.mean(), float(log_ratios.var(ddof=1))
    real = max(variance - error_variance * (1 + ages @ ages), LEAST_REAL_SHARE * variance, 1e-12)
    link = float(np.clip(np.mean(offsets[1:] * offsets[:-1]) / real, 0, STRONGEST_LINK))
    return Salmon(tuple(ages.tolist()), float(log_ratios.mean()), math.sqrt(real), link, 0.0)
