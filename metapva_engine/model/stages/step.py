"""One year of a density-independent model with stages, and its transpose.

Arrays are stages by patches by replicates.
"""

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.sensitivity_pass import widening
from metapva_engine.model.stages.luck import Luck
from metapva_engine.model.stages.years import StageDynamics, StageYear


class LinearStep:
    def __init__(self, dynamics: StageDynamics, year: StageYear) -> None:
        self._dynamics, self._movement, self._year = dynamics, dynamics.movement, year
        self._kinds = tuple(
            zip((dynamics.survival, dynamics.births), dynamics.rates(year), strict=True)
        )
        spared = dynamics.sparing(year)
        self._factor = year.patches.growth if spared is None else year.patches.growth * spared
        self._leaving = self._movement.leaving(year.patches.leaving, year.number)
        self._grows_first = dynamics.model.order == "growth-first"

    def try_plans(self, plans: int, growth: Floats, survival: Floats, births: Floats) -> None:
        """Give each replicate a column for every plan, with these factors on its rates."""

        def repeated(values: Floats) -> Floats:
            return values if values.shape[-1] == 1 else values.repeat(plans, axis=-1)

        (living, kept), (bearing, born) = self._kinds
        self._kinds = (
            (living, living.capped(repeated(kept) * survival[living.source])),
            (bearing, repeated(born) * births[bearing.source]),
        )
        self._factor, self._leaving = repeated(self._factor) * growth, repeated(self._leaving)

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
