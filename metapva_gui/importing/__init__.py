"""Bringing counts into a project: at once if they read without doubt, or else by the dialog."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from metapva_engine.importing import (
    Imported,
    ImportOptions,
    Question,
    Sheet,
    Source,
)
from metapva_engine.importing.reader import Attempt, attempt_import
from metapva_engine.project.opening import new_project
from metapva_engine.project.project import Project
from metapva_gui.importing.dialog import ImportDialog, Task
from metapva_gui.jobs import Job
from metapva_gui.workspace import Workspace


def import_counts(workspace: Workspace, source: Source, adopt: Callable[[Project], None]) -> None:
    """Start a new project from the source's file or pasted text."""
    run_task(workspace, counts_task(source, lambda imported: adopt(new_project(imported))))


def source_name(source: Source) -> str:
    # A project may have been saved on a system with the other kind of slash.
    return Path(source.path.replace("\\", "/")).name or "pasted cells"


def counts_task(source: Source, accept: Callable[[Imported], object]) -> Task:
    def attempt(options: ImportOptions, sheet: Sheet | None) -> Attempt:
        return attempt_import(replace(source, options=options), sheet)

    title = f"Import {source_name(source)}"
    return Task(title=title, options=source.options, attempt=attempt, accept=accept)


def run_task(workspace: Workspace, task: Task, *, heed_doubts: bool = True) -> None:
    """Read with the task's options, and show the dialog only if that leaves something to settle."""

    def work() -> Imported | Attempt:
        attempt = task.attempt(task.options, None)
        # Returning no more than the counts frees a large sheet here, and not on the GUI thread.
        settled = attempt.imported and not (attempt.problem and heed_doubts)
        return attempt.require() if settled else attempt

    def finish(outcome: Imported | Attempt) -> None:
        if isinstance(outcome, Imported):
            task.accept(outcome)
        elif outcome.problem and not outcome.sheet and not isinstance(outcome.problem, Question):
            workspace.report_failure(outcome.problem)
        else:
            ImportDialog(workspace, task, outcome)

    job = Job(
        label="Reading the table", work=work, on_result=finish, on_error=workspace.report_failure
    )
    workspace.runner.submit("open", job)
