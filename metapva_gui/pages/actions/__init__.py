"""Actions: what would each plan achieve, what should be funded, and how much counted?"""

from operator import attrgetter

from metapva_engine.analyses.actions import methods_text
from metapva_engine.analyses.actions.goals import analyse_decision, analyse_needed_gain
from metapva_engine.analyses.actions.model_plans import rests_on_model
from metapva_engine.analyses.actions.monitoring_basis import typed_start
from metapva_engine.analyses.actions.monitoring_text import adopting
from metapva_engine.analyses.actions.plans import Plans, analyse_plans
from metapva_engine.analyses.risk import methods_text as risked
from metapva_engine.notices import InputError, Remedy
from metapva_engine.project.project import Project
from metapva_engine.risk.monitoring_options import Monitoring
from metapva_gui.computation import Analysis
from metapva_gui.pages import methods, when
from metapva_gui.pages.actions.budget_options import BUDGET, add_budget_options
from metapva_gui.pages.actions.editors import ActionsCard, JudgementsCard, PlansCard
from metapva_gui.pages.actions.monitoring_options import COUNTING, add_counting_options
from metapva_gui.pages.actions.options import add_decision_options, add_goal_options, add_options
from metapva_gui.pages.actions.plots.budget import BudgetMap, SpendingPlot
from metapva_gui.pages.actions.plots.monitoring import FalseAlarmMap, PowerMap
from metapva_gui.pages.actions.plots.plans import NeededGainPlot, PlanGrowthPlot, PlanRiskPlot
from metapva_gui.pages.actions.project_editor import ProjectsCard
from metapva_gui.pages.page import ITS_TABLE, Figure, InReport, Page, Tab, TableOf
from metapva_gui.pages.risk_options import TYPE_AN_ESTIMATE

PLANS = Analysis(analyse_plans)


def _require_action(project: Project) -> None:
    if not project.actions.all_plans:
        raise InputError("No action is listed yet.", Remedy("Add one", place="actions/plans"))


def _has_model_plans(project: Project) -> bool:
    return rests_on_model(project) and bool(project.actions.actions)


def _can_plan_counts(project: Project) -> bool:
    return when.has_anything(project) or project.actions.monitoring.sigma2 is not None


PAGE = Page(
    key="actions",
    title="Actions",
    analysis=PLANS,
    options=add_options,
    tabs=(
        Tab(
            "actions/plans",
            "Plans",
            PLANS,
            ((ActionsCard, PlansCard), (Figure(PlanRiskPlot),)),
            widths=(3, 2),
            report=(
                InReport(
                    "Plans compared",
                    when.has_plans,
                    when.always,
                    methods=(*methods.RISK, risked.actions),
                    more_tabs=("actions/compare", "actions/effects"),
                ),
                InReport(
                    "Plans tried in the model",
                    _has_model_plans,
                    when.always,
                    part="model",
                    methods=(*methods.RUN, methods_text.model_plans),
                    more_tabs=("actions/compare", "actions/effects"),
                ),
            ),
        ),
        Tab(
            "actions/budget",
            "Budget",
            BUDGET,
            ((ProjectsCard, ITS_TABLE), (Figure(SpendingPlot), Figure(BudgetMap))),
            add_budget_options,
            widths=(3, 2),
            report=(
                InReport(
                    "What to fund",
                    when.has_anything,
                    lambda project: bool(project.actions.funding.projects),
                    methods=(methods_text.budget,),
                ),
            ),
        ),
        Tab(
            "actions/plan-counts",
            "Plan the counts",
            COUNTING,
            (
                (Figure(PowerMap), Figure(FalseAlarmMap)),
                (TableOf(attrgetter("table"), adopting), TableOf(attrgetter("sites"))),
            ),
            add_counting_options,
            report=(
                InReport(
                    "Planning the counts",
                    _can_plan_counts,
                    lambda project: project.actions.monitoring != Monitoring(),
                    methods=(methods_text.counting,),
                ),
            ),
        ),
        Tab(
            "actions/compare",
            "Compare",
            PLANS,
            ((TableOf(Plans.table), Figure(PlanGrowthPlot)),),
            question="How do the plans compare?",
        ),
        Tab(
            "actions/gain-needed",
            "Gain needed",
            Analysis(analyse_needed_gain),
            ((Figure(NeededGainPlot),), (ITS_TABLE,)),
            add_goal_options,
            question="What gain would be enough?",
            widths=(3, 2),
            report=(
                InReport(
                    "The gain needed",
                    when.has_estimate,
                    when.has_plans,
                    methods=(*methods.RISK, risked.needed_gain),
                ),
            ),
        ),
        Tab(
            "actions/decision-table",
            "Decision table",
            Analysis(analyse_decision),
            ((ITS_TABLE, JudgementsCard),),
            add_decision_options,
            question="Which choice is likeliest to be enough?",
            report=(
                InReport(
                    "Decision table",
                    when.has_choices,
                    when.always,
                    methods=(*methods.RISK, risked.actions, risked.decision),
                ),
            ),
        ),
        Tab(
            "actions/effects",
            "Effects",
            PLANS,
            ((TableOf(lambda plans: plans.effects),),),
            require=_require_action,
            question="What does each plan do to growth?",
        ),
    ),
    needs="This page shows what better survival would do, what to fund and how much to count. "
    "It starts from counts, a published estimate or a model.",
    other_starts=(TYPE_AN_ESTIMATE, typed_start(Project())),
)
