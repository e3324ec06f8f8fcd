"""What pages share. They never import each other; they meet here."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from metapva_engine.files import NotSavedError, write_file
from metapva_engine.notices import InputError, Remedy
from metapva_engine.project.project import Project
from metapva_gui.computation import Analysis, Computation
from metapva_gui.document import Document
from metapva_gui.failures import failure_notice
from metapva_gui.jobs import Job, JobRunner
from metapva_gui.theme import Appearance

R = TypeVar("R")


class Workspace(QObject):
    place_requested = Signal(str)
    # A page of the manual, with a heading after any “#”.
    help_requested = Signal(str)
    project_offered = Signal(object, str)
    # Notices for the bar above the pages. One that is only announced goes when the page turns.
    announced = Signal(object)
    alerted = Signal(object)
    # A passing word for the status bar.
    status_reported = Signal(str)

    def __init__(self, window: QWidget, settings: QSettings) -> None:
        super().__init__(window)
        self.window, self.settings = window, settings
        self.document = Document(self)
        self.runner = JobRunner(self)
        self.appearance = Appearance(window, str(settings.value("theme", "")))
        self._computations: dict[Analysis[Any], Computation[Any]] = {}

    @property
    def project(self) -> Project:
        return self.document.project

    def computation(self, analysis: Analysis[R]) -> Computation[R]:
        """The one computation of this analysis, however many widgets show it."""
        if analysis not in self._computations:
            self._computations[analysis] = Computation(analysis, self.document, self.runner)
        return self._computations[analysis]

    def follow(self, remedy: Remedy, made_for: Project | None = None) -> None:
        if remedy.settings is not None:
            project = self.project.carried_over(remedy.settings, made_for or self.project)
            self.document.edit(remedy.label, project)
        if remedy.place:
            self.place_requested.emit(remedy.place)

    def start_project(self, project: Project, place: str) -> None:
        """Replace the open project with a new, unsaved one, asking first about unsaved work."""
        self.project_offered.emit(project, place)

    def report_failure(self, error: BaseException) -> None:
        is_refusal = isinstance(error, InputError) and not isinstance(error, NotSavedError)
        (self.announced if is_refusal else self.alerted).emit(failure_notice(error))

    def ask_file_to_open(self, caption: str, kinds: str) -> Path | None:
        name, _ = QFileDialog.getOpenFileName(self.window, caption, str(self._folder()), kinds)
        return self._remember_folder(name)

    def ask_file_to_save(self, caption: str, name: str, kinds: dict[str, str]) -> Path | None:
        """`kinds` maps each suffix, such as ".png", to its description. The first is default."""
        suffixes = {f"{label} (*{suffix})": suffix for suffix, label in kinds.items()}
        stem = "".join(" " if letter in '\\/:*?"<>|' else letter for letter in name)[:80].strip()
        start = self._folder() / (stem + next(iter(kinds)))
        chosen, kind = QFileDialog.getSaveFileName(
            self.window, caption, str(start), ";;".join(suffixes)
        )
        path = self._remember_folder(chosen)
        if path is None or path.suffix.lower() in kinds:
            return path
        path = path.with_name(path.name + suffixes.get(kind, next(iter(kinds))))
        # The dialog asked about replacing only the name as typed.
        return self.ask_file_to_save(caption, path.stem, kinds) if path.exists() else path

    def export(self, path: Path, content: Callable[[], bytes]) -> None:
        """Make the content and write it, both off the GUI thread."""
        job: Job[None] = Job(
            label=f"Saving {path.name}",
            work=lambda: write_file(path, content()),
            on_result=lambda _: self.status_reported.emit(f"Saved {path.name}"),
            on_error=self.report_failure,
            stoppable=False,
        )
        self.runner.submit(path, job)

    def _folder(self) -> Path:
        return Path(str(self.settings.value("folder", Path.home())))

    def _remember_folder(self, name: str) -> Path | None:
        if not name:
            return None
        self.settings.setValue("folder", str(Path(name).parent))
        return Path(name)
