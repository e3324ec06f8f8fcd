"""Does growth fall as numbers rise? Each sign of it is judged against series that have none."""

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
from metapva_engine.data.series import Series
from metapva_engine.data.zeros import logs
from metapva_engine.estimation.diagnostics import Diagnostics
from metapva_engine.estimation.other_trends import brood_recruits
from metapva_engine.notices import InputError
from metapva_engine.progress import report_progress

ROWS_AT_ONCE = 200
WIDEST_LOG_RANGE = 150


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
    series: Series, returns: Floats, age_shares: Floats, paths: Floats
) -> RecruitmentTest:
    """`paths` are the diagnostics'. Simulated series have the real one's ages and wild shares."""
    zero_value = series.options.zero_value
    log_spawners = logs(series.counts, zero_value)
    log_recruits = logs(brood_recruits(returns, age_shares), zero_value)
    wild = np.divide(returns, series.counts, out=np.zeros(len(returns)), where=series.counts > 0)
    wild[np.isnan(returns)] = np.nan

    def recruits_of(path: Floats) -> Floats:
        return logs(brood_recruits(wild * np.nan_to_num(np.exp(path)), age_shares), None)

    paths = np.clip(paths, -WIDEST_LOG_RANGE, WIDEST_LOG_RANGE)
    used = np.isfinite(log_spawners + log_recruits + recruits_of(paths[0]))
    if used.sum() < FEWEST_BROODS:
        raise InputError(
            f"Recruitment curves need {FEWEST_BROODS} brood years with spawners and all their "
            f"young counted, and there are {used.sum()}."
        )
    fits = fit_recruitment(log_spawners[None, used], log_recruits[None, used])
    leads = []
    for first in range(1, len(paths), ROWS_AT_ONCE):
        report_progress(first / len(paths))
        some = paths[first : first + ROWS_AT_ONCE]
        recruits = np.array([recruits_of(path) for path in some])
        leads.append(lead_over_proportional(fit_recruitment(some[:, used], recruits[:, used])))
    simulated = np.concatenate(leads)
    evidence = Evidence(
        lead_over_proportional(fits).item(), simulated, float(np.mean(simulated > 0))
    )
    return RecruitmentTest(np.exp(log_spawners[used]), np.exp(log_recruits[used]), fits, evidence)
