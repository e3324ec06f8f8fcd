"""The λ that interventions and budgets go by: long-term, unless habitat degrades."""

import math
from collections.abc import Iterator
from dataclasses import replace

from metapva_engine import phrases
from metapva_engine.analyses.model.futures import simulation_of
from metapva_engine.analyses.sensitivity.patch_effects import Effects, effect_inputs, patch_effects
from metapva_engine.model.changes import GROWTH, rate_names
from metapva_engine.model.degradation import degraded_patches, horizon_elasticities
from metapva_engine.model.equilibrium import mean_with_error
from metapva_engine.model.growth_gain import GrowthGain, LongTerm, OverHorizon
from metapva_engine.model.parallel import usual_threads
from metapva_engine.model.sensitivity import never_occupied, stationary
from metapva_engine.model.sensitivity_pass import Window, require_survivors
from metapva_engine.model.simulation import Simulation
from metapva_engine.notices import Notice
from metapva_engine.progress import final_result
from metapva_engine.project.project import Project

WHAT_RATE_MEANS = (
    "As habitat degrades, λ is not a long-term rate, but the mean yearly growth of the total over "
    "the years simulated. A change holds in all those years, and does not stop the degradation. "
    "Another number of years can favour other patches."
)


def is_degrading(project: Project) -> bool:
    model = project.model
    return bool(model and model.habitat_growth.degrades and degraded_patches(model).any())


def rate_inputs(project: Project) -> tuple[object, ...]:
    run, model = project.run, project.model
    may_degrade = model is not None and model.habitat_growth.degrades
    return *effect_inputs(project), may_degrade and (
        run.start,
        run.replicates,
        project.risk.horizon,
    )


def degrading_simulation(project: Project) -> Simulation:
    model = project.require_model().density_independent()
    return replace(simulation_of(project, model, by_patch=False), horizon=_horizon(project))


def intervention_effects(project: Project) -> Iterator[Effects]:
    if not is_degrading(project):
        yield from patch_effects(project)
        return
    simulation, model = degrading_simulation(project), project.require_model()
    run = final_result(horizon_elasticities(simulation))
    ratios = final_result(simulation.tallies(usual_threads())).log_ratios
    require_survivors(ratios)
    mu, error = mean_with_error(ratios / simulation.horizon)
    rate, empty = math.exp(mu), never_occupied(model)
    yield Effects(model, run, run.elasticity, rate, rate * error, empty, project.sensitivity)


def growth_gain_of(project: Project, window: Window, work: float) -> GrowthGain:
    if is_degrading(project):
        return OverHorizon(work, degrading_simulation(project))
    return LongTerm(work, stationary(project.require_model()), window, project.randomness.seed)


def tried_rate(project: Project) -> str:
    """The rate that "Try a change" acts on: growth, if the model has lost the one chosen."""
    trial = project.sensitivity.intervention
    is_known = project.model is not None and trial.rate in rate_names(project.model)
    return trial.rate if is_known and trial.treatment != "remove" else GROWTH


def rate_name(project: Project) -> str:
    return f"λ over {degrading_years(project)}" if is_degrading(project) else "λ"


def degrading_years(project: Project) -> str:
    return f"{phrases.counted(_horizon(project), 'year')} of degradation"


def degradation_notices(project: Project) -> Iterator[Notice]:
    if not is_degrading(project):
        return
    model = project.require_model()
    kept = model.density_independent().extras
    if left_out := [name for name in model.extras if name not in kept]:
        yield Notice(f"λ is worked out without {phrases.listing(left_out)}.")


def _horizon(project: Project) -> int:
    """A rate needs at least a year."""
    return max(project.risk.horizon, 1)
