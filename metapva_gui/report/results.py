"""Working out the sections of a report. This runs on a worker."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from contextvars import copy_context
from dataclasses import dataclass, replace
from typing import Any

from metapva_engine.findings import Method, Summary, Table
from metapva_engine.geography.layers import Geography
from metapva_engine.notices import InputError
from metapva_engine.progress import report_progress, watching
from metapva_engine.project.project import Project
from metapva_engine.project.report_options import ReportOptions
from metapva_gui.computation import Analysis
from metapva_gui.failures import failure_notice
from metapva_gui.report.section import Section

# Enough for an analysis with five views, before and after an edit.
KEPT_OF_EACH = 10


@dataclass(frozen=True)
class Outcome:
    """A section's result under each of its views, or else the `problem` that keeps it out."""

    section: Section
    results: tuple[Any, ...] = ()
    tables: tuple[Table, ...] = ()
    methods: tuple[Method, ...] = ()
    problem: str = ""
    geography: Geography | None = None

    @property
    def summary(self) -> Summary:
        summary: Summary = self.results[0].summary
        return summary

    @property
    def absence(self) -> str:
        return f"“{self.section.heading}” is missing. {self.problem}"


class Results:
    """Complete results, each filed under the inputs that it came from, so none can be stale."""

    def __init__(self) -> None:
        self._known: dict[Analysis[Any], list[tuple[object, Any]]] = {}

    def keep(self, analysis: Analysis[Any], project: Project, result: Any) -> None:
        inputs = _inputs(analysis, project)
        others = [each for each in self._known.get(analysis, ()) if each[0] != inputs]
        self._known[analysis] = [(inputs, result), *others][:KEPT_OF_EACH]

    def find(self, analysis: Analysis[Any], project: Project) -> Any:
        inputs = _inputs(analysis, project)
        return next(
            (result for key, result in self._known.get(analysis, ()) if key == inputs), None
        )

    def compute(self, analysis: Analysis[Any], project: Project) -> Any:
        if (result := self.find(analysis, project)) is None:
            outcome = analysis.compute(_bare(project))
            for result in outcome if isinstance(outcome, Iterator) else (outcome,):  # noqa: B007
                report_progress()
            self.keep(analysis, project, result)
        return result

    def outcomes(self, sections: Sequence[Section], project: Project) -> list[Outcome]:
        found, written = [], dict[Callable[[Project], Method], Method]()
        for index, section in enumerate(sections):
            with progress_between(index / len(sections), (index + 1) / len(sections)):
                report_progress(0)
                try:
                    found.append(self._outcome(section, project, written))
                except Exception as error:
                    found.append(Outcome(section, problem=failure_notice(error).text))
        return found

    def _outcome(
        self, section: Section, project: Project, written: dict[Callable[[Project], Method], Method]
    ) -> Outcome:
        results = tuple(
            self.compute(section.analysis, view(project)) for view in section.asked.views
        )
        tables = [card.table(results[0]) for card in section.tables]
        for write in set(section.asked.methods) - written.keys():
            try:
                written[write] = write(_bare(project))
            except InputError as error:
                # The data can be shown even when they make no series.
                written[write] = Method("Not applied", str(error))
        methods = tuple(written[write] for write in section.asked.methods)
        shown = tuple(each for each in tables if each.columns)
        return Outcome(section, results, shown, methods, geography=project.geography)


def progress_between(low: float, high: float) -> AbstractContextManager[None]:
    """Work in this block makes up one stretch of the whole."""
    outer = copy_context()

    def relay(fraction: float | None) -> None:
        whole = None if fraction is None else low + (high - low) * fraction
        outer.copy().run(report_progress, whole)

    return watching(relay)


def methods_of(outcomes: Sequence[Outcome]) -> list[Method]:
    return list(dict.fromkeys(method for each in outcomes for method in each.methods))


def _bare(project: Project) -> Project:
    return replace(project, report=ReportOptions())


def _inputs(analysis: Analysis[Any], project: Project) -> object:
    return analysis.inputs(_bare(project))
