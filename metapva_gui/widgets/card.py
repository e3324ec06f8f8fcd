"""A card shows one part of a result."""

from collections.abc import Callable, Iterator, Mapping
from typing import Generic, TypeVar

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QFrame, QMenu, QSizePolicy, QToolButton

from metapva_engine.findings import Table
from metapva_gui.workspace import Workspace

R = TypeVar("R")


class Card(QFrame, Generic[R]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.setProperty("role", "card")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def sizeHint(self) -> QSize:
        # Cards share the room evenly, and the page scrolls only when their least will not fit.
        return self.minimumSizeHint().expandedTo(self.minimumSize())

    def hasHeightForWidth(self) -> bool:
        return False

    def build_rest(self) -> Iterator[None]:
        """For a card that is too much to make in one step."""
        return iter(())

    def show_result(self, result: R) -> None:
        raise NotImplementedError

    def menu_button(self, actions: Mapping[str, Callable[[], object]]) -> QToolButton:
        menu = QMenu(self)
        for text, act in actions.items():
            menu.addAction(text).triggered.connect(lambda _=False, act=act: act())
        opener = QToolButton(self, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        opener.setText("•••")
        opener.setAccessibleName("Copy or save")
        opener.setToolTip("Copy or save")
        opener.setMenu(menu)
        return opener

    def save_table(self, title: str, table: Callable[[], Table]) -> None:
        if path := self.workspace.ask_file_to_save("Save data", title, {".csv": "CSV table"}):
            # Excel reads CSV as UTF-8 only if it starts with a byte-order mark.
            self.workspace.export(path, lambda: table().as_csv().encode("utf-8-sig"))
