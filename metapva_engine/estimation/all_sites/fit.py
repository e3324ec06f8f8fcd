"""The best SDs, each site's departure from them, and the slips, found together.

The SDs take Newton steps with the average information (Gilmour et al. 1995).
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine.arrays import Flags, Floats
from metapva_engine.estimation.all_sites import parts
from metapva_engine.estimation.all_sites.parts import (
    ERROR,
    OWN,
    PARTS,
    SHARED,
    LogCounts,
    Variation,
)
from metapva_engine.estimation.all_sites.solution import Solution, counted_years, solve

MOST_STEPS, STEPS_BEFORE_RESPONSES, LONGEST_STEP = 25, 4, 1.0
# A step of this many standard errors changes nothing that matters.
SETTLED = 0.2
# A site's variances are drawn towards the usual ones as if by this many counts.
USUAL_WEIGHT = 4.0
FEWEST_SITES_TO_DIFFER, FEW_SITES = 3, 8
# A count this many SDs from what the others predict is given only enough weight to be that far.
SLIP_SCORE = 4.0


@dataclass(frozen=True)
class Fit:
    """`information` is that of the log SDs. `fitted` is each cell's true log size at the best ones.

    `freedom` has the degrees of freedom behind each site's own variances. The sites' own errors are
    to be multiplied by `widening`.
    """

    counts: LogCounts
    log_sds: Floats
    information: Floats
    variation: Variation
    freedom: Floats
    fitted: Floats
    widening: float


@dataclass(frozen=True)
class _Residuals:
    """`weighted` is P·y, for the restricted precision P of all cells, and `diagonal` is P's.

    `pushes` has V·P·y for each part's covariance V, and `traces` each site's part of tr(P·V).
    """

    weighted: Floats
    diagonal: Floats
    pushes: Floats
    traces: Floats


def fit_sites(counts: LogCounts) -> Fit:
    sites, (usual, spread) = len(counts.values), counts.prior()
    log_sds, variation = usual, Variation(np.ones(sites), np.ones(sites), 0 * counts.known)
    for steps in range(1, MOST_STEPS + 1):
        solution = solve(counts, log_sds[None], variation)
        residuals = _residuals(counts, solution, variation)
        slope = (residuals.pushes * residuals.weighted).sum(axis=(1, 2)) - residuals.traces.sum(1)
        # The last term is the curvature of the log scale, kept only where it steadies the step.
        information = _information(solution, residuals.pushes)
        information += np.diag(spread**-2 + np.maximum(-2 * slope, 0))
        step = np.linalg.solve(information, slope - (log_sds - usual) / spread**2)
        log_sds = log_sds + step / max(np.abs(step).max() / LONGEST_STEP, 1)
        before, variation = variation, _varied(counts, residuals, variation)
        if steps == STEPS_BEFORE_RESPONSES:
            counts, plain = replace(counts, followed=solution.mean[0]), residuals
        is_level = step @ information @ step < SETTLED**2 * max(sites / 20, 1)
        if steps > STEPS_BEFORE_RESPONSES and is_level and _alike(before, variation):
            break
    freedom = USUAL_WEIGHT + residuals.traces[OWN.start :].sum(axis=0)
    # The followed course holds each site's own counts, so the sharpness that it seems to add is
    # not credited to the intervals. Among many sites, little of that course is any one's own.
    seen = (plain.diagonal > 1e-9) & (residuals.diagonal > 1e-9)
    gain = np.log(residuals.diagonal[seen] / plain.diagonal[seen]).mean() if seen.any() else 0
    gain *= min(FEW_SITES / sites, 1)
    fitted = _fitted(counts, solution, residuals)
    return Fit(counts, log_sds, information, variation, freedom, fitted, math.exp(max(gain, 0) / 2))


def _residuals(counts: LogCounts, solution: Solution, variation: Variation) -> _Residuals:
    (sites, years), variances = counts.values.shape, np.exp(2 * solution.log_sds[0])
    precisions, root, shapes = solution.precisions[0], solution.root[0], parts.shapes(years)
    weighted = (precisions @ (counts.values - solution.mean)[..., None])[..., 0]
    diagonal, traces = np.zeros((sites, years)), np.zeros((PARTS, sites))
    doubt = root @ root.T
    for rows, columns in counted_years(counts, years**2):
        down, across = columns[:, :, None], columns[:, None]
        own = precisions[rows[:, None], down, across]
        blocks = own - own @ doubt[down, across] @ own
        diagonal[rows, columns] = blocks.diagonal(0, 1, 2)
        traces[OWN, rows[:, 0]] = np.einsum(
            "ksij,sij->ks", counts.own_shapes[:, down, across], blocks
        )
    summed = precisions.sum(axis=0)
    traces[SHARED] = np.tensordot(shapes, summed - summed @ doubt @ summed)[:, None] / sites
    traces[OWN] *= variation.own
    traces[ERROR] = variation.error * diagonal.sum(axis=1)

    pushes = np.empty((PARTS, sites, years))
    pushes[SHARED] = (shapes @ weighted.sum(axis=0))[:, None]
    pushes[OWN] = variation.own[:, None] * weighted @ counts.own_shapes
    pushes[ERROR] = variation.error[:, None] * weighted
    return _Residuals(
        weighted, diagonal, pushes * variances[:, None, None], traces * variances[:, None]
    )


def _information(solution: Solution, pushes: Floats) -> Floats:
    by_site = pushes.transpose(1, 2, 0)
    pulled = solution.precisions[0] @ by_site
    through_shared = solution.root[0].T @ pulled.sum(axis=0)
    within = np.tensordot(by_site, pulled, ((0, 1), (0, 1)))
    return np.asarray(2 * (within - through_shared.T @ through_shared))


def _varied(counts: LogCounts, residuals: _Residuals, variation: Variation) -> Variation:
    squares = (residuals.pushes * residuals.weighted).sum(axis=2)

    def updated(scales: Floats, part: slice) -> Floats:
        if len(scales) < FEWEST_SITES_TO_DIFFER:
            return scales
        seen, expected = squares[part].sum(axis=0), residuals.traces[part].sum(axis=0)
        return np.asarray((USUAL_WEIGHT + scales * seen) / (USUAL_WEIGHT + expected))

    # Leaving a count out misses it by P·y/P, with variance 1/P.
    variances = 1 / np.maximum(residuals.diagonal, 1e-12)
    needed = (residuals.weighted * variances / SLIP_SCORE) ** 2 - (variances - variation.slips)
    slips = np.where(_between_others(counts.counted), np.maximum(needed, 0), 0)
    own = variation.own if counts.are_indices else updated(variation.own, OWN)
    return Variation(own, updated(variation.error, slice(ERROR, None)), slips)


def _between_others(counted: Flags) -> Flags:
    """A site's first or last count may be a real change, however odd it looks."""
    so_far = counted.cumsum(axis=1)
    return np.asarray(counted & (so_far > 1) & (so_far < so_far[:, -1:]))


def _alike(before: Variation, after: Variation) -> bool:
    changes = np.log([after.own / before.own, after.error / before.error])
    slips = np.abs(after.slips - before.slips).sum() / (after.slips.sum() + 1e-3)
    return bool(np.sqrt(np.mean(changes**2)) < 0.05 and slips < 0.2)


def _fitted(counts: LogCounts, solution: Solution, residuals: _Residuals) -> Floats:
    courses = solution.mean + residuals.pushes[OWN].sum(axis=0)
    rest = counts.values - courses - solution.noise[0] * residuals.weighted
    return np.asarray(courses + rest.mean(axis=1, where=counts.counted, keepdims=True))
