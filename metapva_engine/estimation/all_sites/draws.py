"""Draws of every site's log size in every year, over the uncertainty of the SDs as well.

A draw from the prior is corrected by the same solve that fits the counts (Matheron's rule).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats
from metapva_engine.estimation.all_sites import parts
from metapva_engine.estimation.all_sites.fit import Fit
from metapva_engine.estimation.all_sites.solution import Solution, site_batches, solve

# Small tables say little about the SDs and cost little, so they try more sets and more draws.
FEWEST_SETS, MOST_SETS, NUMBERS_FOR_SETS = 4, 96, 2**21
FEWEST_DRAWS, MOST_DRAWS, NUMBERS_FOR_DRAWS = 400, 2000, 2**21
WEIGHED_SETS = 24
WIDENING = 1.15


@dataclass(frozen=True)
class Drawn:
    """Some `rows` of sites, in some `columns` of the draws. The last axis runs over the draws.

    `own` includes the level. `passing` is the part of `shared` that is a cycle or lasts one year.
    `errors` are fresh counting errors.
    """

    rows: slice
    columns: slice
    shared: Floats
    passing: Floats
    own: Floats
    errors: Floats


def draw_count(fit: Fit) -> int:
    return int(np.clip(NUMBERS_FOR_DRAWS // fit.fitted.size, FEWEST_DRAWS, MOST_DRAWS))


def draw_sites(fit: Fit, rng: np.random.Generator) -> Iterator[Drawn]:
    (sites, years), done = fit.fitted.shape, 0
    for solution, index, count in _solutions(fit, rng):
        columns, done = slice(done, done + count), done + count
        normals = rng.standard_normal((years, count))
        shared = solution.mean[index, :, None] + solution.root[index] @ normals
        passing = _passing_part(shared, solution.log_sds[index], rng)
        for rows in site_batches(sites, years * count):
            own, errors = _own_parts(fit, solution, index, rows, shared, rng)
            yield Drawn(rows, columns, shared, passing, own, errors)


def _solutions(fit: Fit, rng: np.random.Generator) -> Iterator[tuple[Solution, int, int]]:
    """Sets of SDs, each as its place in a solution and the number of draws that it is to have."""
    (sites, years), total = fit.fitted.shape, draw_count(fit)
    sets = int(np.clip(NUMBERS_FOR_SETS // (sites * years**2), FEWEST_SETS, MOST_SETS)) // 2 * 2
    scores = special.ndtri(_latin_square(sets // 2, rng))
    scores, is_weighed = np.vstack([scores, -scores]), sets >= WEIGHED_SETS
    root = np.linalg.cholesky(np.linalg.inv(fit.information)) * (WIDENING if is_weighed else 1)
    log_sds = fit.log_sds + scores @ root.T
    if not is_weighed:
        for row, count in zip(log_sds, _shares(np.ones(sets) / sets, total), strict=True):
            yield solve(fit.counts, row[None], fit.variation), 0, count
        return
    # With few counts the posterior of the SDs is far from normal, and the weights make up for it.
    solution, (usual, spread) = solve(fit.counts, log_sds, fit.variation), fit.counts.prior()
    log_ratios = (scores**2 - ((log_sds - usual) / spread) ** 2).sum(axis=1) / 2
    weights = special.softmax(solution.log_likelihood + log_ratios)
    # Truncated, so that no one set rules (Ionides 2008).
    weights = np.minimum(weights, sets**-0.5)
    for index, count in enumerate(_shares(weights / weights.sum(), total)):
        if count:
            yield solution, index, count


def _latin_square(count: int, rng: np.random.Generator) -> Floats:
    """Uniforms that cover each part's range evenly."""
    steps = np.tile((np.arange(count)[:, None] + 0.5) / count, parts.PARTS)
    return rng.permuted(steps, axis=0)


def _shares(weights: Floats, total: int) -> list[int]:
    return list(map(int, np.diff(np.round(total * weights.cumsum()), prepend=0)))


def _passing_part(shared: Floats, log_sds: Floats, rng: np.random.Generator) -> Floats:
    whole = parts.shared_covariance(log_sds[None], len(shared))[0]
    passing = np.tensordot(
        np.exp(2 * log_sds[parts.PASSING]), parts.shapes(len(shared))[parts.PASSING], 1
    )
    first, second = rng.standard_normal((2, *shared.shape))
    drawn = np.linalg.cholesky(passing) @ first
    lasting = np.linalg.cholesky(whole - (1 - 1e-6) * passing) @ second
    return np.asarray(drawn + passing @ np.linalg.solve(whole, shared - lasting - drawn))


def _own_parts(
    fit: Fit, solution: Solution, index: int, rows: slice, shared: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    counted, scales = fit.counts.counted[rows, :, None], fit.variation.own[rows, None, None]
    covariance = fit.counts.own_covariance(solution.log_sds[index, None])[0]
    noise, shape = solution.noise[index, rows, :, None], (len(counted), *shared.shape)
    # The doubt about a site's own variances makes its draws t, not normal.
    freedom = fit.freedom[rows, None, None]
    tails = np.sqrt(freedom / rng.chisquare(freedom, (shape[0], 1, shape[2])))
    normals = rng.standard_normal((2, *shape), dtype=np.float32) * (tails * fit.widening)
    own = np.sqrt(scales) * (np.linalg.cholesky(covariance) @ normals[0])
    errors = np.sqrt(noise) * normals[1]

    misses = fit.counts.values[rows, :, None] - shared - own - errors
    weighted = solution.precisions[index, rows] @ misses
    corrections = scales * (covariance @ weighted)
    # What is left at any counted year is the level.
    first = np.arange(shape[0]), counted[..., 0].argmax(axis=1)
    levels = misses[first] - corrections[first] - noise[first] * weighted[first]
    return own + corrections + levels[:, None], errors
