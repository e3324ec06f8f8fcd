"""Editing a model's matrices by hand. The first edit starts from what the model does now."""

import math
from dataclasses import replace

import numpy as np

from metapva_engine.model.dispersal import dispersal_matrix
from metapva_engine.model.draws import correlation_matrix, mean_correlation
from metapva_engine.model.model import ROUNDING, Model
from metapva_engine.model.patches import MOST_DENSE_PATCHES
from metapva_engine.model.settings import CorrelationKind, Kernel
from metapva_engine.notices import InputError, require_range


def with_kernel(model: Model, kernel: Kernel) -> Model:
    matrix = model.dispersal.matrix
    if kernel == "matrix" and matrix is None:
        matrix = dispersal_matrix(model)
    dispersal = replace(model.dispersal, kernel=kernel, matrix=matrix)
    if kernel == "directional" and model.landscape == "chain":
        dispersal = replace(
            dispersal, direction="west" if "west" in dispersal.direction else "east"
        )
    return replace(model, dispersal=dispersal)


def with_correlation_kind(model: Model, kind: CorrelationKind) -> Model:
    matrix = model.environment.matrix
    if kind == "matrix" and matrix is None:
        require_range(
            "The number of patches in a matrix", len(model.patches), 1, MOST_DENSE_PATCHES
        )
        matrix = correlation_matrix(model)
    environment = replace(model.environment, kind=kind, matrix=matrix)
    if kind == "uniform" and model.environment.kind != "uniform":
        # Towards zero, since rounding must not pass the lowest that the patches can all have.
        mean = math.trunc(round(1000 * mean_correlation(model), 6)) / 1000
        environment = replace(environment, correlation=mean)
    return replace(model, environment=environment)


def set_route(model: Model, origin: int, destination: int, share: float) -> Model:
    """If the row would then add up to more than 1, its other shares shrink alike to fit."""
    names = model.patches.names
    require_range(f"The share from “{names[origin]}” to “{names[destination]}”", share, 0, 1)
    matrix = dispersal_matrix(model).copy()
    row = matrix[origin]
    row[destination] = 0
    if row.sum() + share > 1 + ROUNDING:
        row *= (1 - share) / row.sum()
    row[destination] = share
    return replace(model, dispersal=replace(model.dispersal, kernel="matrix", matrix=matrix))


def set_correlation(model: Model, first: int, second: int, value: float) -> Model:
    matrix = correlation_matrix(model).copy()
    matrix[first, second] = matrix[second, first] = value
    return replace(model, environment=replace(model.environment, kind="matrix", matrix=matrix))


def fill_up_routes(model: Model) -> Model:
    """Every row scaled to add up to 1, so that the matrix itself loses no dispersers."""
    matrix = dispersal_matrix(model)
    totals = matrix.sum(axis=1, keepdims=True)
    for row in np.flatnonzero(totals == 0)[:1]:
        raise InputError(f"“{model.patches.names[row]}” sends dispersers nowhere. Give it a share.")
    return replace(
        model, dispersal=replace(model.dispersal, kernel="matrix", matrix=matrix / totals)
    )
