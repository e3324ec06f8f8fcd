"""From a project to the blocks of its report. This runs on a worker."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count, groupby

from metapva_engine import phrases
from metapva_engine.findings import Summary, Table
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import report_progress
from metapva_engine.project.project import NoCountsError, Project
from metapva_engine.report.citations import cited_in
from metapva_engine.report.record import record_table, report_title
from metapva_engine.version import __version__
from metapva_gui.report.blocks import Block, Figures, KeyFigures, Report, Text
from metapva_gui.report.figures import Draw, Order, figure_rows
from metapva_gui.report.results import Outcome, Results, methods_of, progress_between
from metapva_gui.report.section import Section, ticked_sections
from metapva_gui.report.summary import QUESTIONS, SUMMARY_FIGURES, opening, summary_page

MOST_ROWS, MOST_COLUMNS, MOST_DETAILS = 200, 61, 20
# Longer notes follow the summary, so as not to push it off its page.
LONGEST_OPENING_NOTES, MOST_OPENING_LINES = 300, 3
COMPUTING_SHARE = 0.7
SCREEN_HINT = re.compile(r"(?:^|(?<=\. ))(?:Click|Double-click|Drag|Press) [^.]*\. ?")


def require_something(project: Project, sections: Sequence[Section]) -> None:
    if not any(section.applies(project) for section in sections):
        raise NoCountsError("There is nothing to report: no counts, estimate or model.")


def compose(project: Project, sections: Sequence[Section], results: Results, draw: Draw) -> Report:
    require_something(project, sections)
    with progress_between(0, COMPUTING_SHARE):
        outcomes = results.outcomes(ticked_sections(sections, project), project)
    done, failed = [o for o in outcomes if not o.problem], [o for o in outcomes if o.problem]
    with progress_between(COMPUTING_SHARE, 1):
        headlines = page_headlines(done, project, results)
        body = [*_Chapters(draw).write(done, headlines), *_methods(done)]
    missing = tuple(each.absence for each in failed)
    summary = summary_page(
        _answers(done, headlines),
        [each.summary for each in done if each.section.page.key == "checks"],
        _summary_figures(done, draw),
        {each.section.heading: each.summary for each in done},
        [each.section.heading for each in failed],
    )
    notes = project.report.notes.strip()
    is_short = len(notes) <= LONGEST_OPENING_NOTES and notes.count("\n") < MOST_OPENING_LINES
    front = (*opening(project), *([Text(notes)] if notes and is_short else []), *summary)
    rest = (
        *([] if is_short else [Text("Notes", "chapter"), Text(notes)]),
        *body,
        *_left_out(project, sections, missing),
        Text("For checking", "chapter"),
        record_table(project),
        *_references(body),
    )
    return Report(report_title(project), f"MetaPVA {__version__}", front, rest, missing)


def page_headlines(
    done: Sequence[Outcome], project: Project, results: Results
) -> dict[str, Summary]:
    """By page, for the pages that answer a question and have a section in."""
    headlines = {}
    pages = dict.fromkeys(each.section.page for each in done)
    for page in (each for each in pages if each.key in QUESTIONS):
        # A section can stand without its page's headline, as the status review does.
        with suppress(InputError):
            headlines[page.key] = results.compute(page.analysis, project).summary
    return headlines


class _Chapters:
    """Numbers the chapters, figures and tables, and says each thing only once."""

    def __init__(self, draw: Draw) -> None:
        self._draw = draw
        self._figures, self._tables = count(1), count(1)
        self._sentences: set[str] = {""}
        self._notices: set[tuple[str, tuple[str, ...]]] = set()

    def write(self, done: Sequence[Outcome], headlines: dict[str, Summary]) -> Iterator[Block]:
        chapters = groupby(done, lambda outcome: outcome.section.page)
        for chapter, (page, outcomes) in enumerate(chapters, 1):
            yield Text(f"{chapter}  {page.title}", "chapter")
            yield from self._summary(headlines.get(page.key, Summary("")))
            for number, outcome in enumerate(outcomes, 1):
                report_progress([each.section for each in done].index(outcome.section) / len(done))
                yield Text(f"{chapter}.{number}  {outcome.section.heading}", "section")
                yield from self._section(outcome)

    def _section(self, outcome: Outcome) -> Iterator[Block]:
        yield from self._summary(outcome.summary)
        for row in figure_rows(outcome):
            yield Figures(tuple((f"Figure {next(self._figures)}", self._draw(o)) for o in row))
        for table in outcome.tables:
            note = SCREEN_HINT.sub("", table.note).strip()
            if table.rows:
                title = f"Table {next(self._tables)}. {table.title}"
                yield _shortened(replace(table, title=title, note=note))
            else:
                yield Text(note or f"{table.title}: none.")

    def _summary(self, summary: Summary) -> Iterator[Block]:
        if summary.sentence not in self._sentences:
            self._sentences.add(summary.sentence)
            yield Text(summary.sentence, "lead")
            if summary.figures:
                yield KeyFigures(summary.figures)
        for notice in summary.notices:
            if (notice.text, notice.details) not in self._notices:
                self._notices.add((notice.text, notice.details))
                yield _with_few_details(notice)


def _answers(done: Sequence[Outcome], headlines: dict[str, Summary]) -> dict[str, Summary]:
    known = headlines | {each.section.key: each.summary for each in done}
    return {key: known[key] for key in QUESTIONS if key in known and known[key].sentence}


def _summary_figures(done: Sequence[Outcome], draw: Draw) -> Figures | None:
    """The first figure of each leading section, and then their second ones."""
    leading = [each for each in done if each.section.key in SUMMARY_FIGURES]
    orders = [
        Order(each.section.figures[rank].plot, each.results[0], is_wide=False)
        for rank in (0, 1)
        for each in leading
    ]
    return Figures(tuple(("", draw(order)) for order in orders[:2])) if orders else None


def _methods(done: Sequence[Outcome]) -> Iterator[Block]:
    if methods := methods_of(done):
        yield Text("Methods", "chapter")
    for method in methods:
        yield Text(method.topic, "topic")
        yield Text(method.text)


def _left_out(
    project: Project, sections: Sequence[Section], missing: Sequence[str]
) -> Iterator[Block]:
    offered = [section for section in sections if section.applies(project)]
    unticked = [f"“{each.heading}”" for each in offered if not each.is_ticked(project)]
    if missing or unticked:
        yield Text("Not in this report", "chapter")
    yield from (Notice(text) for text in missing)
    if unticked:
        yield Text(f"Not chosen for this report: {phrases.listing(unticked, len(unticked))}.")


def _references(body: Sequence[Block]) -> Iterator[Block]:
    texts = [each.text for each in body if isinstance(each, Text | Notice)]
    texts += [each.note for each in body if isinstance(each, Table)]
    if references := cited_in(" ".join(texts)):
        yield Text("References", "chapter")
    yield from map(Text, references)


def _with_few_details(notice: Notice) -> Notice:
    if (more := len(notice.details) - MOST_DETAILS) <= 0:
        return notice
    last = f"… and {more:,} more in the workbook."
    return replace(notice, details=(*notice.details[:MOST_DETAILS], last))


def _shortened(table: Table) -> Table:
    sizes = {"rows": (len(table.rows), MOST_ROWS), "columns": (len(table.columns), MOST_COLUMNS)}
    cuts = [
        f"These are the first {most} of {size:,} {noun}; the workbook has them all."
        for noun, (size, most) in sizes.items()
        if size > most
    ]
    rows = tuple(row[:MOST_COLUMNS] for row in table.rows[:MOST_ROWS])
    note = " ".join([*cuts, table.note]).strip()
    return Table(table.title, table.columns[:MOST_COLUMNS], rows, note)
