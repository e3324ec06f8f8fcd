"""A map beside one of several views of a table, all with one selection."""

from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtWidgets import (
    QButtonGroup,
    QHBoxLayout,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from metapva_gui.plots.place_map import HasPlaces
from metapva_gui.widgets.basics import filled, tooltip
from metapva_gui.widgets.card import Card
from metapva_gui.widgets.map_link import PlaceMapCard
from metapva_gui.widgets.table import TableCard
from metapva_gui.workspace import Workspace

R = TypeVar("R", bound=HasPlaces)


@dataclass(frozen=True)
class View:
    """`map_percent` is the map's share of the width. At 0 the map is hidden."""

    name: str
    tip: str
    card: Card[Any]
    map_percent: int


class MappedTables(Card[R]):
    """A TableCard's rows are named by their first cells. Link any other view with `map.link`."""

    def __init__(self, workspace: Workspace, *views: View) -> None:
        super().__init__(workspace)
        self.setProperty("role", "")
        self.map, self.switch = PlaceMapCard(workspace), QWidget()
        self._views, self._has_places = list[View](), False
        self._stack, self._buttons = QStackedWidget(), QButtonGroup(self)
        self._switches = filled(QHBoxLayout(self.switch), gap=2)
        self._switches.addStretch()
        tables = filled(QVBoxLayout(), self.switch, self._stack, gap=2)
        self._row = filled(QHBoxLayout(self), self.map, tables)
        self._buttons.idClicked.connect(self.show_view)
        for view in views:
            self.add_view(view)

    def add_view(self, view: View) -> None:
        place, button = len(self._views), QToolButton()
        button.setText(view.name)
        button.setToolTip(tooltip(view.tip))
        button.setCheckable(True)
        button.setChecked(not place)
        self._views.append(view)
        self._buttons.addButton(button, place)
        self._switches.insertWidget(place, button)
        self._stack.addWidget(view.card)
        if isinstance(view.card, TableCard):
            self.map.link(view.card.view, view.card.view.first_cells)

    def show_result(self, result: R) -> None:
        self._has_places = bool(result.places.positions.known.any())
        self.show_view(self._buttons.checkedId())
        for view in self._views:
            view.card.show_result(result)
        self.map.show_result(result)

    def show_view(self, place: int) -> None:
        percent = self._views[place].map_percent
        self._stack.setCurrentIndex(place)
        self.map.setVisible(self._has_places and percent > 0)
        self._row.setStretch(0, percent)
        self._row.setStretch(1, 100 - percent)
