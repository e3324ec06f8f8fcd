"""From a project to the blocks of its report. This runs on a worker."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from metapva_engine import phrases
from metapva_engine.findings import Summary, Table
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.project import NoCountsError, Project
from metapva_engine.report.citations import cited_in
from metapva_engine.report.record import record_table, report_title
from metapva_engine.version import __version__
from metapva_gui.report.blocks import Block, Report, Text
from metapva_gui.report.chapters import Chapters
from metapva_gui.report.figures import Draw
from metapva_gui.report.repeats import Said, grouped
from metapva_gui.report.results import Outcome, Results, methods_of, progress_between
from metapva_gui.report.section import Section, ticked_sections
from metapva_gui.report.site_risks import with_one_risk
from metapva_gui.report.summary import QUESTIONS, opening, summary_page

# Longer notes follow the summary, so as not to push it off its page.
LONGEST_OPENING_NOTES, MOST_OPENING_LINES = 300, 3
COMPUTING_SHARE = 0.7
# How the import's notices name the columns that it passed over.
UNUSED_COLUMNS = ("Not used: ", "Not read as counts: ")


def require_something(project: Project, sections: Sequence[Section]) -> None:
    if not any(section.applies(project) for section in sections):
        raise NoCountsError("There is nothing to report: no counts, estimate or model.")


def compose(project: Project, sections: Sequence[Section], results: Results, draw: Draw) -> Report:
    require_something(project, sections)
    with progress_between(0, COMPUTING_SHARE):
        outcomes = results.outcomes(ticked_sections(sections, project), project)
    done, failed = [o for o in outcomes if not o.problem], [o for o in outcomes if o.problem]
    chapters = Chapters(draw, elsewhere=project.source.notices)
    with progress_between(COMPUTING_SHARE, 1):
        headlines = page_headlines(done, project, results)
        body = [*chapters.write(with_one_risk(done, project), headlines), *_methods(done)]
    missing = tuple(each.absence for each in failed)
    summary = summary_page(
        _answers(done, headlines),
        [each.summary for each in done if each.section.page.key == "checks"],
        {each.section.heading: each.summary for each in done},
        [each.section.heading for each in failed],
    )
    notes = project.report.notes.strip()
    is_short = len(notes) <= LONGEST_OPENING_NOTES and notes.count("\n") < MOST_OPENING_LINES
    front = (*opening(project), *([Text(notes)] if notes and is_short else []), *summary)
    rest = (
        *([] if is_short else [Text("Notes", "chapter"), Text(notes)]),
        *body,
        *_references([*body, *chapters.appendix()]),
        *_left_out(project, sections, missing),
        Text("For checking", "chapter"),
        record_table(project),
        *_reading(project),
        *chapters.appendix(),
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


def _answers(done: Sequence[Outcome], headlines: dict[str, Summary]) -> dict[str, Summary]:
    known = headlines | {each.section.key: each.summary for each in done}
    return {key: known[key] for key in QUESTIONS if key in known and known[key].sentence}


def _methods(done: Sequence[Outcome]) -> Iterator[Block]:
    """They start a page and stand alone, so they may repeat what a table's note has said."""
    said = Said()
    if methods := methods_of(done):
        yield Text("Methods", "chapter", starts_page=True)
    for method in methods:
        if text := said.fresh(method.text):
            yield from (Text(method.topic, "topic"), Text(text))


def _left_out(
    project: Project, sections: Sequence[Section], missing: Sequence[str]
) -> Iterator[Block]:
    """A reviewer should know of a usual section that was taken out, but not of every other."""
    usual = [each for each in sections if each.applies(project) and each.asked.usual(project)]
    removed = [f"“{each.heading}”" for each in usual if each.key in project.report.unticked]
    if missing or removed:
        yield Text("Not in this report", "chapter")
    yield from (Notice(text) for text in missing)
    if removed:
        yield Text(f"The author left out {phrases.listing(removed, len(removed))}.")


def _reading(project: Project) -> Iterator[Block]:
    """What the import did. The cells behind its notes are listed in the workbook."""
    notices = project.source.notices
    notes = [each.text for each in notices if each.severity == "note"]
    notes = [text for text in notes if not text.startswith(UNUSED_COLUMNS)]
    warnings = [each for each in notices if each.severity != "note"]
    if notes or warnings:
        yield Text("How the file was read", "topic")
    for each in warnings:
        details = tuple(text for text in each.details if not text.startswith(UNUSED_COLUMNS))
        yield replace(each, details=grouped(details))
    if notes:
        yield Text(" ".join(notes))


def _references(body: Sequence[Block]) -> Iterator[Block]:
    texts = [each.text for each in body if isinstance(each, Text | Notice)]
    for table in (each for each in body if isinstance(each, Table)):
        texts += [table.note, *(c for row in table.rows for c in row if isinstance(c, str))]
    if references := cited_in(" ".join(texts)):
        yield Text("References", "chapter")
    yield from (Text(each, "reference") for each in references)
