"""The status table: a row for each unit, group or site."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.trend import interval_title
from metapva_engine.analyses.status.many import Skipped, each_answer
from metapva_engine.analyses.status.subjects import (
    Subject,
    group_subjects,
    rows_in_use,
    site_subjects,
    unit_subjects,
)
from metapva_engine.analyses.status.unit import (
    FALL_CONTINUES,
    ChangeRange,
    UnitAssessment,
    assess_unit,
)
from metapva_engine.arrays import Interval
from metapva_engine.findings import Cell, Column, Method, Summary, Table, paragraph
from metapva_engine.model.parallel import usual_threads
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.progress import SECONDS_BETWEEN_VIEWS
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import span_text
from metapva_engine.risk.exposure import timed_event

SUBJECTS = {"units": unit_subjects, "groups": group_subjects, "sites": site_subjects}
BARS, PICTURE_WIDTH = "▁▂▃▄▅▆▇", 8

Answer = UnitAssessment | Skipped


@dataclass(frozen=True)
class Status:
    """`answers` are those of the first of `subjects`, and fill in until each has one."""

    subjects: tuple[Subject, ...]
    answers: tuple[Answer, ...]
    table: Table
    summary: Summary


def status_table(project: Project) -> Iterator[Status]:
    if project.series.total != "all-sites":
        remedy = Remedy("Use every site and year", replace(project.series, total="all-sites"))
        raise InputError("The status table uses every site and year of each row.", remedy)
    rows = rows_in_use(project)
    subjects, noun = tuple(SUBJECTS[rows](project)), rows.removesuffix("s")
    answers: list[Answer] = []
    shown = -np.inf
    for answer in each_answer(assess_unit, subjects, usual_threads()):
        answers.append(answer)
        if len(answers) == len(subjects) or time.monotonic() - shown > SECONDS_BETWEEN_VIEWS:
            table = answers_table(answers, project, noun)
            yield Status(subjects, tuple(answers), table, _summary(answers, len(subjects), noun))
            shown = time.monotonic()


def status_inputs(project: Project) -> object:
    """Opening a row leaves the table as it is, unless a size was entered for the series on show."""
    series = project.series
    if project.counts and project.risk.size is None and project.criteria.mature is None:
        series = replace(series, site=None)
        with suppress(InputError):
            rows = rows_in_use(project)
            series = series if rows == "sites" else replace(series, group=None)
            series = replace(series, unit_name=None) if rows == "units" else series
    settings = project.estimate, project.risk, project.criteria, project.randomness
    return project.counts, series, project.trends.status_rows, settings


def status_method(project: Project) -> Method:
    return paragraph(
        "The status table",
        "Each row was fitted alone, as the total was. “Lately” is the last ten years, or three "
        "generations if that is longer. Risks are averaged over the uncertainty of the estimate.",
    )


def answers_table(answers: Sequence[Answer], project: Project, noun: str) -> Table:
    interval = Column(interval_title(project.estimate.level))
    columns = (
        *(Column(noun.capitalize()), Column("Trend"), Column("Sites"), Column("Years")),
        *(Column("Change", phrases.change), interval, Column("Lately", phrases.change), interval),
        *(Column("Risk", phrases.probability), Column("Red List")),
    )
    note = (
        f"Risk is that of {timed_event(project.risk)}, if the long-term trend continues, or a "
        "long fall since a peak. With no generation time, the Red List is blank. Click a row to "
        "open it on every page."
    )
    return Table(f"Status of each {noun}", columns, tuple(map(_row, answers)), note)


def _row(answer: Answer) -> tuple[Cell, ...]:
    if isinstance(answer, Skipped):
        return (answer.name, "Not assessed", *[None] * 8)
    change = answer.change
    return (
        answer.name,
        _picture(answer),
        len(answer.sites),
        phrases.year_span(change.first_year, change.last_year),
        *_change_cells(change),
        *_change_cells(answer.recent_change),
        answer.risk.get(FALL_CONTINUES, answer.risk["continues"]),
        answer.category,
    )


def _change_cells(change: ChangeRange) -> tuple[Cell, Cell]:
    return change.median, span_text(Interval(change.lower, change.upper), phrases.change)


def _picture(answer: UnitAssessment) -> str:
    """Bars from zero, as text, so that they go wherever the table is copied."""
    years = np.linspace(answer.change.first_year, answer.change.last_year, PICTURE_WIDTH)
    sizes = np.interp(years, answer.years, answer.total.median)
    return "".join(BARS[round(share * (len(BARS) - 1))] for share in (sizes / sizes.max()).tolist())


def _summary(answers: list[Answer], planned: int, noun: str) -> Summary:
    if len(answers) < planned:
        return Summary(f"{len(answers):,} of {phrases.counted(planned, noun)} are done…")
    done = [each for each in answers if isinstance(each, UnitAssessment)]
    details = tuple(f"{x.name}: {x.reason}" for x in answers if isinstance(x, Skipped))
    text = f"{phrases.counted(len(details), noun)} cannot be assessed."
    notices = (Notice(text, "note", details),) * bool(details)
    if not done:
        return Summary(f"No {noun} has enough counts for a trend.", notices=notices)
    fell, rose = (
        sum(x.change.direction < 0 for x in done),
        sum(x.change.direction > 0 for x in done),
    )
    falling = (
        f"{f'{fell:,}' if fell else 'none'} of {phrases.counted(len(done), noun)} clearly fell"
    )
    lately = sum(each.recent_change.direction < 0 for each in done)
    sentence = f"Over their records, {falling}, and {rose or 'none'} clearly rose."
    sentence += f" Lately, {lately or 'none'} clearly fell."
    return Summary(sentence, falling, notices=notices)
