"""The five-year geometric means and 15-year trends that salmon status reviews tabulate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.site_trends import site_series, site_zero_notices, with_total
from metapva_engine.analyses.growth.trend import limit_titles
from metapva_engine.analyses.overview import project_series
from metapva_engine.arrays import Floats, Interval, tail_probabilities
from metapva_engine.data.series import Series
from metapva_engine.data.totals import prepared_counts
from metapva_engine.data.zeros import logs
from metapva_engine.estimation.estimators.state_space import smooth_series
from metapva_engine.estimation.mixture import median_and_limits
from metapva_engine.estimation.smoothing import SmoothedStates
from metapva_engine.findings import WORDS_LEVEL, Cell, Column, Summary, Table
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import report_progress
from metapva_engine.project.project import Project

MEAN_YEARS, MOST_MEANS = 5, 5
TREND_YEARS, MOST_TRENDS = 15, 2
# Needed for a mean, and in the first and the last five years of a trend.
FEWEST_COUNTS = 2
MEANS_NOTE = (
    "Multiply and divide a mean by its ×÷ for a {} interval of the true mean, which allows for "
    "counting error and gaps. A mean needs two counts, and its ×÷ a series of five."
)
CHANGES_NOTE = "The limits allow for counting error and gaps. They are for what happened."
TRENDS_NOTE = (
    "The slope of smoothed log counts: what happened in those years, not the long-term μ. It is "
    "blank without two counts in both the first and the last five years, or if counts never vary."
)

Span = tuple[int, int]


@dataclass(frozen=True)
class StatusReview:
    summary: Summary
    means: Table
    changes: Table
    trends: Table


class _Figure(NamedTuple):
    value: float
    reach: float | None


@dataclass(frozen=True)
class _Subject:
    """A site or the total. `reason` says why it has no series."""

    name: str
    series: Series | None
    reason: str = ""

    def logs_in(self, span: Span) -> Floats:
        """The usable log counts."""
        if self.series is None:
            return np.zeros(0)
        values, years = logs(self.series.counts, self.series.options.zero_value), self.series.years
        return values[(years >= span[0]) & (years <= span[1]) & np.isfinite(values)]

    @cached_property
    def states(self) -> SmoothedStates | None:
        report_progress()
        return smooth_series(self.series) if self.series else None

    def log_mean(self, spans: Sequence[Span], signs: Sequence[int], level: float) -> _Figure | None:
        """A sum of the counts' mean logs, with a reach that holds the same sum of true ones."""
        samples = [self.logs_in(span) for span in spans]
        if min(map(len, samples)) < FEWEST_COUNTS:
            return None
        value = float(np.dot(signs, [each.mean() for each in samples]))
        if self.states is None:
            return _Figure(value, None)
        years = self.states.years
        inside = np.array([(years >= first) & (years <= last) for first, last in spans])
        contrast = np.dot(signs, inside / inside.sum(axis=1, keepdims=True))
        limits = self.states.posterior.states(contrast[None]).quantiles(tail_probabilities(level))
        return _Figure(value, float(np.abs(limits - value).max()))


def analyse_status(project: Project) -> StatusReview:
    """Sites use all their years unless years are chosen, since recent ones matter most here."""
    whole = with_total(project)
    table, options = whole.require_counts(), whole.series
    prepared = prepared_counts(table, options)
    surveyed = prepared.years[np.isfinite(prepared.counts).any(axis=0)]
    years = (int(surveyed[0]), int(surveyed[-1]))
    subjects = [_Subject(*each) for each in site_series(table, options)]
    periods, level = _periods(years, MEAN_YEARS, MOST_MEANS), project.estimate.level
    subjects.sort(key=lambda each: not each.logs_in((periods[0][0], years[1])).size)
    sites = len(subjects)
    if sites > 1:
        subjects.insert(0, _total(whole))
    means = _means_table(subjects, periods, options.unit, level)
    first, last = periods[-1]
    latest = [(first - MEAN_YEARS, first - 1), (first, last)]
    changes = _changes_table(subjects, latest, level)
    worded = _changes_table(subjects, latest, WORDS_LEVEL) if sites > 1 else changes
    trends = _trends_table(subjects, _trend_periods(years), level)
    series = [each.series for each in subjects[-sites:] if each.series]
    notices = (*site_zero_notices(series, project.series), *_blank_notices(subjects))
    summary = Summary(_sentence(worded, sites, level), notices=notices)
    return StatusReview(summary, means, changes, trends)


def smoothed_slope(states: SmoothedStates, span: Span, level: float) -> Floats:
    """The least-squares slope of the true log sizes in these years: median, lower and upper."""
    inside = (states.years >= span[0]) & (states.years <= span[1])
    offsets = np.where(inside, states.years - states.years[inside].mean(), 0)
    slope = states.posterior.states(offsets[None] / (offsets @ offsets))
    return np.asarray(slope.quantiles(median_and_limits(level))[0])


def _total(project: Project) -> _Subject:
    try:
        series = project_series(project)
    except InputError as error:
        return _Subject("The total", None, str(error))
    return _Subject(f"Total of {phrases.counted(len(series.sites), 'site')}", series)


def _periods(years: Span, length: int, most: int) -> list[Span]:
    """Back to back, ending at the last year. The first may start before the counts do."""
    ends = range(years[1], years[0] + length - MEAN_YEARS, -length)[:most] or [years[1]]
    return [(end - length + 1, end) for end in reversed(ends)]


def _trend_periods(years: Span) -> list[Span]:
    """Fifteen years of change lie between sixteen counts, as in NOAA's status reviews."""
    return [(first - 1, last) for first, last in _periods(years, TREND_YEARS, MOST_TRENDS)]


def _means_table(subjects: list[_Subject], periods: list[Span], unit: str, level: float) -> Table:
    pairs = ((Column(_title(span)), Column("×÷", _factor_text)) for span in periods)
    columns = (Column("Site"), *(each for pair in pairs for each in pair), Column("Counts used"))
    rows = tuple(_means_row(each, periods, level) for each in subjects)
    note = MEANS_NOTE.format(phrases.percent(level))
    return Table(f"{unit}: five-year geometric means", columns, rows, note)


def _means_row(subject: _Subject, periods: list[Span], level: float) -> tuple[Cell, ...]:
    cells: list[Cell] = []
    for span in periods:
        cells += map(_exp, subject.log_mean([span], [1], level) or (None, None))
    return (subject.name, *cells, ", ".join(str(len(subject.logs_in(span))) for span in periods))


def _changes_table(subjects: list[_Subject], periods: list[Span], level: float) -> Table:
    columns = (
        Column("Site"),
        *(Column(each, _change_text) for each in ("Change", *limit_titles(level))),
    )
    rows = tuple((each.name, *_change_cells(each, periods, level)) for each in subjects)
    return Table(f"From {_title(periods[0])} to {_title(periods[1])}", columns, rows, CHANGES_NOTE)


def _change_cells(subject: _Subject, periods: list[Span], level: float) -> list[Cell]:
    change = subject.log_mean(periods, [-1, 1], level)
    if change is None:
        return [None] * 3
    if change.reach is None:
        return [math.expm1(change.value), None, None]
    return [math.expm1(min(change.value + side * change.reach, 600)) for side in (0, -1, 1)]


def _exp(value: float | None) -> float | None:
    return None if value is None else math.exp(min(value, 600))


def _factor_text(factor: float) -> str:
    return f"{factor:.1f}" if 1.3 <= factor < 10 else phrases.number(factor)


def _change_text(share: float) -> str:
    return f"{share:+,.0%}".replace("-", "−")


def _trends_table(subjects: list[_Subject], periods: list[Span], level: float) -> Table:
    titles = [each for span in periods for each in (_title(span), *limit_titles(level))]
    columns = (Column("Site"), *(Column(each, _slope_text) for each in titles))
    rows = tuple(_trends_row(each, periods, level) for each in subjects)
    return Table("15-year trends: 0.05 is a rise of about 5% a year", columns, rows, TRENDS_NOTE)


def _title(span: Span) -> str:
    return f"{span[0]}–{span[1] % 100:02}"


def _slope_text(slope: float) -> str:
    return f"{round(slope, 3) + 0.0:.3f}".replace("-", "−")


def _trends_row(subject: _Subject, periods: list[Span], level: float) -> tuple[Cell, ...]:
    states = subject.states
    cells: list[Cell] = []
    for first, last in periods:
        ends = ((first, first + MEAN_YEARS - 1), (last - MEAN_YEARS + 1, last))
        if states and all(len(subject.logs_in(span)) >= FEWEST_COUNTS for span in ends):
            cells += smoothed_slope(states, (first, last), level).tolist()
        else:
            cells += [None] * 3
    return (subject.name, *cells)


def _sentence(table: Table, sites: int, level: float) -> str:
    """The last rows of the table of changes are those of the sites."""
    changes = np.array([row[1:] for row in table.rows[-sites:]], dtype=float)
    known, opening = int(np.isfinite(changes[:, 0]).sum()), f"{table.title} the geometric mean"
    if not known:
        return "No site has enough counts to compare the last two five-year periods."
    if sites == 1:
        change, low, high = changes[0].tolist()
        limits = None if math.isnan(low) else Interval(low, high)
        verb, reach = (
            "fell" if change < 0 else "rose",
            phrases.interval(limits, level, _change_text),
        )
        return f"{opening} {verb} by {abs(change):,.0%} ({reach})."
    fell, _, clearly = (changes < 0).sum(axis=0).tolist()
    sentence = f"{opening} fell at {fell:,} of {phrases.counted(known, 'site')}"
    return sentence + f", and clearly so at {clearly or 'none'}" * bool(fell) + "."


def _blank_notices(subjects: list[_Subject]) -> tuple[Notice, ...]:
    details = tuple(f"{each.name}: {each.reason}" for each in subjects if each.series is None)
    text = f"There is no series for {phrases.counted(len(details), 'row')}."
    return (Notice(text, "note", details),) if details else ()
