"""What else is known of each site: its group, place, habitat size and cost."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from PySide6.QtWidgets import QHeaderView, QVBoxLayout

from metapva_engine.data.counts import CountTable, SiteInfo
from metapva_engine.data.editing import options_within
from metapva_engine.project.overview import DataOverview
from metapva_engine.project.project import Project
from metapva_gui.widgets.basics import button, filled, label, tooltip
from metapva_gui.widgets.card import Card
from metapva_gui.widgets.record_editor import Field, RecordEditor
from metapva_gui.workspace import Workspace

FILL_TIP = "Copy the first selected site's values to the other selected cells, as for a group."


@dataclass(frozen=True)
class Site:
    name: str
    info: SiteInfo


def _field(name: str, title: str, tip: str, *, numeric: bool = True) -> Field[Site]:
    def put(site: Site, value: Any) -> Site:
        return Site(site.name, replace(site.info, **{name: value if numeric else value.strip()}))

    return Field(title, tip, lambda site: getattr(site.info, name), put, numeric=numeric)


FIELDS = (
    Field[Site]("Site", "Sites are renamed under Counts.", lambda site: site.name),
    _field("group", "Group", "Sites of one group can be totalled together.", numeric=False),
    _field("latitude", "Latitude", "In decimal degrees, negative in the south."),
    _field("longitude", "Longitude", "In decimal degrees, negative in the west."),
    _field("x", "Map x", "Distance east on a flat map, in place of longitude."),
    _field("y", "Map y", "Distance north on a flat map, in place of latitude."),
    _field("habitat", "Habitat size", "In any unit that all sites share."),
    _field("cost", "Cost", "Of acting at this site, in any unit that all sites share."),
)


class SiteDetails(Card[DataOverview]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._editor = RecordEditor(workspace, "site", FIELDS, get=_get, put=_put)
        header = self._editor.view.horizontalHeader()
        header.setMaximumSectionSize(280)
        for column in range(2, len(FIELDS)):
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        header.setMinimumSectionSize(80)
        fill = button("Fill down", self._fill_down)
        fill.setToolTip(tooltip(FILL_TIP))
        self._editor.buttons.insertWidget(0, fill)
        hint = label(
            "All of this is optional. Double-click a cell to edit it.", "muted", wrap=False
        )
        self._editor.buttons.insertWidget(1, hint)
        filled(QVBoxLayout(self), self._editor, margin=8)

    def show_result(self, result: DataOverview) -> None:
        """The editor follows the project by itself."""

    def _fill_down(self) -> None:
        cells = sorted((each.row(), each.column()) for each in self._editor.view.selectedIndexes())
        sites = list(self._editor.model.records)
        firsts: dict[int, Site] = {}
        for row, column in cells:
            field, first = FIELDS[column], firsts.setdefault(column, sites[row])
            if field.put:
                sites[row] = field.put(sites[row], field.get(first))
        self.workspace.document.edit("fill", _put(self.workspace.project, tuple(sites)))


def _get(project: Project) -> tuple[Site, ...]:
    return _sites(project.counts) if project.counts else ()


# The editor redraws unless it gets the very same records.
@lru_cache(maxsize=1)
def _sites(table: CountTable) -> tuple[Site, ...]:
    return tuple(map(Site, table.sites, table.site_info))


def _put(project: Project, sites: tuple[Site, ...]) -> object:
    info = tuple(site.info for site in sites)
    table = replace(project.require_counts(), info=info if set(info) != {SiteInfo()} else ())
    return table, options_within(table, project.series)
