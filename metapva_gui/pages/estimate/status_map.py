"""The status table with its map."""

from dataclasses import replace

from metapva_engine.analyses.maps.site_map import map_methods
from metapva_engine.analyses.maps.status_map import StatusMap
from metapva_gui.maps.options import has_positions
from metapva_gui.pages import when
from metapva_gui.pages.page import Figure, InReport, TableOf
from metapva_gui.plots.place_map import PlaceMap
from metapva_gui.widgets.mapped_tables import MappedTables, View
from metapva_gui.workspace import Workspace

WHOLE = TableOf[StatusMap](
    lambda status: status.table, lambda _, status, row: status.subjects[row].choice
)
BRIEF = replace(WHOLE, table=lambda status: status.brief)
MAP_IN_REPORT = InReport(
    "Map of the status table",
    lambda project: when.has_status(project) and has_positions(project),
    part="map",
    methods=(map_methods,),
    cards=(Figure(PlaceMap),),
)


class StatusCard(MappedTables[StatusMap]):
    printed = (WHOLE,)

    def __init__(self, workspace: Workspace) -> None:
        beside = View("With the map", "The main columns, beside a map.", BRIEF(workspace), 40)
        whole = View("Whole table", "Every column, with no map.", WHOLE(workspace), 0)
        super().__init__(workspace, beside, whole)

    def show_result(self, result: StatusMap) -> None:
        super().show_result(result)
        has_map = bool(result.places.positions.known.any())
        self.switch.setVisible(has_map)
        if not has_map:
            self.show_view(1)
