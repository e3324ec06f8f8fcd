"""The main window: pages down the left, and the current one beside them."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSettings, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import (
    QHBoxLayout,
    QListWidget,
    QMainWindow,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from metapva_engine.project.project import Project
from metapva_gui.bundled import RESOURCES
from metapva_gui.manual import ManualWindow
from metapva_gui.menus import build_menus
from metapva_gui.pages.page import Page
from metapva_gui.pages.page_view import PageView
from metapva_gui.pages.table import PAGES
from metapva_gui.project_files import ProjectFiles
from metapva_gui.recovery import Autosave
from metapva_gui.widgets.activity import ActivityBar
from metapva_gui.widgets.banner import Banner
from metapva_gui.widgets.tab_order import follow_layout
from metapva_gui.workspace import Workspace

NAVIGATION_WIDTH = 124


class MainWindow(QMainWindow):
    def __init__(
        self, settings: QSettings, recovery_folder: Path, pages: Sequence[Page] = PAGES
    ) -> None:
        super().__init__()
        self.workspace = Workspace(self, settings)
        self.files = ProjectFiles(self.workspace)
        self._autosave = Autosave(self.workspace, recovery_folder)
        self._pages = {page.title: page for page in pages}
        self._views: dict[str, PageView] = {}
        self._manual: ManualWindow | None = None
        self._may_close = False
        self._navigation = QListWidget()
        self._stack = QStackedWidget()
        self._banner = Banner(self.workspace, self.files, self._autosave)
        self._lay_out()
        build_menus(self, self.menuBar())
        self.setAcceptDrops(True)
        self.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
        self.resize(self.screen().availableSize().boundedTo(QSize(1366, 768)))
        self.workspace.place_requested.connect(self.go_to)
        self.workspace.help_requested.connect(self.show_manual)
        self.workspace.project_offered.connect(self._start_project)
        self.workspace.document.changed.connect(self._show_title)
        self.workspace.document.saved.connect(self._show_title)
        self._navigation.currentTextChanged.connect(self._show_page)
        self._navigation.setCurrentRow(0)
        self._show_title()

    @property
    def page_titles(self) -> list[str]:
        return list(self._pages)

    @property
    def pages(self) -> list[Page]:
        return list(self._pages.values())

    @property
    def page_title(self) -> str:
        return self._navigation.currentItem().text()

    def go_to(self, place: str) -> None:
        """Show the page or the tab that has this key."""
        page = next(each for each in self._pages.values() if each.key == place.partition("/")[0])
        self._navigation.setCurrentRow(self.page_titles.index(page.title))
        if place != page.key:
            self._views[page.title].show_tab(place)

    def choose_theme(self, choice: str) -> None:
        self.workspace.settings.setValue("theme", choice)
        self.workspace.appearance.choose(choice)

    def show_manual(self, topic: str) -> None:
        self._manual = self._manual or ManualWindow(self)
        self._manual.show_topic(topic)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close:
            self.files.after_keeping_work(self._close_for_good)
        event.setAccepted(self._may_close)
        if self._may_close:
            self.workspace.runner.shut_down()
            self._autosave.close()

    def focusNextPrevChild(self, forwards: bool) -> bool:
        follow_layout(self)
        return super().focusNextPrevChild(forwards)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        event.setAccepted(len(urls) == 1 and urls[0].isLocalFile())

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open(Path(event.mimeData().urls()[0].toLocalFile()))

    def _start_project(self, project: Project, place: str) -> None:
        def start() -> None:
            self.workspace.document.reset(project, unsaved=True)
            self.go_to(place)

        self.files.after_keeping_work(start)

    def _close_for_good(self) -> None:
        self._may_close = True
        # Does nothing inside closeEvent; after a save has finished, it closes the window.
        self.close()

    def _lay_out(self) -> None:
        self._navigation.setObjectName("navigation")
        self._navigation.setAccessibleName("Pages")
        self._navigation.setFixedWidth(NAVIGATION_WIDTH)
        self._navigation.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._navigation.addItems(self.page_titles)
        beside = QVBoxLayout()
        beside.addWidget(self._banner)
        beside.addWidget(self._stack, 1)
        centre = QWidget()
        row = QHBoxLayout(centre)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self._navigation)
        row.addLayout(beside)
        self.setCentralWidget(centre)
        self.setStatusBar(ActivityBar(self.workspace))

    def _show_page(self, title: str) -> None:
        self._banner.turn_page()
        # Or the focus would land on an option, where a stray key would change it.
        self._navigation.setFocus()
        # Built on the first visit, which keeps the start quick.
        if title not in self._views:
            self._views[title] = PageView(
                self._pages[title], self.pages, self.workspace, self.files
            )
            self._stack.addWidget(self._views[title])
        self._stack.setCurrentWidget(self._views[title])

    def _show_title(self) -> None:
        document = self.workspace.document
        self.setWindowTitle(f"{document.name.replace('[*]', '[*][*]')}[*] – MetaPVA")
        self.setWindowModified(document.is_modified)
