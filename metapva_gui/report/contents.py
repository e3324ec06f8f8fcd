"""The table of the report's sections, in the order in which they are printed."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, get_args

from metapva_engine.analyses.checks import methods_text as checked
from metapva_engine.analyses.growth import methods_text as counted
from metapva_engine.analyses.growth.methods_text import Method
from metapva_engine.analyses.model import methods_text as modelled
from metapva_engine.analyses.overview import DataOverview
from metapva_engine.analyses.risk import methods_text as risked
from metapva_engine.data.corrections import has_wild_fractions
from metapva_engine.data.series import SeriesOptions
from metapva_engine.estimation.trend_options import DiagnosticView
from metapva_engine.findings import Table
from metapva_engine.project.project import Project
from metapva_engine.report.record import (
    correlation_table,
    dispersal_table,
    layer_table,
    series_table,
)
from metapva_gui.pages.page import TableOf
from metapva_gui.report.section import Section, always

# With more sites or patches than this, their own tables start unticked.
FEW_SITES, SOME_SITES = 8, 60

# The summary answers these from the pages' headlines, or from the section named.
QUESTIONS = {
    "Data": "What was counted?",
    "Estimate": "Is the population declining?",
    "Risk": "How likely is a collapse?",
    "Data/Hatchery": "What difference do hatchery fish make?",
    "Model": "What is in the model?",
    "Model/Run": "What becomes of the model?",
    "Sensitivity": "Where does effort buy the most?",
    "Actions": "What would the plans achieve?",
}
CHECKS_QUESTION = "What did the checks find?"
# The first figures of these sections may go on the summary page.
SUMMARY_FIGURES = ("Estimate/Trend", "Risk/Overview", "Model/Run")


def _counts(project: Project) -> bool:
    return project.counts is not None


def _site_count(project: Project) -> int:
    return len(project.counts.sites) if project.counts else 0


def _sites(project: Project) -> bool:
    return _site_count(project) > 1


def _few_counts_unseen(project: Project) -> bool:
    """The counts of a lone site are already printed, as the series, unless options change it."""
    return _site_count(project) <= FEW_SITES and (
        _sites(project) or project.series != SeriesOptions()
    )


def _some_sites(project: Project) -> bool:
    return _site_count(project) <= SOME_SITES


def _hatchery(project: Project) -> bool:
    return project.counts is not None and has_wild_fractions(project.counts)


def _layers(project: Project) -> bool:
    return project.counts is not None and bool({*project.counts.layers} - {"counts", "age_shares"})


def _estimate(project: Project) -> bool:
    return _counts(project) or project.typed.in_use


def _site_risks(project: Project) -> bool:
    return _sites(project) and not project.typed.in_use


def _priors(project: Project) -> bool:
    return project.typed.in_use or (_counts(project) and project.estimate.method != "state-space")


def _plans(project: Project) -> bool:
    return _estimate(project) and bool(project.actions.actions)


def _choices(project: Project) -> bool:
    return _plans(project) or (_estimate(project) and bool(project.actions.judgements))


def _recovery_target(project: Project) -> bool:
    return project.criteria.recovery_target is not None


def _model(project: Project) -> bool:
    return project.model is not None


def _anything(project: Project) -> bool:
    return _estimate(project) or _model(project)


def _some_patches(project: Project) -> bool:
    return project.model is not None and len(project.model.patches) <= SOME_SITES


def _groups(project: Project) -> bool:
    return project.model is not None and any(project.model.patches.groups)


def _scenarios(project: Project) -> bool:
    return _model(project) and bool(project.scenarios.kept)


def _showing(**choice: Any) -> Callable[[Project], Project]:
    return lambda project: project.updated(replace(project.trends, **choice))


def _layer(name: str, result: DataOverview) -> Table:
    return layer_table(result.table, name)


def _layer_tables(*names: str) -> tuple[TableOf[DataOverview], ...]:
    return tuple(TableOf(partial(_layer, name)) for name in names)


def _risk_basis(project: Project) -> Method:
    return risked.typed_estimate(project) if project.typed.in_use else counted.series(project)


def _risk_growth(project: Project) -> Method:
    return risked.typed_estimate(project) if project.typed.in_use else counted.growth(project)


_TREND = (counted.series, counted.growth)
_RISK = (_risk_basis, _risk_growth, risked.risk)
_RUN = (modelled.model, modelled.simulation)
_EFFECTS = (modelled.model, modelled.elasticities)

# fmt: off
SECTIONS = (
    Section("Data/Plots", "The series", _counts, always, methods=(counted.series,),
            more_tables=(TableOf[DataOverview](lambda result: series_table(result.series)),)),
    Section("Data/Coverage", "Coverage", _sites, always),
    Section("Data/Sites", "Sites", _sites, _some_sites),
    Section("Data/Suspect counts", "Suspect counts", _counts, always),
    Section("Data/Counts", "Every count", _counts, _few_counts_unseen,
            more_tables=_layer_tables("counts")),
    Section("Data/Counts/layers", "Wild fractions and harvest", _layers,
            more_tables=_layer_tables("wild_fraction", "catch", "harvest_rate")),
    Section("Data/Hatchery", "Hatchery fish", _hatchery, always,
            methods=(*_TREND, counted.hatchery_range)),

    Section("Estimate/Trend", "The long-term trend", _counts, always, methods=_TREND),
    Section("Estimate/Side by side/methods", "Growth by other methods", _counts, always,
            methods=(*_TREND, counted.other_methods), views=(_showing(compare="methods"),)),
    Section("Estimate/Side by side/sites", "Growth at each site", _sites, _some_sites,
            methods=(*_TREND, counted.each_site), views=(_showing(compare="sites"),)),
    Section("Estimate/Periods", "Has the trend changed?", _counts,
            methods=(*_TREND, counted.periods)),
    Section("Estimate/Diagnostics", "Does the model fit?", _counts, always,
            methods=(*_TREND, counted.diagnostics),
            views=tuple(_showing(diagnostic=view) for view in get_args(DiagnosticView))),
    Section("Estimate/Status review", "Status review", _counts, methods=(counted.status_review,)),
    Section("Estimate/Populations", "Several populations", _sites, methods=(counted.populations,)),
    Section("Estimate/Abundance", "Smoothed abundance", _sites, methods=(counted.populations,)),
    Section("Estimate/Compare", "Choice of model", _sites, methods=(counted.model_choice,)),

    Section("Risk/Overview", "Risk of a collapse", _estimate, always, methods=_RISK),
    Section("Risk/Table", "Risk in figures", _estimate, always, methods=_RISK),
    Section("Risk/By threshold", "Other thresholds", _estimate, always,
            methods=(*_RISK, risked.thresholds)),
    Section("Risk/Timing", "Timing", _estimate, methods=_RISK),
    Section("Risk/Data support", "What the data support", _estimate, methods=_RISK),
    Section("Risk/Other methods", "Other priors", _priors, methods=(*_RISK, risked.other_priors)),
    Section("Risk/By site", "Risk at each site", _site_risks, _some_sites,
            methods=(*_RISK, counted.each_site)),
    Section("Risk/Together", "Sites together", _site_risks,
            methods=(counted.populations, risked.together)),
    Section("Risk/Red List", "Red List criteria", _estimate, methods=(*_RISK, risked.red_list)),
    Section("Risk/Recovery", "Survival and recovery", _estimate, _recovery_target,
            methods=(*_RISK, risked.recovery)),

    Section("Model/Map", "Map of the patches", _model, always, methods=(modelled.model,)),
    Section("Model/Patches", "Table of the patches", _model, _some_patches,
            methods=(modelled.model,)),
    Section("Model/Matrices/dispersal", "Dispersal matrix", _model, methods=(modelled.model,),
            more_tables=(TableOf(dispersal_table),)),
    Section("Model/Matrices/correlation", "Correlation matrix", _model, methods=(modelled.model,),
            more_tables=(TableOf(correlation_table),)),
    Section("Model/Run", "Simulated futures", _model, always, methods=_RUN),
    Section("Model/Over time", "Patches over time", _model, methods=_RUN),
    Section("Model/By patch", "Risk in each patch", _model, _some_patches, methods=_RUN),
    Section("Model/Scenarios", "Scenarios", _scenarios, always,
            methods=(*_RUN, modelled.scenarios)),
    Section("Model/Manager's view", "The manager's view", _model,
            methods=(modelled.model, modelled.survey)),

    Section("Sensitivity/Map", "Effect of each patch", _model, _some_patches, methods=_EFFECTS),
    Section("Sensitivity/Populations", "Effect of each group", _groups, always, methods=_EFFECTS),
    Section("Sensitivity/From counts", "Sites ranked by density", _sites,
            methods=(modelled.density_ranking,)),
    Section("Sensitivity/Site map", "Map of the sites' density", _sites,
            methods=(modelled.density_ranking,)),
    Section("Sensitivity/Density check", "Is density a good guide?", _model, methods=_EFFECTS),
    Section("Sensitivity/Landscapes", "Density on other landscapes", _model,
            methods=(modelled.landscapes,)),
    Section("Sensitivity/Intervention", "An intervention", _model,
            methods=(*_RUN, modelled.intervention)),
    Section("Sensitivity/Budget", "Sharing a budget", _model, methods=(*_EFFECTS, modelled.budget)),
    Section("Sensitivity/Risk map", "Risk under other settings", _model, methods=(modelled.model,)),

    Section("Actions/Plans", "Plans compared", _plans, always, methods=(*_RISK, risked.actions),
            more_tabs=("Compare", "Effects")),
    Section("Actions/Gain needed", "The gain needed", _estimate, _plans,
            methods=(*_RISK, risked.needed_gain)),
    Section("Actions/Decision table", "Decision table", _choices, always,
            methods=(*_RISK, risked.actions, risked.decision)),

    Section("Checks/Estimators", "How good are the estimators?", _anything,
            methods=(checked.estimators,)),
    Section("Checks/More years", "Would more years help?", _anything,
            methods=(checked.estimators,)),
    Section("Checks/Diffusion", "Does diffusion fit the model?", _model,
            methods=(modelled.model, checked.diffusion)),
    Section("Checks/Moving together", "Do sites move together?", _sites,
            methods=(checked.synchrony,)),
    Section("Checks/Predicting the past", "Predicting the past", _counts,
            methods=(checked.hindcast,)),
    Section("Checks/Density dependence", "Density dependence", _counts,
            methods=(counted.series, checked.density)),
)
# fmt: on


def ticked_sections(project: Project) -> list[Section]:
    return [section for section in SECTIONS if section.is_ticked(project)]
