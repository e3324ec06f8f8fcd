"""The ways in to the dialog, and the options that the pages with maps share."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from metapva_engine.analyses.maps.choices import Use
from metapva_engine.analyses.maps.proposal import (
    GIS_SUFFIXES,
    MapFile,
    read_map_file,
    site_coordinates,
)
from metapva_engine.analyses.maps.river_model import is_mapped
from metapva_engine.analyses.maps.site_map import SiteMap, can_swap, with_all_swapped
from metapva_engine.geography.places import projected_rows
from metapva_engine.geography.vectors import Features
from metapva_engine.project.project import Project
from metapva_gui.computation import Analysis
from metapva_gui.maps.dialog import LayerDialog
from metapva_gui.widgets.basics import button, clear, filled, label, tooltip
from metapva_gui.widgets.figure import save_for_gis
from metapva_gui.widgets.form import OptionForm
from metapva_gui.workspace import Workspace

GIS_FILES = f"GIS files ({' '.join('*' + each for each in GIS_SUFFIXES)});;All files (*)"
ADD_TIP = (
    "A Shapefile, GeoPackage, GeoJSON, KML, GeoTIFF or ASCII grid. Points place sites, polygons "
    "group them, and either or a raster of habitat can become the patches of a model."
)


def add_map_layer(workspace: Workspace, use: Use | None = None) -> None:
    if path := workspace.ask_file_to_open("Add map layer", GIS_FILES):
        open_map_file(workspace, path, use)


def open_map_file(workspace: Workspace, path: Path, use: Use | None = None) -> None:
    LayerDialog(workspace, path.name, partial(read_map_file, path), use)


def model_from_map_button(workspace: Workspace) -> QPushButton:
    opener = button("From a GIS file…", partial(add_map_layer, workspace, "patches"))
    opener.setToolTip(tooltip("Patches from points, polygons, or a raster of habitat."))
    return opener


def add_site_map_options(form: OptionForm, sites: Analysis[SiteMap]) -> None:
    workspace = form.workspace
    form.heading("Map")
    with form.when(lambda p: not has_positions(p)):
        form.note("A map needs coordinates: under Details, or from a site table or a GIS file.")
    _add_layer_options(form)
    with form.when(lambda p: bool(p.counts and projected_rows(p.counts.site_info))):
        form.button(
            "Projection of x and y…",
            "Say which projection the sites' x and y are in, such as a UTM zone.",
            partial(_choose_site_projection, workspace),
        )
    with form.when(lambda p: bool(p.counts and can_swap(p.counts))):
        form.button(
            "Swap latitude and longitude",
            "For a table that had them the wrong way round.",
            lambda: workspace.document.edit(
                "swap of coordinates", with_all_swapped(workspace.project.require_counts())
            ),
        )
    with form.when(has_positions):
        form.result_button(
            "Save for GIS…",
            "The sites with their trends, as a GeoPackage or GeoJSON.",
            sites,
            lambda found: save_for_gis(
                workspace, found.places.record or found.table, found.places.positions
            ),
            usable=lambda found: found.is_whole and found.places.positions.known.any(),
        )


def add_model_map_options(form: OptionForm) -> None:
    with form.when(lambda p: p.model is not None and is_mapped(p.model)):
        _add_layer_options(form)
        form.button(
            "Disperse along rivers…",
            "Snap the patches to river lines, and measure dispersal along the water.",
            partial(_use_rivers, form.workspace),
        )


def has_positions(project: Project) -> bool:
    info = project.counts.info if project.counts else ()
    return any(None not in (e.latitude, e.longitude) or None not in (e.x, e.y) for e in info)


def _add_layer_options(form: OptionForm) -> None:
    form.button("Add map layer…", ADD_TIP, partial(add_map_layer, form.workspace))
    with form.when(lambda p: bool(p.geography.layers)):
        layers = _LayerList(form.workspace)
        form.add(layers, sync=layers.show_project)


def _choose_site_projection(workspace: Workspace) -> None:
    project = workspace.project
    LayerDialog(workspace, "Projection of x and y", lambda _: site_coordinates(project), "table")


def _use_rivers(workspace: Workspace) -> None:
    if lines := workspace.project.geography.rivers:
        LayerDialog(workspace, lines.name, lambda _: MapFile(Features.of_layer(lines)), "rivers")
    else:
        add_map_layer(workspace, "rivers")


class _LayerList(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._names = workspace, list[str]()
        self._column = filled(QVBoxLayout(self), gap=0)

    def show_project(self, project: Project) -> None:
        names = [each.name for each in project.geography.layers]
        if names != self._names:
            self._names = names
            clear(self._column)
            for name in names:
                self._column.addWidget(self._row(name))

    def _row(self, name: str) -> QWidget:
        row, caption, remove = QWidget(), label(name, "muted", wrap=False), QToolButton()
        caption.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        remove.setText("Remove")
        remove.setAccessibleName(f"Remove {name}")
        remove.setToolTip(tooltip("Take this layer off the maps. What was made from it stays."))
        remove.clicked.connect(lambda: self._remove(name))
        filled(QHBoxLayout(row), caption, remove).setStretch(0, 1)
        return row

    def _remove(self, name: str) -> None:
        geography = self._workspace.project.geography
        self._workspace.document.edit("removal of a map layer", geography.without(name))
