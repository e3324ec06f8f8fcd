"""A map of places in a card, whose selection can follow a table's."""

from collections.abc import Callable, Collection, Sequence

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Signal
from PySide6.QtWidgets import QTableView

from metapva_engine.arrays import Flags
from metapva_gui.plots.place_map import HasPlaces, PlaceMap
from metapva_gui.widgets.basics import label
from metapva_gui.widgets.figure import FigureCard
from metapva_gui.workspace import Workspace

HINT = "The wheel zooms, and the right button pans."
Flag = QItemSelectionModel.SelectionFlag


class PlaceMapCard(FigureCard[HasPlaces]):
    """Shows a result's `places`."""

    # The user selected places on the map: a set of their names.
    selected = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, PlaceMap)
        self._map: PlaceMap = self.plot
        self._tables: list[tuple[QTableView, Callable[[], Sequence[str]]]] = []
        self._chosen: set[str] = set()
        self._is_linking = False
        hint = label(HINT, "muted")
        hint.setContentsMargins(8, 0, 8, 2)
        self.column.addWidget(hint)
        self._map.selected.connect(self._take_from_map)
        workspace.document.replaced.connect(lambda: self.select(()))

    def show_result(self, result: HasPlaces) -> None:
        super().show_result(result)
        self.select(self._chosen)

    def select(self, names: Collection[str], *, source: QTableView | None = None) -> None:
        """On the map, and in each linked table but the `source`."""
        self._chosen = chosen = set(names)
        self._map.select(np.array([each in chosen for each in self._map.patch_item.names], bool))
        self._is_linking = True
        for view, names_of_rows in self._tables:
            if view is not source:
                _select_rows(view, [name in chosen for name in names_of_rows()])
        self._is_linking = False

    def link(self, view: QTableView, names_of_rows: Callable[[], Sequence[str]]) -> None:
        """Select in both from now on. `names_of_rows` names the rows as they are now sorted."""

        def follow() -> None:
            if not self._is_linking:
                names, spans = names_of_rows(), view.selectionModel().selection().toList()
                rows = {row for span in spans for row in range(span.top(), span.bottom() + 1)}
                self.select({names[row] for row in rows}, source=view)

        self._tables.append((view, names_of_rows))
        view.selectionModel().selectionChanged.connect(follow)
        view.model().modelReset.connect(lambda: self.select(self._chosen))

    def _take_from_map(self, flags: Flags) -> None:
        names = {self._map.patch_item.names[index] for index in np.flatnonzero(flags)}
        self.select(names)
        self.selected.emit(names)


def _select_rows(view: QTableView, wanted: list[bool]) -> None:
    """A selection that is already of these rows stays, with its columns."""
    model, selection = view.model(), QItemSelection()
    spans = view.selectionModel().selection().toList()
    now = {row for span in spans for row in range(span.top(), span.bottom() + 1)}
    if now == set(np.flatnonzero(wanted).tolist()):
        return
    edges = np.flatnonzero(np.diff([False, *wanted, False])).tolist()
    for first, after in zip(edges[::2], edges[1::2], strict=True):
        selection.select(model.index(first, 0), model.index(after - 1, model.columnCount() - 1))
    view.selectionModel().select(selection, Flag.ClearAndSelect)
    if edges:
        view.scrollTo(model.index(edges[0], 0))
