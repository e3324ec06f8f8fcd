"""Capacity, and what nearness to it does to a patch's rates."""

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.model import Model
from metapva_engine.model.stages.projection import growth_rate
from metapva_engine.model.stages.rates import TINY, lognormal
from metapva_engine.model.traits import in_year, padded
from metapva_engine.progress import report_progress

# Multipliers at which λ is worked out, closest together near 1. The rest are interpolated.
FACTORS = np.append(0, np.exp(np.sinh(np.linspace(-4, 4, 161)) / 3))


class Density:
    """Threads may share it. Arrays have a row for each patch."""

    def __init__(self, model: Model) -> None:
        crowding, traits = model.crowding, model.patches.all_traits
        is_on = crowding.kind != "none"
        kinds = np.array([(each.crowding or crowding.kind) if is_on else "none" for each in traits])
        self.has_ceiling, self._contest, self._scramble = (
            (kinds == kind)[:, None] for kind in ("ceiling", "contest", "ricker")
        )
        self.has_ceiling &= not crowding.lifted
        self._allee = _column([crowding.allee if t.allee is None else t.allee for t in traits])
        self._capacity = crowding.capacity * model.patches.habitat[:, None]
        self._by_year = padded([each.by_year.capacity for each in traits])
        self._trend = _column([each.capacity_trend for each in traits])
        self._cv = _column([each.capacity_cv for each in traits])
        self.capacity_varies = is_on and not crowding.lifted and bool(self._cv.any())
        self._slows = self._contest | self._scramble
        self.acts_on_rates = bool(self._slows.any() or self._allee.any())
        # The multiplier of the rates, where it is the same at every size.
        self.steady_factor: Floats | None = None
        if self.acts_on_rates:
            given = _column([each.max_growth or crowding.max_growth or 0 for each in traits])
            self._prepare_rates(model, given * self._slows)
            if crowding.lifted:
                empty = np.zeros_like(self._capacity)
                self.steady_factor = self.rate_factor(empty, self._capacity, empty)
                self.acts_on_rates = False

    def capacity(self, year: int, shock: Floats | None = None) -> Floats:
        """In the step from this year to the next."""
        factor = np.maximum(1 + self._trend * (year + 1), 0)
        if self._by_year is not None:
            factor = factor * in_year(self._by_year, year)
        capacity = self._capacity * factor
        return capacity if shock is None else lognormal(capacity, self._capacity * self._cv, shock)

    def rate_factor(self, crowd: Floats, capacity: Floats, mu: Floats) -> Floats:
        """The multiplier of the rates that gives each patch the growth due to it at this size."""
        uncrowded = np.where(self._is_given, self._best, self._best * np.exp(mu))
        # As in a model without stages, crowding leaves alone a patch that cannot grow.
        uncrowded = np.maximum(uncrowded, 1)
        fullness = crowd / np.maximum(capacity, TINY)
        target = self._best / (1 + (self._contest * (uncrowded - 1)) * fullness)
        if self._scramble.any():
            target *= np.exp((self._scramble * -np.log(uncrowded)) * fullness)
        if self._allee.any():
            target *= np.where(self._allee > 0, crowd / np.maximum(self._allee + crowd, TINY), 1)
        for rows, rates, factors in self._curves:
            target[rows] = np.interp(target[rows], rates, factors)
        return np.asarray(np.where(self._slows | (self._allee > 0), target, 1))

    def _prepare_rates(self, model: Model, given: Floats) -> None:
        cycle, used = model.cycle, np.array([each.rates for each in model.patches.all_traits])
        own, self._curves = np.empty((len(used), 1)), []
        for index in np.unique(used).tolist():
            matrix = cycle.mean_matrix(index)
            own[used == index] = growth_rate(matrix)
            self._curves.append((np.flatnonzero(used == index), *_response(model, matrix)))
        self._is_given = given > 0
        self._best = np.where(self._is_given, given, own)


def _response(model: Model, matrix: Floats) -> tuple[Floats, Floats]:
    """Rising values of λ, and the multiplier that gives each."""
    acts_on, births = model.acted_on, matrix * model.cycle.births
    rates = []
    for factor in FACTORS:
        report_progress()
        survival = (matrix - births) * (1 if acts_on == "births" else factor)
        survival /= np.maximum(survival.sum(axis=0), 1)
        rates.append(growth_rate(survival + births * (1 if acts_on == "survival" else factor)))
    rising, first = np.unique(np.maximum.accumulate(np.round(rates, 12)), return_index=True)
    return rising, FACTORS[first]


def _column(values: list[float]) -> Floats:
    return np.array(values, dtype=float)[:, None]
