"""A model whose dispersers go by water."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.maps.choices import LayerChoices, Outcome
from metapva_engine.analyses.maps.uses import TO_MODEL, require_same_footing
from metapva_engine.analyses.model.from_data import model_from_data
from metapva_engine.findings import Column, Table
from metapva_engine.geography.charts import wrapped
from metapva_engine.geography.features import naming
from metapva_engine.geography.models import routes_by_distance, usual_reach
from metapva_engine.geography.places import Positions, site_positions
from metapva_engine.geography.rivers import Snapped, snap_to_rivers
from metapva_engine.geography.vectors import Features
from metapva_engine.model.model import Model
from metapva_engine.model.patches import MOST_DENSE_PATCHES
from metapva_engine.model.tables import Built
from metapva_engine.notices import InputError, Notice, require_range
from metapva_engine.project.project import Project

BY_WATER = " Dispersers go along the lines of "
# Lines that end this many kilometres apart were meant to meet.
NO_GAP = 0.001


def is_mapped(model: Model) -> bool:
    return model.landscape in ("globe", "points")


def disperse_by_water(project: Project, rivers: Features, choices: LayerChoices) -> Outcome:
    """With no model yet, the counted sites become its patches."""
    model = project.model
    if (
        not model
        and project.counts
        and site_positions(project.counts, project.geography).known.any()
    ):
        model = model_from_data(project).model
    if model is None or not is_mapped(model):
        raise InputError(
            "This needs patches or counted sites that all have positions. Keep the lines as a "
            "backdrop, add those, and then choose “Disperse along rivers…” on the Model page."
        )
    patches = model.patches
    require_range("The number of patches on rivers", len(patches), 2, MOST_DENSE_PATCHES)
    positions = Positions(patches.x, patches.y, model.landscape == "globe")
    require_same_footing(positions, rivers, "patches")
    snapped = snap_to_rivers(
        rivers.outlines(),
        patches.x,
        patches.y,
        on_globe=positions.on_globe,
        furthest=choices.furthest / 1000,
        widest_gap=choices.widest_gap / 1000,
    )
    reach = choices.reach or usual_reach(snapped.distances)
    built = Built(_by_water(model, snapped, reach, rivers.name))
    if project.model is None:
        # Local growth must be set again, to give the counts' trend under this dispersal.
        fitted = model_from_data(project.updated(built.model))
        origin = _origin(fitted.model.origin, rivers.name, reach)
        built = replace(fitted, model=replace(fitted.model, origin=origin))
    nearest = phrases.number(1000 * snapped.offsets.min())
    lost = InputError(
        f"No patch is near a line: the nearest is {nearest} m away. Check the projections, or "
        "allow patches to lie further off."
    )
    return Outcome(
        sentence=_sentence(snapped),
        choices=replace(choices, reach=reach),
        changes=(built.model,),
        layer=rivers.as_layer(),
        names=patches.names,
        positions=replace(positions, x=snapped.x, y=snapped.y),
        table=_table(patches.names, snapped),
        notices=(*_notices(patches.names, snapped, choices, rivers), *built.notices),
        problem=None if snapped.near.any() else lost.as_notice(),
        place=TO_MODEL,
    )


def _by_water(model: Model, snapped: Snapped, reach: float, name: str) -> Model:
    x = wrapped(snapped.x) if model.landscape == "globe" else snapped.x
    routes = routes_by_distance(snapped.distances, reach)
    return replace(
        model,
        patches=replace(model.patches, x=np.round(x, 7), y=np.round(snapped.y, 7)),
        dispersal=replace(model.dispersal, kernel="matrix", matrix=routes),
        origin=_origin(model.origin, name, reach),
    )


def _origin(before: str, name: str, reach: float) -> str:
    how = f"“{name}”, up or down, in proportion to exp(−distance/{reach:g} km)."
    return f"{f' {before}'.partition(BY_WATER)[0]}{BY_WATER}{how}".strip()


def _sentence(snapped: Snapped) -> str:
    count, parts = int(snapped.near.sum()), int(snapped.parts.max())
    sentence = f"{count:,} of {len(snapped.near):,} patches lie on the rivers"
    return f"{sentence}, in {parts:,} parts that do not connect." if parts > 1 else f"{sentence}."


def _table(names: tuple[str, ...], snapped: Snapped) -> Table:
    others = np.where(np.eye(len(names), dtype=bool), np.inf, snapped.distances).min(axis=1)
    columns = (
        Column("Patch"),
        Column("Part"),
        Column("Off the line (m)", "{:,.0f}".format),
        Column("Next by water (km)"),
    )
    cells = (
        np.where(snapped.near, snapped.parts, np.nan),
        1000 * snapped.offsets,
        np.where(np.isfinite(others), others, np.nan),
    )
    rows = zip(names, *(each.tolist() for each in cells), strict=True)
    return Table("Patches on the rivers", columns, tuple(rows))


def _notices(
    names: tuple[str, ...], snapped: Snapped, choices: LayerChoices, rivers: Features
) -> Iterator[Notice]:
    parts, far = snapped.parts, np.flatnonzero(~snapped.near)
    yield from naming(
        f"Over {choices.furthest:,g} m from any line, and so cut off: {{}}.",
        [names[row] for row in far],
        [f"{names[row]}: {1000 * snapped.offsets[row]:,.0f} m" for row in far],
    )
    apart = np.flatnonzero(parts > 1)
    yield from naming(
        "The water does not connect the main part of the network to {}.",
        [names[row] for row in apart],
        [f"{names[row]}: part {parts[row]}" for row in apart],
    )
    if (gaps := snapped.gaps[snapped.gaps > NO_GAP]).size:
        closed = phrases.counted(len(gaps), "gap")
        yield Notice(f"Closed {closed} between lines, of up to {1000 * gaps.max():,.0f} m.", "note")
    if not rivers.crs:
        yield Notice("With no projection, the coordinates are taken to be metres.")
