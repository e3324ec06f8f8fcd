"""The first half of a series set against its second (NWFSC 2004, figs. 19–21)."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from metapva_engine import phrases
from metapva_engine.arrays import Floats, Interval, tail_probabilities
from metapva_engine.data.series import Series
from metapva_engine.data.zeros import logs
from metapva_engine.estimation.change import Change, change_of_trend
from metapva_engine.estimation.estimate import Draws, GrowthEstimate
from metapva_engine.estimation.estimators.running_sum import running_sums
from metapva_engine.estimation.growth import estimate_growth
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.estimation.posterior import FEWEST_COUNTS
from metapva_engine.estimation.state_space.panel import Panel
from metapva_engine.estimation.state_space.synchrony import effective_number, raw_correlations
from metapva_engine.notices import InputError
from metapva_engine.progress import report_progress
from metapva_engine.risk.outlooks.continuing import Continuing
from metapva_engine.risk.outlooks.outlook import Outlook

AVERAGED_COUNTS = 4
FORECASTS = 1000
PERIOD_YEARS, PERIOD_STEP = 15, 5
MOST_CORRELATED = 200
LEAST_REAL_SHARE = 0.1


@dataclass(frozen=True)
class Hindcast:
    """The arrays run over the years of the second half, which opens in `split`.

    `fallen` is 1 from the year when a decline is seen, and `predicted` is the chance of that.
    `formula` is the diffusion's chance that the true size has fallen so far. `rank` is the share
    of forecasts that sank lower than the counts did, and is uniform if the forecasts are sound.
    """

    series: Series
    split: int
    first: GrowthEstimate
    second: GrowthEstimate
    change: Change
    fallen: Floats
    predicted: Floats
    formula: Floats
    rank: float


def hindcast(
    series: Series,
    options: EstimateOptions,
    decline: float,
    rng: np.random.Generator,
    outlook: type[Outlook] = Continuing,
) -> Hindcast:
    """It predicts the counts themselves, so any correction for hatchery parents is set aside."""
    series = replace(series, mu_correction=0.0, living_size=None).trimmed()
    split = series.first_year + (len(series.counts) + 1) // 2
    first = _estimate(series, series.first_year, split - 1, options)
    second = _estimate(series, split, series.last_year, options)
    change = change_of_trend(first, second)
    if not first.size or first.year is None:
        raise InputError("The first half ends at zero, so there is no decline to predict.")
    seen, draws = outlook.starting_from(first, first.draws(FORECASTS, rng))
    later = series.counts[series.years >= split] / (seen.size or first.size)
    ahead = np.arange(split, series.last_year + 1) - first.year
    forecasts = _forecasts(seen, draws, outlook, int(ahead[-1]), rng)[:, ahead - 1]
    lows = _lows(np.vstack([later, forecasts]))
    fallen, predicted = (lows[0] <= 1 - decline) * 1.0, np.mean(lows[1:] <= 1 - decline, axis=0)
    rank = float(np.mean(lows[1:, -1] < lows[0, -1]))
    formula = outlook.at_estimate(first).within(-math.log1p(-decline), ahead)
    return Hindcast(series, split, first, second, change, fallen, predicted, formula, rank)


def changes_by_period(series: Series, options: EstimateOptions) -> dict[int, float]:
    """For round years, the t statistic of the change from the period before to the one after."""
    found = {}
    for year in range(series.first_year + PERIOD_YEARS, series.last_year - PERIOD_YEARS + 2):
        if year % PERIOD_STEP:
            continue
        try:
            before = _estimate(series, year - PERIOD_YEARS, year - 1, options)
            after = _estimate(series, year, year + PERIOD_YEARS - 1, options)
            found[year] = change_of_trend(before, after).statistic
        except InputError:
            # The plot of periods says how many series each of its points rests on.
            continue
    return found


def shared_variation(sites: list[Series]) -> float:
    """The mean correlation of the sites' real changes; 0 where it cannot be measured.

    Counting error dilutes that of yearly changes, but has little say in a decline over years.
    """
    sites = sites[:: math.ceil(len(sites) / MOST_CORRELATED)]
    first, last = min(each.first_year for each in sites), max(each.last_year for each in sites)
    table = np.full((len(sites), last - first + 1), np.nan)
    for row, each in zip(table, sites, strict=True):
        row[each.years - first] = logs(each.counts, each.options.zero_value)
    names = tuple(each.name for each in sites)
    pairs = raw_correlations(Panel(table, names, first, names))[np.triu_indices(len(sites), 1)]
    if not np.isfinite(pairs).any():
        return 0.0
    return float(np.clip(np.nanmean(pairs) / _real_share(table), 0, 1))


def independent_outcomes(count: int, correlation: float) -> float:
    """What so many yeses and noes are worth, if the changes behind them have this correlation."""
    # Sheppard's formula for even odds, at which they are most alike.
    return effective_number(count, 2 / math.pi * math.asin(correlation))


def exact_share_limits(share: float, trials: float, level: float) -> Interval:
    """Clopper and Pearson's interval, which holds for one trial. `trials` may be a fraction."""
    hits, misses = share * trials, (1 - share) * trials
    lower, upper = tail_probabilities(level)
    return Interval(
        float(special.betaincinv(hits, misses + 1, lower)) if share > 0 else 0.0,
        float(special.betaincinv(hits + 1, misses, upper)) if share < 1 else 1.0,
    )


def _estimate(series: Series, first: int, last: int, options: EstimateOptions) -> GrowthEstimate:
    report_progress()
    counts = series.counts[first - series.first_year : last - series.first_year + 1]
    usable = int(np.isfinite(logs(counts, series.options.zero_value)).sum())
    if usable < FEWEST_COUNTS:
        raise InputError(
            f"{phrases.year_span(first, last)} has {phrases.counted(usable, 'usable count')}, "
            f"and each half needs {FEWEST_COUNTS}."
        )
    return estimate_growth(replace(series, counts=counts, first_year=first), options)


def _forecasts(
    estimate: GrowthEstimate,
    draws: Draws,
    outlook: type[Outlook],
    years: int,
    rng: np.random.Generator,
) -> Floats:
    """Counts as shares of today's size, with uncertain parameters and with counting error."""
    outlooks = outlook.at_draws(estimate, draws)
    changes = outlooks.paths(np.arange(1.0, years + 1), 1, rng)[:, 0]
    walks, slips = changes + draws.log_size_error, rng.standard_normal(changes.shape)
    return np.asarray(
        np.exp(np.minimum(walks + np.sqrt(outlooks.error_variance(estimate)) * slips, 600)).T
    )


def _lows(counts: Floats) -> Floats:
    """By each year, the lowest running mean so far. Row 0 sets the gaps."""
    counted = np.flatnonzero(np.isfinite(counts[0]))
    means = np.full(counts.shape, np.inf)
    sums = running_sums(counts[:, counted], AVERAGED_COUNTS)
    means[:, counted[AVERAGED_COUNTS - 1 :]] = sums / AVERAGED_COUNTS
    return np.minimum.accumulate(means, axis=1)


def _real_share(log_counts: Floats) -> float:
    """Of the variance of yearly changes. An error raises one change and lowers the next."""
    links = []
    for changes in np.diff(log_counts[:, np.isfinite(log_counts).any(axis=0)]):
        if np.isfinite(changes[1:] + changes[:-1]).any() and (variance := np.nanvar(changes)) > 0:
            offsets = changes - np.nanmean(changes)
            links.append(np.nanmean(offsets[1:] * offsets[:-1]) / variance)
    return float(np.clip(1 + 2 * np.mean(links), LEAST_REAL_SHARE, 1)) if links else 1.0
