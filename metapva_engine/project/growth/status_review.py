"""The five-year geometric means and 15-year trends that salmon status reviews tabulate."""

from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.data.series import Series
from metapva_engine.data.totals import prepared_counts
from metapva_engine.data.zeros import logs
from metapva_engine.estimation.mixture import median_and_limits
from metapva_engine.estimation.single_state_space import smooth_series
from metapva_engine.estimation.smoothing import SmoothedStates
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import report_progress
from metapva_engine.project.growth.site_trends import pooled, site_series, site_zero_notices
from metapva_engine.project.growth.trend import limit_titles
from metapva_engine.project.overview import project_series
from metapva_engine.project.project import Project

MEAN_YEARS, MOST_MEANS = 5, 5
TREND_YEARS, MOST_TRENDS = 15, 2
# Needed for a mean, and in the first and the last five years of a trend.
FEWEST_COUNTS = 2
MEANS_NOTE = (
    "These describe the counts, errors and all. Change is between the last two periods. "
    "A mean needs two counts."
)
TRENDS_NOTE = (
    "The slope of smoothed log counts: what happened in those years, not the long-term μ. It is "
    "blank without two counts in both the first and the last five years, or if counts never vary."
)

Span = tuple[int, int]


@dataclass(frozen=True)
class StatusReview:
    summary: Summary
    means: Table
    trends: Table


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


def analyse_status(project: Project) -> StatusReview:
    """Sites use all their years unless years are chosen, since recent ones matter most here."""
    whole = pooled(project)
    table, options = whole.require_counts(), whole.series
    prepared = prepared_counts(table, options)
    surveyed = prepared.years[np.isfinite(prepared.counts).any(axis=0)]
    years = (int(surveyed[0]), int(surveyed[-1]))
    subjects = [_Subject(*each) for each in site_series(table, options)]
    subjects.sort(key=lambda each: each.series is None)
    sites = len(subjects)
    if sites > 1:
        subjects.insert(0, _total(whole))
    means = _means_table(subjects, _periods(years, MEAN_YEARS, MOST_MEANS), options.unit)
    trends = _trends_table(subjects, _periods(years, TREND_YEARS, MOST_TRENDS), project)
    changes = [row[-2] for row in means.rows[-sites:] if isinstance(row[-2], float)]
    series = [each.series for each in subjects[-sites:] if each.series]
    notices = (*site_zero_notices(series, project.series), *_blank_notices(subjects))
    summary = Summary(_sentence(changes, means), notices=notices)
    return StatusReview(summary, means, trends)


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


def _means_table(subjects: list[_Subject], periods: list[Span], unit: str) -> Table:
    columns = (
        Column("Site"),
        *(Column(_title(span)) for span in periods),
        Column("Change", lambda share: f"{share:+,.0%}".replace("-", "−")),
        Column("Counts in each period"),
    )
    rows = tuple(_means_row(each, periods) for each in subjects)
    return Table(f"{unit}: five-year geometric means", columns, rows, MEANS_NOTE)


def _means_row(subject: _Subject, periods: list[Span]) -> tuple[Cell, ...]:
    samples = [subject.logs_in(span) for span in periods]
    means = [float(np.exp(each.mean())) if len(each) >= FEWEST_COUNTS else None for each in samples]
    before, after = [None, *means][-2:]
    used = ", ".join(str(len(each)) for each in samples)
    change = after / before - 1 if before and after else None
    return (subject.name, *means, change, used)


def _trends_table(subjects: list[_Subject], periods: list[Span], project: Project) -> Table:
    level = project.estimate.level
    titles = [each for span in periods for each in (_title(span), *limit_titles(level))]
    columns = (Column("Site"), *(Column(each, _slope_text) for each in titles))
    rows = tuple(_trends_row(each, periods, level) for each in subjects)
    return Table("15-year trends: 0.05 is a rise of about 5% a year", columns, rows, TRENDS_NOTE)


def _title(span: Span) -> str:
    return f"{span[0]}–{span[1] % 100:02}"


def _slope_text(slope: float) -> str:
    return f"{round(slope, 3) + 0.0:.3f}".replace("-", "−")


def _trends_row(subject: _Subject, periods: list[Span], level: float) -> tuple[Cell, ...]:
    report_progress()
    states = smooth_series(subject.series) if subject.series else None
    cells: list[Cell] = []
    for first, last in periods:
        ends = ((first, first + MEAN_YEARS - 1), (last - MEAN_YEARS + 1, last))
        if states and all(len(subject.logs_in(span)) >= FEWEST_COUNTS for span in ends):
            cells += smoothed_slope(states, (first, last), level).tolist()
        else:
            cells += [None] * 3
    return (subject.name, *cells)


def _sentence(changes: list[float], means: Table) -> str:
    if not changes:
        return "No site has enough counts to compare the last two five-year periods."
    before, after = (column.title for column in means.columns[-4:-2])
    if len(means.rows) == 1:
        verb = "fell" if changes[0] < 0 else "rose"
        return f"From {before} to {after} the geometric mean {verb} by {abs(changes[0]):,.0%}."
    return (
        f"From {before} to {after} the geometric mean fell at "
        f"{sum(change < 0 for change in changes):,} of {phrases.counted(len(changes), 'site')}."
    )


def _blank_notices(subjects: list[_Subject]) -> tuple[Notice, ...]:
    details = tuple(f"{each.name}: {each.reason}" for each in subjects if each.series is None)
    text = f"There is no series for {phrases.counted(len(details), 'row')}."
    return (Notice(text, "note", details),) if details else ()
