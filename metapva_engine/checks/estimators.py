"""Every estimator tried on series from a known truth (Holmes & Semmens 2004, fig. 23.3)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from metapva_engine.arrays import Flags, Floats, tail_probabilities
from metapva_engine.checks.best_fits import best_fits
from metapva_engine.checks.truths import Event, TrueValues, Truth, with_counting_error
from metapva_engine.data.series import Series
from metapva_engine.data.zeros import logs
from metapva_engine.estimation import leslie, other_trends
from metapva_engine.estimation.estimate import NEGLIGIBLE_VARIANCE, even_uniforms
from metapva_engine.estimation.estimators import dennis
from metapva_engine.estimation.estimators.table import ESTIMATORS
from metapva_engine.estimation.growth import draw_batch, estimate_batch
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.estimation.other_trends import RECENT_BROODS, Slope
from metapva_engine.notices import InputError
from metapva_engine.progress import report_progress
from metapva_engine.risk import passage

MORE_YEARS = (0, 10, 20, 40)
SERIES_AT_ONCE = 100
RISK_DRAWS = 400
LESLIE_PATHS = 200
FEWEST_FOR_REML = 6
SERIES = 205
MU, SIGMA2, RISK = range(3)


@dataclass(frozen=True)
class Trial:
    """`counted` says which of the years have a count. Years that are added to it all have one."""

    truth: Truth
    counted: Flags
    error_variance: float
    event: Event
    options: EstimateOptions
    reml: bool

    @property
    def lengths(self) -> tuple[int, ...]:
        return tuple(len(self.counted) + more for more in MORE_YEARS)


@dataclass(frozen=True)
class Answers:
    """What one estimator said. `values` is series by (μ, σ², risk) by (estimate, lower, upper).

    It is NaN for what the estimator does not give, and throughout for a series that it refused.
    """

    values: Floats
    reasons: frozenset[str] = frozenset()

    @property
    def refused(self) -> int:
        return int(np.isnan(self.values[:, MU, 0]).sum())

    def joined(self, other: "Answers") -> "Answers":
        return Answers(np.concatenate([self.values, other.values]), self.reasons | other.reasons)


@dataclass(frozen=True)
class Tried:
    """The answers of each named estimator, on series of one length."""

    years: int
    truth: TrueValues
    answers: dict[str, Answers]

    def joined(self, other: "Tried") -> "Tried":
        answers = {name: each.joined(other.answers[name]) for name, each in self.answers.items()}
        return replace(self, answers=answers)


def run_trial(trial: Trial, replicates: int, seed: int) -> Iterator[tuple[Tried, ...]]:
    """Results so far, for each of the trial's lengths. The other trends get only the first."""
    truths = trial.truth.values(trial.lengths, trial.event, seed)
    so_far: tuple[Tried, ...] = ()
    for first in range(0, replicates, SERIES_AT_ONCE):
        report_progress(first / replicates)
        key, count = (seed, SERIES, first), min(SERIES_AT_ONCE, replicates - first)
        rng, ages = np.random.default_rng(key), None
        if trial.truth.salmon:
            sizes, ages = trial.truth.salmon.log_returns(count, trial.lengths[-1], key)
        else:
            sizes = trial.truth.log_sizes(count, trial.lengths[-1], key)
        counts = with_counting_error(sizes, trial.error_variance, rng)
        counts[:, np.flatnonzero(~trial.counted)] = np.nan
        uniforms = even_uniforms(RISK_DRAWS, 4, rng)
        new = tuple(
            Tried(years, truth, _estimator_answers(counts[:, :years], trial, uniforms))
            for years, truth in zip(trial.lengths, truths, strict=True)
        )
        new[0].answers.update(_trend_answers(counts[:, : trial.lengths[0]], ages, trial))
        so_far = tuple(map(Tried.joined, so_far, new)) if so_far else new
        yield so_far


def answers_of(counts: Floats, options: EstimateOptions, event: Event, uniforms: Floats) -> Answers:
    """One estimator's, with the limits of risk taken over parameters drawn from the `uniforms`."""
    values, reasons = np.full((len(counts), 3, 3), np.nan), set()
    rows = np.flatnonzero(~(counts == 0).any(axis=1))
    if len(rows) < len(counts):
        reasons.add("The population died out while it was being counted.")
    if not rows.size:
        return Answers(values, frozenset(reasons))
    try:
        found = estimate_batch(counts[rows], options)
    except InputError as error:
        return Answers(values, frozenset({str(error)}))
    values[rows, MU] = np.column_stack([found.mu, found.mu_limits])
    values[rows, SIGMA2] = np.column_stack([found.sigma2, found.sigma2_limits])
    if (found.sigma2 <= 0).any():
        reasons.add("The estimate of σ² was negative or zero.")
    if np.isnan(found.sigma2).any():
        reasons.add("The method refused these counts.")
    values[rows[~(found.sigma2 > 0)]] = np.nan
    if (rows := rows[found.sigma2 > 0]).size:
        report_progress()
        mu, sigma2 = values[rows, MU, :1], values[rows, SIGMA2, :1]
        risk = partial(passage.probability_within, distance=event.distance, years=event.horizon)
        drawn = risk(*draw_batch(counts[rows], options, uniforms))
        limits = np.quantile(drawn, tail_probabilities(options.level), axis=1)
        values[rows, RISK] = np.column_stack([risk(mu, sigma2), *limits])
    return Answers(values, frozenset(reasons))


def _estimator_answers(counts: Floats, trial: Trial, uniforms: Floats) -> dict[str, Answers]:
    return {
        each.name: answers_of(counts, replace(trial.options, method=method), trial.event, uniforms)
        for method, each in ESTIMATORS.items()
    }


def _trend_answers(counts: Floats, ages: Floats | None, trial: Trial) -> dict[str, Answers]:
    series, level = [Series(row) for row in counts], trial.options.level
    trends: dict[str, Callable[[int], Slope]] = {}
    if trial.reml:
        trends["State-space, REML"] = _reml_slopes(counts)
    trends["Regression on year"] = lambda row: other_trends.regression_slope(series[row])
    trends["Trimmed running sum"] = lambda row: other_trends.trimmed_slope(
        series[row], trial.options
    )
    if ages is not None and (salmon := trial.truth.salmon):
        by_recruits = partial(_by_recruits, counts, ages, salmon.generation)
        trends["Recruits per spawner"] = by_recruits
        trends[f"Last {RECENT_BROODS} broods"] = partial(by_recruits, last=RECENT_BROODS)
        trends[leslie.NAME] = partial(_by_leslie, counts, ages)
    return {name: _slope_answers(find, len(counts), level) for name, find in trends.items()}


def _reml_slopes(counts: Floats) -> Callable[[int], Slope]:
    """By row. A series that does not suit the batch is searched for alone, or refused."""
    years = np.flatnonzero(np.isfinite(counts[0]))
    log_counts, batched = logs(counts[:, years], None), {}
    if len(years) >= FEWEST_FOR_REML:
        rows = np.flatnonzero(dennis.fit(log_counts, years).sigma2 > NEGLIGIBLE_VARIANCE)
        found = best_fits(log_counts[rows], years, restricted=True)
        fits = np.column_stack([found.mu, found.standard_error, found.sigma2]).tolist()
        batched = {
            row: Slope(mu, error, len(years) - 2, sigma2)
            for row, (mu, error, sigma2) in zip(rows.tolist(), fits, strict=True)
        }
    return lambda row: batched.get(row) or other_trends.reml_slope(Series(counts[row]))


def _by_recruits(
    counts: Floats, ages: Floats, generation: float, row: int, last: int | None = None
) -> Slope:
    recruits = other_trends.brood_recruits(counts[row], ages[row, : counts.shape[1]])
    log_ratios = logs(recruits, None) - logs(counts[row], None)
    return other_trends.recruit_slope(log_ratios, generation, last=last)


def _by_leslie(counts: Floats, ages: Floats, row: int) -> Slope:
    broods = leslie.brood_table(counts[row], counts[row], ages[row, : counts.shape[1]])
    return leslie.leslie_slope(broods, row, LESLIE_PATHS)


def _slope_answers(find: Callable[[int], Slope], count: int, level: float) -> Answers:
    values = np.full((count, 3, 3), np.nan)
    reasons: set[str] = set()
    for row in range(count):
        report_progress()
        try:
            slope = find(row)
        except InputError as error:
            # One example stands for the rest, which differ only in their figures.
            reasons = reasons or {str(error)}
            continue
        values[row, MU] = slope.mu, *(slope.interval(level) or (np.nan, np.nan))
        values[row, SIGMA2, 0] = np.nan if slope.sigma2 is None else slope.sigma2
    return Answers(values, frozenset(reasons))
