"""What the model holds, and what may be amiss with it."""

from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats
from metapva_engine.findings import Summary
from metapva_engine.model.connectivity import connectivity_notices
from metapva_engine.model.dispersal import dispersal_matrix
from metapva_engine.model.draws import correlation_matrix
from metapva_engine.model.growth import mean_log_growth, sources
from metapva_engine.model.model import Landscape, Model
from metapva_engine.model.patches import MOST_DENSE_PATCHES
from metapva_engine.notices import Notice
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
    summary: Summary = Summary("")


def model_matrices(project: Project) -> ModelMatrices:
    model = project.model
    if model is None or len(model.patches) > MOST_DENSE_PATCHES:
        return ModelMatrices(model)
    return ModelMatrices(model, dispersal_matrix(model), correlation_matrix(model))


def map_model(project: Project) -> ModelMap:
    model = project.model
    return ModelMap(model, sources(model) if model else None)


def describe_model(project: Project) -> ModelOverview:
    model = project.model
    if model is None:
        return ModelOverview(Summary("Draw the patches of a metapopulation, and watch it run."))
    count, found = len(model.patches), int(sources(model).sum())
    roles = f"{phrases.counted(found, 'source')} and {phrases.counted(count - found, 'sink')}"
    patches = phrases.counted(count, "patch", "patches") + PLACES[model.landscape]
    notices = (*_idle_settings(model), *connectivity_notices(model))
    sentence = f"The model starts with {patches}: {roles}."
    return ModelOverview(Summary(sentence, roles, notices=notices))


def _idle_settings(model: Model) -> list[Notice]:
    notices, habitat = [], model.habitat_growth
    if not model.patches.size.any():
        notices.append(Notice("Every patch starts empty. Paint the Size layer."))
    if habitat.enabled and habitat.degrading:
        steady = mean_log_growth(model.without_extras())
        if (best := float(np.exp(steady.max()))) < habitat.degraded_from:
            text = (
                f"Nothing degrades: no patch has a growth factor of {habitat.degraded_from:g}, and "
                f"the best has {phrases.rate(best)}. Paint more good habitat, or lower that limit."
            )
            notices.append(Notice(text))
    return notices
