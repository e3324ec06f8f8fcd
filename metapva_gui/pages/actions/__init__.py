"""Actions: what would each plan achieve, and what would be enough?"""

from metapva_engine.analyses.actions.goals import analyse_decision, analyse_needed_gain
from metapva_engine.analyses.actions.plans import Plans, analyse_plans
from metapva_engine.analyses.risk import methods_text as risked
from metapva_engine.notices import InputError, Remedy
from metapva_engine.project.project import Project
from metapva_gui.computation import Analysis
from metapva_gui.pages import methods, when
from metapva_gui.pages.actions.editors import ActionsCard, JudgementsCard, PlansCard
from metapva_gui.pages.actions.options import add_decision_options, add_goal_options, add_options
from metapva_gui.pages.actions.plots.plans import NeededGainPlot, PlanGrowthPlot, PlanRiskPlot
from metapva_gui.pages.page import ITS_TABLE, Figure, InReport, Page, Tab, TableOf
from metapva_gui.pages.risk_options import TYPE_AN_ESTIMATE

PLANS = Analysis(analyse_plans)


def _require_action(project: Project) -> None:
    if not project.actions.all_plans:
        raise InputError("No action is listed yet.", Remedy("Add one", place="actions/plans"))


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
            ),
        ),
        Tab("actions/compare", "Compare", PLANS, ((TableOf(Plans.table), Figure(PlanGrowthPlot)),)),
        Tab(
            "actions/gain-needed",
            "Gain needed",
            Analysis(analyse_needed_gain),
            ((Figure(NeededGainPlot),), (ITS_TABLE,)),
            add_goal_options,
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
        ),
    ),
    needs="This page shows what less harvest or better survival would do for a population. "
    "It starts from counts or a published estimate.",
    other_starts=(TYPE_AN_ESTIMATE,),
)
