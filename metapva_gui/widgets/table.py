"""A result table that sorts and copies."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QTableView, QVBoxLayout

from metapva_engine.findings import Cell, Table, is_blank
from metapva_engine.project.project import Project
from metapva_gui.widgets.basics import filled, label, tooltip
from metapva_gui.widgets.card import Card
from metapva_gui.widgets.clipboard import copy_cells
from metapva_gui.widgets.column_widths import PADDING, natural_widths, squeezed, two_lines
from metapva_gui.workspace import Workspace

R = TypeVar("R")
Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
TOP_LEVEL = QModelIndex()

ROW_HEIGHT = 25
MOST_WRAPPED_ROWS = 40
# Qt's largest size for a widget.
UNLIMITED = 2**24 - 1
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class TableModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.table = Table("", (), ())
        # For each row shown, its position in the table.
        self.order: list[int] = []
        self.is_text: list[bool] = []
        self._wraps_titles = False
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)

    def show_table(self, table: Table) -> None:
        self.beginResetModel()
        self.table = table
        self.is_text = [
            all(not isinstance(row[column], int | float) for row in table.rows)
            for column in range(len(table.columns))
        ]
        self.order = self._sorted_order()
        self.endResetModel()

    def wrap_titles(self, wraps: bool) -> None:
        if wraps != self._wraps_titles:
            self._wraps_titles = wraps
            last = max(self.columnCount() - 1, 0)
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, last)

    def cell(self, row: int, column: int) -> Cell:
        return self.table.rows[self.order[row]][column]

    def alignment(self, column: int) -> Qt.AlignmentFlag:
        return LEFT if self.is_text[column] else RIGHT

    def rowCount(self, parent: Index = TOP_LEVEL) -> int:
        return len(self.order)

    def columnCount(self, parent: Index = TOP_LEVEL) -> int:
        return len(self.table.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole:
            return self.alignment(index.column())
        if role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        text = self.table.columns[index.column()].text(self.cell(index.row(), index.column()))
        return text if role == Role.DisplayRole else tooltip(text if len(text) > 12 else "")

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.is_text):
            return None
        if role == Role.TextAlignmentRole:
            return self.alignment(section)
        if role != Role.DisplayRole:
            return None
        title = self.table.columns[section].title
        return two_lines(title) if self._wraps_titles else title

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
        self.setObjectName("resultTable")
        self.rows = TableModel()
        self._widths: list[tuple[int, int]] = []
        self.setModel(self.rows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.setHighlightSections(False)
        self.setSortingEnabled(True)
        header.sortIndicatorChanged.connect(self._fit)

    def show_table(self, table: Table) -> None:
        # Measured first, since the model's reset can resize the view and so fit it.
        self._widths = natural_widths(table, self.fontMetrics())
        self.rows.show_table(table)
        self.setAccessibleName(table.title)
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        """When room is short, wrap the titles, and then the longest text."""
        if len(self._widths) != len(self.rows.is_text):
            return
        # Room for a scroll bar is always kept, or its coming and going would refit for ever.
        room = self.width() - self.verticalScrollBar().sizeHint().width()
        wraps = sum(whole for whole, _ in self._widths) > room
        wanted = [pair[wraps] for pair in self._widths]
        widths = squeezed(wanted, self.rows.is_text, room)
        self.rows.wrap_titles(wraps)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)
        self.setWordWrap(widths != wanted and self.rows.rowCount() <= MOST_WRAPPED_ROWS)
        for row in range(min(self.rows.rowCount(), MOST_WRAPPED_ROWS)):
            self.setRowHeight(row, self._wrapped_height(row) if self.wordWrap() else ROW_HEIGHT)

    def _wrapped_height(self, row: int) -> int:
        """Qt's own hint forgets the style's padding, and so cuts text that only just wraps."""
        metrics, height = self.fontMetrics(), ROW_HEIGHT
        for column in range(self.rows.columnCount()):
            room = QRect(0, 0, self.columnWidth(column) - PADDING, 0)
            text = self.rows.index(row, column).data()
            if metrics.horizontalAdvance(text) > room.width():
                needed = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, text).height()
                height = max(height, needed + ROW_HEIGHT - metrics.height())
        return height

    def first_cells(self) -> list[str]:
        """What names each row, as they are now sorted."""
        return [str(self.rows.cell(row, 0)) for row in range(self.rows.rowCount())]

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
        layout.setStretchFactor(self.view, 1)
        layout.addStretch()

    def show_result(self, result: R) -> None:
        self._result, table = result, self._table_of(result)
        self.view.show_table(table)
        # With no rows the note is the answer, and belongs right under the titles.
        self.view.setMaximumHeight(UNLIMITED if table.rows else 2 * ROW_HEIGHT)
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
