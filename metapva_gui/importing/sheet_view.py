"""The raw sheet, with each column coloured by the use that it was given."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor, QFont, QKeyEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView

from metapva_engine.importing.options import role_names
from metapva_engine.importing.preview import Use, column_uses
from metapva_engine.importing.reader import Attempt
from metapva_engine.importing.sheet import Sheet, column_letter
from metapva_gui.theme import Theme
from metapva_gui.widgets.basics import tooltip
from metapva_gui.widgets.table import LEFT, ROW_HEIGHT, TOP_LEVEL, Index, Role

USE_NAMES: dict[Use, str] = {
    "year": "Years",
    "site": "Sites",
    "unit": "Units, such as species",
    "count": "Counts",
    "only-count": "The only counts",
    **{role: name[0].upper() + name[1:] for role, name in role_names().items()},
    "unused": "Not used",
    "guess": "Whatever is guessed",
}
_CATEGORIES: dict[Use, int] = {"year": 0, "site": 1, "unit": 1, "count": 2}
OTHER_CATEGORY = 3
BODY_TINT, HEADER_TINT = 45, 100
COLUMN_WIDTHS = (64, 170)
MEASURED_COLUMNS, MEASURED_ROWS = 100, 12


class SheetModel(QAbstractTableModel):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.sheet = Sheet()
        self.chosen: set[int] = set()
        self._theme = theme
        self._uses: dict[int, Use] = {}
        self._header: tuple[int, ...] = ()
        self._is_read = np.zeros(0, bool)
        self._years_in_header = False

    def show_attempt(self, attempt: Attempt) -> None:
        self.beginResetModel()
        self.chosen = set()
        self.sheet = attempt.frame.sheet if attempt.frame else attempt.sheet or Sheet()
        self._uses = column_uses(attempt)
        self._header = attempt.frame.header if attempt.frame else ()
        self._years_in_header = bool(attempt.layout and attempt.layout.name == "years-across")
        self._is_read = np.zeros(len(self.sheet.rows), bool)
        if frame := attempt.used or attempt.frame:
            self._is_read[frame.body] = True
        self.endResetModel()

    def rowCount(self, parent: Index = TOP_LEVEL) -> int:
        return len(self.sheet.rows)

    def columnCount(self, parent: Index = TOP_LEVEL) -> int:
        return self.sheet.width

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column = index.row(), index.column()
        if role == Role.DisplayRole:
            return self.sheet.rows[row][column][:200]
        if role == Role.ToolTipRole:
            text = self.sheet.rows[row][column]
            return tooltip(text[:1000] if len(text) > 8 else "")
        if column in self.chosen and role in (Role.BackgroundRole, Role.ForegroundRole):
            return QColor(self._theme.accent if role == Role.BackgroundRole else self._theme.card)
        if role == Role.BackgroundRole:
            return self._tint(row, column)
        if role == Role.ForegroundRole and self._tint(row, column) is None:
            return QColor(self._theme.muted)
        if role == Role.FontRole and row in self._header:
            font = QFont()
            font.setBold(True)
            return font
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return str(section + 1) if role == Role.DisplayRole else None
        if role == Role.DisplayRole:
            use = self._uses.get(section)
            return f"{column_letter(section)}\n{USE_NAMES[use] if use else ' '}"
        return LEFT if role == Role.TextAlignmentRole else None

    def _tint(self, row: int, column: int) -> QColor | None:
        use, in_header = self._uses.get(column), row in self._header
        if use is None or not (in_header or self._is_read[row]):
            return None
        if use == "count" and in_header and self._years_in_header:
            use = "year"
        colour = QColor(self._theme.category(_CATEGORIES.get(use, OTHER_CATEGORY)))
        colour.setAlpha(HEADER_TINT if in_header else BODY_TINT)
        return colour


class SheetView(QTableView):
    """Keeps its own choice of columns, since Qt's visits every row of a selected column."""

    choice_changed = Signal()

    def __init__(self, theme: Theme) -> None:
        super().__init__(wordWrap=False)
        self.cells = SheetModel(theme)
        self._anchor = 0
        self._source: Sheet | None = None
        self.setModel(self.cells)
        self.setAccessibleName("The file's cells")
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        self.horizontalHeader().setDefaultSectionSize(80)
        self.horizontalHeader().sectionClicked.connect(self._click)
        self.clicked.connect(lambda index: self._click(index.column()))

    @property
    def chosen_columns(self) -> list[int]:
        return sorted(self.cells.chosen)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentIndex().isValid():
            self._choose(self.cells.chosen ^ {self.currentIndex().column()})
        else:
            super().keyPressEvent(event)

    def _click(self, column: int) -> None:
        held = QApplication.keyboardModifiers()
        if held & Qt.KeyboardModifier.ShiftModifier:
            self._choose(set(range(min(self._anchor, column), max(self._anchor, column) + 1)))
            return
        self._anchor = column
        adding = held & Qt.KeyboardModifier.ControlModifier
        self._choose(self.cells.chosen ^ {column} if adding else {column})

    def _choose(self, columns: set[int]) -> None:
        self.cells.chosen = {column for column in columns if column < self.cells.sheet.width}
        self.viewport().update()
        self.choice_changed.emit()

    def show_attempt(self, attempt: Attempt) -> None:
        is_new, self._source = attempt.sheet is not self._source, attempt.sheet
        across, down = self.horizontalScrollBar().value(), self.verticalScrollBar().value()
        self.cells.show_attempt(attempt)
        self._fit_columns(attempt)
        self.updateGeometries()
        if is_new:
            across, down = self._first_used_offset(attempt), 0
        self.horizontalScrollBar().setValue(across)
        self.verticalScrollBar().setValue(down)

    def _fit_columns(self, attempt: Attempt) -> None:
        top = attempt.frame.header[0] if attempt.frame and attempt.frame.header else 0
        rows = self.cells.sheet.rows[top : top + MEASURED_ROWS]
        narrowest, widest = COLUMN_WIDTHS
        uses = column_uses(attempt)
        for column in range(min(self.cells.sheet.width, MEASURED_COLUMNS)):
            texts = [row[column][:40] for row in rows] + [USE_NAMES[uses.get(column, "count")]]
            width = self.fontMetrics().horizontalAdvance(max(texts, key=len)) * 1.1 + 18
            limit = widest if column in uses else widest // 2
            self.setColumnWidth(column, int(min(max(width, narrowest), limit)))

    def _first_used_offset(self, attempt: Attempt) -> int:
        """Agency files can have a screenful of other columns before the ones that matter."""
        main = [column for column, use in column_uses(attempt).items() if use in _CATEGORIES]
        start = self.horizontalHeader().sectionPosition(min(main, default=0))
        return start if start > self.viewport().width() / 3 else 0
