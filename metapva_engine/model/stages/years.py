"""The good and bad years of a model with stages, and the rates that follow from one."""

from dataclasses import dataclass, replace

import numpy as np

from metapva_engine.arrays import Flags, Floats
from metapva_engine.model.draws import Chance, Key, Stream, Year, YearlyDraws, column, generator
from metapva_engine.model.growth import mean_log_growth
from metapva_engine.model.model import Model
from metapva_engine.model.stages.crowding import Density
from metapva_engine.model.stages.managing import tasks_of
from metapva_engine.model.stages.moving import Movement
from metapva_engine.model.stages.rates import Cells, starting_stages
from metapva_engine.model.traits import Exposure, in_year, padded

SURVIVAL, BIRTHS, CAPACITY, HAZARDS = 11, 12, 13, 14


@dataclass(frozen=True)
class StageYear:
    """The step from year `number` to the next. Each array is patches by replicates, or None.

    `spared` is the share that the model's catastrophes leave, and `struck` is for each hazard.
    The shocks are standard normal.
    """

    number: int
    mu: Floats
    patches: Year
    spared: Floats | None
    struck: tuple[Flags, ...]
    survival_shock: Floats | None
    births_shock: Floats | None
    capacity_shock: Floats | None


class StageDynamics:
    """What the futures of a model with stages share. So may threads."""

    def __init__(self, model: Model) -> None:
        self.model, cycle, traits = model, model.cycle, model.patches.all_traits
        self.survival, self.births = Cells(model, "survival"), Cells(model, "births")
        self.density, self.movement, self.tasks = Density(model), Movement(model), tasks_of(model)
        self.start = starting_stages(model)
        self.counted, self.crowds = cycle.of_stages("counted"), cycle.of_stages("crowds")
        self.growth_by_year = padded([each.by_year.growth for each in traits])
        self.exposures = [
            [each.exposures[index] if each.exposures else Exposure() for each in traits]
            for index in range(len(cycle.hazards))
        ]
        self._multipliers = [
            np.asarray(padded([each.multipliers or (1.0,) for each in row]))
            for row in self.exposures
        ]
        self._exposure = cycle.of_stages("exposure")[:, None, None]
        self.shocks = _standard(model) if cycle.varies or self.density.capacity_varies else None

    def rates(self, year: StageYear, crowding: Floats | None = None) -> tuple[Floats, Floats]:
        """Of the cells of survival and of births, before the patches' own growth factor."""
        acts_on, found = self.model.acted_on, []
        crowding = self.density.steady_factor if crowding is None else crowding
        for cells, shock, other in (
            (self.survival, year.survival_shock, "births"),
            (self.births, year.births_shock, "survival"),
        ):
            rates = cells.drawn(shock, None if acts_on == other else crowding, year.number)
            for index, hazard in enumerate(self.model.cycle.hazards):
                if hazard.rates is not None and year.struck[index].any():
                    by_cell = hazard.rates[cells.target, cells.source, None, None]
                    rates = rates * self.blow(year, index, by_cell)
            found.append(rates)
        return self.survival.capped(found[0]), found[1]

    def sparing(self, year: StageYear) -> Floats | None:
        """What this year's catastrophes multiply each stage's numbers by, if any struck."""
        factor = None
        if year.spared is not None:
            factor = np.maximum(1 - self._exposure * (1 - year.spared), 0)
        for index, hazard in enumerate(self.model.cycle.hazards):
            if hazard.numbers is not None and year.struck[index].any():
                blow = self.blow(year, index, hazard.numbers[:, None, None])
                factor = blow if factor is None else factor * blow
        return factor

    def blow(self, year: StageYear, hazard: int, factor: Floats | float = 1.0) -> Floats:
        local = in_year(self._multipliers[hazard], year.number)
        return np.where(year.struck[hazard], factor * local, 1.0)


class StageDraws:
    """The patches' own growth and dispersal come from `draws`, as they do without stages."""

    def __init__(self, dynamics: StageDynamics, draws: YearlyDraws, width: int, key: Key) -> None:
        self._dynamics, self._draws, self._year = dynamics, draws, 0
        self._rng = generator((*key, HAZARDS), Stream.LOCAL)
        self.shocks = {
            use: YearlyDraws(dynamics.shocks, width, (*key, use))
            for use in (SURVIVAL, BIRTHS, CAPACITY)
            if dynamics.shocks
        }
        self._chances, self._since = [], []
        for hazard, row in zip(dynamics.model.cycle.hazards, dynamics.exposures, strict=True):
            row = [replace(row[0], chances=hazard.chances)] if hazard.regional else row
            self._chances.append(np.asarray(padded([each.chances for each in row])))
            self._since.append(np.repeat([[each.years_since] for each in row], width, axis=1))

    def draw(self) -> StageYear:
        dynamics, number = self._dynamics, self._year
        self._year += 1
        mu = column(mean_log_growth(dynamics.model, number))
        patches = self._draws.draw(mu, with_catastrophes=False)
        if dynamics.growth_by_year is not None:
            patches.growth[:] *= in_year(dynamics.growth_by_year, number)
        struck = tuple(map(self._strikes, range(len(self._chances))))
        return StageYear(number, mu, patches, self._draws.spared(), struck, *self._rate_shocks())

    def _rate_shocks(self) -> tuple[Floats | None, Floats | None, Floats | None]:
        if not self.shocks:
            return None, None, None
        cycle = self._dynamics.model.cycle
        survival = self.shocks[SURVIVAL].deviations()
        is_apart = cycle.linked == "none" and not cycle.yearly
        births = self.shocks[BIRTHS].deviations() if is_apart else survival
        if not self._dynamics.density.capacity_varies:
            return survival, births, None
        capacity = survival if cycle.linked == "all" else self.shocks[CAPACITY].deviations()
        return survival, births, capacity

    def _strikes(self, hazard: int) -> Flags:
        chances, since = self._chances[hazard], self._since[hazard]
        chance = chances.T
        if len(chances) > 1:
            chance = np.take_along_axis(chance, np.minimum(since, len(chances) - 1), axis=1)
        struck: Flags = self._rng.random(since.shape) < chance
        since += 1
        since[struck] = 0
        return struck


def _standard(model: Model) -> Chance:
    """Shocks of variance 1, shared between patches and years as the model says."""
    patches = replace(model.patches, sigma2=np.ones(len(model.patches)))
    # Yearly matrices are picked by normal quantiles, which heavy tails would not fit.
    tails = "normal" if model.cycle.yearly else model.environment.tails
    return Chance(
        replace(model, patches=patches, environment=replace(model.environment, tails=tails))
    )
