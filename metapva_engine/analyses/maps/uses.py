"""The uses of a GIS file: to place or group sites, or to make the patches of a model."""

from dataclasses import replace

from metapva_engine import phrases
from metapva_engine.analyses.maps.choices import LayerChoices, Outcome
from metapva_engine.data.editing import options_within
from metapva_engine.findings import Column, Table
from metapva_engine.geography import features as shapes
from metapva_engine.geography.habitat import Labelling, find_patches, usual_threshold
from metapva_engine.geography.models import grid_model, model_at, with_capacities
from metapva_engine.geography.places import Positions, site_positions
from metapva_engine.geography.rasters import Raster
from metapva_engine.geography.vectors import Features
from metapva_engine.model.model import Model
from metapva_engine.model.patches import MOST_PATCHES
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.project import Project

TO_SITES, TO_MODEL = "data/sites", "model/map"
PLACEHOLDERS = "What the map does not give began as a placeholder."
GUESSES = "A map says nothing of {}, so they are placeholders. Set them before you trust a result."


def as_backdrop(project: Project, source: Features | Raster, choices: LayerChoices) -> Outcome:
    notices = []
    if not source.crs:
        text = "With no projection, it shows only under sites or patches that have a plain x and y."
        notices.append(Notice(text, "note"))
    elif not (project.counts or project.model):
        notices.append(Notice("The backdrop will show once there are sites or patches.", "note"))
    return Outcome(
        sentence=f"The maps get a backdrop of {source.describe()}.",
        choices=choices,
        layer=source.as_layer(),
        notices=tuple(notices),
        place=TO_SITES if project.counts and not project.model else TO_MODEL * (not project.counts),
    )


def project_sites(project: Project, points: Features, choices: LayerChoices) -> Outcome:
    """`points` are the sites' own x and y."""
    where = "on Earth" if points.crs else "on a flat map"
    return Outcome(
        sentence=f"The x and y of {phrases.counted(len(points.shapes), 'site')} lie {where}.",
        choices=choices,
        changes=(replace(project.geography, site_crs=points.crs),),
        names=points.fields["Site"],
        positions=shapes.centres(points),
        place=TO_SITES,
    )


def place_sites(project: Project, points: Features, choices: LayerChoices) -> Outcome:
    before = project.require_counts()
    field = shapes.matching_field(points, before) if choices.field is None else choices.field
    table, placed, notices = shapes.placed_sites(before, points, field)
    return Outcome(
        sentence=f"The points place {placed:,} of {phrases.counted(len(table.sites), 'site')}.",
        choices=replace(choices, field=field),
        changes=(table,),
        names=points.fields[field],
        positions=shapes.centres(points),
        notices=notices,
        place=TO_SITES,
    )


def group_sites(project: Project, polygons: Features, choices: LayerChoices) -> Outcome:
    before = project.require_counts()
    positions = site_positions(before, project.geography)
    if not positions.known.any():
        raise InputError(
            "The sites have no positions yet. Give them some first, or choose another use."
        )
    require_same_footing(positions, polygons, "sites")
    field = shapes.naming_field(polygons) if choices.field is None else choices.field
    table, grouped, notices = shapes.grouped_sites(before, positions, polygons, field)
    rows = tuple(zip(table.sites, (each.group for each in table.site_info), strict=True))
    return Outcome(
        sentence=f"The polygons group {grouped:,} of {phrases.counted(len(table.sites), 'site')}.",
        choices=replace(choices, field=field),
        changes=(table, options_within(table, project.series)),
        layer=polygons.as_layer(),
        names=table.sites,
        positions=positions,
        table=Table("Groups", (Column("Site"), Column("Group")), rows),
        notices=notices,
        place=TO_SITES,
    )


def shapes_as_patches(project: Project, features: Features, choices: LayerChoices) -> Outcome:
    field = shapes.naming_field(features) if choices.field is None else choices.field
    names, positions = shapes.distinct_names(features, field, "Patch"), shapes.centres(features)
    origin = f"A patch for each of the {features.kind} of “{features.name}”. {PLACEHOLDERS}"
    model, has_area = model_at(names, positions, origin), features.kind == "polygons"
    if has_area:
        unit = "km²" if features.crs else "unit of area"
        origin += f" Each holds {choices.capacity:g} for each {unit}."
        model = with_capacities(
            replace(model, origin=origin), shapes.areas(features), choices.capacity
        )
    return Outcome(
        sentence=f"The {features.kind} make {_patches(model)}.",
        choices=replace(choices, field=field),
        changes=(model,),
        layer=features.as_layer() if has_area else None,
        names=tuple(names),
        positions=positions,
        table=_capacities(model) if has_area else None,
        notices=_new_model_notices(project, has_sizes=has_area),
        place=TO_MODEL,
    )


def habitat_as_patches(project: Project, raster: Raster, choices: LayerChoices) -> Outcome:
    """Also for a grid, whose patches are single cells."""
    threshold = usual_threshold(raster) if choices.threshold is None else choices.threshold
    is_grid = choices.use == "grid"
    found = find_patches(raster, threshold, 1 if is_grid else choices.smallest)
    outcome = Outcome(
        sentence=f"At {threshold:g} or more, there {'is' if len(found.patches) == 1 else 'are'} "
        f"{found.patches.describe()}.",
        choices=replace(choices, threshold=threshold),
        layer=raster.as_layer(found.pixels(apart=False)),
        preview=raster.as_layer(found.pixels(apart=not is_grid)),
        place=TO_MODEL,
    )
    try:
        if not len(found.patches):
            raise InputError(found.patches.notices[0].text)
        return (_with_grid if is_grid else _with_patches)(project, found, outcome)
    except InputError as error:
        # The picture stays, so that the threshold can be dragged on to a value that will do.
        return replace(outcome, problem=error.as_notice())


def require_same_footing(positions: Positions, features: Features, noun: str) -> None:
    if positions.on_globe and not features.crs:
        raise InputError(
            f"The {noun} are on Earth, so this file must be too. Choose its projection."
        )
    if features.crs and not positions.on_globe:
        raise InputError(
            f"The {noun} have no latitude and longitude, so they cannot be laid over this file. "
            "Give them a projection first, or if they share the file's, choose a flat map here."
        )


def _with_patches(project: Project, found: Labelling, outcome: Outcome) -> Outcome:
    patches, capacity = found.patches, outcome.choices.capacity
    if len(patches) > MOST_PATCHES:
        raise InputError(
            f"A model can have {MOST_PATCHES:,} patches. Leave out the smallest, or move the "
            "threshold."
        )
    positions = Positions(patches.x, patches.y, on_globe=False)
    if patches.longitude is not None and patches.latitude is not None:
        positions = Positions(patches.longitude, patches.latitude, on_globe=True)
    model = model_at(patches.names, positions, _origin("Patches", found, capacity))
    model = with_capacities(model, patches.habitat, capacity)
    return replace(
        outcome,
        changes=(model,),
        table=_capacities(model),
        notices=(*patches.notices, *_new_model_notices(project, has_sizes=True)),
    )


def _with_grid(project: Project, found: Labelling, outcome: Outcome) -> Outcome:
    capacity = outcome.choices.capacity
    origin = _origin("A grid", found, capacity)
    model, place, side = grid_model(found.raster, found.threshold, capacity, origin)
    text = (
        f"A model can have {MOST_PATCHES:,} patches, so each is a block of {side} × {side} cells."
    )
    return replace(
        outcome,
        sentence=f"At {found.threshold:g} or more, the grid has {_patches(model)}.",
        changes=(model, replace(project.geography, grid=place)),
        notices=(*[Notice(text)] * (side > 1), *_new_model_notices(project, has_sizes=True)),
    )


def _origin(noun: str, found: Labelling, capacity: float) -> str:
    return (
        f"{noun} of the cells of “{found.raster.name}” at {found.threshold:g} or more. Each patch "
        f"holds {capacity:g} for each unit of the sum of its cells' values. {PLACEHOLDERS}"
    )


def _patches(model: Model) -> str:
    return phrases.counted(len(model.patches), "patch", "patches")


def _capacities(model: Model) -> Table:
    patches = model.patches
    rows = zip(patches.names, patches.habitat.tolist(), patches.size.tolist(), strict=True)
    return Table("Patches", tuple(map(Column, ("Patch", "Habitat", "Capacity"))), tuple(rows))


def _new_model_notices(project: Project, *, has_sizes: bool) -> tuple[Notice, ...]:
    unknown = ["sizes"] * (not has_sizes) + ["growth", "variance", "dispersal"]
    replaced = Notice("This replaces the project's model. Undo brings that back.")
    return (Notice(GUESSES.format(phrases.listing(unknown))), *[replaced] * bool(project.model))
