"""A result table that sorts and copies."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QTableView, QVBoxLayout

from metapva_engine.findings import Cell, Table, is_blank
from metapva_engine.project.project import Project
from metapva_gui.widgets.basics import filled, label, tooltip
from metapva_gui.widgets.card import Card
from metapva_gui.widgets.clipboard import copy_cells
from metapva_gui.workspace import Workspace

R = TypeVar("R")
Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
TOP_LEVEL = QModelIndex()

ROW_HEIGHT = 25
WIDEST_COLUMN = 380
ROWS_TO_MEASURE = 40
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class TableModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.table = Table("", (), ())
        # For each row shown, its position in the table.
        self.order: list[int] = []
        self._is_text: list[bool] = []
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)

    def show_table(self, table: Table) -> None:
        self.beginResetModel()
        self.table = table
        self._is_text = [
            all(not isinstance(row[column], int | float) for row in table.rows)
            for column in range(len(table.columns))
        ]
        self.order = self._sorted_order()
        self.endResetModel()

    def cell(self, row: int, column: int) -> Cell:
        return self.table.rows[self.order[row]][column]

    def rowCount(self, parent: Index = TOP_LEVEL) -> int:
        return len(self.order)

    def columnCount(self, parent: Index = TOP_LEVEL) -> int:
        return len(self.table.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole:
            return LEFT if self._is_text[index.column()] else RIGHT
        if role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        text = self.table.columns[index.column()].text(self.cell(index.row(), index.column()))
        return text if role == Role.DisplayRole else tooltip(text if len(text) > 30 else "")

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self._is_text):
            return None
        if role == Role.TextAlignmentRole:
            return LEFT if self._is_text[section] else RIGHT
        return self.table.columns[section].title if role == Role.DisplayRole else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order)
        self.show_table(self.table)

    def _sorted_order(self) -> list[int]:
        column, direction = self._sorting
        if not 0 <= column < len(self.table.columns):
            return list(range(len(self.table.rows)))
        cells = [row[column] for row in self.table.rows]
        keys = {
            row: (1, 0.0, cell.casefold()) if isinstance(cell, str) else (0, cell or 0.0, "")
            for row, cell in enumerate(cells)
            if not is_blank(cell)
        }
        descending = direction == Qt.SortOrder.DescendingOrder
        blanks = [row for row in range(len(cells)) if row not in keys]
        return sorted(keys, key=keys.__getitem__, reverse=descending) + blanks


class TableView(QTableView):
    def __init__(self) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setAlternatingRowColors(True)
        self.rows = TableModel()
        self.setModel(self.rows)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.setResizeContentsPrecision(ROWS_TO_MEASURE)
        header.setMaximumSectionSize(WIDEST_COLUMN)
        header.setHighlightSections(False)
        self.setSortingEnabled(True)

    def show_table(self, table: Table) -> None:
        self.rows.show_table(table)
        self.setAccessibleName(table.title)
        self.resizeColumnsToContents()

    def copy_all(self) -> None:
        self._copy(list(range(self.rows.rowCount())), list(range(self.rows.columnCount())))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        chosen = self.selectedIndexes() if event.matches(QKeySequence.StandardKey.Copy) else []
        if chosen:
            rows, columns = {each.row() for each in chosen}, {each.column() for each in chosen}
            self._copy(sorted(rows), sorted(columns))
        else:
            super().keyPressEvent(event)

    def _copy(self, rows: list[int], columns: list[int]) -> None:
        cells = [[self.rows.cell(row, column) for column in columns] for row in rows]
        titles = [self.rows.table.columns[column] for column in columns]
        copy_cells(titles, cells, with_titles=len(rows) == self.rows.rowCount())


class TableCard(Card[R]):
    """With `adopt`, a click on a row edits the project: it gives the changed section, or None."""

    def __init__(
        self,
        workspace: Workspace,
        table_of: Callable[[R], Table],
        adopt: Callable[[Project, R, int], object] | None = None,
    ) -> None:
        super().__init__(workspace)
        self._table_of, self._adopt = table_of, adopt
        self._result: R | None = None
        self.view = TableView()
        if adopt:
            self.view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
            self.view.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
            self.view.clicked.connect(self._adopt_row)
            self.view.activated.connect(self._adopt_row)
        self._title, self._note = label(role="heading"), label(role="muted")
        menu = self.menu_button({"Copy": self.view.copy_all, "Save data…": self._save})
        top = filled(QHBoxLayout(), self._title, menu)
        layout = filled(QVBoxLayout(self), top, self.view, self._note, gap=4)
        layout.setContentsMargins(12, 6, 8, 8)

    def show_result(self, result: R) -> None:
        self._result, table = result, self._table_of(result)
        self.view.show_table(table)
        self._title.setText(table.title)
        self._note.setText(table.note)
        self._note.setVisible(bool(table.note))

    def _adopt_row(self, index: QModelIndex) -> None:
        if self._adopt and self._result is not None:
            row = self.view.rows.order[index.row()]
            if change := self._adopt(self.workspace.project, self._result, row):
                self.workspace.document.edit("choice from the table", change)

    def _save(self) -> None:
        table = self.view.rows.table
        self.save_table(table.title, lambda: table)
