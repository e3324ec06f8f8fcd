"""Simulated futures of several sites at once, with and without their shared good and bad years."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.estimation.state_space.draws import FitDraws
from metapva_engine.estimation.state_space.likelihood import square_root
from metapva_engine.progress import report_progress
from metapva_engine.risk.options import RiskOptions

PATHS = 64
YEARS_AT_ONCE = 50
# Raising the threshold by this many yearly standard deviations lets a yearly simulation catch
# the dips between its steps, as the closed forms do (Broadie, Glasserman & Kou 1997).
CONTINUITY = 0.5826


@dataclass(frozen=True)
class Falls:
    """The shares of one draw's paths in which the threshold is reached: by the total, by each
    site, and by at least 1, 2… sites.
    """

    total: float
    sites: Floats
    at_least: Floats


def simulate_draws(
    draws: FitDraws, options: RiskOptions, rng: np.random.Generator
) -> Iterator[tuple[Falls, Falls]]:
    """For each draw, the falls as fitted and the falls if the sites were independent."""
    count, sites = draws.growth.shape
    roots = [square_root(shape) for shape in draws.process_shapes]
    variances = draws.scales[:, None] * draws.process_shapes.diagonal(0, 1, 2)[draws.shape_of]
    # Shared years also tie the sites' estimates together. Shuffling each site's draws unties them.
    shuffled = rng.permuted(np.tile(np.arange(count)[:, None], sites), axis=0)
    for draw in range(count):
        root = math.sqrt(draws.scales[draw]) * roots[draws.shape_of[draw]]
        own = (shuffled[draw], np.arange(sites))
        apart = np.diag(np.sqrt(variances[own]))
        yield (
            simulate_falls(draws.last_states[draw], draws.growth[draw], root, options, rng),
            simulate_falls(draws.last_states[own], draws.growth[own], apart, options, rng),
        )


def simulate_falls(
    start: Floats,
    growth: Floats,
    root: Floats,
    options: RiskOptions,
    rng: np.random.Generator,
    paths: int = PATHS,
) -> Falls:
    """`start` is the sites' log sizes, and `root @ root.T` the covariance of their growth."""
    start_total = np.logaddexp.reduce(start)
    states = np.tile(start, (paths, 1))
    lowest, lowest_total = states, np.full(paths, start_total)
    margins = CONTINUITY * np.linalg.norm(root, axis=1)
    for year in range(0, options.horizon, YEARS_AT_ONCE):
        report_progress()
        shocks = rng.standard_normal((min(YEARS_AT_ONCE, options.horizon - year), *states.shape))
        logs = states + np.cumsum(growth + shocks @ root.T, axis=0)
        lowest = np.minimum(lowest, logs.min(axis=0) - margins)
        lowest_total = np.minimum(lowest_total, _dips_of_total(logs, root).min(axis=0))
        states = logs[-1]
    fallen = lowest <= _log_threshold(start, options)
    total = float(np.mean(lowest_total <= _log_threshold(start_total, options)))
    at_least = fallen.sum(axis=1)[:, None] > np.arange(len(start))
    return Falls(total, fallen.mean(axis=0), at_least.mean(axis=0))


def _dips_of_total(logs: Floats, root: Floats) -> Floats:
    largest = logs.max(axis=-1, keepdims=True)
    sizes = np.exp(logs - largest)
    sums = sizes.sum(axis=-1)
    spread = np.linalg.norm(sizes @ root, axis=-1) / sums
    return np.asarray(largest[..., 0] + np.log(sums) - CONTINUITY * spread)


def _log_threshold(start: Floats, options: RiskOptions) -> Floats:
    if options.kind == "count":
        return np.full_like(start, math.log(options.threshold))
    return start + math.log1p(-options.decline)
