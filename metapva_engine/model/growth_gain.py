"""What changes to patches' mu do to λ. Each is measured on the same random years as no change."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.changes import ChangedSimulation, with_growth_changed
from metapva_engine.model.degradation import horizon_pass
from metapva_engine.model.dynamics import Dynamics
from metapva_engine.model.equilibrium import settled
from metapva_engine.model.model import Model
from metapva_engine.model.sensitivity import one_pass, pass_width
from metapva_engine.model.sensitivity_pass import Window, require_survivors
from metapva_engine.model.simulation import Simulation
from metapva_engine.progress import final_result

LEAST_DROPPED = 100
REPLICATE_LIMITS = (8, 400)
# Gains measured on the random numbers that chose a change would flatter it.
COMPARE, CHOOSE = 203, 204


@dataclass(frozen=True)
class GrowthGain(ABC):
    """`work` is roughly the patches times years times replicates of each measurement."""

    work: float

    def gains(self, change_in_mu: Floats) -> Floats:
        """Each replicate's change in ln λ."""
        before, after = self._unchanged, self._log_growth(change_in_mu)
        require_survivors(before, after)
        return after - before

    def gains_from(self, change: Callable[[Model], Model]) -> Floats:
        """The same for any change that leaves the patches and stages in place."""
        before, after = self._unchanged, self._changed(change)._unchanged
        require_survivors(before, after)
        return after - before

    @abstractmethod
    def _changed(self, change: Callable[[Model], Model]) -> "GrowthGain": ...

    @abstractmethod
    def effects_after(self, change_in_mu: Floats) -> Floats:
        """Each patch's elasticity, from one pass."""

    @abstractmethod
    def _log_growth(self, change_in_mu: Floats | float) -> Floats:
        """Each replicate's ln λ."""

    @cached_property
    def _unchanged(self) -> Floats:
        return self._log_growth(0)

    def _replicates(self, dynamics: Dynamics, years: int) -> int:
        wanted = self.work / (years * dynamics.cells)
        return 2 if dynamics.chance.is_absent else int(np.clip(wanted, *REPLICATE_LIMITS))


@dataclass(frozen=True)
class LongTerm(GrowthGain):
    """For the long-term λ of a stationary model, which forgets its start within this window."""

    model: Model
    window: Window
    seed: int

    def _changed(self, change: Callable[[Model], Model]) -> GrowthGain:
        return replace(self, model=change(self.model))

    def effects_after(self, change_in_mu: Floats) -> Floats:
        dynamics = Dynamics(with_growth_changed(self.model, change_in_mu))
        width = pass_width(dynamics.cells, self.window)
        found = one_pass(dynamics, self.window, width, (self.seed, CHOOSE))
        return np.asarray(found.elasticity.mean(axis=1))

    def _log_growth(self, change_in_mu: Floats | float) -> Floats:
        dynamics = Dynamics(with_growth_changed(self.model, change_in_mu))
        dropped = max(self.window.dropped, LEAST_DROPPED)
        replicates = self._replicates(dynamics, 3 * dropped)
        futures = settled(dynamics, dropped, replicates, (self.seed, COMPARE))
        start = futures.log_totals()
        for _ in range(2 * dropped):
            futures.advance()
        return (futures.log_totals() - start) / (2 * dropped)


@dataclass(frozen=True)
class OverHorizon(GrowthGain):
    """For the mean yearly growth of the total over a simulation's years."""

    simulation: Simulation

    def _changed(self, change: Callable[[Model], Model]) -> GrowthGain:
        before = self.simulation
        return replace(self, simulation=ChangedSimulation.to(before, change(before.model)))

    def effects_after(self, change_in_mu: Floats) -> Floats:
        changed = ChangedSimulation.of(self.simulation, change_in_mu)
        return np.asarray(horizon_pass(changed, (changed.seed, CHOOSE)).elasticity.mean(axis=1))

    def _log_growth(self, change_in_mu: Floats | float) -> Floats:
        before = self.simulation
        fewer = replace(
            before.options, replicates=self._replicates(before.dynamics, before.horizon)
        )
        changed = replace(ChangedSimulation.of(before, change_in_mu), options=fewer)
        return final_result(changed.tallies()).log_ratios / before.horizon
