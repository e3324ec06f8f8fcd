"""Choosing the rows to keep: a column, then ticks among its values."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QSizePolicy, QVBoxLayout, QWidget

from metapva_engine.importing.frame import Frame
from metapva_engine.importing.reader import Attempt
from metapva_engine.importing.sheet import Sheet, column_letter
from metapva_gui.jobs import Job
from metapva_gui.widgets.basics import filled, label
from metapva_gui.widgets.controls import combo_box, prepare_field
from metapva_gui.workspace import Workspace

Where = tuple[tuple[str, str], ...]

MOST_VALUES = 2_000
LIST_HEIGHT = 96
JOB_KEY = "filter values"


class RowFilter(QWidget):
    """`column` is laid out by the owner. Ticks in several columns all apply."""

    changed = Signal(object)

    def __init__(self, workspace: Workspace, where: Callable[[], Where]) -> None:
        super().__init__()
        self._workspace, self._where = workspace, where
        self._frame: Frame | None = None
        self._sheet: Sheet | None = None
        self._values: list[str] = []
        self.column = combo_box()
        tip = "Keep only the rows with certain values in a column, such as one species."
        prepare_field(self.column, "Filter rows", tip)
        self._list = QListWidget()
        self._list.setUniformItemSizes(True)
        prepare_field(self._list, "Values to keep", "Tick the values to keep. No ticks keeps all.")
        self._list.setFixedHeight(LIST_HEIGHT)
        self._summary = label(role="muted", wrap=False)
        self._summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        filled(QVBoxLayout(self), self._list, self._summary, gap=2)
        self.column.activated.connect(self._choose_column)
        self._list.itemChanged.connect(self._tick)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.hide()

    def show_attempt(self, attempt: Attempt) -> None:
        frame, before = attempt.frame, self._frame
        same = frame and before and attempt.sheet is self._sheet and frame.header == before.header
        self._frame, self._sheet = frame, attempt.sheet
        if not same:
            self.column.clear()
            names = enumerate(frame.names if frame else ())
            self.column.addItems(
                ["Keep all", *(n or f"Column {column_letter(c)}" for c, n in names)]
            )
            self.column.view().setMinimumWidth(260)
        if frame and self._where() and self.column.currentIndex() == 0:
            self.column.setCurrentIndex(next(iter(frame.matches(self._where()[-1][0])), -1) + 1)
            same = False
        if same:
            self._show_ticks()
        else:
            self._list_values()

    def _choose_column(self, row: int) -> None:
        if row == 0:
            self.changed.emit(())
        self._list_values()

    def _list_values(self) -> None:
        frame, column = self._frame, self.column.currentIndex() - 1
        self._workspace.runner.cancel(JOB_KEY)
        self._show_values([])
        self.setVisible(column >= 0)
        if frame and column >= 0:
            job: Job[list[str]] = Job(
                label="Listing values",
                work=partial(_values_in, frame, column),
                on_result=self._show_values,
                on_error=self._workspace.report_failure,
            )
            self._workspace.runner.submit(JOB_KEY, job)

    def _show_values(self, values: list[str]) -> None:
        self._values = values
        self._list.clear()
        self._list.addItems([value or "(blank)" for value in values])
        self._show_ticks()

    def _name(self) -> str:
        column = self.column.currentIndex() - 1
        return self._frame.reference(column) if self._frame and column >= 0 else ""

    def _show_ticks(self) -> None:
        where, name = self._where(), self._name()
        with QSignalBlocker(self._list):
            for row, value in enumerate(self._values):
                ticked = (name, value) in where
                self._list.item(row).setCheckState(
                    Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
                )
        columns = ", ".join(dict.fromkeys(column for column, _ in where))
        self._summary.setText(f"Filtered by {columns}." if where else "Tick the values to keep.")

    def _tick(self, item: QListWidgetItem) -> None:
        pair = (self._name(), self._values[self._list.row(item)])
        others = tuple(each for each in self._where() if each != pair)
        self.changed.emit((*others, pair) if item.checkState() == Qt.CheckState.Checked else others)


def _values_in(frame: Frame, column: int) -> list[str]:
    return sorted(frame.cells(column).texts[:MOST_VALUES], key=str.casefold)
