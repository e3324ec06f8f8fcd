"""The Dennis–Holmes estimator (Holmes & Semmens 2004): running sums damp counting error."""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from metapva_engine import phrases
from metapva_engine.arrays import Floats, Integers
from metapva_engine.data.series import Series, versions_of
from metapva_engine.data.zeros import logs, replace_zeros_remedy
from metapva_engine.estimation.estimate import NEGLIGIBLE_VARIANCE, GrowthEstimate, MomentFit
from metapva_engine.estimation.estimators.dennis import Dennis
from metapva_engine.estimation.estimators.estimator import (
    MomentEstimator,
    Settings,
)
from metapva_engine.estimation.imputation import combine_imputations
from metapva_engine.notices import InputError, Notice, Remedy

NAME = "Running sum"
FEWEST_COUNTS = 10
ADVISED_COUNTS = 16
LAGS = np.arange(1, 5)


class RunningSum(MomentEstimator):
    key, name, phrase = "running-sum", NAME, "running-sum"
    advice = "Suits 16 or more unbroken years of noisy counts, such as spawners. Its σ² is rough."
    trust = "With 16 or more unbroken noisy counts"
    assumes = "Errors cancel in sums"
    credit = "the running-sum method (Holmes & Semmens 2004)"
    allows_gaps = False
    own_settings = ("sum_length", "sum_variance")

    def estimate(self, series: Series, settings: Settings) -> GrowthEstimate:
        return estimate_running_sum(series, settings)

    def methods_text(self, series: Series, settings: Settings) -> str:
        rule = "a regression" if settings.sum_variance == "slope" else "the end-to-end slope"
        return (
            f"Both were estimated from running sums of {settings.sum_length} counts, with σ² from "
            f"{rule} of the variance of log ratios against their lag (Holmes & Semmens 2004). "
            "Intervals are t for μ and χ² for σ², on approximate degrees of freedom."
        ) + self._imputation_text(series)

    def fewest_counts(self, settings: Settings) -> int:
        return fewest_years(settings.sum_length)

    def smoothed_logs(self, log_counts: Floats, settings: Settings) -> Floats | None:
        if np.isnan(log_counts[0]).any():
            return None
        return np.log(running_sums(np.exp(np.clip(log_counts, -600, 600)), settings.sum_length))

    def moments(self, counts: Floats, years: Integers, settings: Settings) -> MomentFit:
        return fit(np.log(running_sums(counts, settings.sum_length)), settings)

    def precision(self, years: int, settings: Settings) -> tuple[float, float]:
        return running_sum_df(years, settings.sum_length), years - settings.sum_length


def estimate_running_sum(series: Series, options: Settings) -> GrowthEstimate:
    other_method = Remedy("Use the Dennis method", replace(options, method=Dennis.key))
    _require_enough(series, options.sum_length, other_method)
    years, length = len(series.counts), options.sum_length
    sums = running_sums(series.counts, length)
    notices = [*_empty_sum_notices(series, sums, length, other_method)]
    versions = logs(running_sums(versions_of(series), length), series.options.zero_value)
    found = fit(versions, options)
    if (sigma2 := float(np.median(found.sigma2))) < -NEGLIGIBLE_VARIANCE:
        raise InputError(
            f"The running sum gives a negative variance (σ² = {phrases.parameter(sigma2)}) for "
            f"{series.name}, as it can when counts cycle or are very noisy. Use another method.",
            other_method,
        )
    if years < ADVISED_COUNTS:
        text = f"This is a short series: the running sum is unreliable below {ADVISED_COUNTS} years"
        notices.append(Notice(f"{text}, and there are {years}."))
    last = logs(sums[-1], series.options.zero_value)
    estimate = combine_imputations(NAME, found, versions[:, -1] - last)
    estimate = replace(estimate, size=float(sums[-1] / length), year=series.last_year)
    return estimate.with_notices(*notices)


def running_sums(counts: Floats, length: int) -> Floats:
    return np.asarray(sliding_window_view(counts, length, axis=-1).sum(axis=-1))


def fit(log_sums: Floats, options: Settings) -> MomentFit:
    """`log_sums` may hold a row for each series of a batch."""
    span, length = log_sums.shape[-1] - 1, options.sum_length
    mu = (log_sums[..., -1] - log_sums[..., 0]) / span
    sigma2 = _process_variance(lag_variances(log_sums), options)
    return MomentFit(mu, sigma2, running_sum_df(span + length, length), span)


def running_sum_df(years: int, length: int) -> float:
    return 0.333 + 0.212 * years - 0.387 * length


def fewest_years(length: int) -> int:
    """Enough for two ratios at the longest lag, and for half a degree of freedom."""
    years = max(FEWEST_COUNTS, length + int(LAGS[-1]) + 1)
    while running_sum_df(years, length) < 0.5:
        years += 1
    return years


def lag_variances(log_sums: Floats) -> Floats:
    """V(τ), the variance of log ratios τ years apart, with a row for each of `LAGS`."""
    ratios = (log_sums[..., lag:] - log_sums[..., :-lag] for lag in LAGS)
    return np.array([np.var(each, axis=-1, ddof=1) for each in ratios])


def _process_variance(variances: Floats, options: Settings) -> Floats:
    if options.sum_variance == "two-point":
        return np.asarray((variances[-1] - variances[0]) / (LAGS[-1] - LAGS[0]))
    return np.asarray(np.polyfit(LAGS, variances, 1)[0])


def _require_enough(series: Series, length: int, other_method: Remedy) -> None:
    gaps = series.years[np.isnan(series.counts)]
    if gaps.size:
        raise InputError(
            f"The running sum needs a count in every year, and {series.name} has none in "
            f"{phrases.year_list(gaps)}. Use another method, or years without gaps.",
            other_method,
        )
    if len(series.counts) < (needed := fewest_years(length)):
        raise InputError(
            f"A running sum of {length} needs at least {needed} years of counts, and "
            f"{series.name} has {len(series.counts)}. Use another method, or more years.",
            other_method,
        )


def _empty_sum_notices(
    series: Series, sums: Floats, length: int, other_method: Remedy
) -> list[Notice]:
    ends = series.years[length - 1 :][sums == 0]
    if not ends.size:
        return []
    opening = f"The {length}-year sums that end in {phrases.year_list(ends)} are zero"
    if value := series.options.zero_value:
        return [Notice(f"{opening}, and are replaced by {value:g}.")]
    raise InputError(
        f"{opening}, and a zero has no log. Replace zeros by a small value, or use another method.",
        replace_zeros_remedy(series),
        other_method,
    )
