"""Actions: what would each plan achieve, and what would be enough?"""

from metapva_engine.analyses.actions.goals import analyse_decision, analyse_needed_gain
from metapva_engine.analyses.actions.plans import Plans, analyse_plans
from metapva_engine.notices import InputError, Remedy
from metapva_engine.project.project import Project
from metapva_gui.computation import Analysis
from metapva_gui.pages.actions.editors import ActionsCard, JudgementsCard, PlansCard
from metapva_gui.pages.actions.options import add_decision_options, add_goal_options, add_options
from metapva_gui.pages.actions.plots.plans import NeededGainPlot, PlanGrowthPlot, PlanRiskPlot
from metapva_gui.pages.page import ITS_TABLE, Figure, Page, Tab, TableOf
from metapva_gui.pages.risk_options import TYPE_AN_ESTIMATE

PLANS = Analysis(analyse_plans)


def _require_action(project: Project) -> None:
    if not project.actions.all_plans:
        raise InputError("No action is listed yet.", Remedy("Add one", place="Actions/Plans"))


PAGE = Page(
    title="Actions",
    analysis=PLANS,
    options=add_options,
    tabs=(
        Tab("Plans", PLANS, ((ActionsCard, PlansCard), (Figure(PlanRiskPlot),)), widths=(3, 2)),
        Tab("Compare", PLANS, ((TableOf(Plans.table), Figure(PlanGrowthPlot)),)),
        Tab(
            "Gain needed",
            Analysis(analyse_needed_gain),
            ((Figure(NeededGainPlot),), (ITS_TABLE,)),
            add_goal_options,
            widths=(3, 2),
        ),
        Tab(
            "Decision table",
            Analysis(analyse_decision),
            ((ITS_TABLE, JudgementsCard),),
            add_decision_options,
        ),
        Tab("Effects", PLANS, ((TableOf(lambda plans: plans.effects),),), require=_require_action),
    ),
    needs="This page shows what less harvest or better survival would do for a population. "
    "It starts from counts or a published estimate.",
    other_starts=(TYPE_AN_ESTIMATE,),
)
