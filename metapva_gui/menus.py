"""The menu bar, as one table of actions."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QMessageBox

from metapva_engine import __version__
from metapva_gui.bundled import EXAMPLES
from metapva_gui.glossary import GLOSSARY
from metapva_gui.importing import reloading
from metapva_gui.manual import CONTENTS
from metapva_gui.maps.options import add_map_layer
from metapva_gui.pages.page import Page
from metapva_gui.project_files import ProjectFiles
from metapva_gui.theme import THEME_CHOICES
from metapva_gui.workspace import Workspace

Key = QKeySequence.StandardKey


class Window(Protocol):
    """What the menus act on."""

    workspace: Workspace
    files: ProjectFiles

    @property
    def pages(self) -> list[Page]: ...

    @property
    def page_title(self) -> str: ...

    def go_to(self, place: str) -> None: ...

    def choose_theme(self, choice: str) -> None: ...

    def show_manual(self, topic: str) -> None: ...

    def close(self) -> bool: ...


def build_menus(window: Window, bar: QMenuBar) -> None:
    _file_menu(window, bar.addMenu("&File"))
    _edit_menu(window, bar.addMenu("&Edit"))
    _view_menu(window, bar.addMenu("&View"))
    _help_menu(window, bar.addMenu("&Help"))


def add_action(
    menu: QMenu, label: str, act: Callable[[], object], shortcut: Key | str = ""
) -> QAction:
    action = menu.addAction(label)
    action.setShortcut(QKeySequence(shortcut))
    action.triggered.connect(lambda: act())
    return action


def _file_menu(window: Window, menu: QMenu) -> None:
    files = window.files
    add_action(menu, "&New project", files.new, Key.New)
    add_action(menu, "Open &counts…", files.choose_counts, "Ctrl+I")
    add_action(menu, "&Paste counts from a spreadsheet", files.paste_counts, "Ctrl+Shift+V")
    add_action(menu, "&Type in counts", files.type_counts)
    add_action(menu, "&Open project…", files.choose_project, Key.Open)
    add_action(menu, "Open RA&MAS model…", files.choose_ramas)
    recent = menu.addMenu("Open &recent")
    examples = menu.addMenu("Open &example")
    for example in EXAMPLES:
        add_action(examples, example.label, partial(files.open_example, example))
    menu.addSeparator()
    _source_actions(window.workspace, menu)
    menu.addSeparator()
    add_action(menu, "&Save", files.save, Key.Save)
    add_action(menu, "Save &as…", files.save_as, "Ctrl+Shift+S")
    menu.addSeparator()
    add_action(menu, "&Quit", window.close, "Ctrl+Q")

    def list_recent() -> None:
        recent.clear()
        recent.setEnabled(bool(files.recent))
        for path in files.recent:
            add_action(recent, str(path).replace("&", "&&"), partial(files.open, path))

    files.recent_changed.connect(list_recent)
    list_recent()


def _source_actions(workspace: Workspace, menu: QMenu) -> None:
    def add(label: str, act: Callable[[Workspace], None], shortcut: str = "") -> QAction:
        return add_action(menu, label, partial(act, workspace), shortcut)

    reload = add("Re&load counts", reloading.reload_counts, "F5")
    another = add("&Use another file of counts…", reloading.reload_from_another_file)
    settings = add("&Import settings…", reloading.change_import_settings)
    site_table = add("A&dd site table…", reloading.add_site_table)

    add("Add &map layer…", add_map_layer)

    def enable() -> None:
        project = workspace.project
        reload.setEnabled(reloading.has_file(project))
        settings.setEnabled(reloading.has_source(project))
        another.setEnabled(project.counts is not None)
        site_table.setEnabled(project.counts is not None)

    workspace.document.changed.connect(enable)
    enable()


def _edit_menu(window: Window, menu: QMenu) -> None:
    history = window.workspace.document.history
    undo, redo = history.createUndoAction(menu, "&Undo"), history.createRedoAction(menu, "&Redo")
    undo.setShortcuts(Key.Undo)
    redo.setShortcuts(Key.Redo)
    menu.addActions([undo, redo])


def _view_menu(window: Window, menu: QMenu) -> None:
    for number, page in enumerate(window.pages, 1):
        add_action(menu, page.title, partial(window.go_to, page.key), f"Ctrl+{number}")
    menu.addSeparator()
    themes, group = menu.addMenu("&Theme"), QActionGroup(menu)
    for choice in THEME_CHOICES:
        action = add_action(themes, f"&{choice}", partial(window.choose_theme, choice))
        action.setCheckable(True)
        action.setChecked(choice == window.workspace.appearance.choice)
        group.addAction(action)


def _help_menu(window: Window, menu: QMenu) -> None:
    add_action(menu, "Help on this &page", lambda: window.show_manual(window.page_title), "F1")
    add_action(menu, "&Manual and search", partial(window.show_manual, CONTENTS))
    add_action(menu, "&Glossary", partial(window.show_manual, GLOSSARY))
    about = (
        f"MetaPVA {__version__}\n\nMetapopulation viability analysis from yearly counts. "
        "Free software under the MIT licence. It never uses the network."
    )
    add_action(
        menu,
        "&About MetaPVA",
        lambda: QMessageBox.about(menu.parentWidget(), "About MetaPVA", about),
    )
