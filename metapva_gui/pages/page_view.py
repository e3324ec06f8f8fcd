"""A page on screen: options on the left, and results on the right."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QScrollArea,
    QStackedLayout,
    QVBoxLayout,
    QWidget,
)

from metapva_engine.project.project import NEW_PROJECT
from metapva_gui.pages.page import Page
from metapva_gui.pages.result_view import ResultView
from metapva_gui.pages.tab_row import TabRow
from metapva_gui.project_files import ProjectFiles
from metapva_gui.widgets.basics import filled, label
from metapva_gui.widgets.form import OptionForm
from metapva_gui.widgets.welcome import Welcome
from metapva_gui.workspace import Workspace

OPTIONS_WIDTH = 300


class PageView(QWidget):
    def __init__(
        self, page: Page, pages: Sequence[Page], workspace: Workspace, files: ProjectFiles
    ) -> None:
        super().__init__()
        self._page, self._workspace = page, workspace
        self._computation = workspace.computation(page.analysis)
        # Each tab's results and options, built when it is first opened.
        self._tab_parts: dict[str, list[QWidget]] = {}
        self._origin = label(role="muted")
        self._tabs = TabRow(page, pages, workspace)
        self._suggested = self._tabs.current
        self._page_form = self._form(page.options)
        self._options = filled(QVBoxLayout(), self._page_form, gap=6)
        self._options.setContentsMargins(12, 4, 12, 12)
        self._options.addStretch()
        self._results = filled(QVBoxLayout(), self._tabs, self._origin, gap=0)
        self._results.setContentsMargins(14, 4, 14, 6)
        self._welcome = Welcome(page.needs, page.other_starts, workspace, files)
        self._content = self._lay_out_content()
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self._content)
        self._stack.addWidget(self._welcome)
        self._stack.setCurrentIndex(int(bool(page.needs) and workspace.project == NEW_PROJECT))
        self._computation.show_in(self)
        self._computation.changed.connect(self._refresh)
        self._tabs.opened.connect(self._open_tab)
        self._suggest_tab()
        workspace.document.replaced.connect(self._suggest_tab)
        self._refresh()

    def show_tab(self, key: str) -> None:
        self._tabs.open(key)

    def showEvent(self, event: QShowEvent) -> None:
        # Until the user picks a tab, the project decides.
        if self._tabs.current is self._suggested:
            self._suggest_tab()

    def _suggest_tab(self) -> None:
        first_tab = self._page.first_tab
        self.show_tab(first_tab(self._workspace.project) if first_tab else self._page.tabs[0].key)
        self._suggested = self._tabs.current

    def _lay_out_content(self) -> QWidget:
        options = _scrolling(self._options, "options")
        options.setFixedWidth(OPTIONS_WIDTH)
        content = QWidget()
        filled(QHBoxLayout(content), options, _scrolling(self._results, "results"), gap=0)
        return content

    def _form(self, fill: Callable[[OptionForm], None]) -> OptionForm:
        form = OptionForm(self._workspace)
        fill(form)
        form.refresh()
        return form

    def _open_tab(self, key: str) -> None:
        self._page_form.follow_tab(key)
        for other, parts in self._tab_parts.items():
            for part in parts:
                part.setVisible(other == key)
        if key in self._tab_parts:
            return
        tab = self._tabs.current
        view = ResultView(self._workspace, self._page.analysis, tab)
        self._results.addWidget(view, 1)
        self._tab_parts[key] = [view]
        if tab.options:
            form = self._form(tab.options)
            # Above the page's own options, where a change of tab is sure to be seen.
            self._options.insertWidget(0, form)
            self._tab_parts[key].append(form)

    def _refresh(self) -> None:
        origin = self._workspace.project.about.origin
        self._origin.setText(origin)
        self._origin.setVisible(bool(origin))
        if self._computation.is_current:
            needy = self._computation.needs_counts
            self._stack.setCurrentWidget(self._welcome if needy else self._content)


def _scrolling(layout: QVBoxLayout, name: str) -> QScrollArea:
    inner = QWidget()
    inner.setObjectName(name)
    inner.setLayout(layout)
    area = QScrollArea(widgetResizable=True)
    area.setObjectName(f"{name}Scroll")
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(inner)
    return area
