"""Would another method tell another story?"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.comparison import Comparison, RateRow, rate_range, rate_table
from metapva_engine.analyses.overview import project_series, series_table
from metapva_engine.arrays import Floats
from metapva_engine.data.corrections import corrected
from metapva_engine.data.counts import CountTable
from metapva_engine.data.generation import generation_time, return_shares
from metapva_engine.data.series import Series
from metapva_engine.data.zeros import logs
from metapva_engine.estimation import leslie, other_trends
from metapva_engine.estimation.estimators.table import ESTIMATORS
from metapva_engine.estimation.filled import as_counts_notices
from metapva_engine.estimation.growth import estimate_growth
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.estimation.other_trends import RECENT_BROODS, Slope
from metapva_engine.findings import Summary
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import report_progress
from metapva_engine.project.project import Project

RECENT = f"Last {RECENT_BROODS} broods"


def compare_methods(project: Project) -> Comparison:
    series, options = project_series(project), project.estimate
    chosen = estimate_growth(series, options)
    rows = [_estimator_row(series, replace(options, method=method)) for method in ESTIMATORS]
    as_counts = replace(series, filling=None)
    table, seed = series_table(project), project.randomness.seed
    for name, trust, find in _other_trends(table, as_counts, options, seed):
        report_progress()
        try:
            rows.append(RateRow.of_slope(name, trust, find(), options.level))
        except InputError as error:
            rows.append(RateRow(name, str(error)))
    found = tuple(rows)
    title = f"λ by each method: {series.describe()}"
    rates = rate_table(title, ("Method", "When to trust it"), found, options.level)
    reference = (f"In use: {chosen.method}", chosen.growth_rate)
    notices = as_counts_notices(series, "The rows from REML on")
    notices += _brood_notices(series_table(project), as_counts)
    summary = replace(_summary(found), notices=notices)
    return Comparison(title, summary, rates, found, options.level, reference)


def _estimator_row(series: Series, options: EstimateOptions) -> RateRow:
    name = options.estimator.name
    try:
        estimate = estimate_growth(series, options)
    except InputError as error:
        return RateRow(name, str(error))
    if estimate.method != name:
        return RateRow(name, f"Too few counts, or none that vary; {estimate.method} stands in.")
    return RateRow.of_estimate(name, options.estimator.trust, estimate, options.level)


def _other_trends(
    table: CountTable, series: Series, options: EstimateOptions, seed: int
) -> list[tuple[str, str, Callable[[], Slope]]]:
    trends: list[tuple[str, str, Callable[[], Slope]]] = [
        (
            "State-space, REML",
            "In long series; too sure in short ones",
            partial(other_trends.reml_slope, series),
        ),
        (
            "Regression on year",
            "Slope only: its interval is too narrow",
            partial(other_trends.regression_slope, series),
        ),
        (
            "Trimmed running sum",
            "With freak years; its interval is rough",
            partial(other_trends.trimmed_slope, series, options),
        ),
    ]
    if return_shares(table, series.options) is not None:
        recruits = partial(_recruit_slope, table, series)
        trends += [
            ("Recruits per spawner", "With accurate counts and ages", recruits),
            (
                RECENT,
                "Geometric mean, for recent years only",
                partial(recruits, last=RECENT_BROODS),
            ),
            (
                leslie.NAME,
                "With accurate counts; errors inflate λ",
                partial(_leslie_slope, table, series, seed),
            ),
        ]
    return trends


def returns_by_age(table: CountTable, series: Series) -> tuple[Floats, Floats]:
    """Each year's returning young, and their shares at each age. Ages must be known."""
    options = series.options
    members = table.select(sites=series.sites, years=(series.first_year, series.last_year))
    returns = series.counts
    if options.hatchery_effectiveness:
        # Only wild fish are the young of those that spawned here.
        wild = corrected(members, replace(options, hatchery_effectiveness=0.0))
        returns = wild.counts.sum(axis=0)
    return returns, _yearly_shares(table, members, series)


def _recruit_slope(table: CountTable, series: Series, last: int | None = None) -> Slope:
    options = series.options
    recruits = other_trends.brood_recruits(*returns_by_age(table, series))
    log_ratios = logs(recruits, options.zero_value) - logs(series.counts, options.zero_value)
    return other_trends.recruit_slope(log_ratios, generation_time(table, options), last=last)


def _brood_notices(table: CountTable, series: Series) -> tuple[Notice, ...]:
    """The last years' young have not all returned, so these rows cover other years."""
    if return_shares(table, series.options) is None:
        return ()
    recruits = other_trends.brood_recruits(*returns_by_age(table, series))
    years = series.years[np.isfinite(recruits + series.counts)].tolist()
    if len(years) < other_trends.FEWEST_BROODS:
        return ()
    text = f"The methods that need ages use only the broods of {phrases.year_list(years)}."
    if len(years) >= RECENT_BROODS:
        recent = phrases.year_list(year for year in years if year > years[-1] - RECENT_BROODS)
        text += f" “{RECENT}” covers just {recent}, so it is left out of the range above."
    return (Notice(text, "note"),)


def _leslie_slope(table: CountTable, series: Series, seed: int) -> Slope:
    spawners = np.where(series.counts == 0, series.options.zero_value or 0.0, series.counts)
    return leslie.leslie_slope(leslie.brood_table(spawners, *returns_by_age(table, series)), seed)


def _yearly_shares(table: CountTable, members: CountTable, series: Series) -> Floats:
    """Each year's ages over the aged sites; a year without any takes the usual shares."""
    usual = return_shares(table, series.options)
    assert usual is not None
    assert members.age_shares is not None
    fish = np.nansum(members.age_shares * members.counts[..., None], axis=0)
    fish[~fish.any(axis=1)] = usual
    return np.asarray(fish / fish.sum(axis=1, keepdims=True))


def _summary(rows: tuple[RateRow, ...]) -> Summary:
    rows = tuple(row for row in rows if row.name != RECENT)
    rates = [row.rate.value for row in rows if row.rate]
    sides = {int(np.sign(round(rate - 1, 9))) for rate in rates}
    if len(sides) > 1:
        verdict = "They differ on whether that is growth or decline."
    else:
        verdict = f"All lean to {('no change', 'growth', 'decline')[sides.pop()]}."
    span = rate_range(rows)
    return Summary(f"{phrases.counted(len(rates), 'method')} put λ at {span}. {verdict}", span)
