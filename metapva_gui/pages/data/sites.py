"""The Sites tab: a table and a map, with one selection."""

from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QStackedWidget, QToolButton, QVBoxLayout

from metapva_engine.analyses.maps.site_map import SiteMap, map_methods, map_sites, site_map_inputs
from metapva_gui.computation import Analysis
from metapva_gui.maps.options import add_site_map_options
from metapva_gui.pages import when
from metapva_gui.pages.data.site_details import SiteDetails
from metapva_gui.pages.page import ITS_TABLE, Figure, InReport, Tab
from metapva_gui.plots.place_map import PlaceMap
from metapva_gui.widgets.basics import filled, tooltip
from metapva_gui.widgets.card import Card
from metapva_gui.widgets.map_link import PlaceMapCard
from metapva_gui.widgets.table import TableCard
from metapva_gui.workspace import Workspace

# Each view's name, tip, and share of the width against the map's.
VIEWS = (
    ("Trends", "Each site's own trend and numbers, and whether it is in the series.", 11),
    ("Details", "Type or paste groups, coordinates, habitat sizes and costs.", 19),
)
MAP_SHARE = 10


class SitesCard(Card[SiteMap]):
    printed = (Figure(PlaceMap), ITS_TABLE)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.setProperty("role", "")
        self._map = PlaceMapCard(workspace)
        self._trends = TableCard[SiteMap](workspace, lambda result: result.brief)
        self._details = SiteDetails(workspace)
        self._stack = QStackedWidget()
        self._stack.addWidget(self._trends)
        self._stack.addWidget(self._details)
        tables = filled(QVBoxLayout(), self._switch(), self._stack, gap=2)
        self._row = filled(QHBoxLayout(self), self._map, tables)
        self._row.setStretch(0, MAP_SHARE)
        self._show_view(0)
        self._map.link(self._trends.view, self._trends.view.first_cells)
        self._map.link(self._details.view, self._details.site_names)

    def show_result(self, result: SiteMap) -> None:
        self._trends.show_result(result)
        self._map.show_result(result)

    def _switch(self) -> QHBoxLayout:
        row, group = filled(QHBoxLayout(), gap=2), QButtonGroup(self)
        for place, (name, tip, _) in enumerate(VIEWS):
            button = QToolButton()
            button.setText(name)
            button.setToolTip(tooltip(tip))
            button.setCheckable(True)
            button.setChecked(not place)
            group.addButton(button, place)
            row.addWidget(button)
        row.addStretch()
        group.idClicked.connect(self._show_view)
        return row

    def _show_view(self, place: int) -> None:
        self._stack.setCurrentIndex(place)
        self._row.setStretch(1, VIEWS[place][2])


SITES = Analysis[SiteMap](map_sites, site_map_inputs)
SITES_TAB = Tab(
    "data/sites",
    "Sites",
    SITES,
    ((SitesCard,),),
    lambda form: add_site_map_options(form, SITES),
    report=(InReport("Sites", when.has_sites, when.some_sites, methods=(map_methods,)),),
)
