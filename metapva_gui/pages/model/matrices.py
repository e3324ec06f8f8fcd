"""The dispersal and correlation matrices, to read, edit, import and export."""

from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QHBoxLayout, QTableView, QVBoxLayout

from metapva_engine.analyses.model.overview import ModelMatrices
from metapva_engine.arrays import Floats
from metapva_engine.model import editing_matrices
from metapva_engine.model.model import Model
from metapva_engine.model.patches import MOST_DENSE_PATCHES
from metapva_engine.model.tables import matrix_table, with_correlation_matrix, with_dispersal_matrix
from metapva_engine.notices import InputError
from metapva_gui.pages.model.files import import_matrix
from metapva_gui.pages.model.model_card import ModelCard
from metapva_gui.theme import Appearance, translucent
from metapva_gui.widgets.basics import button, filled, label, tooltip
from metapva_gui.widgets.controls import combo_box, parse_number, prepare_field
from metapva_gui.widgets.record_editor import EDIT_DIGITS
from metapva_gui.widgets.table import RIGHT, ROW_HEIGHT, TOP_LEVEL, Index, Role
from metapva_gui.workspace import Workspace

TITLES = ("Dispersal matrix", "Correlation matrix")
CELL_WIDTH = 72
WIDEST_NAME = 200
ROUTES_HINT = (
    "Each row shows the shares of one patch's dispersers that head for each column. What a row "
    "lacks of 1 dies on the way; if it would pass 1, its other shares shrink to fit."
)
CORRELATIONS_HINT = "How closely two patches share good and bad years, from −1 to 1."
FOLLOWS_OPTIONS = " These follow from the options. Changing a cell switches to the matrix."
TOO_LARGE = f"Matrices are for models of up to {MOST_DENSE_PATCHES:,} patches."


class _Cells(QAbstractTableModel):
    """Reads the array cell by cell, so that its size does not matter."""

    def __init__(self, appearance: Appearance, edit: Callable[[int, int, str], object]) -> None:
        super().__init__()
        self._appearance, self._edit = appearance, edit
        self.names: tuple[str, ...] = ()
        self.matrix: Floats = np.zeros((0, 0))
        self.with_totals = False

    def show_matrix(self, names: tuple[str, ...], matrix: Floats, *, with_totals: bool) -> None:
        if names and (names, with_totals) == (self.names, self.with_totals):
            self.matrix = matrix
            self.dataChanged.emit(self.index(0, 0), self.index(len(names) - 1, len(names) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(names) - 1)
        else:
            self.beginResetModel()
            self.names, self.matrix, self.with_totals = names, matrix, with_totals
            self.endResetModel()

    def rowCount(self, parent: Index = TOP_LEVEL) -> int:
        return len(self.names)

    def columnCount(self, parent: Index = TOP_LEVEL) -> int:
        return len(self.names)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        value, theme = float(self.matrix[index.row(), index.column()]), self._appearance.theme
        if role == Role.DisplayRole:
            return f"{value:.3g}".replace("-", "−")
        if role == Role.BackgroundRole:
            return translucent(theme.accent if value > 0 else theme.danger, min(abs(value), 1) / 2)
        if role == Role.TextAlignmentRole:
            return RIGHT
        if role == Role.ToolTipRole:
            link = "to" if self.with_totals else "and"
            return tooltip(f"{self.names[index.row()]} {link} {self.names[index.column()]}")
        return f"{value:.{EDIT_DIGITS}g}" if role == Role.EditRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.data(index, Role.EditRole):
            self._edit(index.row(), index.column(), str(value))
        return True

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if role != Role.DisplayRole or section >= len(self.names):
            return None
        if self.with_totals and orientation == Qt.Orientation.Vertical:
            return f"{self.names[section]}  (total {self.matrix[section].sum():.3g})"
        return self.names[section]


class MatrixCard(ModelCard[ModelMatrices]):
    printed = ()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._result = ModelMatrices(None)
        self._cells = _Cells(workspace.appearance, self._edit)
        self._which = combo_box()
        self._which.addItems(TITLES)
        prepare_field(self._which, "Matrix", "Which of the model's two matrices to show.")
        self._which.setMinimumWidth(180)
        self._which.activated.connect(self._show_matrix)
        self._fill_up = button("Make rows add up to 1", self._fill_up_routes)
        self._export = button("Export matrix…", self._save)
        self._hint = label(role="muted")
        top = filled(QHBoxLayout(), self._which)
        top.addStretch(1)
        for each in (self._fill_up, button("Import matrix…", self._import), self._export):
            top.addWidget(each)
        filled(QVBoxLayout(self.body), top, self._hint, self._view(), self.message, margin=8, gap=6)

    @property
    def _shows_routes(self) -> bool:
        return self._which.currentIndex() == 0

    def show_result(self, result: ModelMatrices) -> None:
        self._result = result
        self._show_matrix()

    def show_model(self, model: Model, before: Model | None) -> None:
        self.say("")

    def may_copy_matrices(self, model: Model) -> bool:
        return True

    def _view(self) -> QTableView:
        view = QTableView(wordWrap=False)
        view.setAccessibleName("Matrix cells")
        view.setModel(self._cells)
        view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        view.horizontalHeader().setDefaultSectionSize(CELL_WIDTH)
        view.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        view.horizontalHeader().setStyleSheet("QHeaderView::section { padding: 4px 1px; }")
        view.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        view.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        view.verticalHeader().setMaximumWidth(WIDEST_NAME)
        return view

    def _show_matrix(self) -> None:
        model, routes = self._result.model, self._shows_routes
        matrix = self._result.routes if routes else self._result.correlations
        self._export.setEnabled(matrix is not None)
        if model is None or matrix is None:
            self._cells.show_matrix((), np.zeros((0, 0)), with_totals=False)
            self._hint.setText(TOO_LARGE)
            self._fill_up.hide()
            return
        self._cells.show_matrix(model.patches.names, matrix, with_totals=routes)
        in_use = (model.dispersal.kernel if routes else model.environment.kind) == "matrix"
        hint = ROUTES_HINT if routes else CORRELATIONS_HINT
        self._hint.setText(hint if in_use else hint + FOLLOWS_OPTIONS)
        self._fill_up.setVisible(routes and self._result.loses_dispersers)

    def _edit(self, row: int, column: int, text: str) -> None:
        put = editing_matrices.set_route if self._shows_routes else editing_matrices.set_correlation
        names = self._cells.names

        def change(model: Model) -> Model:
            if model.patches.names != names:
                raise InputError("The patches have just changed. Type that again.")
            return put(model, row, column, parse_number(text) or 0.0)

        self.commit("edit of a matrix", change)

    def _fill_up_routes(self) -> None:
        self.commit("scaling of rows", editing_matrices.fill_up_routes)

    def _import(self) -> None:
        read = with_dispersal_matrix if self._shows_routes else with_correlation_matrix
        import_matrix(self.workspace, read)

    def _save(self) -> None:
        title, names, matrix = self._which.currentText(), self._cells.names, self._cells.matrix
        self.save_table(title, lambda: matrix_table(title, names, matrix))
