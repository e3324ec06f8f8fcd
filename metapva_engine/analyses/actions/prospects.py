"""λ and the risk once money is spent, starting from the figures that other pages give.

With a model these are its own. With counts alone, how the sites mix is not known, so the
gain is that of the total over the years of the risk, and it is added to the estimate.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.actions.places import acting_model, place_notices
from metapva_engine.analyses.model.futures import simulation_of
from metapva_engine.analyses.risk.basis import project_exposure
from metapva_engine.analyses.sensitivity.intervention_rate import (
    degradation_notices,
    degrading_simulation,
    growth_gain_of,
    intervention_effects,
    is_degrading,
    rate_name,
)
from metapva_engine.analyses.sensitivity.patch_effects import Effects, extras_notices
from metapva_engine.arrays import Floats
from metapva_engine.model.growth_gain import OverHorizon
from metapva_engine.model.model import Model
from metapva_engine.model.parallel import usual_threads
from metapva_engine.model.payoff import Payoff, Target, changed_simulation
from metapva_engine.model.run_options import RunOptions
from metapva_engine.model.sensitivity import stationary
from metapva_engine.model.sensitivity_pass import Window
from metapva_engine.model.simulation import Simulation
from metapva_engine.notices import Notice
from metapva_engine.progress import final_result
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Uncertain
from metapva_engine.risk.exposure import Exposure

# The years that are dropped before growth is measured: for a first answer, and at least and most.
ROUGH_YEARS, DROPPED_LIMITS = 40, (100, 600)
# A gain is measured afresh, since the random years that chose a plan would flatter it.
MEASURING, MEASURING_WORK, REPLICATE_LIMITS = 100, 1e7, (8, 400)


@dataclass(frozen=True)
class Prospects:
    """`project` has the model that is acted on. `exposure` is None if that is the user's own."""

    project: Project
    exposure: Exposure | None
    notices: tuple[Notice, ...]

    @property
    def model(self) -> Model:
        return self.project.require_model()

    @property
    def is_random(self) -> bool:
        return not self._simulation.dynamics.chance.is_absent

    @property
    def rate_name(self) -> str:
        years = phrases.counted(max(self.project.risk.horizon, 1), "year")
        return f"λ over {years}" if self.exposure else rate_name(self.project)

    @cached_property
    def effects(self) -> Effects:
        return final_result(intervention_effects(self.project))

    def rough_payoff(self, targets: tuple[Target, ...]) -> Payoff:
        return self._payoff(targets, ROUGH_YEARS)

    def payoff(self, targets: tuple[Target, ...]) -> Payoff:
        rough = self.rough_payoff(targets)
        if rough.is_exact or not rough.dropped:
            return rough
        return self._payoff(targets, int(np.clip(self.effects.run.window.dropped, *DROPPED_LIMITS)))

    def rate(self, payoff: Payoff, *, rough: bool = False) -> float:
        """λ with nothing spent."""
        if self.exposure:
            return self.exposure.estimate.growth_rate
        if rough or payoff.is_exact:
            nothing = np.zeros((1, len(payoff.targets)))
            return math.exp(payoff.log_growth(nothing, _replicates(payoff) // 4).mean())
        return self.effects.rate

    def shares(self) -> Floats:
        """Each patch's usual share of the total."""
        if self.exposure:
            return np.asarray(self.model.patches.size / self.model.patches.size.sum())
        return np.asarray(self.effects.run.averages.share.mean(axis=1))

    def risk(self, targets: tuple[Target, ...], steps: Floats) -> Uncertain:
        """Of reaching the project's threshold within its horizon."""
        before = self._simulation
        tally = final_result(changed_simulation(before, targets, steps).tallies(usual_threads()))
        if not self.exposure:
            return Uncertain(float(tally.fallen_by_year()[-1] / tally.replicates), None)
        gain = round(float(tally.log_ratios.mean()) / max(before.horizon, 1), 12)
        shifted = self.exposure.shifted(gain)
        return shifted.quoted(shifted.within)

    @cached_property
    def _simulation(self) -> Simulation:
        simulation = simulation_of(self.project, self.model, by_patch=False)
        return (
            replace(simulation, options=RunOptions(replicates=2)) if self.exposure else simulation
        )

    def _payoff(self, targets: tuple[Target, ...], dropped: int) -> Payoff:
        project = self.project
        if self.exposure:
            years = replace(self._simulation, horizon=max(project.risk.horizon, 1))
            return Payoff(years, 0, targets, OverHorizon(MEASURING_WORK, years))
        growth_gain = growth_gain_of(project, Window(dropped, 2 * dropped), MEASURING_WORK)
        if is_degrading(project):
            return Payoff(degrading_simulation(project), 0, targets, growth_gain)
        model, seed = stationary(self.model), project.randomness.seed
        long_run = Simulation(model, RunOptions(), 3 * dropped, seed, by_patch=False)
        return Payoff(long_run, dropped, targets, growth_gain)


def prospects_of(project: Project) -> Prospects:
    model = acting_model(project)
    exposure = None if project.model else project_exposure(project)
    extras = degradation_notices(project) if is_degrading(project) else extras_notices(model)
    return Prospects(project.updated(model), exposure, (*extras, *place_notices(project)))


def measured_gains(payoff: Payoff, steps: Floats, *, rough: bool = False) -> Floats:
    """In ln λ, with a row for each row of steps and a column for each replicate."""
    return payoff.gains(steps, _replicates(payoff) // (4 if rough else 1), MEASURING)


def _replicates(payoff: Payoff) -> int:
    return int(np.clip(MEASURING_WORK / payoff.work, *REPLICATE_LIMITS))
