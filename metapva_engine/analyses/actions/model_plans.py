"""Plans for a project that has a model, but no estimate. A plan changes every patch alike."""

import math
from dataclasses import replace
from functools import lru_cache

from metapva_engine.analyses.model.futures import Futures, risk_of, simulate_futures, simulation_of
from metapva_engine.model.changes import ChangedSimulation
from metapva_engine.model.equilibrium import Growth, growth_over
from metapva_engine.model.parallel import usual_threads
from metapva_engine.notices import InputError
from metapva_engine.progress import final_result
from metapva_engine.project.project import Project
from metapva_engine.project.report_options import ReportOptions
from metapva_engine.risk.action_options import ActionOptions
from metapva_engine.risk.actions import LARGEST_CHANGE
from metapva_engine.risk.bands import Curve

BISECTIONS = 14


def rests_on_model(project: Project) -> bool:
    return project.model is not None and project.counts is None and not project.typed.in_use


def model_futures(project: Project) -> Futures:
    """As on the Model page."""
    return _futures(_bare(project))


def model_mu(project: Project) -> float:
    if (growth := model_futures(project).growth) is None:
        raise InputError("The model has no growth rate: it dies out, or no year is simulated.")
    return growth.mu


def risk_after(project: Project, change_in_mu: float) -> tuple[Curve, Growth | None]:
    """With the growth over those years, if any futures survive them."""
    return _risk_after(_bare(project), change_in_mu)


def change_for_goal(project: Project) -> float:
    """The change in μ that just reaches the goal, on the random numbers of every other plan."""
    options = project.actions
    if options.goal == "growth":
        if project.require_model().crowding.kind != "none":
            raise InputError("With crowding, λ depends on the numbers. Aim for a low risk instead.")
        return math.log(options.target_growth) - model_mu(project)
    if risk_after(project, 0)[0].y[-1] <= options.target_risk:
        return 0.0
    low, high = 0.0, LARGEST_CHANGE
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        is_enough = risk_after(project, middle)[0].y[-1] <= options.target_risk
        low, high = (low, middle) if is_enough else (middle, high)
    return high


def _bare(project: Project) -> Project:
    return replace(project, actions=ActionOptions(), report=ReportOptions())


@lru_cache(maxsize=1)
def _futures(project: Project) -> Futures:
    return final_result(simulate_futures(project))


@lru_cache(maxsize=32)
def _risk_after(project: Project, change_in_mu: float) -> tuple[Curve, Growth | None]:
    before = simulation_of(project, project.require_model(), by_patch=False)
    tally = final_result(ChangedSimulation.of(before, change_in_mu).tallies(usual_threads()))
    return risk_of(tally, 0), growth_over(tally.log_ratios, tally.horizon)
