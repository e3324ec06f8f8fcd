"""The part of a model with stages that individuals can ever reach."""

from dataclasses import replace

import numpy as np

from metapva_engine.arrays import Integers
from metapva_engine.model.draws import correlation_matrix
from metapva_engine.model.model import Model
from metapva_engine.model.stages.managing import tasks_of
from metapva_engine.progress import report_progress


def occupied_part(model: Model) -> tuple[Integers, Model] | None:
    """Those patches, and the model of them alone. None if that would save little."""
    routes, patches = model.dispersal.matrix, model.patches
    if model.life_cycle is None or model.dispersal.kernel != "matrix" or routes is None:
        return None
    # A schedule that names what the model lacks is refused while the model is still whole.
    tasks_of(model)
    named = {
        name for each in model.schedule for name in (each.patch, each.destination or each.patch)
    }
    reached = (patches.size > 0) | np.isin(patches.names, list(named)) | ("" in named)
    newest = reached
    while newest.any():
        report_progress()
        newest = (routes[newest] > 0).any(axis=0) & ~reached
        reached = reached | newest
    rows = np.flatnonzero(reached)
    if 2 * len(rows) > len(patches) or not any(patches.all_traits[row].counted for row in rows):
        return None
    among = np.ix_(rows, rows)
    return rows, replace(
        model,
        patches=patches.select(rows),
        dispersal=replace(model.dispersal, matrix=routes[among]),
        environment=replace(
            model.environment, kind="matrix", matrix=correlation_matrix(model)[among]
        ),
    )
