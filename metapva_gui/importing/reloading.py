"""Reading into the open project, which keeps its settings: new counts, or a site table."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QMessageBox

from metapva_engine.data.series import SeriesOptions
from metapva_engine.importing import Imported, ImportOptions, Sheet, SiteTable, Source
from metapva_engine.importing.reader import Attempt
from metapva_engine.importing.site_table import attempt_join
from metapva_engine.notices import Notice
from metapva_engine.project.opening import describe_reload, has_hand_edits, with_site_information
from metapva_engine.project.project import Project
from metapva_gui.importing import counts_task, run_task
from metapva_gui.importing.choices import TABLE_FILES
from metapva_gui.importing.dialog import ImportDialog, Task
from metapva_gui.jobs import Job
from metapva_gui.widgets.basics import ask
from metapva_gui.workspace import Workspace

Button = QMessageBox.StandardButton


def has_file(project: Project) -> bool:
    return project.counts is not None and bool(project.source.path)


def has_source(project: Project) -> bool:
    return project.counts is not None and bool(project.source.path or project.source.pasted)


def reload_counts(workspace: Workspace) -> None:
    # A doubt that did not stop the first import stays a notice.
    run_task(workspace, _replacing(workspace, workspace.project.source), heed_doubts=False)


def reload_from_another_file(workspace: Workspace) -> None:
    if path := workspace.ask_file_to_open("Replace the counts", TABLE_FILES):
        source = replace(workspace.project.source, path=str(path.absolute()), pasted="")
        run_task(workspace, _replacing(workspace, source))


def change_import_settings(workspace: Workspace) -> None:
    ImportDialog(workspace, _replacing(workspace, workspace.project.source))


def add_site_table(workspace: Workspace) -> None:
    if path := workspace.ask_file_to_open("Add site table", TABLE_FILES):
        _join(workspace, SiteTable(path=str(path.absolute())))


def change_site_table(workspace: Workspace) -> None:
    if site_table := workspace.project.source.site_table:
        _join(workspace, site_table)


def _join(workspace: Workspace, site_table: SiteTable) -> None:
    """Always by the dialog, since a join by the wrong column is hard to notice afterwards."""
    counts = Imported(workspace.project.require_counts(), workspace.project.source)

    def attempt(options: ImportOptions, sheet: Sheet | None) -> Attempt:
        return attempt_join(counts, replace(site_table, options=options), sheet)

    def accept(joined: Imported) -> None:
        workspace.document.edit("site table", (joined.table, joined.source))
        workspace.announced.emit(joined.source.notices[0])

    title = f"Site table {Path(site_table.path).name}"
    task = Task(
        title=title, options=site_table.options, attempt=attempt, accept=accept, for_counts=False
    )
    ImportDialog(workspace, task)


def _replacing(workspace: Workspace, source: Source) -> Task:
    opening = workspace.document.opening

    def accept(imported: Imported) -> None:
        if workspace.document.opening != opening or workspace.project.counts is None:
            return
        project = workspace.project

        def work() -> tuple[Imported, Notice, bool]:
            joined = with_site_information(imported, project.require_counts())
            return joined, describe_reload(project, joined.table), has_hand_edits(project)

        def finish(outcome: tuple[Imported, Notice, bool]) -> None:
            joined, change, edited = outcome
            if workspace.project.counts is not project.counts:
                accept(imported)
            elif not edited or _may_replace_edits(workspace):
                _replace_counts(workspace, joined, change)

        job = Job(label="Reloading", work=work, on_result=finish, on_error=workspace.report_failure)
        workspace.runner.submit("open", job)

    return counts_task(source, accept)


def _replace_counts(workspace: Workspace, imported: Imported, change: Notice) -> None:
    about = workspace.project.about
    if not has_source(workspace.project):
        # An example's account of its own numbers is not true of the new ones.
        about = replace(about, title=Path(imported.source.path).stem, origin="")
    series = _with_meanings(workspace.project, imported)
    sections = (imported.table, imported.source, about, series)
    workspace.document.edit("reload of the counts", sections)
    workspace.announced.emit(change)


def _with_meanings(project: Project, imported: Imported) -> SeriesOptions:
    """The same settings, but for what the file says must not be added together."""
    series, before, now = project.series, project.source, imported.source
    is_new = (before.path, before.options) != (now.path, now.options)
    if (is_new and imported.indices) or before.options.indices != now.options.indices:
        series = replace(series, indices=imported.indices)
    freed = set(before.wholes) - set(now.wholes)
    kept = [site for site in series.excluded if site not in freed]
    added = [site for site in now.wholes if site not in (*before.wholes, *kept)]
    return replace(series, excluded=(*kept, *added))


def _may_replace_edits(workspace: Workspace) -> bool:
    answer = ask(
        workspace.window,
        "Replace the counts",
        "This project has counts that were typed or edited here, and are not in the file. "
        "Replace them? Undo brings them back.",
        Button.Yes | Button.Cancel,
    )
    return answer == Button.Yes
