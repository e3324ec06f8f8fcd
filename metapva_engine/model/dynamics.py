"""One year of a model, and replicates that step through the years together."""

from functools import cached_property

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.dispersal import arrivals
from metapva_engine.model.draws import Chance, Key, Year, YearlyDraws, column, widened
from metapva_engine.model.flow import Flow
from metapva_engine.model.growth import mean_log_growth
from metapva_engine.model.model import Model
from metapva_engine.model.stages.populations import Populations
from metapva_engine.model.stages.years import StageDynamics
from metapva_engine.progress import report_progress

# Totals are moved back by RESCALING on leaving this range. No one year can then overflow.
SAFE_TOTALS = (1e-200, 1e200)
RESCALING = 1e100
LARGEST_EXPONENT = 700
# Above this a Poisson draw differs from its mean by less than a part in ten million.
LARGEST_POISSON = 1e15
# A stage in a patch takes this many times the work of a patch without stages.
STAGE_COST = 3


class Dynamics:
    """The linear step A(t) of a model, and its transpose. Threads may share it.

    `exchange` turns the numbers leaving each patch into each patch's net gain, and `mixing` is
    the whole of dispersal at the mean shares. `mu` is the mean log growth in year 0.
    If the model runs by stage, its step is that of `stages` instead. `cells` is about how many
    numbers make up one replicate, and `cost` the work of its year in patches without stages.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.mu = column(mean_log_growth(model))
        leaving, ones = model.patches.dispersal, np.ones(len(model.patches))
        routes = arrivals(model)
        report_progress()
        self.mixing = routes.scaled(leaving, staying=1 - leaving)
        report_progress()
        self.exchange = routes.scaled(ones, staying=-ones)
        report_progress()
        self.chance = Chance(model)
        self.stages = stages = StageDynamics(model) if model.runs_by_stage else None
        depth = max(len(model.cycle), len(stages.survival), len(stages.births)) if stages else 1
        self.cells = len(model.patches) * depth
        self.cost = self.cells * (STAGE_COST if stages else 1)
        most = np.ravel(self.chance.least_leaving + self.chance.leaving_range)
        # Where the pool's share is taken back, rounding can leave a size just under zero.
        self._may_undershoot = bool(most.max() > 0.999) or (
            routes.subtracts and routes.scaled(most * ones, staying=0.999 - most * ones).subtracts
        )

    def draws(self, replicates: int, key: Key) -> YearlyDraws:
        return YearlyDraws(self.chance, replicates, key)

    def step(self, sizes: Floats, year: Year) -> Floats:
        """A(t)·sizes, as a new array."""
        if self.model.order == "growth-first":
            return self.disperse(sizes * year.growth, year)
        return self.disperse(sizes, year) * year.growth

    def step_back(self, values: Floats, year: Year) -> Floats:
        """A(t)′·values, as a new array."""
        if self.model.order == "growth-first":
            return self.disperse_back(values, year) * year.growth
        return self.disperse_back(values * year.growth, year)

    def disperse(self, sizes: Floats, year: Year) -> Floats:
        if year.leaving is None:
            moved = self.mixing(sizes)
        else:
            moved = self.exchange(sizes * year.leaving)
            moved += sizes
        return np.maximum(moved, 0, out=moved) if self._may_undershoot else moved

    def disperse_back(self, values: Floats, year: Year) -> Floats:
        if year.leaving is None:
            return self.mixing_back(values)
        return values + year.leaving * self.exchange_back(values)

    @cached_property
    def mixing_back(self) -> Flow:
        return self.mixing.transposed()

    @cached_property
    def exchange_back(self) -> Flow:
        """Turns reproductive values into what an individual gains by leaving each patch."""
        return self.exchange.transposed()


class Replicates:
    """Futures of the whole model, extras included, from a column of starting sizes for each.

    The true sizes are `sizes` times exp(`log_scale`), which stays 0 unless they near overflow.
    With stages, `sizes` are of those that are counted, and `start` may be a `state`.
    """

    def __init__(self, dynamics: Dynamics, start: Floats, key: Key) -> None:
        self.dynamics, self._model = dynamics, dynamics.model
        self.draws = dynamics.draws(start.shape[-1], key)
        self.year = 0
        self.stages = dynamics.stages and Populations(dynamics.stages, self.draws, start, key)
        start = self.stages.sizes() if self.stages else start
        self.sizes = np.array(start, dtype=float, order="C")
        self.log_scale = np.zeros(start.shape[1])
        self.was_rescaled = False
        self._ones = np.ones(len(start))
        if traits := self._model.patches.traits:
            self._ones = np.array([each.counted for each in traits], dtype=float)
        self.totals: Floats = np.dot(self._ones, self.sizes)
        self.all_alive = bool(self.totals.all())
        self._fixed_mu = None if self._model.extras else widened(dynamics.mu, start.shape[1])
        self._capacity = column(self._model.crowding.capacity * self._model.patches.habitat)

    def advance(self) -> None:
        """Move on a year. This is also where the work can be cancelled."""
        report_progress()
        if self.stages:
            self._advance_stages(self.stages)
            return
        model = self._model
        mu = column(mean_log_growth(model, self.year)) if self._fixed_mu is None else self._fixed_mu
        year = self.draws.draw(mu)
        if model.order == "growth-first":
            self.sizes = self.dynamics.disperse(self._grow(self.sizes, year, mu), year)
        else:
            self.sizes = self._grow(self.dynamics.disperse(self.sizes, year), year, mu)
        if model.demographic_noise:
            few = self._true(self.sizes) < LARGEST_POISSON
            drawn = self.draws.survivors(np.where(few, self._true(self.sizes), 0))
            self.sizes = np.where(few, self._scaled(drawn), self.sizes)
        if model.crowding.kind == "ceiling":
            np.minimum(self.sizes, self._scaled(self._capacity), out=self.sizes)
        self.year += 1
        self._take_totals()

    def true_sizes(self) -> Floats:
        """Infinite if they are beyond what a float can hold."""
        return self._true(self.sizes)

    def log_totals(self) -> Floats:
        """ln M, which is −∞ after extinction."""
        if self.all_alive and not self.was_rescaled:
            return np.log(self.totals)
        with np.errstate(divide="ignore"):
            return np.log(self.totals) + self.log_scale

    def shares(self) -> Floats:
        """Each patch's share of its replicate's total; all zero after extinction."""
        return np.asarray(self.sizes / np.where(self.totals > 0, self.totals, 1))

    def state(self) -> Floats:
        """The `shares`, by stage if there are stages. Other replicates can start from it."""
        if not self.stages:
            return self.shares()
        return np.asarray(self.stages.numbers / np.where(self.totals > 0, self.totals, 1))

    def carry_on_from(self, past: "Replicates", copies: int = 1) -> None:
        """Take up the runs of good or bad years that are under way there."""
        pairs = [(self.draws, past.draws)]
        if self.stages and past.stages:
            own, theirs = self.stages.draws.shocks, past.stages.draws.shocks
            pairs += [(own[use], theirs[use]) for use in own.keys() & theirs.keys()]
        for draws, earlier in pairs:
            if earlier.memory is not None:
                draws.memory = np.repeat(earlier.memory, copies, axis=1)

    def _advance_stages(self, stages: Populations) -> None:
        stages.advance()
        self.year += 1
        self.sizes, self.log_scale = stages.sizes(), stages.log_scale
        self.was_rescaled |= bool(self.log_scale.any())
        self.totals = np.dot(self._ones, self.sizes)
        if self._model.counting_error:
            self.totals = self.draws.miscounted(self.totals)
        self.all_alive = bool(self.totals.all())

    def _grow(self, sizes: Floats, year: Year, mu: Floats) -> Floats:
        growth = year.growth
        if self._model.crowding.kind == "ricker":
            crowding = np.minimum(self._true(sizes), SAFE_TOTALS[1]) / self._capacity
            growth *= np.exp(-np.maximum(mu, 0) * crowding)
        growth *= sizes
        return growth

    def _take_totals(self) -> None:
        totals = self.totals = np.dot(self._ones, self.sizes)
        low, high = SAFE_TOTALS
        least = totals[totals.argmin()]
        self.all_alive = bool(least > 0)
        if least > low and totals[totals.argmax()] < high:
            return
        powers = (totals >= high) - ((totals <= low) & (totals > 0)).astype(float)
        if powers.any():
            self.sizes /= RESCALING**powers
            self.totals = totals / RESCALING**powers
            self.log_scale = self.log_scale + powers * np.log(RESCALING)
            self.was_rescaled = True

    def _true(self, sizes: Floats) -> Floats:
        return _times_exp(sizes, self.log_scale) if self.was_rescaled else sizes

    def _scaled(self, sizes: Floats) -> Floats:
        return _times_exp(sizes, -self.log_scale) if self.was_rescaled else sizes


def _times_exp(values: Floats, exponents: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return values * np.exp(np.minimum(exponents, LARGEST_EXPONENT))
