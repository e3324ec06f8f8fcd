"""One layer of the counts as a Qt table: years down and sites across."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor

from metapva_engine.data.counts import CountTable
from metapva_engine.data.editing import Layer
from metapva_gui.theme import Appearance
from metapva_gui.widgets.basics import tooltip
from metapva_gui.widgets.table import RIGHT, TOP_LEVEL, Index, Role

LONGEST_HEADER = 32
# Qt asks for every role of every cell in view at each repaint, so enums are looked up once.
_SHOWN, _EDITED, _TIP = Role.DisplayRole, Role.EditRole, Role.ToolTipRole
_ALIGNMENT, _BACKGROUND = Role.TextAlignmentRole, Role.BackgroundRole
_EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
_ACROSS = Qt.Orientation.Horizontal


def exact_text(value: float) -> str:
    return "" if math.isnan(value) else f"{value:.15g}"


def _shortened(name: str) -> str:
    """Both ends are kept, since long names often differ only at one of them."""
    half = LONGEST_HEADER // 2
    return name if len(name) <= LONGEST_HEADER else f"{name[:half]}… {name[2 - half :]}"


class GridModel(QAbstractTableModel):
    """It holds no copy of its own. `edit` gets the site's column, the year and the typed text."""

    def __init__(
        self, table: CountTable, appearance: Appearance, edit: Callable[[int, int, str], None]
    ) -> None:
        super().__init__()
        self.table, self.layer, self.values = table, Layer(), table.counts
        self._appearance, self._edit = appearance, edit
        self.suspicions: Mapping[tuple[str, int], str] = {}

    def show_layer(self, table: CountTable, layer: Layer) -> None:
        """The selection survives unless rows or columns come or go."""
        reshaped = table.counts.shape != self.values.shape
        if reshaped:
            self.beginResetModel()
        self.table, self.layer, self.values = table, layer, layer.values(table)
        if reshaped:
            self.endResetModel()
        else:
            self.headerDataChanged.emit(_ACROSS, 0, self.columnCount() - 1)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.rowCount() - 1)
            last = self.index(self.rowCount() - 1, self.columnCount() - 1)
            self.dataChanged.emit(self.index(0, 0), last)

    def rowCount(self, parent: Index = TOP_LEVEL) -> int:
        return int(self.values.shape[1])

    def columnCount(self, parent: Index = TOP_LEVEL) -> int:
        return len(self.values)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE

    def data(self, index: Index, role: int = _SHOWN) -> Any:
        if role == _ALIGNMENT:
            return RIGHT
        if role == _BACKGROUND:
            return self._background(index)
        if role == _SHOWN:
            value = self._value(index)
            return "" if math.isnan(value) else f"{value:,.0f}" if value >= 1e5 else f"{value:,.6g}"
        if role == _EDITED:
            return exact_text(self._value(index))
        return tooltip(self._tip(index)) if role == _TIP else None

    def setData(self, index: Index, value: Any, role: int = _EDITED) -> bool:
        if value != exact_text(self._value(index)):
            self._edit(index.column(), self.table.first_year + index.row(), str(value))
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _SHOWN) -> Any:
        if role not in (_SHOWN, _TIP):
            return None
        if orientation != _ACROSS:
            return str(self.table.first_year + section) if role == _SHOWN else None
        name = self.table.sites[section]
        return _shortened(name) if role == _SHOWN else tooltip(f"{name}\nDouble-click to rename.")

    def _value(self, index: Index) -> float:
        return float(self.values[index.column(), index.row()])

    def _suspicion(self, index: Index) -> str:
        place = (self.table.sites[index.column()], self.table.first_year + index.row())
        return self.suspicions.get(place, "") if self.layer.field == "counts" else ""

    def _background(self, index: Index) -> QColor | None:
        theme = self._appearance.theme
        if math.isnan(self._value(index)):
            return QColor(theme.page)
        return QColor(theme.warning_border) if self._suspicion(index) else None

    def _tip(self, index: Index) -> str:
        place = f"{self.table.sites[index.column()]}, {self.table.first_year + index.row()}"
        return f"{place}\nSuspect: {reason}" if (reason := self._suspicion(index)) else place
