"""Opening and saving, with a question before any work is lost."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QMessageBox

from metapva_engine.analyses.maps.proposal import is_gis_file
from metapva_engine.data.editing import blank_table
from metapva_engine.importing import Source
from metapva_engine.model.ramas.reader import is_ramas_file
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.opening import is_project_file
from metapva_engine.project.project import NEW_PROJECT, Project
from metapva_engine.project.ramas_project import ramas_project
from metapva_engine.project.storage import SUFFIX, load_project, save_project
from metapva_gui.bundled import Example
from metapva_gui.importing import import_counts
from metapva_gui.importing.choices import TABLE_FILES
from metapva_gui.jobs import Job
from metapva_gui.maps.options import open_map_file
from metapva_gui.widgets.basics import ask
from metapva_gui.widgets.one_notice import as_one
from metapva_gui.workspace import Workspace

MOST_RECENT_FILES = 8
Button = QMessageBox.StandardButton


class ProjectFiles(QObject):
    recent_changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, self._document = workspace, workspace.document

    @property
    def recent(self) -> list[Path]:
        names = str(self._workspace.settings.value("recent", ""))
        return [Path(name) for name in names.splitlines()]

    def new(self) -> None:
        self.after_keeping_work(partial(self._document.reset, NEW_PROJECT))

    def choose_counts(self) -> None:
        if path := self._workspace.ask_file_to_open("Open counts", TABLE_FILES):
            self.open(path)

    def choose_project(self) -> None:
        kinds = f"MetaPVA projects (*{SUFFIX})"
        if path := self._workspace.ask_file_to_open("Open project", kinds):
            self.open(path)

    def choose_ramas(self) -> None:
        kinds = "RAMAS Metapop models (*.mp *.MP);;All files (*)"
        if path := self._workspace.ask_file_to_open("Open RAMAS model", kinds):
            self._open_ramas(path.absolute())

    def _open_ramas(self, path: Path) -> None:
        def adopt(read: tuple[Project, tuple[Notice, ...]]) -> None:
            project, notices = read
            self._adopt(project, place="model/map", recent=path)
            if notices and self._document.project is project:
                self._workspace.announced.emit(as_one(notices))

        job = Job(
            label=f"Opening {path.name}",
            work=partial(ramas_project, path),
            on_result=adopt,
            on_error=self._workspace.report_failure,
        )
        self._workspace.runner.submit("open", job)

    def open(self, path: Path) -> None:
        path = path.absolute()
        if is_project_file(path):
            self._load(
                path, lambda read: self._adopt(read, place=home_of(read), path=path, recent=path)
            )
        elif is_gis_file(path):
            open_map_file(self._workspace, path)
        elif is_ramas_file(path):
            self._open_ramas(path)
        else:
            take = partial(self._take_counts, partial(self._adopt, place="data", recent=path))
            import_counts(self._workspace, Source(path=str(path)), take)

    def paste_counts(self) -> None:
        copied = QApplication.clipboard().mimeData()
        urls, text = (copied.urls(), copied.text()) if copied else ([], "")
        if len(urls) == 1 and urls[0].isLocalFile():
            self.open(Path(urls[0].toLocalFile()))
        elif text.strip():
            start = partial(self._workspace.start_project, place="data")
            import_counts(self._workspace, Source(pasted=text), partial(self._take_counts, start))
        else:
            advice = "Select the table in your spreadsheet, with its headers, and copy it first."
            self._workspace.report_failure(InputError(f"There is nothing to paste. {advice}"))

    def type_counts(self) -> None:
        new, place = replace(NEW_PROJECT, counts=blank_table()), "data/counts"
        self._take_counts(partial(self._adopt, place=place), new, place)

    def open_example(self, example: Example) -> None:
        self._load(example.path, partial(self._adopt, place=example.page))

    def save(self, then: Callable[[], object] | None = None) -> None:
        if self._document.path:
            self._write(self._document.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Callable[[], object] | None = None) -> None:
        kinds = {SUFFIX: "MetaPVA project"}
        if path := self._workspace.ask_file_to_save("Save project", self._document.name, kinds):
            self._write(path, then)

    def after_keeping_work(self, proceed: Callable[[], object]) -> None:
        """Call `proceed` once unsaved changes are saved or given up; otherwise never."""
        _commit_typing()
        if not self._document.is_modified:
            proceed()
            return
        answer = ask(
            self._workspace.window,
            "Unsaved changes",
            f"Save the changes to “{self._document.name}”?",
            Button.Save | Button.Discard | Button.Cancel,
        )
        if answer == Button.Save:
            self.save(then=partial(self.after_keeping_work, proceed))
        elif answer == Button.Discard:
            proceed()

    def _take_counts(
        self, start: Callable[[Project], object], new: Project, place: str = "data"
    ) -> None:
        """Counts start a new project, unless this one has a model that is waiting for them."""
        project = self._document.project
        if project.model is None or project.counts is not None:
            start(new)
            return
        # An example's account of its own numbers is not true of the new ones.
        about = new.about if project.about.origin else project.about
        typed = replace(project.typed, in_use=False)
        read = {name: getattr(new.series, name) for name in ("indices", "excluded", "measure")}
        series = replace(project.series, **read)
        self._document.edit("addition of counts", (new.counts, new.source, series, about, typed))
        self._workspace.place_requested.emit(place)
        text = "The counts join this project, which keeps its model and settings."
        self._workspace.announced.emit(Notice(text, "note"))

    def _load(self, path: Path, on_result: Callable[[Project], None]) -> None:
        job = Job(
            label=f"Opening {path.name}",
            work=partial(load_project, path),
            on_result=on_result,
            on_error=self._workspace.report_failure,
        )
        self._workspace.runner.submit("open", job)

    def _adopt(
        self, project: Project, *, place: str, path: Path | None = None, recent: Path | None = None
    ) -> None:
        """Ask only now, so that edits made while a file was being read are not lost either."""
        was_modified = self._document.is_modified

        def switch() -> None:
            just_saved = was_modified and not self._document.is_modified
            if just_saved and path and path == self._document.path:
                # "Save" has rewritten the very file that was read.
                self.open(path)
                return
            self._document.reset(project, path)
            self._workspace.place_requested.emit(place)
            if recent:
                self._remember(recent)

        self.after_keeping_work(switch)

    def _write(self, path: Path, then: Callable[[], object] | None) -> None:
        _commit_typing()
        project, opening = self._document.project, self._document.opening

        def finish(_: None) -> None:
            self._remember(path)
            self._workspace.status_reported.emit(f"Saved {path.name}")
            if opening == self._document.opening:
                self._document.mark_saved(project, path)
                if then:
                    then()

        job = Job(
            label=f"Saving {path.name}",
            work=partial(save_project, project, path),
            on_result=finish,
            on_error=self._workspace.report_failure,
            stoppable=False,
        )
        self._workspace.runner.submit(path, job)

    def _remember(self, path: Path) -> None:
        paths = list(dict.fromkeys([path, *self.recent]))[:MOST_RECENT_FILES]
        self._workspace.settings.setValue("recent", "\n".join(map(str, paths)))
        self.recent_changed.emit()


def home_of(project: Project) -> str:
    """The page on which a reopened project has something to show."""
    has_estimate = project.counts is not None or project.typed.in_use
    return "model" if project.model and not has_estimate else "risk"


def _commit_typing() -> None:
    """A value still being typed takes effect when its field loses the focus."""
    if focused := QApplication.focusWidget():
        focused.clearFocus()
        focused.setFocus()
