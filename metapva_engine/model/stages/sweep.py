"""The passes forward and back of `sensitivity_pass`, for a model with stages.

Arrays are stages by patches by replicates. The model must be density-independent.
"""

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.sensitivity_pass import Averages, Window, require_survivors
from metapva_engine.model.stages.step import LinearStep
from metapva_engine.model.stages.years import StageDraws, StageDynamics, StageYear
from metapva_engine.progress import report_progress


def staged_sweep(
    dynamics: StageDynamics, draws: StageDraws, window: Window, start: Floats, end: Floats
) -> Averages:
    """`start` and `end` have a row for each patch; `start` may be by stage already."""
    numbers = start if start.ndim == 3 else dynamics.start[:, :, None] * start
    # Over a fixed horizon it is the counted total that matters. In the long run any will do.
    weights = (np.ones_like(dynamics.counted) if window.dropped else dynamics.counted)[
        :, None, None
    ]
    past, mu = [], np.zeros(start.shape[-1])
    with np.errstate(all="ignore"):
        numbers = numbers / _total(numbers * weights)
        for number in range(window.dropped + window.kept):
            report_progress()
            year, earlier = draws.draw(), numbers
            numbers = LinearStep(dynamics, year).forward(numbers)
            factor = _total(numbers * weights)
            numbers /= factor
            if number >= window.dropped:
                past.append((earlier, year))
                mu += np.log(factor)
        values = end * weights
        for year in reversed([draws.draw() for _ in range(window.dropped)]):
            report_progress()
            values = LinearStep(dynamics, year).back(values)
            values /= _total(values)
        rates, dispersal, share = _sums(dynamics, past, values)
    require_survivors(rates, dispersal, mu)
    rates /= window.kept
    by_rate = rates.reshape(-1, rates.shape[-1])
    return Averages(
        rates.sum(axis=(0, 1)),
        dispersal / window.kept,
        share / window.kept,
        mu / window.kept,
        by_rate,
    )


def _total(numbers: Floats) -> Floats:
    return np.asarray(numbers.sum(axis=(0, 1)))


def _sums(
    dynamics: StageDynamics, past: list[tuple[Floats, StageYear]], values: Floats
) -> tuple[Floats, Floats, Floats]:
    """Of the elasticities of each stage's survival and births, and of dispersal and shares."""
    rates = np.zeros((2, *values.shape))
    dispersal, share = np.zeros(values.shape[1:]), np.zeros(values.shape[1:])
    while past:
        report_progress()
        numbers, year = past.pop()
        step = LinearStep(dynamics, year)
        if dynamics.model.order == "growth-first":
            growing, moving, after_moving = numbers, step.grown(numbers), values
            parts = step.grown_back(step.moved_back(values))
            values = parts.sum(axis=0)
        else:
            parts = step.grown_back(values)
            growing, moving, after_moving = step.moved(numbers), numbers, parts.sum(axis=0)
            values = step.moved_back(after_moving)
        worth = _total(values * numbers)
        values /= worth
        rates += parts * (growing / worth)
        dispersal += step.dispersal_gain(moving, after_moving) / worth
        sizes = np.tensordot(dynamics.counted, growing, 1)
        share += np.nan_to_num(sizes / sizes.sum(axis=0))
    return rates, dispersal, share
