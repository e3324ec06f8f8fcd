"""What the editable tables share: commands with keys and buttons, pasting, and a line of reply."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QPushButton, QVBoxLayout, QWidget

from metapva_engine.data.counts import CountTable
from metapva_engine.data.editing import options_within
from metapva_engine.importing.pasting import Pasted
from metapva_engine.notices import InputError
from metapva_gui.jobs import Job
from metapva_gui.widgets.basics import button, filled, label, tooltip
from metapva_gui.workspace import Workspace

Key = QKeySequence.StandardKey
Keys = list[Key | str]


def add_action(view: QWidget, text: str, act: Callable[[], object], keys: Keys) -> None:
    """An entry in the view's context menu."""
    action = QAction(text, view)
    action.setShortcuts([QKeySequence(key) for key in keys])
    action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    action.triggered.connect(lambda: act())
    view.addAction(action)
    view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)


def command_button(
    view: QWidget, text: str, act: Callable[[], object], keys: Keys, tip: str
) -> QPushButton:
    add_action(view, text, act, keys)
    command = button(text, act)
    command.setToolTip(tooltip(tip))
    command.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return command


class Reply(QWidget):
    """Says how an edit was understood, or why it was refused."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._problem, self._remark = label(role="problem"), label(role="muted")
        filled(QVBoxLayout(self), self._problem, self._remark)
        self.say()

    def say(self, remark: str = "", *, problem: str = "") -> None:
        for line, text in ((self._remark, remark), (self._problem, problem)):
            line.setText(text)
            line.setVisible(bool(text))
        self.setVisible(bool(remark or problem))

    def paste(self, read: Callable[[CountTable, str], Pasted]) -> None:
        """`read` runs on a worker, with the project's counts and the clipboard's text."""
        table = self._workspace.project.require_counts()
        job = Job(
            label="Pasting",
            work=partial(read, table, QApplication.clipboard().text()),
            on_result=partial(self._take_paste, table),
            on_error=self._refuse_paste,
        )
        self._workspace.runner.submit(self, job)

    def _take_paste(self, before: CountTable, pasted: Pasted) -> None:
        project = self._workspace.project
        if project.counts is not before:
            self.say(problem="The table changed while pasting, so nothing was pasted. Try again.")
            return
        options = options_within(pasted.table, project.series)
        self._workspace.document.edit("paste", (pasted.table, options))
        self.say(pasted.remark)

    def _refuse_paste(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self.say(problem=f"Nothing was pasted. {error}")
        else:
            self._workspace.report_failure(error)
