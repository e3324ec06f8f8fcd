"""An editable table of frozen records held in the project, such as sites or actions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_gui.widgets.basics import button, filled, label, tooltip
from metapva_gui.widgets.column_widths import ROWS_TO_MEASURE
from metapva_gui.widgets.controls import parse_number
from metapva_gui.widgets.table import (
    LEFT,
    RIGHT,
    ROW_HEIGHT,
    TOP_LEVEL,
    Index,
    Role,
)
from metapva_gui.workspace import Workspace

T = TypeVar("T")

SHOWN_DIGITS, EDIT_DIGITS = 6, 12


@dataclass(frozen=True)
class Field(Generic[T]):
    """A column. `put` gets text, or for `numeric` a number or None.

    With no `put` the column is read-only. `applies` is false for cells that have no meaning.
    """

    title: str
    tip: str
    get: Callable[[T], Any]
    put: Callable[[T, Any], T] | None = None
    numeric: bool = False
    applies: Callable[[T], bool] = lambda _: True

    def text(self, record: T, digits: int) -> str:
        value = self.get(record) if self.applies(record) else None
        if value is None:
            return ""
        return f"{value:.{digits}g}" if self.numeric else str(value)

    def parse(self, text: str) -> object:
        return parse_number(text) if self.numeric else text


class RecordEditor(QWidget, Generic[T]):
    """`get` reads the records from a project, and `put` returns the changed section.

    With `new`, which makes a record to follow the given ones, it has Add and Remove buttons.
    """

    def __init__(
        self,
        workspace: Workspace,
        noun: str,
        fields: Sequence[Field[T]],
        *,
        get: Callable[[Project], Sequence[T]],
        put: Callable[[Project, tuple[T, ...]], object],
        new: Callable[[Sequence[T]], T] | None = None,
    ) -> None:
        super().__init__()
        self._workspace, self._noun, self._get, self._put = workspace, noun, get, put
        self.model = _RecordModel(fields, self._edit)
        self.view = QTableView()
        self.view.setAccessibleName(f"{noun.capitalize()} table")
        self.view.setModel(self.model)
        self.view.verticalHeader().hide()
        self.view.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        self.view.horizontalHeader().setResizeContentsPrecision(ROWS_TO_MEASURE)
        self._problem = label(role="problem")
        self.buttons = filled(QHBoxLayout())
        self.remove_button = button(f"Remove {noun}", self._remove_chosen)
        if new:
            self.buttons.addWidget(button(f"Add {noun}", lambda: self._add(new)))
            self.buttons.addWidget(self.remove_button)
        self.buttons.addStretch()
        filled(QVBoxLayout(self), self.view, self._problem, self.buttons, gap=4)
        workspace.document.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        self._problem.hide()
        if self.model.show_records(self._get(self._workspace.project)):
            self.view.resizeColumnsToContents()
        self.remove_button.setEnabled(bool(self.model.records))

    def _commit(self, verb: str, records: Callable[[], Sequence[T]]) -> None:
        try:
            section = self._put(self._workspace.project, tuple(records()))
            self._workspace.document.edit(f"{verb} {self._noun}", section)
        except InputError as error:
            self._problem.setText(str(error))
            self._problem.show()

    def _edit(self, row: int, field: Field[T], text: str) -> None:
        records, put = self.model.records, field.put
        if put and text != field.text(records[row], EDIT_DIGITS):
            self._commit(
                "edit",
                lambda: [*records[:row], put(records[row], field.parse(text)), *records[row + 1 :]],
            )

    def _add(self, new: Callable[[Sequence[T]], T]) -> None:
        self._commit("add", lambda: [*self.model.records, new(self.model.records)])
        self.view.setCurrentIndex(self.model.index(self.model.rowCount() - 1, 0))

    def _remove_chosen(self) -> None:
        chosen = {index.row() for index in self.view.selectedIndexes()}
        if chosen:
            kept = [each for row, each in enumerate(self.model.records) if row not in chosen]
            self._commit("remove", lambda: kept)
        else:
            self._problem.setText(f"First click the {self._noun} to remove.")
            self._problem.show()


class _RecordModel(QAbstractTableModel, Generic[T]):
    def __init__(
        self, fields: Sequence[Field[T]], edit: Callable[[int, Field[T], str], None]
    ) -> None:
        super().__init__()
        self.fields, self._edit = fields, edit
        self.records: Sequence[T] = ()

    def show_records(self, records: Sequence[T]) -> bool:
        """Returns whether anything changed. The selection survives unless rows come or go."""
        if records is self.records:
            return False
        if len(records) == len(self.records):
            self.records = records
            self.dataChanged.emit(
                self.index(0, 0), self.index(len(records) - 1, len(self.fields) - 1)
            )
        else:
            self.beginResetModel()
            self.records = records
            self.endResetModel()
        return True

    def rowCount(self, parent: Index = TOP_LEVEL) -> int:
        return len(self.records)

    def columnCount(self, parent: Index = TOP_LEVEL) -> int:
        return len(self.fields)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        field, usual = self.fields[index.column()], super().flags(index)
        editable = field.put and field.applies(self.records[index.row()])
        return usual | Qt.ItemFlag.ItemIsEditable if editable else usual

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        field, record = self.fields[index.column()], self.records[index.row()]
        if role == Role.DisplayRole:
            return field.text(record, SHOWN_DIGITS) if field.applies(record) else "·"
        if role == Role.TextAlignmentRole:
            return RIGHT if field.numeric else LEFT
        return field.text(record, EDIT_DIGITS) if role == Role.EditRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self._edit(index.row(), self.fields[index.column()], str(value))
        return True

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return section + 1 if role == Role.DisplayRole else None
        if role == Role.ToolTipRole:
            return tooltip(self.fields[section].tip)
        return self.fields[section].title if role == Role.DisplayRole else None
