"""A page on screen: options on the left, and results on the right."""

from collections.abc import Callable, Generator, Iterator, Sequence
from functools import cached_property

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
from metapva_gui.widgets.basics import filled, label, scrolling
from metapva_gui.widgets.form import OptionForm
from metapva_gui.widgets.welcome import Welcome
from metapva_gui.workspace import Workspace

OPTIONS_WIDTH = 300


class PageView(QWidget):
    """Its parts are built when they are first needed, a step at a time."""

    def __init__(
        self, page: Page, pages: Sequence[Page], workspace: Workspace, files: ProjectFiles
    ) -> None:
        super().__init__()
        self._page, self._workspace, self._files = page, workspace, files
        self._computation = workspace.computation(page.analysis)
        self._page_form: OptionForm | None = None
        self._tab_parts: dict[str, list[QWidget]] = {}
        self._is_building = False
        self._origin = label(role="muted")
        self._tabs = TabRow(page, pages, workspace)
        self._suggested = self._tabs.current
        self._options = filled(QVBoxLayout(), gap=6)
        self._options.setContentsMargins(10, 4, 6, 12)
        self._options.addStretch()
        self._results = filled(QVBoxLayout(), self._tabs, self._origin, gap=0)
        self._results.setContentsMargins(14, 4, 14, 6)
        # It holds the tabs at the top until there are results beneath them.
        self._results.addStretch()
        self._content = self._lay_out_content()
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self._content)
        if page.needs and workspace.project == NEW_PROJECT:
            self._stack.setCurrentWidget(self._welcome)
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

    @cached_property
    def _welcome(self) -> Welcome:
        welcome = Welcome(self._page.needs, self._page.other_starts, self._workspace, self._files)
        self._stack.addWidget(welcome)
        return welcome

    def _suggest_tab(self) -> None:
        first_tab = self._page.first_tab
        self.show_tab(first_tab(self._workspace.project) if first_tab else self._page.tabs[0].key)
        self._suggested = self._tabs.current

    def _lay_out_content(self) -> QWidget:
        options = _pane(self._options, "options")
        options.setFixedWidth(OPTIONS_WIDTH)
        content = QWidget()
        filled(QHBoxLayout(content), options, _pane(self._results, "results"), gap=0)
        return content

    def _open_tab(self) -> None:
        self._show_parts()
        if self._tabs.current.key not in self._tab_parts and not self._is_building:
            self._is_building = True
            self._workspace.runner.draw_in_slices(self, self._build())

    def _show_parts(self) -> None:
        key = self._tabs.current.key
        if self._page_form:
            self._page_form.follow_tab(key)
        for other, parts in self._tab_parts.items():
            for part in parts:
                part.setVisible(other == key)

    def _build(self) -> Iterator[None]:
        try:
            if self._page_form is None:
                self._page_form = yield from self._add_form(self._page.options)
                self._page_form.follow_tab(self._tabs.current.key)
                self._page_form.show()
                yield
            tab, parts = self._tabs.current, list[QWidget]()
            if tab.options:
                parts.append((yield from self._add_form(tab.options)))
            parts.append(view := ResultView(self._workspace, self._page.analysis, tab))
            view.hide()
            self._results.insertWidget(self._results.count() - 1, view, 1)
            self._tab_parts[tab.key] = parts
            yield
        finally:
            self._is_building = False
        self._open_tab()

    def _add_form(self, fill: Callable[[OptionForm], None]) -> Generator[None, None, OptionForm]:
        """It starts hidden. A tab's goes above the page's, where it is sure to be seen."""
        form = OptionForm(self._workspace)
        form.hide()
        self._options.insertWidget(0, form)
        fill(form)
        yield
        form.refresh()
        yield
        return form

    def _refresh(self) -> None:
        origin = self._workspace.project.about.origin
        self._origin.setText(origin)
        self._origin.setVisible(bool(origin))
        if self._computation.is_current:
            needy = self._computation.needs_counts
            self._stack.setCurrentWidget(self._welcome if needy else self._content)


def _pane(layout: QVBoxLayout, name: str) -> QScrollArea:
    inner = QWidget()
    inner.setObjectName(name)
    inner.setLayout(layout)
    area = scrolling(inner)
    area.setObjectName(f"{name}Scroll")
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area
