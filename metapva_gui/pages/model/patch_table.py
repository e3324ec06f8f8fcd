"""The patches as a table that edits the model, and shares its selection with the map."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QTableView, QVBoxLayout

from metapva_engine.analyses.model.overview import ModelMap
from metapva_engine.arrays import Flags
from metapva_engine.findings import Cell, Column, Table
from metapva_engine.model import editing
from metapva_engine.model.model import Landscape, Model
from metapva_engine.model.tables import patch_table
from metapva_engine.notices import InputError
from metapva_gui.pages.model.background import Change
from metapva_gui.pages.model.files import import_patches
from metapva_gui.pages.model.model_card import ModelCard
from metapva_gui.pages.model.plots.layers import GROUPS, LAYERS, layers_of
from metapva_gui.pages.model.selection import Selection
from metapva_gui.pages.page import TableOf
from metapva_gui.theme import Appearance, translucent
from metapva_gui.widgets.basics import button, filled, label, tooltip
from metapva_gui.widgets.column_widths import two_lines
from metapva_gui.widgets.controls import parse_number
from metapva_gui.widgets.record_editor import EDIT_DIGITS
from metapva_gui.widgets.table import LEFT, RIGHT, Index, Role, TableModel, TableView
from metapva_gui.workspace import Workspace

POSITIONS: dict[Landscape, dict[str, str]] = {
    "grid": {"x": "Column", "y": "Row"},
    "chain": {"x": "Distance"},
    "points": {"x": "x", "y": "y"},
    "globe": {"y": "Latitude", "x": "Longitude"},
}
ROLES = {True: "source", False: "sink"}
LONG_CELLS = {"role": "source", GROUPS: "Upper river"}
NARROWEST_NAMES = 100
# Qt's own selection is slow with thousands of rows, so past this they are only tinted.
MOST_MIRRORED = 200
HINT = "Double-click a cell to change it. Rows that you select are selected on the map too."


def all_fields(model: Model) -> tuple[str, ...]:
    layers = (layer.field for layer in layers_of(model))
    return ("name", *POSITIONS[model.landscape], *layers, GROUPS, "role")


def table_of(result: ModelMap, fields: Sequence[str] = ()) -> Table:
    model = result.model
    if model is None:
        return Table("Patches", (), ())
    fields = fields or all_fields(model)
    parts = [_column(model, result.sources, field) for field in fields]
    columns = tuple(
        Column(title, _position if field in ("x", "y") else _number)
        for field, (title, _) in zip(fields, parts, strict=True)
    )
    return Table("Patches", columns, tuple(zip(*(cells for _, cells in parts), strict=True)))


def _column(model: Model, sources: Flags | None, field: str) -> tuple[str, Sequence[Cell]]:
    patches = model.patches
    if field == "name":
        return "Patch", patches.names
    if field == GROUPS:
        return "Group", patches.groups
    if field == "role":
        roles = [""] * len(patches) if sources is None else map(ROLES.get, sources.tolist())
        return "Role", list(roles)
    if layer := LAYERS.get(field):
        return layer.title, layer.values(model).tolist()
    return POSITIONS[model.landscape][field], getattr(patches, field).tolist()


def _number(value: float) -> str:
    digits = 2 if abs(value) < 0.01 else 3
    return _position(round(value) if abs(value) >= 100 else float(f"{value:.{digits}g}"))


def _position(value: float) -> str:
    return f"{value + 0.0:.7g}".replace("-", "−")


def _edited(model: Model, index: int, field: str, text: str) -> Model:
    chosen = np.arange(len(model.patches)) == index
    if field == "name":
        return editing.rename(model, index, text)
    if field == GROUPS:
        return editing.group(model, chosen, text)
    value = parse_number(text)
    if value is None:
        raise InputError(f"That cell of “{model.patches.names[index]}” needs a number.")
    return editing.paint(
        model, field, chosen, value / (LAYERS[field].scale if field in LAYERS else 1)
    )


class _PatchRows(TableModel):
    def __init__(self, appearance: Appearance, commit: Callable[[str, Change], object]) -> None:
        super().__init__()
        self._appearance, self._commit = appearance, commit
        self.fields: Sequence[str] = ()
        self.fixed: tuple[str, ...] = ()
        self.chosen: Flags = np.zeros(0, dtype=bool)

    def update_table(self, table: Table) -> None:
        """Unlike a reset, this leaves the current cell and the scrolling as they are."""
        self.table = table
        self.order = self._sorted_order()
        self.dataChanged.emit(
            self.index(0, 0), self.index(len(self.order) - 1, len(self.fields) - 1)
        )

    def alignment(self, column: int) -> Qt.AlignmentFlag:
        """The columns are so tight that text on the left would touch the number before it."""
        return RIGHT if column else LEFT

    def flags(self, index: Index) -> Qt.ItemFlag:
        usual = super().flags(index)
        editable = index.isValid() and self.fields[index.column()] not in self.fixed
        return usual | Qt.ItemFlag.ItemIsEditable if editable else usual

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role in _PLAIN_ROLES:
            return super().data(index, role)
        if role == _EDIT:
            cell = self.cell(index.row(), index.column())
            return cell if isinstance(cell, str) else f"{cell:.{EDIT_DIGITS}g}"
        if role == _BACKGROUND and self.chosen[self.order[index.row()]]:
            return translucent(self._appearance.theme.accent, 0.25)
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        patch, field = self.order[index.row()], self.fields[index.column()]
        if value != self.data(index, Role.EditRole):
            self._commit("edit of a patch", lambda model: _edited(model, patch, field, str(value)))
        return True

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if role == Role.ToolTipRole and (layer := LAYERS.get(self.fields[section])):
            return tooltip(layer.tip)
        return super().headerData(section, orientation, role)


# Qt asks every cell for many roles, and comparing plain numbers is much the quickest.
_PLAIN_ROLES = {int(Role.DisplayRole), int(Role.TextAlignmentRole), int(Role.ToolTipRole)}
_EDIT, _BACKGROUND = int(Role.EditRole), int(Role.BackgroundRole)


class PatchTableView(TableView):
    def __init__(self, workspace: Workspace, commit: Callable[[str, Change], object]) -> None:
        super().__init__()
        self.setObjectName("patchTable")
        self.rows = self._patch_rows = _PatchRows(workspace.appearance, commit)
        self._selection, self._mirroring = Selection.of(workspace), False
        self.setModel(self.rows)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.horizontalHeader().setStyleSheet("QHeaderView::section { padding: 4px 3px; }")
        # The header would otherwise ask after every selected row each time that it is painted.
        self.horizontalHeader().setSelectionModel(QItemSelectionModel(self.rows, self))
        self.selectionModel().selectionChanged.connect(self._share_selection)
        self._selection.changed.connect(self._follow_selection)
        self.rows.modelReset.connect(self._mirror)

    def show_patches(self, result: ModelMap, fields: Sequence[str]) -> None:
        rows, table = self._patch_rows, table_of(result, fields)
        by_habitat = result.model is not None and result.model.habitat_growth.enabled
        rows.fixed = ("role", "mu") if by_habitat else ("role",)
        rows.fields, rows.chosen = fields, self._selection.flags
        if table.columns == rows.table.columns and len(table.rows) == len(rows.order):
            rows.update_table(table)
            self._mirror()
        else:
            rows.show_table(table)
            self.setAccessibleName(table.title)
            self._fit()

    def _fit(self) -> None:
        """Tighter than a result table, and names get the room that the numbers leave."""
        header = self.horizontalHeader()
        if not header.count():
            return
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        titles = [column.title for column in self.rows.table.columns[1:]]
        wraps = sum(self._widths_under(titles)) + NARROWEST_NAMES > self.width()
        self.rows.wrap_titles(wraps)
        widths = self._widths_under(list(map(two_lines, titles)) if wraps else titles)
        for place, width in enumerate(widths, 1):
            header.resizeSection(place, width)

    def _widths_under(self, titles: list[str]) -> list[int]:
        measure = self.fontMetrics().horizontalAdvance
        return [
            max(map(measure, (*title.split("\n"), LONG_CELLS.get(field, "−0.00000")))) + 10
            for title, field in zip(titles, self._patch_rows.fields[1:], strict=False)
        ]

    def _share_selection(self) -> None:
        rows = self._patch_rows
        if self._mirroring or len(rows.order) != len(self._selection.flags):
            return
        chosen = np.zeros(len(rows.order), dtype=bool)
        for span in self.selectionModel().selection():  # type: ignore[attr-defined]
            chosen[rows.order[span.top() : span.bottom() + 1]] = True
        rows.chosen = chosen
        self._selection.choose(chosen)
        self.viewport().update()

    def _follow_selection(self) -> None:
        rows, chosen = self._patch_rows, self._selection.flags
        if chosen is not rows.chosen and len(chosen) == len(rows.order):
            rows.chosen = chosen
            self._mirror()
            if chosen.any():
                self.scrollTo(rows.index(int(chosen[rows.order].argmax()), 0))

    def _mirror(self) -> None:
        rows, wanted = self._patch_rows, QItemSelection()
        places = np.flatnonzero(rows.chosen[rows.order])
        for place in places.tolist() if len(places) <= MOST_MIRRORED else ():
            wanted.select(rows.index(place, 0), rows.index(place, rows.columnCount() - 1))
        self._mirroring = True
        self.selectionModel().select(wanted, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._mirroring = False
        self.viewport().update()


class PatchTableCard(ModelCard[ModelMap]):
    printed = (TableOf(table_of),)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._view = PatchTableView(workspace, self.commit)
        self._latest = ModelMap(None)
        top = filled(QHBoxLayout(), label("Patches", "heading"))
        top.addStretch()
        for name, act in (
            ("Remove selected", self._remove),
            ("Import patches…", lambda: import_patches(workspace)),
            ("Export patches…", self._export),
            ("Copy", self._view.copy_all),
        ):
            top.addWidget(button(name, act))
        filled(QVBoxLayout(self.body), top, self._view, self.message, margin=8, gap=4)

    def show_result(self, result: ModelMap) -> None:
        self._latest = result
        if self.model and result.model == self.model:
            self._view.show_patches(result, all_fields(self.model))

    def show_model(self, model: Model, before: Model | None) -> None:
        known = self._latest if self._latest.model == model else ModelMap(model)
        self._view.show_patches(known, all_fields(model))
        self.say(HINT)

    def _remove(self) -> None:
        chosen = Selection.of(self.workspace).flags
        if chosen.any():
            self.commit("removal of patches", lambda model: editing.remove(model, chosen))
        else:
            self.say("First select the patches to remove.", problem=True)

    def _export(self) -> None:
        model = self.workspace.project.require_model()
        self.save_table("Patches", lambda: patch_table(model))
