"""A page's tabs: the everyday ones, those that were added, and the menu of more analyses."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QHBoxLayout, QMenu, QTabBar, QToolButton, QWidget

from metapva_gui.pages.page import Page, Tab
from metapva_gui.widgets.basics import filled
from metapva_gui.workspace import Workspace


class TabRow(QWidget):
    """A tab that a link opens shows only while it is open. One that is chosen stays."""

    opened = Signal()

    def __init__(self, page: Page, pages: Sequence[Page], workspace: Workspace) -> None:
        super().__init__()
        self._tabs, self._pages, self._workspace = page.tabs, pages, workspace
        self.current = page.tabs[0]
        self._shown: list[Tab[Any]] = []
        self._bar = QTabBar(expanding=False)
        self._bar.setAccessibleName("Results")
        self._bar.currentChanged.connect(lambda index: self.open(self._shown[index].key))
        row = filled(QHBoxLayout(self), self._bar, gap=4)
        if more := [tab for tab in page.tabs if tab.question]:
            row.addWidget(self._more_button(more))
        row.addStretch(1)
        for keys, step in ("Ctrl+PgDown", 1), ("Ctrl+PgUp", -1):
            QShortcut(QKeySequence(keys), self._bar).activated.connect(partial(self._turn, step))
        workspace.document.changed.connect(self._refresh)
        self._refresh()

    def open(self, key: str) -> None:
        self.current = next(tab for tab in self._tabs if tab.key == key)
        self._refresh()
        self.opened.emit()

    def _more_button(self, tabs: list[Tab[Any]]) -> QToolButton:
        menu = QMenu(self)
        for tab in tabs:
            action = menu.addAction(f"{tab.question}\t{tab.title}")
            action.triggered.connect(partial(self._add, tab))
        opener = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        opener.setText("More analyses ▾")
        opener.setAccessibleName("More analyses")
        opener.setToolTip("An analysis that you add stays in the project, and joins the report.")
        opener.setProperty("role", "more")
        opener.setMenu(menu)
        return opener

    def _add(self, tab: Tab[Any]) -> None:
        self._keep(f"addition of “{tab.title}”", (*self._added(), tab.key))
        self.open(tab.key)

    def _remove(self, tab: Tab[Any]) -> None:
        if tab is self.current:
            self.open(self._tabs[0].key)
        self._keep(f"removal of “{tab.title}”", tuple(x for x in self._added() if x != tab.key))

    def _added(self) -> tuple[str, ...]:
        project, tabs = self._workspace.project, (x for page in self._pages for x in page.tabs)
        return tuple(tab.key for tab in tabs if tab.question and tab.is_shown(project))

    def _keep(self, label: str, keys: tuple[str, ...]) -> None:
        report = self._workspace.project.report
        self._workspace.document.edit(label, replace(report, more_tabs=tuple(dict.fromkeys(keys))))

    def _turn(self, step: int) -> None:
        self._bar.setCurrentIndex((self._bar.currentIndex() + step) % self._bar.count())

    def _refresh(self) -> None:
        project = self._workspace.project
        wanted = [tab for tab in self._tabs if tab is self.current or tab.is_shown(project)]
        wanted.sort(key=lambda tab: bool(tab.question))
        with QSignalBlocker(self._bar):
            if wanted != self._shown:
                self._show(wanted)
            self._bar.setCurrentIndex(wanted.index(self.current))

    def _show(self, tabs: list[Tab[Any]]) -> None:
        self._shown = tabs
        while self._bar.count():
            self._bar.removeTab(0)
        for tab in tabs:
            index = self._bar.addTab(tab.title)
            if tab.question:
                closer = QToolButton()
                closer.setText("×")
                closer.setAccessibleName(f"Close {tab.title}")
                closer.setToolTip("Take this analysis off the page, and out of the report.")
                closer.setProperty("role", "closer")
                closer.clicked.connect(partial(self._remove, tab))
                self._bar.setTabToolTip(index, tab.question)
                self._bar.setTabButton(index, QTabBar.ButtonPosition.RightSide, closer)
