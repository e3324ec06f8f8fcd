"""A GIS file, where it lands, and what it would do to the project."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.maps import uses
from metapva_engine.analyses.maps.choices import LayerChoices, Outcome, Use
from metapva_engine.analyses.maps.river_model import disperse_by_water, is_mapped
from metapva_engine.arrays import Floats
from metapva_engine.geography import projections
from metapva_engine.geography.base_map import load_base_map
from metapva_engine.geography.charts import kilometres_between, place_text
from metapva_engine.geography.layers import Geography
from metapva_engine.geography.libraries import library
from metapva_engine.geography.places import Positions, projected_rows, site_positions
from metapva_engine.geography.rasters import RASTER_SUFFIXES, Raster, read_raster
from metapva_engine.geography.slips import all_look_swapped
from metapva_engine.geography.vector_files import VECTOR_SUFFIXES, holds_shapefile
from metapva_engine.geography.vectors import Features, read_features
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.project import Project

Source = Features | Raster

GIS_SUFFIXES = (*VECTOR_SUFFIXES, *RASTER_SUFFIXES)
FAR_KM = 500
MOST_COMPARED = 300
USES: dict[Use, Callable[[Project, Any, LayerChoices], Outcome]] = {
    "backdrop": uses.as_backdrop,
    "place": uses.place_sites,
    "group": uses.group_sites,
    "patches": uses.shapes_as_patches,
    "habitat": uses.habitat_as_patches,
    "grid": uses.habitat_as_patches,
    "rivers": disperse_by_water,
    "table": uses.project_sites,
}
QUESTION = "Which projection is this in? It does not say. Search for it, and check where it lands."


@dataclass(frozen=True, eq=False)
class MapFile:
    """`parts` names its layers or bands. `values` are a sample of a raster's, in order."""

    source: Source
    parts: tuple[str, ...] = ()
    values: Floats | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Proposal:
    """`extent` has points all over the file, and `landing` says where they are.

    `doubts` are about the file and its place, and no longer matter once it has been accepted.
    """

    offered: tuple[Use, ...]
    outcome: Outcome
    crs_name: str = ""
    extent: Positions | None = None
    landing: str = ""
    doubts: tuple[Notice, ...] = ()

    def applied(self, project: Project) -> Project:
        changed, layer = project.updated(self.outcome.changes), self.outcome.layer
        return changed.updated(changed.geography.with_layer(layer)) if layer else changed


def is_gis_file(path: Path) -> bool:
    """An archive or a JSON file may hold counts instead."""
    suffix = path.suffix.lower()
    return holds_shapefile(path) if suffix == ".zip" else suffix in set(GIS_SUFFIXES) - {".json"}


def read_map_file(path: Path, part: int = 0) -> MapFile:
    if path.suffix.lower() in RASTER_SUFFIXES:
        raster = read_raster(path, part + 1)
        return MapFile(raster, raster.bands, raster.sample())
    if path.suffix.lower() not in VECTOR_SUFFIXES:
        raise InputError(
            f"“{path.name}” is not a kind of map that MetaPVA reads. Choose a Shapefile (.shp or "
            ".zip), GeoPackage, GeoJSON, KML, GeoTIFF or ASCII grid."
        )
    layers = read_features(path)
    names = tuple(f"{each.name}: {each.describe()}" for each in layers)
    return MapFile(layers[min(part, len(layers) - 1)], names)


def site_coordinates(project: Project) -> MapFile:
    """The sites' own x and y, as if they were a file."""
    table = project.require_counts()
    rows = projected_rows(info := table.site_info)
    shapes = library("shapely").points([(info[row].x, info[row].y) for row in rows])
    fields = {"Site": tuple(table.sites[row] for row in rows)}
    crs = project.geography.site_crs
    return MapFile(Features(name="Sites", kind="points", shapes=shapes, crs=crs, fields=fields))


def propose(project: Project, source: Source, choices: LayerChoices) -> Proposal:
    offered = ("table",) if choices.use == "table" else _offered(project, source)
    wanted = "habitat" if choices.use == "patches" and isinstance(source, Raster) else choices.use
    choices = replace(choices, use=wanted if wanted in offered else offered[0])
    source, choices, notices = _placed(source, choices)
    proposal = Proposal(
        offered=offered,
        outcome=Outcome(sentence="", choices=choices),
        doubts=(*notices, *source.notices),
        crs_name=projections.crs_name(source.crs) if source.crs else "",
    )
    try:
        proposal = _landed(proposal, project, source)
        outcome = USES[choices.use or "backdrop"](project, source, choices)
    except InputError as error:
        preview = source.as_layer() if proposal.extent else None
        failed = replace(proposal.outcome, preview=preview, problem=error.as_notice())
        return replace(proposal, outcome=failed)
    return replace(proposal, outcome=outcome)


def _offered(project: Project, source: Source) -> tuple[Use, ...]:
    """The likeliest first. None that replaces a model is ever that."""
    making: tuple[Use, ...] = ("habitat", "grid") if isinstance(source, Raster) else ("patches",)
    rest: tuple[Use, ...] = ("backdrop", *making) if project.model else (*making, "backdrop")
    if isinstance(source, Raster):
        return rest
    if source.kind == "lines":
        is_awaited = project.model is not None and is_mapped(project.model)
        return ("rivers", "backdrop") if is_awaited else ("backdrop", "rivers")
    of_sites: Use = "place" if source.kind == "points" else "group"
    return (of_sites, *rest) if project.counts else rest


def _placed(
    source: Source, choices: LayerChoices
) -> tuple[Source, LayerChoices, tuple[Notice, ...]]:
    """The source in the chosen projection, and the right way round."""
    x, y = source.coordinates()
    can_swap = isinstance(source, Features) and choices.use != "table"
    fits = projections.could_be_degrees(x, y) or (can_swap and projections.could_be_degrees(y, x))
    # GeoJSON claims to be in degrees even when it is not.
    own = "" if projections.is_in_degrees(source.crs) and not fits else source.crs
    notices = []
    if choices.crs is None and not own:
        # Columns and rows, or metres on a small plot, also fit; but those start at zero.
        own = projections.DEGREES * (fits and min(abs(x).min(), abs(y).min()) > 0)
        notices.append(Notice(QUESTION + " Latitude and longitude are a guess." * bool(own)))
    source = replace(source, crs=own if choices.crs is None else choices.crs)
    swapped = bool(choices.swapped)
    if can_swap and projections.is_in_degrees(source.crs) and choices.swapped is None:
        swapped = bool(fits and not projections.could_be_degrees(x, y))
        if swapped:
            notices.append(
                Notice("Latitude and longitude were swapped in the file, and are put right.")
            )
        elif all_look_swapped(x, y):
            text = "Latitude and longitude look swapped: it lies far from land. Try “Swap x and y”."
            notices.append(Notice(text))
    if swapped and isinstance(source, Features):
        source = source.swapped()
    return source, replace(choices, crs=source.crs, swapped=swapped), tuple(notices)


def _landed(proposal: Proposal, project: Project, source: Source) -> Proposal:
    x, y = source.coordinates()
    if not source.crs:
        return replace(proposal, extent=Positions(x, y, on_globe=False))
    x, y = projections.to_degrees(source.crs, x, y, strict=isinstance(source, Features))
    load_base_map()
    extent = Positions(x[np.isfinite(x)], y[np.isfinite(x)], on_globe=True)
    middle = extent.centres([np.arange(len(extent.x))])
    notices = (
        *proposal.doubts,
        *projections.misplaced_notices(source.crs, extent.x, extent.y),
        *_distance_notices(project, extent),
    )
    return replace(
        proposal,
        doubts=notices,
        extent=extent,
        landing=f"It lands at {place_text(middle.x[0], middle.y[0])}",
    )


def _distance_notices(project: Project, extent: Positions) -> Iterator[Notice]:
    if project.counts is None:
        return
    sites = site_positions(project.counts, Geography())
    if sites.on_globe and sites.known.any():
        step = len(extent.x) // MOST_COMPARED + 1
        east, north = sites.x[sites.known, None], sites.y[sites.known, None]
        gap = kilometres_between(east, north, extent.x[::step], extent.y[::step]).min()
        across = kilometres_between(extent.x[0], extent.y[0], extent.x, extent.y).max()
        if gap > max(FAR_KM, across):
            yield Notice(
                f"It lands {phrases.number(gap)} km from the nearest site. Check the projection."
            )
