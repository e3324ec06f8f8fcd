"""Does growth fall as numbers rise? Each sign of it is judged against series that have none."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats
from metapva_engine.checks.salmon import USUAL_AGES, Salmon
from metapva_engine.checks.truths import counting_error_of, with_counting_error
from metapva_engine.data.series import Series
from metapva_engine.data.zeros import logs
from metapva_engine.estimation.density_dependence import gain_from_pull
from metapva_engine.estimation.diagnostics import SIMULATIONS, changes_like
from metapva_engine.estimation.estimators import dennis
from metapva_engine.estimation.growth import estimate_growth
from metapva_engine.estimation.options import EstimateOptions

SIGNIFICANCE = 0.05
STRONG_PULL = STRONG_CROWDING = 0.5
STRONG = 209


@dataclass(frozen=True)
class Evidence:
    """`observed` and `simulated` measure density dependence: the higher, the more of it.

    `fooled` counts the simulated series in which the textbook method finds it.
    """

    observed: float
    simulated: Floats
    fooled: int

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


def judge_growth(series: Series, options: EstimateOptions, rng: np.random.Generator) -> GrowthTest:
    """Against the diagnostics' own random walks, so that the two give one answer.

    Spawners are set against salmon instead, whose overlapping broods look like a pull.
    """
    log_counts = logs(series.counts, series.options.zero_value)
    years = np.flatnonzero(np.isfinite(log_counts))
    paths = np.cumsum(np.pad(changes_like(series, options, rng)[0], ((0, 0), (1, 0))), axis=1)
    if series.options.measure == "spawners":
        key = (int(rng.integers(2**32)),)
        paths[1:] = _salmon_like(series).log_spawners(SIMULATIONS, years[-1] + 1, key)[:, years]
    gains = gain_from_pull(paths, years, exact=options.estimator.takes_counts_as_exact)
    growth = np.diff(paths) / np.diff(years)
    x, y = (each - each.mean(axis=1, keepdims=True) for each in (paths[:, :-1], growth))
    products, squares = np.sum(x * y, axis=1), np.maximum(np.sum(x**2, axis=1), 1e-28)
    correlations = products / np.sqrt(squares * np.maximum(np.sum(y**2, axis=1), 1e-28))
    df = len(years) - 3
    plain = special.stdtr(df, correlations * np.sqrt(df / np.maximum(1 - correlations**2, 1e-15)))
    slope = float(products[0] / squares[0])
    return GrowthTest(
        np.exp(log_counts[years[:-1]]),
        growth[0],
        growth[0].mean() + slope * x[0],
        slope,
        float(plain[0]),
        Evidence(float(gains[0]), gains[1:], int(np.sum(plain[1:] < SIGNIFICANCE))),
    )


def strong_growth_evidence(
    series: Series, options: EstimateOptions, seed: int
) -> Iterator[Evidence]:
    """The same test on one series after another like this, but with strong density dependence."""
    estimate = estimate_growth(
        series, options if options.estimator.takes_counts_as_exact else EstimateOptions()
    )
    gaps = np.isnan(logs(series.counts, series.options.zero_value))
    for index in count():
        key = seed, STRONG, index
        rng = np.random.default_rng(key)
        if series.options.measure == "spawners":
            sizes = strongly_crowded(_salmon_like(series)).log_spawners(1, len(gaps), key)
        else:
            sizes = _strongly_pulled(math.sqrt(estimate.sigma2) * rng.normal(size=(1, len(gaps))))
        (counts,) = with_counting_error(sizes, counting_error_of(estimate) or 0.0, rng)
        like = Series(np.where(gaps, np.nan, counts), options=series.options)
        yield judge_growth(like, options, rng).evidence


def strongly_crowded(salmon: Salmon) -> Salmon:
    """Steady about their starting size."""
    return replace(salmon, productivity=0.0, crowding=STRONG_CROWDING)


def _strongly_pulled(shocks: Floats) -> Floats:
    sizes, kept = shocks.copy(), 1 - STRONG_PULL
    sizes[:, 0] /= math.sqrt(1 - kept**2)
    for year in range(1, sizes.shape[1]):
        sizes[:, year] += kept * sizes[:, year - 1]
    return sizes


def _salmon_like(series: Series) -> Salmon:
    """Uncrowded, with about the series' trend and spread, and none of that put down to error."""
    log_counts = logs(series.counts, series.options.zero_value)
    years = np.flatnonzero(np.isfinite(log_counts))
    fit = dennis.fit(log_counts[years], years)
    salmon = Salmon(USUAL_AGES, 0.0, math.sqrt(fit.sigma2), 0.0, 0.0)
    return replace(salmon, productivity=float(fit.mu) * salmon.generation)
