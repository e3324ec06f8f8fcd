"""Simulated futures of several sites at once, with and without their shared good and bad years."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from metapva_engine.arrays import Floats
from metapva_engine.estimation.state_space.draws import FitDraws
from metapva_engine.estimation.state_space.likelihood import square_root
from metapva_engine.progress import report_progress
from metapva_engine.risk.options import RiskOptions

PATHS = 64
YEARS_AT_ONCE = 50
LEAST_VARIANCE = 1e-12
# A floor on exponents keeps clear of the subnormal numbers, which are very slow.
LEAST_EXPONENT = -30

# Single precision, in arrays of years by sites by paths, makes the sums several times faster.
Singles = NDArray[np.float32]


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
    thresholds = _log_threshold(start, options)[:, None]
    total_threshold = _log_threshold(np.logaddexp.reduce(start), options)
    variances = np.maximum((root**2).sum(axis=1, keepdims=True), LEAST_VARIANCE)
    spared, total_spared = np.ones((len(start), paths)), np.ones(paths)
    for logs in _stretches(start, growth, root, options.horizon, paths, rng):
        totals, total_variances = _totals(logs, root.astype(np.float32))
        spared *= _chance_of_staying_above(logs, thresholds, variances)
        total_spared *= _chance_of_staying_above(totals, total_threshold, total_variances[1:])
    # Whether sites dip between counts is correlated as their years are.
    luck = special.ndtr(root @ rng.standard_normal(spared.shape) / np.sqrt(variances))
    at_least = (luck >= spared).sum(axis=0) > np.arange(len(start))[:, None]
    return Falls(float(1 - total_spared.mean()), 1 - spared.mean(axis=1), at_least.mean(axis=1))


def _stretches(
    start: Floats, growth: Floats, root: Floats, horizon: int, paths: int, rng: np.random.Generator
) -> Iterator[Singles]:
    """Log sizes in stretches of years, each beginning with the year that ended the last."""
    factor, drift = root.astype(np.float32), growth.astype(np.float32)[:, None]
    states = np.tile(start.astype(np.float32)[:, None], paths)
    for first in range(0, max(horizon, 1), YEARS_AT_ONCE):
        report_progress()
        shape = (min(YEARS_AT_ONCE, horizon - first) + 1, *states.shape)
        logs = factor @ rng.standard_normal(shape, dtype=np.float32) + drift
        logs[0] = states
        for year in range(1, len(logs)):
            logs[year] += logs[year - 1]
        states = logs[-1]
        yield logs


def _totals(logs: Singles, root: Singles) -> tuple[Singles, Singles]:
    """The log of the total, and the variance of its growth at those shares."""
    largest = logs.max(axis=1, keepdims=True)
    sizes = np.exp(np.maximum(logs - largest, LEAST_EXPONENT))
    sums = sizes.sum(axis=1)
    variances = ((root.T @ sizes) ** 2).sum(axis=1) / sums**2
    return largest[:, 0] + np.log(sums), np.maximum(variances, LEAST_VARIANCE)


def _chance_of_staying_above(
    logs: Singles, threshold: Floats, variance: Floats | Singles
) -> Floats:
    """Dips between counts come from a Brownian bridge, so as to agree with the closed forms."""
    heights = np.maximum(logs - np.asarray(threshold, np.float32), 0)
    exponents = heights[:-1] * heights[1:] * np.asarray(-2 / variance, np.float32)
    stays = np.prod(1 - np.exp(np.maximum(exponents, LEAST_EXPONENT)), axis=0)
    return np.asarray(stays * (heights[0] > 0), dtype=float)


def _log_threshold(start: Floats, options: RiskOptions) -> Floats:
    if options.kind == "count":
        return np.full_like(start, math.log(options.threshold))
    return start + math.log1p(-options.decline)
