"""What a page shows until it has something to work on."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from metapva_engine.notices import Notice, Remedy
from metapva_engine.project.project import Project
from metapva_gui.bundled import EXAMPLES
from metapva_gui.project_files import ProjectFiles
from metapva_gui.widgets.basics import button, filled, frame, label
from metapva_gui.widgets.notices import NoticeList
from metapva_gui.workspace import Workspace

WIDTH = 600


class Welcome(QWidget):
    """`needs` says what the page is for; `other_starts` are its own ways to begin."""

    def __init__(
        self,
        needs: str,
        other_starts: tuple[Remedy, ...],
        workspace: Workspace,
        files: ProjectFiles,
    ) -> None:
        super().__init__()
        starts = filled(
            QHBoxLayout(),
            button("Open counts…", files.choose_counts, "primary"),
            button("Paste from a spreadsheet", files.paste_counts),
            button("Type in counts", files.type_counts),
        )
        others = filled(
            QHBoxLayout(),
            button("Open project…", files.choose_project),
            *(button(each.label, partial(workspace.follow, each)) for each in other_starts),
        )
        starts.addStretch()
        others.addStretch()
        card = frame("card")
        card.setFixedWidth(WIDTH)
        column = filled(QVBoxLayout(card), label("Start with your counts", "title"), margin=32)
        column.addWidget(label(needs))
        self._workspace, self._holdings = workspace, NoticeList(workspace)
        column.addWidget(self._holdings)
        column.addSpacing(8)
        column.addLayout(starts)
        column.addLayout(others)
        column.addWidget(label("You can also drop a file on this window.", "muted"))
        column.addWidget(label("Or see an example", "section"))
        for example in EXAMPLES:
            column.addWidget(button(example.label, partial(files.open_example, example), "choice"))
        page = QVBoxLayout(self)
        page.addStretch(2)
        page.addWidget(card, alignment=Qt.AlignmentFlag.AlignHCenter)
        page.addStretch(3)
        workspace.document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self._holdings.show_notices(_holdings(self._workspace.project))


def _holdings(project: Project) -> list[Notice]:
    """Without this, a project that has no counts would look as if it had been closed."""
    held = {}
    if project.typed.in_use:
        held["a typed-in estimate"] = Remedy("See the estimate's risk", place="risk")
    if project.model:
        held["a model"] = Remedy("See the model's risk", place="model/run")
    if project.counts or not held:
        return []
    text = f"This project has {' and '.join(held)}, but no counts."
    return [Notice(text, "note", remedies=tuple(held.values()))]
