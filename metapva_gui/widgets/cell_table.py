"""A grid whose cells each edit the project: numbers, text, ticks, or choices from a list."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QAbstractTableModel, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from metapva_engine.notices import InputError
from metapva_gui.theme import translucent
from metapva_gui.widgets.basics import filled, label, tooltip
from metapva_gui.widgets.controls import parse_number
from metapva_gui.widgets.record_editor import EDIT_DIGITS
from metapva_gui.widgets.table import LEFT, RIGHT, ROW_HEIGHT, TOP_LEVEL, Index, Role
from metapva_gui.workspace import Workspace

NARROWEST, WIDEST = 56, 190
ROWS_TO_MEASURE = 20
TINT = 0.22


@dataclass(frozen=True)
class Entry:
    """`put` gives the changed section. It gets a value of the kind shown, or None for a blank
    number. `tint` is one of the theme's categories.
    """

    value: str | float | bool | None
    put: Callable[[Any], object] | None = None
    choices: Mapping[Any, str] | None = None
    tint: int | None = None
    tip: str = ""

    def text(self, digits: int) -> str:
        if self.choices:
            return self.choices.get(self.value, str(self.value))
        if self.value is None or isinstance(self.value, bool | str):
            return self.value if isinstance(self.value, str) else ""
        is_large = 10**digits <= abs(self.value) < 1e15
        return f"{self.value:.0f}" if is_large else f"{self.value:.{digits}g}"


@dataclass(frozen=True)
class Cells:
    """`columns` maps each title to its tooltip. `noun` is what Undo says was edited."""

    noun: str
    columns: Mapping[str, str]
    rows: Sequence[str]
    entry: Callable[[int, int], Entry]
    hint: str = ""


class CellTable(QWidget):
    def __init__(self, workspace: Workspace, name: str) -> None:
        super().__init__()
        self._workspace = workspace
        self._grid = _Grid(workspace, self.commit)
        self.view = QTableView(wordWrap=False)
        self.view.setAccessibleName(name)
        self.view.setModel(self._grid)
        self.view.setItemDelegate(_Choices(self.view))
        self.view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.view.clicked.connect(self._offer_choices)
        across, down = self.view.horizontalHeader(), self.view.verticalHeader()
        across.setMinimumSectionSize(NARROWEST)
        across.setMaximumSectionSize(WIDEST)
        across.setResizeContentsPrecision(ROWS_TO_MEASURE)
        down.setDefaultSectionSize(ROW_HEIGHT)
        down.setMaximumWidth(WIDEST)
        self._hint, self._problem = label(role="muted"), label(role="problem")
        filled(QVBoxLayout(self), self._hint, self.view, self._problem, gap=4)
        self._problem.hide()

    def show_cells(self, cells: Cells) -> None:
        self._problem.hide()
        self._hint.setText(cells.hint)
        self._hint.setVisible(bool(cells.hint))
        if self._grid.show_cells(cells):
            self.view.resizeColumnsToContents()

    def edit(self, row: int, column: int) -> None:
        index = self._grid.index(row, column)
        self.view.setFocus()
        self.view.setCurrentIndex(index)
        self.view.edit(index)

    def commit(self, undo_label: str, change: Callable[[], object]) -> None:
        """Make an edit as one undo step, or say beneath the table why it cannot be made."""
        try:
            self._workspace.document.edit(undo_label, change())
        except InputError as error:
            self._problem.setText(str(error))
            self._problem.show()

    def chosen_row(self, noun: str) -> int:
        if not self.view.currentIndex().isValid():
            raise InputError(f"First click the {noun}.")
        return self.view.currentIndex().row()

    def _offer_choices(self, index: Index) -> None:
        entry = self._grid.entry(index.row(), index.column())
        if entry.choices and entry.put and not self.view.indexWidget(index):
            self.view.edit(index)


class _Grid(QAbstractTableModel):
    def __init__(
        self, workspace: Workspace, commit: Callable[[str, Callable[[], object]], None]
    ) -> None:
        super().__init__()
        self._appearance, self._commit = workspace.appearance, commit
        self._cells = Cells("", {}, (), lambda *_: Entry(None))
        self.entry = self._cells.entry

    def show_cells(self, cells: Cells) -> bool:
        """Returns whether it is another table. If not, the cell being edited stays so."""
        old = self._cells
        is_new = (old.noun, len(old.rows), [*old.columns]) != (
            cells.noun,
            len(cells.rows),
            [*cells.columns],
        )
        if is_new:
            self.beginResetModel()
        self._cells, self.entry = cells, cache(cells.entry)
        if is_new:
            self.endResetModel()
        elif cells.rows:
            last = len(cells.rows) - 1
            self.dataChanged.emit(self.index(0, 0), self.index(last, len(cells.columns) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, last)
        return is_new

    def rowCount(self, parent: Index = TOP_LEVEL) -> int:
        return len(self._cells.rows)

    def columnCount(self, parent: Index = TOP_LEVEL) -> int:
        return len(self._cells.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        usual = super().flags(index)
        if not index.isValid() or not (entry := self.entry(index.row(), index.column())).put:
            return usual
        is_tick = isinstance(entry.value, bool) and not entry.choices
        return usual | (Qt.ItemFlag.ItemIsUserCheckable if is_tick else Qt.ItemFlag.ItemIsEditable)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        entry = self.entry(index.row(), index.column())
        match role:
            case Role.DisplayRole:
                return entry.text(4) + " ▾" * bool(entry.choices and entry.put)
            case Role.EditRole:
                return entry.text(EDIT_DIGITS)
            case Role.CheckStateRole if isinstance(entry.value, bool) and not entry.choices:
                return Qt.CheckState.Checked if entry.value else Qt.CheckState.Unchecked
            case Role.TextAlignmentRole:
                return LEFT if entry.choices or isinstance(entry.value, str) else RIGHT
            case Role.BackgroundRole if entry.tint is not None:
                return translucent(self._appearance.theme.category(entry.tint), TINT)
            case Role.ToolTipRole:
                return tooltip(entry.tip)
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        entry = self.entry(index.row(), index.column())

        def change() -> object:
            assert entry.put
            if role == Role.CheckStateRole:
                return entry.put(not entry.value)
            if entry.choices:
                return entry.put([*entry.choices][value])
            return entry.put(value.strip() if isinstance(entry.value, str) else parse_number(value))

        if entry.put and value != entry.text(EDIT_DIGITS):
            self._commit(f"edit of {self._cells.noun}", change)
        return True

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        is_row = orientation == Qt.Orientation.Vertical
        titles = self._cells.rows if is_row else [*self._cells.columns]
        if not 0 <= section < len(titles):
            return None
        if role == Role.ToolTipRole:
            return tooltip(titles[section] if is_row else self._cells.columns[titles[section]])
        return titles[section] if role == Role.DisplayRole else None


class _Choices(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        grid = index.model()
        assert isinstance(grid, _Grid)
        if not (choices := grid.entry(index.row(), index.column()).choices):
            return super().createEditor(parent, option, index)
        box = QComboBox(parent, maxVisibleItems=20)
        box.addItems([*choices.values()])
        box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0) + 30, 400))
        box.activated.connect(self._take)
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QComboBox):
            editor.setCurrentIndex(editor.findText(index.data(Role.EditRole)))
        else:
            super().setEditorData(editor, index)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if not isinstance(editor, QComboBox):
            super().setModelData(editor, model, index)
        elif editor.currentIndex() >= 0:
            model.setData(index, editor.currentIndex())

    def _take(self) -> None:
        box = self.sender()
        assert isinstance(box, QComboBox)
        self.commitData.emit(box)
        self.closeEditor.emit(box)
