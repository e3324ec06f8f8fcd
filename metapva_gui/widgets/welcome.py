"""What a page shows until it has something to work on."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from metapva_engine.notices import Notice, Remedy
from metapva_engine.project.project import Project
from metapva_gui.bundled import EXAMPLES
from metapva_gui.project_files import ProjectFiles
from metapva_gui.starts import DRAW_A_MODEL, STARTS, Starter
from metapva_gui.widgets.basics import GAP, button, filled, frame, label
from metapva_gui.widgets.notices import NoticeList
from metapva_gui.workspace import Workspace

WIDTH = 780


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
        self._workspace, self._holdings = workspace, NoticeList(workspace)
        self._title, self._jobs = label(role="title"), _jobs(workspace, Starter(workspace, files))
        starts = filled(
            QHBoxLayout(),
            button("Open counts…", files.choose_counts),
            button("Paste from a spreadsheet", files.paste_counts),
            button("Type in counts", files.type_counts),
            button("Open project…", files.choose_project),
        )
        starts.addStretch()
        self._others = {
            each: button(each.label, partial(workspace.follow, each)) for each in other_starts
        }
        others = filled(QHBoxLayout(), *self._others.values())
        others.addWidget(label("You can also drop a file on this window.", "muted"), 1)
        examples = [button(x.label, partial(files.open_example, x), "choice") for x in EXAMPLES]
        card = frame("card")
        card.setFixedWidth(WIDTH)
        filled(
            QVBoxLayout(card),
            *(self._title, label(needs), self._holdings, self._jobs, starts, others),
            *(label("Or see an example", "section"), _in_pairs(examples)),
            margin=24,
        )
        page = QVBoxLayout(self)
        page.addStretch(2)
        # With an alignment instead, Qt would wrap the text for the page's width and clip it.
        middle = QHBoxLayout()
        middle.addStretch()
        middle.addWidget(card)
        middle.addStretch()
        page.addLayout(middle)
        page.addStretch(3)
        workspace.document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        """The jobs start afresh, so a project that lacks only counts is not offered them."""
        holdings = _holdings(self._workspace.project)
        self._holdings.show_notices(holdings)
        self._title.setText("Start with your counts" if holdings else "What do you want to do?")
        self._jobs.setVisible(not holdings)
        for remedy, opener in self._others.items():
            opener.setVisible(bool(holdings) or remedy != DRAW_A_MODEL)


def _jobs(workspace: Workspace, starter: Starter) -> QWidget:
    tiles = []
    for start in STARTS:
        row = filled(QHBoxLayout(), button(start.action, partial(starter.begin, start), "primary"))
        if other := start.other:
            row.insertWidget(0, button(other.label, partial(workspace.follow, other), "primary"))
        row.addStretch()
        tiles.append(frame("note"))
        column = filled(QVBoxLayout(tiles[-1]), label(start.title, "job"), margin=12, gap=4)
        column.addWidget(label(start.promise), 1, Qt.AlignmentFlag.AlignTop)
        column.addLayout(row)
    jobs = QWidget()
    filled(QVBoxLayout(jobs), _in_pairs(tiles)).setContentsMargins(0, 4, 0, GAP)
    return jobs


def _in_pairs(widgets: Sequence[QWidget]) -> QGridLayout:
    grid = QGridLayout()
    grid.setSpacing(GAP)
    for index, widget in enumerate(widgets):
        grid.addWidget(widget, *divmod(index, 2))
        grid.setColumnStretch(index % 2, 1)
    return grid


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
