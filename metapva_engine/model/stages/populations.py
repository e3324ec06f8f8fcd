"""Futures that follow each stage in each patch. Arrays are stages by patches by replicates.

A year runs: catastrophes, crowding, survival and births, the schedule, dispersal, the ceiling.
"""

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.draws import Key, Stream, YearlyDraws, generator
from metapva_engine.model.stages.luck import Luck, whole
from metapva_engine.model.stages.rates import TINY
from metapva_engine.model.stages.years import StageDraws, StageDynamics, StageYear

# Numbers beyond these are rescaled. Where they matter in themselves, they stop at the larger.
SAFE_NUMBERS = (1e-100, 1e100)


class Populations:
    """The true numbers are `numbers` times exp(`log_scale`).

    `start` has a row for each patch, or else is by stage already.
    """

    def __init__(
        self, dynamics: StageDynamics, draws: YearlyDraws, start: Floats, key: Key
    ) -> None:
        self._dynamics, self._model = dynamics, dynamics.model
        self.draws = StageDraws(dynamics, draws, start.shape[-1], key)
        self.numbers = np.array(start if start.ndim == 3 else dynamics.start[:, :, None] * start)
        self.log_scale = np.zeros(start.shape[-1])
        is_whole = self._model.demographic_noise
        self._luck = Luck(generator(key, Stream.BIRTHS) if is_whole else None)
        if is_whole:
            for stages in (dynamics.counted > 0, dynamics.counted == 0):
                self.numbers[stages] = whole(self.numbers[stages])

    def sizes(self) -> Floats:
        """Of the stages that are counted."""
        return self._sum(self._dynamics.counted)

    def advance(self) -> None:
        year = self.draws.draw()
        capacity = self._capacity(year)
        if self._model.order == "dispersal-first":
            self._disperse(year, capacity)
        self._suffer(year)
        self._grow(year, capacity)
        self._manage(year, after_dispersal=False)
        if self._model.order == "growth-first":
            self._disperse(year, capacity)
        self._manage(year, after_dispersal=True)
        self._cut_back(capacity)
        self._keep_in_range()

    def _sum(self, weights: Floats) -> Floats:
        flat = np.dot(weights, self.numbers.reshape(len(weights), -1))
        return np.asarray(flat.reshape(self.numbers.shape[1:]))

    def _capacity(self, year: StageYear) -> Floats:
        capacity = self._dynamics.density.capacity(year.number, year.capacity_shock)
        for index, hazard in enumerate(self._model.cycle.hazards):
            if hazard.cuts_capacity:
                capacity = capacity * self._dynamics.blow(year, index)
        return capacity

    def _suffer(self, year: StageYear) -> None:
        if (factor := self._dynamics.sparing(year)) is None:
            return
        if self._luck.rng is None:
            self.numbers *= factor
            return
        factor = np.broadcast_to(factor, self.numbers.shape)
        hit = factor != 1
        self.numbers[hit] = self._luck.times(self.numbers[hit], factor[hit])

    def _grow(self, year: StageYear, capacity: Floats) -> None:
        dynamics, crowding, growth = self._dynamics, None, year.patches.growth
        if dynamics.density.acts_on_rates:
            crowding = dynamics.density.rate_factor(self._sum(dynamics.crowds), capacity, year.mu)
        survival, births = dynamics.rates(year, crowding)
        young = dynamics.births.summed(births * self._parents(), dynamics.births.target)
        cells = dynamics.survival
        if (growth != 1).any():
            young *= growth
            wanted = survival * growth
            survival = cells.capped(wanted)
            # A patch's growth factor holds in full, even where survival alone cannot supply it.
            young += cells.summed((wanted - survival) * self.numbers[cells.source], cells.target)
        self.numbers = cells.summed(self._survivors(survival), cells.target)
        for stage in np.flatnonzero(young.any(axis=(1, 2))):
            self.numbers[stage] += self._luck.about(young[stage])

    def _parents(self) -> Floats:
        """For each cell of births, those of its stage that breed this year."""
        cycle, source = self._model.cycle, self._dynamics.births.source
        parents = self.numbers[source]
        if cycle.mating == "none":
            return parents
        male, breeding = cycle.of_stages("male"), cycle.of_stages("breeding")
        females, males = self._sum(breeding * (1 - male)), self._sum(breeding * male)
        per_male = cycle.mates if cycle.mating == "polygynous" else 1
        per_female = cycle.mates if cycle.mating == "polyandrous" else 1
        mated = [
            per_male * males / np.maximum(females, TINY),
            per_female * females / np.maximum(males, TINY),
        ]
        return np.asarray(parents * np.minimum(mated, 1)[male[source].astype(int)])

    def _survivors(self, survival: Floats) -> Floats:
        """For each cell. They are multinomial within a stage, so no one goes two ways."""
        cells = self._dynamics.survival
        if self._luck.rng is None or len(cells.rounds) < 2:
            return self._luck.some_of(self.numbers[cells.source], survival)
        left, room = self.numbers, np.ones((cells.stages, *survival.shape[1:]))
        survivors = np.empty((len(cells), *left.shape[1:]))
        for some in cells.rounds:
            stages, rates = cells.source[some], survival[some]
            chance = np.minimum(rates / np.maximum(room[stages], TINY), 1)
            survivors[some] = drawn = self._luck.some_of(left[stages], chance)
            left[stages] -= drawn
            room[stages] -= rates
        return survivors

    def _manage(self, year: StageYear, *, after_dispersal: bool) -> None:
        for task in self._dynamics.tasks:
            if task.event.after_dispersal == after_dispersal and task.event.is_due(year.number + 1):
                task.carry_out(self.numbers, self._luck)

    def _disperse(self, year: StageYear, capacity: Floats) -> None:
        dynamics, movement = self._dynamics, self._dynamics.movement
        excess = self._sum(dynamics.crowds) - capacity if movement.follows_crowding else None
        leaving = movement.leaving(year.patches.leaving, year.number, excess)
        refusal = movement.refusal(dynamics.density.capacity(year.number))
        movement.move(self.numbers, leaving, refusal, self._luck)

    def _cut_back(self, capacity: Floats) -> None:
        density, crowds = self._dynamics.density, self._dynamics.crowds
        if not density.has_ceiling.any():
            return
        crowd = self._sum(crowds)
        over = np.flatnonzero(density.has_ceiling & (crowd > capacity))
        kept = np.broadcast_to(capacity, crowd.shape).flat[over] / crowd.flat[over]
        flat, cells = self.numbers.reshape(len(crowds), -1), np.ix_(np.flatnonzero(crowds), over)
        flat[cells] = self._luck.rounded(flat[cells] * kept)

    def _keep_in_range(self) -> None:
        low, high = SAFE_NUMBERS
        if self._model.depends_on_numbers:
            if self.numbers.max() > high:
                np.minimum(self.numbers, high, out=self.numbers)
            return
        totals = self.numbers.sum(axis=(0, 1))
        if (far := (totals > high) | ((totals < low) & (totals > 0))).any():
            scale = np.where(far, totals, 1)
            self.numbers /= scale
            self.log_scale = self.log_scale + np.log(scale)
