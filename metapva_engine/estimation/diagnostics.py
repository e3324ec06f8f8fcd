"""Do the counts behave like the fitted model? Each statistic is judged against simulations of it.

Textbook tables would mislead here: even a pure random walk seems to grow less when it is large
(Dennis & Taper 1994), and counting error adds to that.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats, Integers
from metapva_engine.data.series import Series
from metapva_engine.data.zeros import logs
from metapva_engine.estimation.density_dependence import gain_from_pull
from metapva_engine.estimation.estimators import dennis
from metapva_engine.estimation.estimators.state_space import MEDIAN, smooth_series
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.estimation.posterior import FEWEST_COUNTS
from metapva_engine.notices import InputError, Remedy
from metapva_engine.progress import report_progress

SIMULATIONS = 1999
LONGEST_LAG = 8
FEWEST_PAIRS = 5
FEWEST_LAGS = 3


@dataclass(frozen=True)
class Test:
    """`p_value` is the share of series from the model whose `statistic` is as extreme."""

    statistic: float
    p_value: float


@dataclass(frozen=True)
class LagVariances:
    """V(τ) of the counts, or of their running sums, with a row of `simulated` for each series."""

    lags: Integers
    observed: Floats
    simulated: Floats
    of_sums: bool
    test: Test


@dataclass(frozen=True)
class Diagnostics:
    """`residuals`, `growth` and `previous_counts` have a value for each of `years`.

    A residual is how far a count fell from its forecast, in standard deviations. The first year
    and years with no usable count have NaN. Beyond `outlier_limit`, one is an outlier.
    """

    years: Integers
    residuals: Floats
    growth: Floats
    previous_counts: Floats
    outlier_limit: float
    drift: Test
    spread: Test
    normality: Test
    autocorrelation: Test
    outliers: Test
    density_dependence: Test
    lag_variances: LagVariances | None


def diagnose(series: Series, options: EstimateOptions, rng: np.random.Generator) -> Diagnostics:
    """The running sum assumes the state-space model, so it is judged by that model's residuals."""
    log_counts = logs(series.counts, series.options.zero_value)
    usable = np.flatnonzero(np.isfinite(log_counts))
    waits, (changes, inverse) = np.diff(usable), changes_like(series, options, rng)
    residuals = _whiten(changes, waits, inverse)[1]
    paths = np.full((len(changes), len(log_counts)), np.nan)
    paths[:, usable] = np.cumsum(np.pad(changes, ((0, 0), (1, 0))), axis=1)
    largest = np.abs(residuals).max(axis=1)

    def by_year(values: Floats) -> Floats:
        placed = np.full(len(log_counts), np.nan)
        placed[usable[1:]] = values
        return placed

    return Diagnostics(
        years=series.years,
        residuals=by_year(residuals[0]),
        growth=by_year(changes[0] / waits),
        previous_counts=by_year(np.exp(log_counts[usable[:-1]])),
        outlier_limit=float(np.quantile(largest[1:], 0.95)),
        drift=_two_sided(_correlation(residuals, usable[1:].astype(float))),
        spread=_two_sided(_correlation(np.abs(residuals), usable[1:].astype(float))),
        normality=_low(_correlation(np.sort(residuals), normal_scores(len(waits)))),
        autocorrelation=_two_sided(
            np.sum(residuals[:, 1:] * residuals[:, :-1], axis=1) / np.sum(residuals**2, axis=1)
        ),
        outliers=_high(largest),
        density_dependence=_high(
            gain_from_pull(paths[:, usable], usable, exact=options.estimator.takes_counts_as_exact)
        ),
        lag_variances=_lag_variances(paths, series, options),
    )


def changes_like(
    series: Series, options: EstimateOptions, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Log changes between counts, a row for each series, and the matrix that whitens them."""
    log_counts = logs(series.counts, series.options.zero_value)
    usable = np.flatnonzero(np.isfinite(log_counts))
    process, error = _variances(series, options)
    waits = np.diff(usable)
    beside = np.eye(len(waits), k=1) + np.eye(len(waits), k=-1)
    covariance = np.diag(process * waits + 2 * error) - error * beside
    root = np.asarray(np.linalg.cholesky(covariance), dtype=float)
    report_progress()
    inverse = np.linalg.inv(root)
    mu = _whiten(np.diff(log_counts[usable]), waits, inverse)[0]
    simulated = mu * waits + rng.normal(size=(SIMULATIONS, len(waits))) @ root.T
    # Row 0 is the real series, and goes through the same steps as the simulated ones.
    return np.vstack([np.diff(log_counts[usable]), simulated]), inverse


def normal_scores(count: int) -> Floats:
    """Where the ordered values of a normal sample are expected (Blom's positions)."""
    return np.asarray(special.ndtri((np.arange(1, count + 1) - 0.375) / (count + 0.25)))


def _variances(series: Series, options: EstimateOptions) -> tuple[float, float]:
    states = smooth_series(replace(series, filling=None))
    if states is None:
        raise InputError(
            f"Diagnostics need at least {FEWEST_COUNTS} counts above zero that do not change by "
            "exactly the same factor every year. Choose more years or other sites.",
            Remedy("Choose other years or sites", place="data"),
        )
    posterior = states.posterior
    if options.estimator.takes_counts_as_exact:
        return float(dennis.fit(posterior.log_counts, posterior.design.years).sigma2), 0.0
    process, error = posterior.sigma2_quantiles(MEDIAN), posterior.error_variance_quantiles(MEDIAN)
    return process.item(), error.item()


def _whiten(changes: Floats, waits: Integers, inverse: Floats) -> tuple[Floats, Floats]:
    """Each row's own μ, and its one-step forecast errors scaled to unit variance."""
    report_progress()
    drift, whitened = inverse @ waits, changes @ inverse.T
    mu = whitened @ drift / (drift @ drift)
    errors = whitened - mu[..., None] * drift
    scale2 = np.sum(errors**2, axis=-1, keepdims=True) / (len(waits) - 1)
    return mu, errors / np.sqrt(scale2)


def _correlation(first: Floats, second: Floats) -> Floats:
    report_progress()
    x, y = (each - each.mean(axis=-1, keepdims=True) for each in (first, second))
    scale = np.sqrt(np.sum(x**2, axis=-1) * np.sum(y**2, axis=-1))
    # Something that never varies, to within rounding, is correlated with nothing.
    return np.asarray(np.sum(x * y, axis=-1) / np.where(scale > 1e-14, scale, np.inf))


def _high(statistics: Floats) -> Test:
    return Test(float(statistics[0]), float(np.mean(statistics >= statistics[0])))


def _low(statistics: Floats) -> Test:
    return Test(float(statistics[0]), _high(-statistics).p_value)


def _two_sided(statistics: Floats) -> Test:
    tail = min(_high(statistics).p_value, _low(statistics).p_value)
    return Test(float(statistics[0]), min(2 * tail, 1))


def _lag_variances(paths: Floats, series: Series, options: EstimateOptions) -> LagVariances | None:
    """The test is of the curve's shape: how far any lag strays once the overall size is removed."""
    smoothed = options.estimator.smoothed_logs(paths, options)
    of_sums, paths = smoothed is not None, paths if smoothed is None else smoothed
    lags, columns = [], []
    for lag in range(1, min(LONGEST_LAG, len(series.counts) // 3) + 1):
        report_progress()
        ratios = paths[:, lag:] - paths[:, :-lag]
        if (paired := np.isfinite(ratios[0])).sum() >= FEWEST_PAIRS:
            lags.append(lag)
            columns.append(np.var(ratios[:, paired], axis=1, ddof=1))
    if len(lags) < FEWEST_LAGS:
        return None
    variances = np.column_stack(columns)
    shapes = np.log(np.maximum(variances, 1e-300))
    shapes -= shapes.mean(axis=1, keepdims=True)
    strays = np.abs(shapes - shapes[1:].mean(axis=0)) / shapes[1:].std(axis=0)
    test = _high(strays.max(axis=1))
    return LagVariances(np.array(lags), variances[0], variances[1:], of_sums, test)
