"""What a page shows until it has something to work on."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from metapva_engine.notices import Remedy
from metapva_gui.bundled import EXAMPLES
from metapva_gui.project_files import ProjectFiles
from metapva_gui.widgets.basics import button, filled, frame, label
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
