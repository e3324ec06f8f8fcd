"""The edits that draw a model. Each returns a new one, with its matrices kept in step."""

import math
import zlib
from dataclasses import replace
from itertools import count, islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from metapva_engine.arrays import Flags, Floats
from metapva_engine.model.model import Landscape, Model
from metapva_engine.model.patches import MOST_PATCHES, PATCH_FIELDS, Patches
from metapva_engine.model.presets import grid_patches
from metapva_engine.model.settings import Dispersal
from metapva_engine.model.tables import Built
from metapva_engine.model.traits import USUAL
from metapva_engine.notices import InputError, Notice, require_range

# Successive points turn by this angle, which spreads any number of them evenly over a disc.
GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
RANDOM_DIGITS = 3
# Only endless habitat has its full effect, so that effect must be more than any patch needs.
SPARE_RANGE, LEAST_RANGE = 1.25, 1e-4


def new_grid(columns: int, rows: int) -> Model:
    require_range("The number of patches", columns * rows, 1, MOST_PATCHES)
    patches = grid_patches(columns, rows)
    return Model(patches=patches, landscape="grid", dispersal=Dispersal(kernel="neighbours"))


def new_chain(streams: int) -> Model:
    patches = Patches.named(_free_names("chain", (), streams), x=np.arange(1, streams + 1))
    return Model(patches=patches, landscape="chain", dispersal=Dispersal(kernel="neighbours"))


def new_points(number: int, centre: tuple[float, float] | None = None) -> Model:
    """Points to drag into place. With a `centre` (longitude, latitude), they lie on the globe."""
    places = np.arange(number)
    spiral = np.sqrt((places + 0.5) / number) * np.exp(1j * GOLDEN_ANGLE * places)
    (east, north), radius = (centre, 0.5) if centre else ((5, 5), 5)
    x, y = np.round(east + radius * spiral.real, 3), np.round(north + radius * spiral.imag, 3)
    return Model(
        patches=Patches.named(_free_names("points", (), number), x=x, y=y),
        landscape="globe" if centre else "points",
        dispersal=Dispersal(reach=20.0 if centre else 2.0),
    )


def paint(model: Model, field: str, chosen: Flags, values: ArrayLike) -> Model:
    """Set one of `PATCH_FIELDS` in the chosen patches, to one value or to one for each."""
    column = getattr(model.patches, field).copy()
    column[chosen] = values
    return _with_patches(model, **{field: column})


def fill_at_random(
    model: Model, field: str, chosen: Flags, limits: tuple[float, float], seed: int
) -> Model:
    """Draw evenly between the limits. The values before join the seed, so a refill differs."""
    low, high = sorted(limits)
    before = zlib.crc32(field.encode() + getattr(model.patches, field).tobytes())
    values = np.random.default_rng([seed, before]).uniform(low, high, int(chosen.sum()))
    decimals = RANDOM_DIGITS - math.ceil(math.log10(high - low or 1))
    return paint(model, field, chosen, np.clip(np.round(values, decimals), low, high))


def with_growth_as_habitat(model: Model) -> Model:
    """Good and bad habitat that give each patch the growth that it has, so that it can degrade.

    What habitat can add and take away is widened where the patches need it.
    """
    habitat, factors = model.habitat_growth, np.exp(model.patches.mu)
    above, below = float(factors.max()) - habitat.baseline, habitat.baseline - float(factors.min())
    gain = max(habitat.gain, SPARE_RANGE * above, LEAST_RANGE)
    loss = max(habitat.loss, min(SPARE_RANGE * below, (below + habitat.baseline) / 2), LEAST_RANGE)
    quality = (factors - habitat.baseline + loss) / (gain + loss)
    return replace(
        _with_patches(model, benefit=-np.log1p(-quality), harm=-np.log(quality)),
        habitat_growth=replace(habitat, enabled=True, gain=gain, loss=loss),
    )


def group(model: Model, chosen: Flags, name: str) -> Model:
    """A blank name takes the patches out of their groups."""
    pairs = zip(model.patches.groups, chosen.tolist(), strict=True)
    return _with_patches(model, groups=tuple(name.strip() if new else old for old, new in pairs))


def rename(model: Model, index: int, name: str) -> Model:
    names = model.patches.names
    old, new = names[index], name.strip()
    schedule = tuple(
        replace(
            each,
            patch=new if each.patch == old else each.patch,
            destination=new if each.destination == old else each.destination,
        )
        for each in model.schedule
    )
    renamed = _with_patches(model, names=(*names[:index], new, *names[index + 1 :]))
    return replace(renamed, schedule=schedule)


def move(model: Model, chosen: Flags, east: float, north: float) -> Model:
    patches, north = model.patches, 0 if model.landscape == "chain" else north
    # The rounding keeps 0.1 + 0.2 from reaching the table as 0.30000000000000004.
    x = np.where(chosen, np.round(patches.x + east, 10), patches.x)
    y = np.where(chosen, np.round(patches.y + north, 10), patches.y)
    return _with_patches(model, x=_wrapped(model, x), y=y)


def add(model: Model, x: Floats, y: Floats) -> Model:
    """New patches take the median of each value. In a matrix they start with no links."""
    old, number = model.patches, len(x)
    typical = {name: np.full(number, np.median(getattr(old, name))) for name in PATCH_FIELDS}
    new = typical | {"x": _wrapped(model, x), "y": y * (model.landscape != "chain")}
    patches = Patches.named(
        (*old.names, *_free_names(model.landscape, old.names, number)),
        groups=old.groups + ("",) * number,
        **{name: np.concatenate([getattr(old, name), new[name]]) for name in PATCH_FIELDS},
    )
    patches = replace(patches, traits=old.traits and old.traits + (USUAL,) * number)
    routes, correlations = model.dispersal.matrix, model.environment.matrix
    return _resized(model, patches, _enlarged(routes, number), _enlarged(correlations, number))


def remove(model: Model, chosen: Flags) -> Model:
    """In a matrix, dispersers bound for these patches are shared among their other destinations."""
    kept = np.flatnonzero(~chosen)
    if not kept.size:
        raise InputError("A model needs at least one patch. To start again, press “New model”.")
    routes, correlations = model.dispersal.matrix, model.environment.matrix
    if routes is not None:
        routes = _rerouted(routes[np.ix_(kept, kept)], routes[kept].sum(axis=1))
    return _resized(model, model.patches.select(kept), routes, _among(correlations, kept))


def with_patches_of(model: Model, imported: Built) -> Built:
    """Imported patches under the model's settings. Matrices stay if the names are the same."""
    new, old_names = imported.model, model.patches.names
    routes, correlations = model.dispersal.matrix, model.environment.matrix
    notices = imported.notices
    if set(new.patches.names) == set(old_names):
        places = {name: place for place, name in enumerate(old_names)}
        order = [places[name] for name in new.patches.names]
        routes, correlations = _among(routes, order), _among(correlations, order)
    elif routes is not None or correlations is not None:
        routes = correlations = None
        text = "These are other patches, so the matrices were dropped. Check dispersal and sharing."
        notices = (*notices, Notice(text))
    traits = dict(zip(old_names, model.patches.traits, strict=False))
    kernel, kind = model.dispersal.kernel, model.environment.kind
    kernel = "even" if routes is None and kernel == "matrix" else kernel
    kind = "uniform" if correlations is None and kind == "matrix" else kind
    changed = replace(
        model,
        patches=new.patches.with_traits(
            lambda index, _: traits.get(new.patches.names[index], USUAL)
        ),
        estimate_errors=None,
        landscape=new.landscape,
        origin=new.origin,
        dispersal=replace(model.dispersal, kernel=kernel, matrix=routes),
        environment=replace(model.environment, kind=kind, matrix=correlations),
    )
    if new.landscape != model.landscape:
        text = "These patches lie on another kind of map. Check any distances in the options."
        notices = (*notices, Notice(text))
    return Built(changed, notices)


def _among(matrix: Floats | None, indices: ArrayLike) -> Floats | None:
    kept = np.asarray(indices)
    return None if matrix is None else matrix[np.ix_(kept, kept)]


def _with_patches(model: Model, **columns: Any) -> Model:
    return replace(model, patches=replace(model.patches, **columns))


def _resized(
    model: Model, patches: Patches, routes: Floats | None, correlations: Floats | None
) -> Model:
    return replace(
        model,
        patches=patches,
        dispersal=replace(model.dispersal, matrix=routes),
        environment=replace(model.environment, matrix=correlations),
    )


def _wrapped(model: Model, x: Floats) -> Floats:
    """A map can be dragged past the date line."""
    beyond = (model.landscape == "globe") & ((x < -180) | (x > 360))
    return np.where(beyond, (x + 180) % 360 - 180, x)


def _enlarged(matrix: Floats | None, number: int) -> Floats | None:
    if matrix is None:
        return None
    larger = np.eye(len(matrix) + number)
    larger[: len(matrix), : len(matrix)] = matrix
    return larger


def _rerouted(routes: Floats, totals: Floats) -> Floats:
    """Rows scaled back up to their totals. Those with no destination left stay at home."""
    left = routes.sum(axis=1, keepdims=True)
    shares = np.divide(routes, left, out=np.eye(len(routes)), where=left > 0)
    return np.asarray(shares * totals[:, None])


def _free_names(landscape: Landscape, taken: tuple[str, ...], number: int) -> list[str]:
    noun, used = "Stream" if landscape == "chain" else "Patch", set(taken)
    names = (f"{noun} {place}" for place in count(len(taken) + 1))
    return list(islice((name for name in names if name not in used), number))
