"""Each patch's survival and births in one year. Arrays are cells by patches by replicates."""

from functools import cached_property

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats, Integers
from metapva_engine.model.model import Model
from metapva_engine.model.stages.projection import stable_stages
from metapva_engine.model.traits import in_year, padded

TINY = 1e-12


class Cells:
    """The cells that hold `kind`, "survival" or "births": from stage `source` to stage `target`."""

    def __init__(self, model: Model, kind: str) -> None:
        cycle, traits = model.cycle, model.patches.all_traits
        self._is_survival, self._is_normal = kind == "survival", cycle.distribution == "normal"
        share = 1 - cycle.births if self._is_survival else cycle.births
        means = np.array([each.mean * share for each in cycle.rates])
        sds = np.array([each.sd * share for each in cycle.rates]) * (means > 0)
        self.source, self.target = np.nonzero(means.any(axis=0).T)
        self.stages = len(cycle)
        # Ages often share their rates, and each distinct rate need be drawn only once.
        both = np.vstack([means[:, self.target, self.source], sds[:, self.target, self.source]])
        distinct, self._copies = np.unique(both, axis=1, return_inverse=True)
        self._by_matrix, sd = np.split(distinct.T, 2, axis=1)
        used = [each.rates for each in traits]
        used = used if len(set(used)) > 1 else used[:1]
        self._mean, self._sd = self._by_matrix[:, used, None], sd[:, used, None]
        self._limits = special.ndtri(cycle.weights.cumsum()[:-1]) if cycle.yearly else None
        relative = padded([getattr(each, kind) for each in traits])
        self._relative = None if relative is None else relative[self.source, :, None]
        self._by_year = padded([getattr(each.by_year, kind) for each in traits])

    def __len__(self) -> int:
        return len(self.source)

    def drawn(self, shock: Floats | None, crowding: Floats | None, year: int) -> Floats:
        """From standard normal shocks. `crowding` multiplies the means, but not the SDs."""
        rates = self._mean
        if self._limits is not None and shock is not None:
            rates = self._by_matrix[:, np.searchsorted(self._limits, shock)]
        if crowding is not None:
            rates = rates * crowding
        if self._limits is None and shock is not None and self._sd.any():
            rates = self._varied(rates, shock)
        if self._by_year is not None:
            rates = rates * in_year(self._by_year, year)
        rates = rates[self._copies.ravel()]
        return rates if self._relative is None else rates * self._relative

    def capped(self, survival: Floats) -> Floats:
        """Scaled down wherever a stage's survival adds up to more than 1."""
        if len(self.rounds) < 2:
            return np.asarray(np.minimum(survival, 1))
        sums = self.summed(survival, self.source)
        return survival if sums.max() <= 1 else survival / np.maximum(sums, 1)[self.source]

    def summed(self, values: Floats, stages: Integers) -> Floats:
        """The cells' values added up by their `source` or by their `target`."""
        sums = np.zeros((self.stages, *values.shape[1:]))
        for stage, value in zip(stages.tolist(), values, strict=True):
            sums[stage] += value
        return sums

    @cached_property
    def rounds(self) -> list[Integers]:
        """Each stage's first cell, then each stage's second, and so on."""
        places = np.arange(len(self)) - np.searchsorted(self.source, self.source)
        return [np.flatnonzero(places == place) for place in np.unique(places)]

    def _varied(self, mean: Floats, shock: Floats) -> Floats:
        if self._is_normal:
            return np.asarray(np.maximum(mean + self._sd * shock, 0))
        if not self._is_survival:
            return lognormal(mean, self._sd, shock)
        # Above a half it is mortality that is lognormal, so that survival is seldom cut off at 1.
        is_high = mean > 0.5
        sign = 1.0 - 2 * is_high
        rates = lognormal(np.minimum(mean, 1 - mean), self._sd, shock, sign)
        rates *= sign
        rates += is_high
        return np.clip(rates, 0, 1, out=rates)


def lognormal(mean: Floats, sd: Floats, shock: Floats, sign: Floats | float = 1.0) -> Floats:
    """With this mean and SD. A mean of zero or less gives zero."""
    variance = np.log1p(np.square(sd / np.maximum(mean, TINY)))
    values = (sign * np.sqrt(variance)) * shock
    values -= variance / 2
    np.exp(values, out=values)
    values *= np.maximum(mean, 0)
    return np.asarray(values)


def patch_matrix(model: Model, patch: int) -> Floats:
    """Its mean matrix with its own multipliers, before its μ, crowding and tables by year."""
    cycle, traits = model.cycle, model.patches.all_traits[patch]
    matrix = cycle.mean_matrix(traits.rates)
    if not (traits.survival or traits.births):
        return matrix
    survival = matrix * (1 - cycle.births) * np.array(traits.survival or 1.0)
    survival /= np.maximum(survival.sum(axis=0), 1)
    return np.asarray(survival + matrix * cycle.births * np.array(traits.births or 1.0))


def starting_stages(model: Model) -> Floats:
    """Stages by patches: the numbers at the start for each individual that is counted."""
    counted = model.cycle.of_stages("counted")
    stable: dict[object, Floats] = {}
    columns = []
    for patch, traits in enumerate(model.patches.all_traits):
        stages = np.array(traits.start or counted * 0)
        if not stages @ counted:
            key = (traits.rates, traits.survival, traits.births)
            if key not in stable:
                stable[key] = stable_stages(patch_matrix(model, patch))
            stages = stable[key] if stable[key] @ counted > TINY else counted
        columns.append(stages / (stages @ counted))
    return np.column_stack(columns)
