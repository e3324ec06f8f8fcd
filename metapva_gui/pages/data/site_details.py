"""What else is known of each site: its group, place, habitat size and cost."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from PySide6.QtWidgets import QHeaderView, QVBoxLayout

from metapva_engine.data.counts import CountTable, SiteInfo
from metapva_engine.data.editing import options_within
from metapva_engine.findings import Column
from metapva_engine.importing.site_details import Cell, clear_details, paste_details, with_details
from metapva_engine.project.project import Project
from metapva_gui.pages.data.commands import Key, Keys, Reply, command_button
from metapva_gui.pages.data.grid_model import exact_text
from metapva_gui.widgets.basics import filled, label
from metapva_gui.widgets.card import Card
from metapva_gui.widgets.clipboard import copy_cells
from metapva_gui.widgets.record_editor import Field, RecordEditor
from metapva_gui.workspace import Workspace

PASTE_TIP = "Paste from a spreadsheet. Include the sites' names, and rows may be in any order."
FILL_TIP = "Copy the first selected site's values to the other selected cells, as for a group."


@dataclass(frozen=True)
class Site:
    name: str
    info: SiteInfo


def _field(name: str, title: str, tip: str, *, numeric: bool = True) -> Field[Site]:
    def put(site: Site, value: Any) -> Site:
        return Site(site.name, replace(site.info, **{name: value if numeric else value.strip()}))

    return Field(title, tip, lambda site: getattr(site.info, name), put, numeric=numeric)


# In the order of the engine's columns.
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


class SiteDetails(Card[object]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._editor = RecordEditor(workspace, "site", FIELDS, get=_get, put=_put)
        self.view = self._editor.view
        header = self._editor.view.horizontalHeader()
        for column, field in enumerate(FIELDS):
            if not field.numeric:
                header.setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        self._editor.view.setWordWrap(False)
        header.setMinimumSectionSize(60)
        self._reply = Reply(workspace)
        commands: tuple[tuple[str, Callable[[], object], Keys, str], ...] = (
            ("Copy", self._copy, [Key.Copy], "Copy the selected cells."),
            ("Paste", self._paste, [Key.Paste], PASTE_TIP),
            ("Fill down", self._fill_down, ["Ctrl+D"], FILL_TIP),
            ("Clear", self._clear, [Key.Delete, "Backspace"], "Make the selected cells blank."),
        )
        view, buttons = self._editor.view, self._editor.buttons
        view.setSelectionMode(view.SelectionMode.ContiguousSelection)
        for place, command in enumerate(commands):
            buttons.insertWidget(place, command_button(view, *command))
        hint = label("All of this is optional. Double-click a cell to edit it.", "muted")
        filled(QVBoxLayout(self), hint, self._editor, self._reply, margin=8, gap=4)
        workspace.document.changed.connect(self._reply.say)

    def show_result(self, result: object) -> None:
        """The editor follows the project by itself."""

    def site_names(self) -> list[str]:
        return [site.name for site in self._editor.model.records]

    def _chosen(self) -> list[Cell]:
        return sorted((each.row(), each.column()) for each in self._editor.view.selectedIndexes())

    def _copy(self) -> None:
        sites, chosen = self._editor.model.records, self._chosen()
        rows, columns = (sorted({cell[axis] for cell in chosen}) for axis in (0, 1))
        copy_cells(
            [Column(FIELDS[column].title, exact_text) for column in columns],
            [[FIELDS[column].get(sites[row]) for column in columns] for row in rows],
            with_titles=len(chosen) == len(sites) * len(FIELDS),
        )

    def _paste(self) -> None:
        chosen = self._chosen() or [(0, 0)]
        self._reply.paste(lambda table, text: paste_details(table, chosen, text))

    def _clear(self) -> None:
        project = self.workspace.project
        table = clear_details(project.require_counts(), self._chosen())
        self.workspace.document.edit("clearing of cells", _sections(project, table))

    def _fill_down(self) -> None:
        sites = list(self._editor.model.records)
        firsts: dict[int, Site] = {}
        for row, column in self._chosen():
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
    return _sections(project, with_details(project.require_counts(), (s.info for s in sites)))


def _sections(project: Project, table: CountTable) -> object:
    return table, options_within(table, project.series)
