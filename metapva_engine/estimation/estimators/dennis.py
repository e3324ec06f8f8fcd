"""The estimator of Dennis et al. (1991): all change between counts is real change."""

from dataclasses import replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats, Integers
from metapva_engine.data.series import Series, versions_of
from metapva_engine.data.zeros import logs, replace_zeros_remedy, zero_rule_notices
from metapva_engine.estimation.estimate import GrowthEstimate, MomentFit
from metapva_engine.estimation.estimators.estimator import (
    MomentEstimator,
    Settings,
)
from metapva_engine.estimation.imputation import combine_imputations
from metapva_engine.notices import InputError, Notice, Remedy

NAME = "Dennis"
FEWEST_COUNTS = 3
LONGEST_SHORT_SERIES = 10


class Dennis(MomentEstimator):
    key, name, phrase = "dennis", NAME, NAME
    advice = "Suits accurate counts, with or without gaps. Counting error inflates its σ² and risk."
    trust = "With accurate counts; errors inflate σ²"
    assumes = "Counts are exact"
    credit = "the method of Dennis et al. (1991)"
    takes_counts_as_exact = True

    def estimate(self, series: Series, settings: Settings) -> GrowthEstimate:
        return estimate_dennis(series)

    def methods_text(self, series: Series, settings: Settings) -> str:
        return (
            "Both were estimated from the log ratios of successive counts, which takes the counts "
            "as exact (Dennis et al. 1991). Intervals are t for μ and χ² for σ²."
        ) + self._imputation_text(series)

    def moments(self, counts: Floats, years: Integers, settings: Settings) -> MomentFit:
        return fit(np.log(counts), years)

    def precision(self, years: int, settings: Settings) -> tuple[float, float]:
        return years - 2.0, years - 1


def estimate_dennis(series: Series) -> GrowthEstimate:
    versions, years = usable_logs(series)
    if len(years) < FEWEST_COUNTS:
        raise _too_few(series, len(years))
    last = logs(series.counts[years[-1] - series.first_year], series.options.zero_value)
    estimate = combine_imputations(NAME, fit(versions, years), versions[:, -1] - last)
    estimate = replace(estimate, size=float(series.counts[-1]), year=series.last_year)
    return estimate.with_notices(*zero_rule_notices(series), *short_series_notices(len(years)))


def usable_logs(series: Series) -> tuple[Floats, Integers]:
    """The log counts, in a row for each version of the series, and their years."""
    versions = logs(versions_of(series), series.options.zero_value)
    usable = np.isfinite(versions[0])
    return versions[:, usable], series.years[usable]


def fit(log_counts: Floats, years: Integers) -> MomentFit:
    """`log_counts` has no blanks, and may hold a row for each series of a batch."""
    changes, waits = np.diff(log_counts), np.diff(years)
    span, df = float(waits.sum()), len(waits) - 1
    mu = changes.sum(axis=-1) / span
    sigma2 = np.sum((changes - mu[..., None] * waits) ** 2 / waits, axis=-1) / df
    return MomentFit(mu, sigma2, df, span)


def short_series_notices(used: int) -> tuple[Notice, ...]:
    if used > LONGEST_SHORT_SERIES:
        return ()
    text = f"This is a short series: {used} counts say little about the long-term trend or risk."
    return (Notice(text),)


def _too_few(series: Series, used: int) -> InputError:
    remedies = [Remedy("Choose other years or sites", place="data")]
    if used and np.isfinite(series.counts).sum() >= FEWEST_COUNTS:
        remedies.append(replace_zeros_remedy(series))
    return InputError(
        f"{series.subject} has {phrases.counted(used, 'count')} above zero in "
        f"{phrases.year_span(series.first_year, series.last_year)}, and a trend needs at least "
        f"{FEWEST_COUNTS}. Choose more years or other sites.",
        *remedies,
    )
