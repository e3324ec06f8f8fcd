"""The Sites tab: a table and a map, with one selection."""

from collections.abc import Iterator

from metapva_engine.analyses.maps.site_map import SiteMap, map_methods, map_sites, site_map_inputs
from metapva_gui.computation import Analysis
from metapva_gui.maps.options import add_site_map_options, has_positions
from metapva_gui.pages import when
from metapva_gui.pages.data.site_details import SiteDetails
from metapva_gui.pages.page import ITS_TABLE, Figure, InReport, Tab
from metapva_gui.plots.place_map import PlaceMap
from metapva_gui.widgets.mapped_tables import MappedTables, View
from metapva_gui.widgets.table import TableCard

TRENDS_TIP = "Each site's own trend and numbers, and whether it is in the series."
DETAILS_TIP = "Type or paste groups, coordinates, habitat sizes and costs."


class SitesCard(MappedTables[SiteMap]):
    printed = (ITS_TABLE,)

    def build_rest(self) -> Iterator[None]:
        yield
        trends = TableCard[SiteMap](self.workspace, lambda r: r.brief)
        self.add_view(View("Trends", TRENDS_TIP, trends, 47))
        yield
        details = SiteDetails(self.workspace)
        yield
        self.add_view(View("Details", DETAILS_TIP, details, 33))
        self.map.link(details.view, details.site_names)


SITES = Analysis[SiteMap](map_sites, site_map_inputs)
SITES_TAB = Tab(
    "data/sites",
    "Sites",
    SITES,
    ((SitesCard,),),
    lambda form: add_site_map_options(form, SITES),
    report=(
        InReport("Sites", when.has_sites, when.some_sites),
        InReport(
            "Map of the sites",
            has_positions,
            when.always,
            part="map",
            methods=(map_methods,),
            cards=(Figure(PlaceMap),),
        ),
    ),
)
