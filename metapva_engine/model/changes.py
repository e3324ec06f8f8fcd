"""Changes to patches' growth, compared on the same random numbers."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.dynamics import Dynamics
from metapva_engine.model.equilibrium import settled
from metapva_engine.model.model import Model
from metapva_engine.model.patches import PATCH_FIELDS
from metapva_engine.model.sensitivity import stationary
from metapva_engine.model.simulation import Simulation

LEAST_DROPPED = 100
REPLICATE_LIMITS = (8, 400)
COMPARE = 203


def adjustable(model: Model) -> Model:
    """The model with as many of its extras as it can keep while each patch's mu is changed."""
    return stationary(model) if model.habitat_growth.enabled else model


def with_growth_changed(model: Model, change_in_mu: Floats | float) -> Model:
    """A change of −∞ leaves a patch in place, but next to nothing in it survives a year.

    It stays so that every patch keeps its random numbers.
    """
    model, field = adjustable(model), PATCH_FIELDS["mu"]
    mu = np.clip(model.patches.mu + change_in_mu, field.low, field.high)
    return replace(model, patches=replace(model.patches, mu=mu))


@dataclass(frozen=True)
class Yardstick:
    """Measures changes to a stationary model on one set of random years.

    `work` is roughly the patches times years times replicates of each measurement.
    """

    model: Model
    dropped: int
    seed: int
    work: float

    def gains(self, change_in_mu: Floats) -> Floats:
        """Each replicate's change in ln λ."""
        return self._log_growth(with_growth_changed(self.model, change_in_mu)) - self._unchanged

    @cached_property
    def _unchanged(self) -> Floats:
        return self._log_growth(self.model)

    def _log_growth(self, model: Model) -> Floats:
        dynamics, dropped = Dynamics(model), max(self.dropped, LEAST_DROPPED)
        wanted = self.work / (3 * dropped * len(model.patches))
        replicates = 2 if dynamics.chance.is_absent else int(np.clip(wanted, *REPLICATE_LIMITS))
        futures = settled(dynamics, dropped, replicates, (self.seed, COMPARE))
        start = futures.log_totals()
        for _ in range(2 * dropped):
            futures.advance()
        return (futures.log_totals() - start) / (2 * dropped)


@dataclass(frozen=True, kw_only=True)
class ChangedSimulation(Simulation):
    """Futures of a changed model, which start just as those of the model `before` the change."""

    before: Simulation

    @classmethod
    def of(cls, before: Simulation, change_in_mu: Floats | float) -> "ChangedSimulation":
        model = with_growth_changed(before.model, change_in_mu)
        settings = (before.options, before.horizon, before.seed, before.threshold)
        return cls(model, *settings, by_patch=False, before=before)

    @cached_property
    def stationary(self) -> Dynamics:
        return self.before.stationary
