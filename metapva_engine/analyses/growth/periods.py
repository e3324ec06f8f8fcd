"""Does the trend depend on the years chosen, and has it changed?"""

import math
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.trend import Trend, limit_titles
from metapva_engine.analyses.overview import project_series, series_table
from metapva_engine.data.adjustments import adjusted
from metapva_engine.data.generation import generation_time
from metapva_engine.data.series import Series
from metapva_engine.estimation.change import Change, change_of_trend
from metapva_engine.estimation.estimate import GrowthEstimate
from metapva_engine.estimation.growth import estimate_growth
from metapva_engine.estimation.trend_options import SHORTEST_WINDOW, Anchor
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.progress import report_progress
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Band, Curve

GENERATIONS = 3
USUAL_WINDOW = 15
SHORTEST_GROWING_WINDOW = 10
MOST_WINDOWS = 100
CLEAR_P_VALUE = 0.05
# A step of this many times the usual yearly change is worth naming.
LARGE_STEP = 3.0
PICKING = "A year picked by eye from the counts overstates a change."

Span = tuple[int, int]


@dataclass(frozen=True)
class Periods:
    """`moving` is λ by last year; `growing` is λ by the year at its free end. NaN is no estimate.

    `halves` are the trends before and since `change_year`. There are none, and the summary says
    why, if they cannot be compared.
    """

    summary: Summary
    table: Table
    series: Series
    window: int
    is_three_generations: bool
    moving: Curve
    anchor: Anchor
    growing: Curve
    change_year: int
    halves: tuple[Trend, ...]


def analyse_periods(project: Project) -> Periods:
    series, options = project_series(project), project.trends
    # What cannot be estimated over all the years fails here, with the headline's own message.
    estimate_growth(series, project.estimate)
    first, last = series.first_year, series.last_year
    window, is_three_generations = _window(project, series)
    spans = {end: (end - window + 1, end) for end in range(first + window - 1, last + 1)}
    failures: dict[Span, str] = {}
    moving = _curve(project, series, spans, failures)
    growing = _curve(project, series, _growing_spans(project, series), failures)
    year = (first + last + 1) // 2 if options.change_year is None else options.change_year
    summary, table, halves = _compare_periods(project, series, year)
    notices = (*summary.notices, *_window_notices(project, series, window, failures))
    return Periods(
        summary=replace(summary, notices=notices),
        table=table,
        series=series,
        window=window,
        is_three_generations=is_three_generations,
        moving=moving,
        anchor=options.anchor,
        growing=growing,
        change_year=year,
        halves=halves,
    )


def _period_trend(project: Project, series: Series, span: Span) -> Trend:
    """From the same sites in fewer years, with the hatchery correction of those years."""
    counts = series.counts[span[0] - series.first_year : span[1] - series.first_year + 1]
    part = replace(series, counts=counts, first_year=span[0]).trimmed()
    if series.options.hatchery_effectiveness and np.isfinite(counts).any():
        part = adjusted(part, series_table(project))
    return Trend(part, estimate_growth(part, project.estimate), project.estimate.level)


def _growing_spans(project: Project, series: Series) -> dict[int, Span]:
    first, last = series.first_year, series.last_year
    shortest = min(max(SHORTEST_GROWING_WINDOW, _fewest_years(project)), len(series.counts))
    if project.trends.anchor == "first-year":
        return {end: (first, end) for end in range(first + shortest - 1, last + 1)}
    return {start: (start, last) for start in range(first, last - shortest + 2)}


def _fewest_years(project: Project) -> int:
    return max(SHORTEST_WINDOW, project.estimate.estimator.fewest_counts(project.estimate))


def _window(project: Project, series: Series) -> tuple[int, bool]:
    """The years in the moving window, and whether they are three generations."""
    if project.trends.window is not None:
        return project.trends.window, False
    fewest = _fewest_years(project)
    try:
        years = round(GENERATIONS * generation_time(project.counts, project.series))
    except InputError:
        return max(min(USUAL_WINDOW, len(series.counts) * 2 // 3), fewest), False
    return max(years, fewest), years >= fewest


def _curve(
    project: Project, series: Series, spans: dict[int, Span], failures: dict[Span, str]
) -> Curve:
    """Adds to `failures` each span that has no estimate, with the reason."""
    years, level = list(spans), project.estimate.level
    if len(years) > MOST_WINDOWS:
        years = [years[round(at)] for at in np.linspace(0, len(years) - 1, MOST_WINDOWS)]
    values = np.full((len(years), 3), np.nan)
    for row, year in enumerate(years):
        report_progress()
        try:
            found = _period_trend(project, series, spans[year]).estimate
        except InputError as error:
            failures[spans[year]] = str(error)
        else:
            values[row] = (found.growth_rate, *(found.growth_rate_interval(level) or [np.nan] * 2))
    return Curve(np.array(years, float), values[:, 0], (Band(level, values[:, 1], values[:, 2]),))


def _window_notices(
    project: Project, series: Series, window: int, failures: dict[Span, str]
) -> list[Notice]:
    notices, length = [], len(series.counts)
    if window > length:
        shorter = max(length * 2 // 3, _fewest_years(project))
        remedy = Remedy(f"Use {shorter} years", replace(project.trends, window=shorter))
        text = f"A moving window of {window} years does not fit in {length} years of counts."
        notices.append(Notice(text, remedies=(remedy,) * (shorter <= length)))
    if failures:
        details = tuple(f"{phrases.year_span(*span)}: {why}" for span, why in failures.items())
        text = f"There is no estimate for {phrases.counted(len(failures), 'window')}."
        notices.append(Notice(text, "note", details))
    return notices


def _compare_periods(
    project: Project, series: Series, year: int
) -> tuple[Summary, Table, tuple[Trend, ...]]:
    level = project.estimate.level
    titles = ("λ", *limit_titles(level))
    columns = (Column("Period"), *(Column(title, phrases.rate) for title in titles))
    table = Table(f"Before and since {year}", columns, ())
    spans = ((series.first_year, year - 1), (year, series.last_year))
    try:
        _require_inside(project, series, year)
        halves = tuple(_period_trend(project, series, span) for span in spans)
        earlier, later = (each.estimate for each in halves)
        change = change_of_trend(earlier, later)
    except InputError as error:
        notice = Notice(f"A change in {year} cannot be tested. {error}", remedies=error.remedies)
        return Summary("", notices=(notice,)), table, ()
    rows: list[tuple[Cell, ...]] = [
        (phrases.year_span(*span), each.growth_rate, *(each.growth_rate_interval(level) or ()))
        for span, each in zip(spans, (earlier, later), strict=True)
    ]
    logs = (change.difference.mu, *(change.difference.interval(level) or (math.nan,) * 2))
    rows.append(("Later ÷ earlier", *np.exp(np.minimum(logs, 700)).tolist()))
    test = (
        f"Welch's t = {phrases.number(change.statistic)}, {change.difference.df:.1f} degrees of "
        f"freedom, p = {change.p_value:.2g}."
    )
    summary = _change_summary(earlier, later, change, year)
    summary = replace(summary, sentence=summary.sentence + _step_between(series, halves))
    return summary, replace(table, rows=tuple(rows), note=f"{test} {PICKING}"), halves


def _step_between(series: Series, halves: tuple[Trend, ...]) -> str:
    """The step from one period to the other is in neither, and may be the whole story."""
    before, after = (each.series for each in halves)
    if before is None or after is None or not before.counts[-1] > 0:
        return ""
    start, end = float(before.counts[-1]), float(after.counts[0])
    changes = np.abs(np.diff(np.log(series.counts[series.counts > 0])))
    if end and abs(math.log(end / start)) < max(LARGE_STEP * float(np.median(changes)), 0.2):
        return ""
    return (
        f" But from {before.last_year} to {after.first_year}, a step that is in neither period, "
        f"the count went from {phrases.number(start)} to {phrases.number(end)} "
        f"({phrases.change(end / start - 1)})."
    )


def _require_inside(project: Project, series: Series, year: int) -> None:
    if not series.first_year < year <= series.last_year:
        raise InputError(
            f"Choose a year within {phrases.year_span(series.first_year + 1, series.last_year)}.",
            Remedy("Use the middle year", replace(project.trends, change_year=None)),
        )


def _change_summary(
    earlier: GrowthEstimate, later: GrowthEstimate, change: Change, year: int
) -> Summary:
    rates = (
        f"λ was {phrases.rate(earlier.growth_rate)} before {year} and "
        f"{phrases.rate(later.growth_rate)} since"
    )
    if change.p_value < CLEAR_P_VALUE:
        verdict = f"a clear change for the {'better' if change.statistic > 0 else 'worse'}"
    else:
        verdict = "a difference that chance could explain"
    notices = tuple(
        replace(notice, text=f"{side} {year}: {notice.text}")
        for side, each in (("Before", earlier), ("Since", later))
        for notice in each.notices
    )
    return Summary(f"{rates}: {verdict}.", verdict, notices=notices)
