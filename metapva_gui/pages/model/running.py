"""The tabs that run the model. They follow the editor's."""

from typing import Any

from metapva_engine.analyses.model import methods_text as modelled
from metapva_engine.analyses.model.futures import Futures, run_inputs, simulate_futures
from metapva_engine.analyses.model.managers_view import ManagersView
from metapva_engine.analyses.model.scenarios import (
    Comparison,
    compare_scenarios,
    comparison_inputs,
)
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_gui.computation import Analysis
from metapva_gui.pages import methods, when
from metapva_gui.pages.model.plots.future_maps import AbundanceMap, PeakYearMap
from metapva_gui.pages.model.plots.managers_view import ApparentTrendsPlot, SurveyCountsPlot
from metapva_gui.pages.model.running_options import add_run_options, add_scenario_options
from metapva_gui.pages.model.running_player import Played
from metapva_gui.pages.model.running_survey import MANAGERS_VIEW, add_survey_options
from metapva_gui.pages.page import Figure, InReport, Tab, TableOf
from metapva_gui.plots.futures import (
    ScenarioRiskPlot,
    ScenarioTotalsPlot,
    SimulatedRiskPlot,
    TrajectoriesPlot,
)
from metapva_gui.workspace import Workspace

FUTURES = Analysis[Futures](simulate_futures, run_inputs, run_label="Run")
COMPARISON = Analysis[Comparison](compare_scenarios, comparison_inputs, run_label="Compare")


def _require_scenario(project: Project) -> None:
    if not project.scenarios.kept:
        project.require_model()
        raise InputError("Press “Keep this model” on the left, change the model, and come back.")


TABS: tuple[Tab[Any], ...] = (
    Tab(
        "model/run",
        "Run",
        FUTURES,
        ((Figure(TrajectoriesPlot),), (Figure(SimulatedRiskPlot),)),
        add_run_options,
        require=Project.require_model,
        report=(InReport("Simulated futures", when.has_model, when.always, methods=methods.RUN),),
    ),
    Tab(
        "model/over-time",
        "Over time",
        FUTURES,
        ((Played(AbundanceMap),), (Figure(PeakYearMap),)),
        add_run_options,
        widths=(4, 3),
        require=Project.require_model,
        question="How do numbers spread over the map?",
        report=(InReport("Patches over time", when.has_model, methods=methods.RUN),),
    ),
    Tab(
        "model/by-patch",
        "By patch",
        FUTURES,
        ((TableOf[Futures](lambda futures: futures.patches.table),),),
        add_run_options,
        require=Project.require_model,
        question="Which patches are at risk?",
        report=(
            InReport("Risk in each patch", when.has_model, when.some_patches, methods=methods.RUN),
        ),
    ),
    Tab(
        "model/scenarios",
        "Scenarios",
        COMPARISON,
        (
            (Figure(ScenarioRiskPlot), TableOf[Comparison](lambda each: each.risks)),
            (Figure(ScenarioTotalsPlot), TableOf[Comparison](lambda each: each.growth)),
        ),
        add_scenario_options,
        require=_require_scenario,
        question="How do versions of the model compare?",
        report=(
            InReport(
                "Scenarios",
                when.has_scenarios,
                when.always,
                methods=(*methods.RUN, modelled.scenarios),
            ),
        ),
    ),
    Tab(
        "model/managers-view",
        "Manager's view",
        MANAGERS_VIEW,
        ((Figure(SurveyCountsPlot), TableOf(ManagersView.table)), (Figure(ApparentTrendsPlot),)),
        add_survey_options,
        widths=(5, 3),
        question="What would counts of this model show?",
        report=(
            InReport(
                "The manager's view", when.has_model, methods=(modelled.model, modelled.survey)
            ),
        ),
    ),
)


def run_model(workspace: Workspace) -> None:
    workspace.place_requested.emit("model/run")
    futures = workspace.computation(FUTURES)
    if futures.job is None and (futures.is_stopped or not futures.is_current):
        futures.run()
