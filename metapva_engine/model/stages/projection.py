"""What one projection matrix implies in the long run (Caswell 2001, chapters 4, 5 and 9)."""

import math
from dataclasses import dataclass

import numpy as np

from metapva_engine.arrays import Floats

# Eigenvalues this close are one repeated value, whatever the rounding.
TIED = 1e-7
NEGLIGIBLE = 1e-12


@dataclass(frozen=True, eq=False)
class Projection:
    """`reproductive_value` is 1 in the first stage that has any. None stands for "there is none".

    Without `is_unique`, separate parts of the life cycle grow equally fast, so the stages and
    values depend on the start.
    """

    growth_rate: float
    stable_stage: Floats
    reproductive_value: Floats
    elasticity: Floats | None
    damping_ratio: float | None
    is_unique: bool
    lifetime_young: float | None = None
    generation_time: float | None = None


def growth_rate(matrix: Floats) -> float:
    return float(abs(np.linalg.eigvals(matrix)).max())


def stable_stages(matrix: Floats) -> Floats:
    """Shares that add up to 1. Of a cyclic matrix's largest roots, the real one is taken."""
    values, vectors = np.linalg.eig(matrix)
    vector = abs(vectors[:, values.real.argmax()])
    vector[vector < NEGLIGIBLE**2] = 0
    return np.asarray(vector / vector.sum())


def project_matrix(matrix: Floats, births: Floats | None = None) -> Projection:
    """`births` is the share of each cell that is new young. Generations need it."""
    roots = np.linalg.eigvals(matrix)
    rate, *others = np.sort(abs(roots))[::-1].tolist()
    stable, value = stable_stages(matrix), stable_stages(matrix.T)
    value[value < NEGLIGIBLE * _is_barren(matrix)] = 0
    value /= value[np.flatnonzero(value)[0]]
    is_unique = bool((abs(roots - rate) <= TIED * rate).sum() == 1 and rate > 0)
    elasticity = np.outer(value, stable) * matrix / (rate * value @ stable) if is_unique else None
    damping = rate / others[0] if others and others[0] > NEGLIGIBLE * rate else None
    young, generation = (None, None) if births is None else _generations(matrix, births, rate)
    return Projection(rate, stable, value, elasticity, damping, is_unique, young, generation)


def _is_barren(matrix: Floats) -> Floats:
    """1 for each stage that does not lead to every other, and so may truly be worth nothing."""
    reach = (matrix > 0) | np.eye(len(matrix), dtype=bool)
    for _ in range(len(matrix).bit_length()):
        reach = reach.astype(float) @ reach > 0
    return np.asarray(~reach.all(axis=0), dtype=float)


def _generations(matrix: Floats, births: Floats, rate: float) -> tuple[float | None, float | None]:
    """R₀, and the years in which the population grows by that factor."""
    young, survival = matrix * births, matrix * (1 - births)
    if not young.any() or growth_rate(survival) >= 1 - NEGLIGIBLE:
        return None, None

    def lifetime(discount: float) -> float:
        years = np.linalg.inv(np.eye(len(matrix)) - survival / discount)
        return growth_rate(young @ years / discount)

    if not (total := lifetime(1)):
        return 0.0, None
    if abs(math.log(rate)) > TIED:
        return total, math.log(total) / math.log(rate)
    # At λ = 1 the ratio is 0/0, and this is its limit.
    return total, math.log(total / lifetime(math.exp(TIED))) / TIED
