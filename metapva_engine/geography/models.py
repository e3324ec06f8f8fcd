"""Models whose patches or dispersal come from a map."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.geography.layers import GridPlace
from metapva_engine.geography.places import Positions
from metapva_engine.geography.rasters import Raster, positions
from metapva_engine.model.geometry import distances
from metapva_engine.model.model import Model
from metapva_engine.model.patches import MOST_DENSE_PATCHES, MOST_PATCHES, Patches
from metapva_engine.model.settings import Crowding, Dispersal
from metapva_engine.notices import InputError


def model_at(names: Sequence[str], at: Positions, origin: str) -> Model:
    """Dispersal falls with distance, at the scale of the spacing of the patches."""
    if len(names) > MOST_PATCHES:
        raise InputError(
            f"A model can have {MOST_PATCHES:,} patches, and this makes {len(names):,}. Use fewer."
        )
    model = Model(
        patches=Patches.named(names, x=at.x, y=at.y), landscape=at.landscape, origin=origin
    )
    if len(names) > MOST_DENSE_PATCHES:
        return replace(model, dispersal=Dispersal(kernel="neighbours"))
    return replace(
        model, dispersal=Dispersal(kernel="distance", reach=usual_reach(distances(model)))
    )


def with_capacities(model: Model, habitat: Floats, capacity: float) -> Model:
    """Each patch holds `capacity` for each unit of its habitat, and starts full."""
    if habitat.min() <= 0:
        name = model.patches.names[int(habitat.argmin())]
        raise InputError(
            f"The habitat of “{name}” comes to {habitat.min():g}, so it can hold nothing. "
            "Use only habitat above zero."
        )
    patches = replace(model.patches, habitat=habitat, size=capacity * habitat)
    return replace(model, patches=patches, crowding=Crowding(kind="ceiling", capacity=capacity))


def grid_model(
    raster: Raster, threshold: float, capacity: float, origin: str
) -> tuple[Model, GridPlace, int]:
    """A patch for each cell of habitat, or if those are too many, for each block of this side."""
    is_habitat = raster.values >= float(threshold)
    side = max(math.ceil(math.sqrt(is_habitat.sum() / MOST_PATCHES)), 1)
    while (occupied := _blocks(np.logical_or, is_habitat, side)).sum() > MOST_PATCHES:
        side += 1 + side // 8
    habitat = _blocks(np.add, np.where(is_habitat, raster.values, 0), side)[occupied].astype(float)
    rows, columns = np.nonzero(occupied)
    # The model's rows count northwards, and most rasters' southwards.
    a, b, _, d, e, _ = raster.transform
    northwards = 1 if e > 0 else -1
    first_row = rows.min() if e > 0 else rows.max()
    x, y = columns - columns.min() + 1, northwards * (rows - first_row) + 1
    corner = side * np.array([[columns.min() - 0.5], [first_row - northwards + 0.5]])
    (c,), (f,) = positions(raster.transform, *corner)
    up = side * northwards
    transform = (a * side, b * up, float(c), d * side, e * up, float(f))
    names = [f"Cell {column}, {row}" for column, row in zip(x.tolist(), y.tolist(), strict=True)]
    model = Model(
        patches=Patches.named(names, x=x, y=y),
        landscape="grid",
        dispersal=Dispersal(kernel="neighbours"),
        origin=origin,
    )
    place = GridPlace(origin=origin, crs=raster.crs, transform=transform)
    return with_capacities(model, habitat, capacity), place, side


def usual_reach(apart: Floats) -> float:
    """A guess, to two digits: the median step of the shortest links that join the places up, or
    a third of the longest if that is more, so that no cluster is as good as cut off.
    """
    steps, gaps, joined = [], np.full(len(apart), np.inf), np.zeros(len(apart), dtype=bool)
    for _ in apart:
        waiting = np.flatnonzero(~joined)
        nearest = waiting[gaps[waiting].argmin()]
        steps.append(gaps[nearest])
        joined[nearest], gaps = True, np.minimum(gaps, apart[nearest])
    steps = [step for step in steps if 0 < step < np.inf] or [1.0]
    return max(float(f"{max(np.median(steps), max(steps) / 3):.2g}"), 0.001)


def routes_by_distance(apart: Floats, reach: float) -> Floats:
    """Shares in proportion to exp(−distance / reach). Those with nowhere to go stay at home."""
    others = np.where(np.eye(len(apart), dtype=bool), np.inf, apart)
    alone = np.flatnonzero(np.isinf(others).all(axis=1))
    others[alone, alone] = 0
    weights = np.exp((others.min(axis=1, keepdims=True) - others) / reach)
    weights[weights < 1e-100] = 0
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def _blocks(combine: np.ufunc, cells: np.ndarray, side: int) -> np.ndarray:
    for axis in (1, 0):
        cells = combine.reduceat(cells, np.arange(0, cells.shape[axis], side), axis=axis)
    return cells
