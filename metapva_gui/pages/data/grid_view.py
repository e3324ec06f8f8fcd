"""A table view with a spreadsheet's manners."""

import numpy as np
from PySide6.QtCore import QEvent, QItemSelectionModel, QObject, QRect, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QTableView, QWidget

from metapva_engine.arrays import Flags
from metapva_gui.pages.data.grid_model import GridModel
from metapva_gui.widgets.table import RIGHT, ROW_HEIGHT

COLUMN_WIDTH = 112
SITES_IN_VIEW = 7
HEADER_LINES = 3
RENAME_WIDTH = 220
ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class GridView(QTableView):
    # The old name and the new.
    renamed = Signal(str, str)

    def __init__(self, model: GridModel) -> None:
        super().__init__(wordWrap=False)
        self.grid = model
        self.setAccessibleName("Counts grid")
        self.setModel(model)
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        header = self.horizontalHeader()
        header.setDefaultSectionSize(COLUMN_WIDTH)
        header.setDefaultAlignment(RIGHT | Qt.AlignmentFlag(Qt.TextFlag.TextWordWrap.value))
        header.setFixedHeight(HEADER_LINES * self.fontMetrics().height() + 10)
        header.sectionDoubleClicked.connect(self.start_renaming)
        # To paint itself, a header asks every cell whether it is selected: slow with many sites.
        for each in (header, self.verticalHeader()):
            each.setSelectionModel(QItemSelectionModel(model, self))
        self._old_name: str | None = None
        self._name_box = QLineEdit(self)
        self._name_box.setAccessibleName("Site name")
        self._name_box.hide()
        self._name_box.installEventFilter(self)

    def chosen_box(self) -> tuple[slice, slice]:
        """The selected sites and years, as indices into a layer. Failing any, the current cell."""
        selection = self.selectionModel().selection()
        ranges = [selection.at(index) for index in range(selection.count())]
        if not ranges:
            site, year = max(self.currentIndex().column(), 0), max(self.currentIndex().row(), 0)
            return slice(site, site + 1), slice(year, year + 1)
        return (
            slice(min(each.left() for each in ranges), max(each.right() for each in ranges) + 1),
            slice(min(each.top() for each in ranges), max(each.bottom() for each in ranges) + 1),
        )

    def chosen_cells(self) -> Flags:
        cells = np.zeros(self.grid.values.shape, dtype=bool)
        cells[self.chosen_box()] = True
        return cells

    def go_to(self, site: int, row: int) -> None:
        last_row, last_site = self.grid.rowCount() - 1, self.grid.columnCount() - 1
        self.setCurrentIndex(self.grid.index(min(row, last_row), min(site, last_site)))

    def show_first_value(self) -> None:
        """Agency tables can start with a screenful of sites and years that were never counted."""
        known = np.isfinite(self.grid.values)
        site = int(known.any(axis=1).argmax())
        row = int(known[site : site + SITES_IN_VIEW].any(axis=0).argmax())
        self.updateGeometries()
        self.horizontalScrollBar().setValue(self.horizontalHeader().sectionPosition(site))
        self.verticalScrollBar().setValue(row)

    def start_renaming(self, site: int) -> None:
        self.go_to(site, max(self.rowAt(0), 0))
        header = self.horizontalHeader()
        left = min(header.x() + header.sectionViewportPosition(site), self.width() - RENAME_WIDTH)
        self._old_name = self.grid.table.sites[site]
        self._name_box.setGeometry(QRect(left, header.y(), RENAME_WIDTH, header.height()))
        self._name_box.setText(self._old_name)
        self._name_box.selectAll()
        self._name_box.show()
        self._name_box.setFocus()

    def stop_renaming(self) -> None:
        self._old_name = None
        if self._name_box.hasFocus():
            self.setFocus()
        self._name_box.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # Qt also routes the scroll bars' events here, even while the view is being built.
        if watched is not getattr(self, "_name_box", None):
            return super().eventFilter(watched, event)
        is_press = event.type() == QEvent.Type.KeyPress
        key = event.key() if is_press and isinstance(event, QKeyEvent) else None
        if key == Qt.Key.Key_Escape:
            self.stop_renaming()
        elif key in ENTER_KEYS or event.type() == QEvent.Type.FocusOut:
            self._finish_renaming()
        return key in ENTER_KEYS

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        # This hint means Enter, which moves down so that a column can be typed in one go.
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self.go_to(self.currentIndex().column(), self.currentIndex().row() + 1)

    def _finish_renaming(self) -> None:
        if (old := self._old_name) is not None:
            self.stop_renaming()
            self.renamed.emit(old, self._name_box.text())
