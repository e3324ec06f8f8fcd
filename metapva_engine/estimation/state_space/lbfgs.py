"""Limited-memory BFGS, uphill.

scipy's is slower, and gives up at a point that has no likelihood: see the `optimiser` benchmark.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.estimation.state_space.likelihood import linalg

MEMORY = 100
MOST_TRIALS = 25
LONGEST_FIRST_STEP = 3.0
# Wolfe's conditions: a step must gain this much of what its slope promises, and flatten it.
LEAST_GAIN, STEEPEST_END = 1e-4, 0.9


class Point(NamedTuple):
    """`height` is −∞ where there is none."""

    place: Floats
    height: float
    slope: Floats


def ascend(measure: Callable[[Floats], Point], start: Floats) -> Iterator[Point]:
    """Ever higher points, until no step gains. Curvature should be near 1 in every direction."""
    steps, bends = np.empty((2, MEMORY, len(start)))
    products, known = np.empty((MEMORY, MEMORY)).T, 0
    point = measure(start)
    while math.isfinite(point.height):
        yield point
        if known:
            direction = _newton_step(
                steps[:known], bends[:known], products[:known, :known], point.slope
            )
        else:
            direction = point.slope / max(
                2, math.sqrt(point.slope.dot(point.slope)) / LONGEST_FIRST_STEP
            )
        higher = _line_search(measure, point, direction)
        if higher is point:
            return
        step, bend = higher.place - point.place, point.slope - higher.slope
        if step.dot(bend) > 0:
            if known == MEMORY:
                steps[:-1], bends[:-1], known = steps[1:], bends[1:], known - 1
                products[:-1, :-1] = products[1:, 1:]
            steps[known], bends[known], known = step, bend, known + 1
            products[:known, known - 1] = steps[:known].dot(bend)
        point = higher


def _newton_step(steps: Floats, bends: Floats, products: Floats, slope: Floats) -> Floats:
    """The two loops of the usual recursion, as two triangular solves. The upper triangle of
    `products` is that of steps·bends′.
    """
    solve, latest = linalg().lapack.dtrtrs, bends[-1]
    first = solve(products, steps.dot(slope))[0]
    rest = (slope - first.dot(bends)) * (products[-1, -1] / latest.dot(latest))
    second = solve(products, products.diagonal() * first - bends.dot(rest), trans=1)[0]
    return np.asarray(rest + second.dot(steps))


def _line_search(measure: Callable[[Floats], Point], start: Point, direction: Floats) -> Point:
    promise = float(start.slope.dot(direction))
    best, short, length, long = start, 0.0, 1.0, math.inf
    for _ in range(MOST_TRIALS if promise > 0 else 0):
        trial = measure(start.place + length * direction)
        if trial.height <= max(best.height, start.height + LEAST_GAIN * length * promise):
            long = length
        elif trial.slope.dot(direction) > STEEPEST_END * promise:
            best, short = trial, length
        else:
            return trial
        length = 3 * length if long == math.inf else short + 0.35 * (long - short)
    return best
