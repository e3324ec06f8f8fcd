"""What the model holds, and what may be amiss with it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.model.life_cycle import steady_notices
from metapva_engine.analyses.model.ramas_notices import ramas_notices
from metapva_engine.analyses.model.sharing import sharing_notices
from metapva_engine.arrays import Flags, Floats
from metapva_engine.findings import Summary
from metapva_engine.model.connectivity import connectivity_notices
from metapva_engine.model.degradation import degraded_patches
from metapva_engine.model.dispersal import dispersal_matrix
from metapva_engine.model.draws import correlation_matrix
from metapva_engine.model.editing import with_growth_as_habitat
from metapva_engine.model.growth import log_growth_at_home, mean_log_growth, sources
from metapva_engine.model.model import ROUNDING, Landscape, Model
from metapva_engine.model.patches import MOST_DENSE_PATCHES
from metapva_engine.model.stages.managing import tasks_of
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import Project

PLACES: dict[Landscape, str] = {
    "grid": " on a grid",
    "chain": " along a river",
    "points": "",
    "globe": "",
}


@dataclass(frozen=True)
class ModelOverview:
    summary: Summary


@dataclass(frozen=True, eq=False)
class ModelMap:
    """What a map of one `layer` needs. It is apart from the overview, whose checks take longer.

    `sources` is None until they are known.
    """

    model: Model | None
    sources: Flags | None = None
    layer: str = "mu"
    summary: Summary = Summary("")


@dataclass(frozen=True, eq=False)
class ModelMatrices:
    """Dispersal and correlation in full, unless there is no model or it is too large."""

    model: Model | None
    routes: Floats | None = None
    correlations: Floats | None = None
    loses_dispersers: bool = False
    summary: Summary = Summary("")


def model_matrices(project: Project) -> ModelMatrices:
    model = project.model
    if model is None or len(model.patches) > MOST_DENSE_PATCHES:
        return ModelMatrices(model)
    routes = dispersal_matrix(model)
    is_short = bool(routes.sum(axis=1).min() < 1 - ROUNDING)
    return ModelMatrices(model, routes, correlation_matrix(model), is_short)


def map_model(project: Project) -> ModelMap:
    model = project.model
    return ModelMap(model, sources(model) if model else None)


def describe_model(project: Project) -> ModelOverview:
    model = project.model
    if model is None:
        return ModelOverview(Summary("Draw the patches of a metapopulation, and watch it run."))
    is_source = sources(model)
    count, found = len(model.patches), int(is_source.sum())
    roles = f"{phrases.counted(found, 'source')} and {phrases.counted(count - found, 'sink')}"
    patches = phrases.counted(count, "patch", "patches") + PLACES[model.landscape]
    sentence, notices = f"The model starts with {patches}: {roles}.", [*ramas_notices(model)]
    notices += [*sharing_notices(model), *steady_notices(model), *_idle_notices(model)]
    if not model.patches.size.any() and not model.schedule:
        notices.append(Notice("Every patch starts empty. Paint the Size layer."))
    if _awaits_habitat(model):
        notices.append(_growth_set_aside(model))
    if model.habitat_growth.degrades:
        if degraded := int(degraded_patches(model).sum()):
            sentence += f" Habitat degrades in {degraded:,}."
        else:
            notices.append(_nothing_degrades(model))
    if drained := int((~is_source & (log_growth_at_home(model) > -ROUNDING)).sum()):
        sentence += f" {_why_sinks(drained, count - found)}"
    # These are about the diffusion approximation, which a RAMAS model does not lean on.
    notices += () if model.ramas else connectivity_notices(model)
    return ModelOverview(Summary(sentence, roles, notices=tuple(notices)))


def _why_sinks(drained: int, sinks: int) -> str:
    """Of those that hold their own or grow before any leave."""
    if drained == sinks:
        return f"{'The' if sinks == 1 else 'Each'} sink would last but for its emigrants."
    return f"Of the sinks, {drained:,} would last but for emigration."


def _idle_notices(model: Model) -> Iterator[Notice]:
    if model.crowding.kind == "none" and any(t.by_year.capacity for t in model.patches.traits):
        ceiling = replace(model, crowding=replace(model.crowding, kind="ceiling"))
        text = "Capacity is given by year, but nothing limits the patches to it."
        yield Notice(text, remedies=(Remedy("Use a ceiling", ceiling),))
    try:
        tasks_of(model)
    except InputError as error:
        yield error.as_notice("warning")


def _awaits_habitat(model: Model) -> bool:
    """Growth was painted and habitat is not yet, so that every patch now grows alike."""
    is_set_aside = model.habitat_growth.enabled and model.patches.mu.any()
    return bool(is_set_aside and not np.ptp(mean_log_growth(model)))


def _growth_set_aside(model: Model) -> Notice:
    without = replace(model, habitat_growth=replace(model.habitat_growth, enabled=False))
    remedies = [Remedy("Use their own growth", without)]
    # Growth can be too extreme for habitat to give.
    with suppress(InputError):
        remedies.insert(0, Remedy("Turn it into habitat", with_growth_as_habitat(model)))
    text = "Habitat sets growth, so the patches' own growth is set aside."
    return Notice(text, remedies=tuple(remedies))


def _nothing_degrades(model: Model) -> Notice:
    best = float(np.exp(mean_log_growth(model.without_extras()).max()))
    limit = model.habitat_growth.degraded_from
    if best >= limit:
        return Notice("Nothing degrades. Raise the yearly loss, or what habitat does to growth.")
    return Notice(
        f"Nothing degrades yet: that needs a λ of {limit:g}, and the best patch has "
        f"{phrases.rate(best)}. Paint more good habitat, or lower that limit."
    )
