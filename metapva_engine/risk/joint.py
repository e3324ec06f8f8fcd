"""Simulated futures of several sites at once, with and without their shared good and bad years."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats
from metapva_engine.estimation.state_space.draws import FitDraws
from metapva_engine.risk.options import RiskOptions
from metapva_engine.risk.passage import probability_within
from metapva_engine.risk.walks import Root, Singles, Walk

PATHS = 64
# For independent sites only the total is simulated, and only its mean over the draws is shown.
INDEPENDENT_PATHS = 16
LEAST_VARIANCE = 1e-12
# A floor on exponents keeps clear of the subnormal numbers, which are very slow.
LEAST_EXPONENT = -30
# From this many yearly standard deviations above the threshold, a dip has a chance of 10⁻⁸.
SAFE_HEIGHT = 3


@dataclass(frozen=True)
class Falls:
    """The chances, for one draw, that the threshold is reached: by the total, by each site, and
    by at least 1, 2… sites.
    """

    total: float
    sites: Floats
    at_least: Floats


def simulate_draws(
    draws: FitDraws, options: RiskOptions, rng: np.random.Generator
) -> Iterator[tuple[Falls, Falls]]:
    """For each draw, the falls as fitted and the falls if the sites were independent."""
    count, sites = draws.growth.shape
    roots = [Root.of(shape) for shape in draws.process_shapes]
    variances = draws.scales[:, None] * draws.process_shapes.diagonal(0, 1, 2)[draws.shape_of]
    # Shared years also tie the sites' estimates together. Shuffling each site's draws unties them.
    own = rng.permuted(np.tile(np.arange(count)[:, None], sites), axis=0), np.arange(sites)
    starts, growths, variances = draws.last_states[own], draws.growth[own], variances[own]
    distances = starts - _log_threshold(starts, options)
    alone = probability_within(growths, variances, distances, options.horizon)
    for draw, at_least in enumerate(_at_least_if_independent(alone)):
        root = roots[draws.shape_of[draw]].scaled(math.sqrt(draws.scales[draw]))
        linked = Walk(draws.last_states[draw], draws.growth[draw], root)
        apart = Walk(starts[draw], growths[draw], Root.unrelated(variances[draw]))
        stretches = apart.stretches(options.horizon, INDEPENDENT_PATHS, rng)
        spared = math.prod(_total_stays(logs, apart, options) for logs in stretches)
        yield (
            simulate_falls(linked, options, rng),
            Falls(float(1 - np.mean(spared)), alone[draw], at_least),
        )


def simulate_falls(
    walk: Walk, options: RiskOptions, rng: np.random.Generator, paths: int = PATHS
) -> Falls:
    sites, variances = len(walk.start), np.maximum(walk.root.variances, LEAST_VARIANCE)
    # One entry for each site on each path.
    thresholds = _log_threshold(walk.start, options).repeat(paths)
    spreads, spared = np.sqrt(variances).repeat(paths), np.ones(sites * paths)
    total_spared = np.ones(paths)
    for stretch in walk.stretches(options.horizon, paths, rng):
        total_spared *= _total_stays(stretch, walk, options)
        logs = stretch.reshape(len(stretch), -1)
        clearance = logs.min(axis=0) - thresholds
        spared *= clearance > 0
        near = np.flatnonzero((spared > 0) & (clearance < SAFE_HEIGHT * spreads))
        spared[near] *= _stays(logs.take(near, axis=1), thresholds[near], spreads[near] ** 2)
    # Whether sites dip between counts is correlated as their years are.
    luck = walk.root.times(rng.standard_normal((sites, paths), dtype=np.float32)).ravel()
    fallen = (special.ndtr(luck / spreads) >= spared).reshape(sites, paths).sum(axis=0)
    at_least = (fallen > np.arange(sites)[:, None]).mean(axis=1)
    return Falls(float(1 - total_spared.mean()), 1 - spared.reshape(sites, -1).mean(1), at_least)


def _at_least_if_independent(risks: Floats) -> Floats:
    """For each row of the sites' own risks, the chances that at least 1, 2… of them fall."""
    chances = np.zeros((len(risks), risks.shape[1] + 1))
    chances[:, 0] = 1
    for risk in risks.T[:, :, None]:
        chances[:, 1:] += risk * (chances[:, :-1] - chances[:, 1:])
    return chances[:, 1:]


def _total_stays(logs: Singles, walk: Walk, options: RiskOptions) -> Floats:
    """The variance of the total's growth follows from the sites' shares in each year."""
    largest = logs.max(axis=1, keepdims=True)
    sizes = _exp(logs - largest)
    sums = np.ones(len(walk.start), np.float32) @ sizes
    variances = np.maximum(walk.root.variance_of_sums(sizes) / sums**2, LEAST_VARIANCE)
    threshold = _log_threshold(np.logaddexp.reduce(walk.start), options)
    return _stays(largest[:, 0] + np.log(sums), threshold, variances[1:])


def _stays(logs: Singles, threshold: Floats, variance: Floats | Singles) -> Floats:
    """The chance of staying above the threshold. Dips between counts come from a Brownian bridge,
    so as to agree with the closed forms.
    """
    heights = np.maximum(logs - np.asarray(threshold, np.float32), 0)
    exponents = heights[:-1] * heights[1:] * np.asarray(-2 / variance, np.float32)
    return np.asarray(np.prod(1 - _exp(exponents), axis=0) * (heights[0] > 0), dtype=float)


def _exp(exponents: Singles) -> Singles:
    """Of exponents up to zero, which are overwritten."""
    return np.exp(exponents.clip(LEAST_EXPONENT, 0, out=exponents), out=exponents)


def _log_threshold(start: Floats, options: RiskOptions) -> Floats:
    if options.kind == "count":
        return np.full_like(start, math.log(options.threshold))
    return start + math.log1p(-options.decline)
