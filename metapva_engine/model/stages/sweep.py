"""The passes forward and back of `sensitivity_pass`, for a model with stages.

Arrays are stages by patches by replicates. The model must be density-independent.
"""

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.sensitivity_pass import Averages, Window, require_survivors, widening
from metapva_engine.model.stages.luck import Luck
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
            numbers = _Step(dynamics, year).forward(numbers)
            factor = _total(numbers * weights)
            numbers /= factor
            if number >= window.dropped:
                past.append((earlier, year))
                mu += np.log(factor)
        values = end * weights
        for year in reversed([draws.draw() for _ in range(window.dropped)]):
            report_progress()
            values = _Step(dynamics, year).back(values)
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
        step = _Step(dynamics, year)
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


class _Step:
    """One year's linear step, and its transpose."""

    def __init__(self, dynamics: StageDynamics, year: StageYear) -> None:
        self._dynamics, self._movement, self._year = dynamics, dynamics.movement, year
        self._kinds = tuple(
            zip((dynamics.survival, dynamics.births), dynamics.rates(year), strict=True)
        )
        spared = dynamics.sparing(year)
        self._factor = year.patches.growth if spared is None else year.patches.growth * spared
        self._leaving = self._movement.leaving(year.patches.leaving, year.number)
        self._grows_first = dynamics.model.order == "growth-first"

    def forward(self, numbers: Floats) -> Floats:
        if self._grows_first:
            return self.moved(self.grown(numbers))
        return self.grown(self.moved(numbers))

    def back(self, values: Floats) -> Floats:
        if self._grows_first:
            return np.asarray(self.grown_back(self.moved_back(values)).sum(axis=0))
        return self.moved_back(self.grown_back(values).sum(axis=0))

    def grown(self, numbers: Floats) -> Floats:
        numbers = numbers * self._factor
        kept, born = (c.summed(rates * numbers[c.source], c.target) for c, rates in self._kinds)
        return kept + born

    def grown_back(self, values: Floats) -> Floats:
        """The worth of an individual by way of its survival, and by way of its young."""
        parts = [c.summed(rates * values[c.target], c.source) for c, rates in self._kinds]
        return np.array(parts) * self._factor

    def moved(self, numbers: Floats) -> Floats:
        numbers = numbers.copy()
        self._movement.move(numbers, self._leaving, None, Luck(None))
        return numbers

    def moved_back(self, values: Floats) -> Floats:
        values = values.copy()
        for stage, share in zip(self._movement.stages, self._leaving, strict=True):
            values[stage] += share * self._gain(values[stage])
        return values

    def dispersal_gain(self, numbers: Floats, values: Floats) -> Floats:
        """For each unit added to a patch's mean share that leaves."""
        gain, movement = np.zeros(values.shape[1:]), self._movement
        for stage in np.flatnonzero(relative := self._dynamics.model.cycle.of_stages("dispersal")):
            is_free = relative[stage] * movement.usual <= 1
            gain += relative[stage] * is_free * numbers[stage] * self._gain(values[stage])
        if (drawn := self._year.patches.leaving) is not None:
            gain *= 1 + (drawn - movement.usual) * widening(movement.usual[:, 0])
        return gain

    def _gain(self, values: Floats) -> Floats:
        return self._movement.routes_back(values) - values
