"""The workbook of every result table. This runs on a worker."""

from collections.abc import Iterator, Sequence

from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.project.project import Project
from metapva_engine.report.citations import cited_in
from metapva_engine.report.record import record_table, report_title, settings_table
from metapva_engine.report.workbook import workbook_bytes
from metapva_gui.report.blocks import SEVERITY_NAMES
from metapva_gui.report.compose import page_headlines, require_something
from metapva_gui.report.results import Outcome, Results, methods_of
from metapva_gui.report.section import Section

NOT_RUN = "This is a long run. Run it on its page or tick it, and save the workbook again."

Row = tuple[Cell, ...]


def make_workbook(
    project: Project, sections: Sequence[Section], results: Results
) -> tuple[bytes, tuple[str, ...]]:
    """The file's content, and what is missing of the ticked sections."""
    require_something(project, sections)
    outcomes = _outcomes(project, sections, results)
    done = [each for each in outcomes if not each.problem]
    summaries = _summaries(done, page_headlines(done, project, results))
    methods = [(each.topic, each.text) for each in methods_of(done)]
    cited = cited_in(" ".join(text for _, text in methods))
    problems = [(each.section.heading, each.problem) for each in outcomes if each.problem]
    front = (
        _table("Summary", "Section,Finding,Value,Uncertainty", list(_findings(project, summaries))),
        _table("Notices", "Section,Kind,Notice", list(_notices(summaries))),
        _table("Missing", "Section,Why", problems),
    )
    back = (
        _table("Methods", "Topic,Text", [*methods, *(("Reference", text) for text in cited)]),
        settings_table(project),
        record_table(project),
    )
    sheets = [
        *((table.title, table) for table in front if table.rows),
        *((each.section.heading, table) for each in done for table in each.tables),
        *((table.title, table) for table in back),
    ]
    missing = [each for each in outcomes if each.problem and each.section.is_ticked(project)]
    return workbook_bytes(report_title(project), sheets), tuple(o.absence for o in missing)


def _outcomes(project: Project, sections: Sequence[Section], results: Results) -> list[Outcome]:
    """Every section with a table, ticked or not, but for the long runs that nobody asked for."""
    offered = [each for each in sections if each.applies(project)]
    asked = {each.analysis for each in offered if each.is_ticked(project)}
    wanted = [each for each in offered if each.tables or each.is_ticked(project)]
    waiting = [
        each
        for each in wanted
        if each.analysis.run_label
        and each.analysis not in asked
        and results.find(each.analysis, project) is None
    ]
    found = results.outcomes([each for each in wanted if each not in waiting], project)
    return [*found, *(Outcome(each, problem=NOT_RUN) for each in waiting)]


def _summaries(done: Sequence[Outcome], headlines: dict[str, Summary]) -> dict[str, Summary]:
    summaries: dict[str, Summary] = {}
    for outcome in done:
        page = outcome.section.page
        for name, each in (
            (page.title, headlines.get(page.key)),
            (outcome.section.heading, outcome.summary),
        ):
            if each and each not in summaries.values():
                summaries[name] = each
    return summaries


def _findings(project: Project, summaries: dict[str, Summary]) -> Iterator[Row]:
    for name, text in (("Origin", project.about.origin), ("Notes", project.report.notes)):
        if text:
            yield name, text, None, None
    for name, summary in summaries.items():
        if summary.sentence:
            yield name, summary.sentence, None, None
        yield from ((name, each.label, each.value, each.uncertainty) for each in summary.figures)


def _notices(summaries: dict[str, Summary]) -> Iterator[Row]:
    said = set()
    for name, summary in summaries.items():
        for notice in summary.notices:
            if (notice.text, notice.details) not in said:
                said.add((notice.text, notice.details))
                yield name, SEVERITY_NAMES[notice.severity], notice.text
                yield from ((name, "Detail", detail) for detail in notice.details)


def _table(title: str, columns: str, rows: Sequence[Row]) -> Table:
    return Table(title, tuple(map(Column, columns.split(","))), tuple(rows))
