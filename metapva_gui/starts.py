"""The jobs that people come for. Each asks for a file, and opens it where the answer is."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject

from metapva_engine.notices import Notice, Remedy
from metapva_engine.project.storage import SUFFIX
from metapva_gui.importing.choices import TABLE_FILES
from metapva_gui.project_files import ProjectFiles
from metapva_gui.workspace import Workspace

MODEL_FILES = f"MetaPVA projects and RAMAS models (*{SUFFIX} *.mp *.MP);;All files (*)"
DRAW_A_MODEL = Remedy("Draw a model", place="model/map")


@dataclass(frozen=True)
class Start:
    """`action` labels the button that asks for a file. `other` is a way to begin without one."""

    title: str
    promise: str
    action: str
    place: str
    needs_model: bool = False
    other: Remedy | None = None


STARTS = (
    Start(
        "Assess a population",
        "Is it declining, how likely is a collapse, and how does it rank on the Red List?",
        "Assess my counts…",
        "risk/overview",
    ),
    Start(
        "Compare species or groups",
        "One table of change and risk, with a row for each species, group or site.",
        "Compare my counts…",
        "estimate/status",
    ),
    Start(
        "Find where to act",
        "In a model of linked places, see where effort buys the most.",
        "Open a model…",
        "sensitivity/map",
        needs_model=True,
        other=DRAW_A_MODEL,
    ),
    Start(
        "Plan a survey",
        "How many sites and years would it take to notice a decline?",
        "Plan from my counts…",
        "actions/plan-counts",
    ),
)


class Starter(QObject):
    """Waits for the chosen file, which may take a while to read or need questions answered."""

    def __init__(self, workspace: Workspace, files: ProjectFiles) -> None:
        super().__init__(workspace)
        self._workspace, self._files = workspace, files
        self._awaited: tuple[Path, Start] | None = None
        files.recent_changed.connect(self._land)

    def begin(self, start: Start) -> None:
        kinds = MODEL_FILES if start.needs_model else TABLE_FILES
        if path := self._workspace.ask_file_to_open(start.title, kinds):
            self._awaited = path.absolute(), start
            self._files.open(path)

    def _land(self) -> None:
        awaited, self._awaited = self._awaited, None
        if awaited is None or self._files.recent[:1] != [awaited[0]]:
            return
        start, project = awaited[1], self._workspace.project
        lacks_model = start.needs_model and project.model is None
        self._workspace.place_requested.emit(DRAW_A_MODEL.place if lacks_model else start.place)
        if project.counts and self._workspace.document.path is None:
            self._tell_reading(project.counts.describe(), project.source.notices)

    def _tell_reading(self, held: str, notices: Sequence[Notice]) -> None:
        """The Data page has been passed over, and it is there that a misreading would show."""
        self._workspace.status_reported.emit(f"Read {held}. The Data page shows how.")
        if doubts := [each.text for each in notices if each.severity != "note"]:
            check = Remedy("Check how it was read", place="data")
            self._workspace.announced.emit(Notice(" ".join(doubts), remedies=(check,)))
