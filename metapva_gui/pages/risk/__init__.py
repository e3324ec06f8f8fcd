"""Risk: how likely is a collapse, and how sure can we be?"""

from metapva_engine.analyses.risk.criteria import analyse_recovery
from metapva_engine.analyses.risk.headline import analyse_risk, tabulate_risk
from metapva_engine.analyses.risk.joint import analyse_joint_risk, joint_inputs
from metapva_engine.analyses.risk.red_list import analyse_red_list
from metapva_engine.analyses.risk.sites import analyse_site_risks
from metapva_engine.analyses.risk.support import analyse_support, compare_support
from metapva_engine.analyses.risk.views import analyse_thresholds, analyse_timing
from metapva_gui.computation import Analysis
from metapva_gui.pages.page import ITS_TABLE, Figure, Page, Tab
from metapva_gui.pages.risk import options
from metapva_gui.pages.risk.plots.joint_risk import SitesLostPlot
from metapva_gui.pages.risk.plots.projection import ProjectionPlot
from metapva_gui.pages.risk.plots.risk_criteria import RecoveryPlot, RedListPlot
from metapva_gui.pages.risk.plots.risk_support import (
    GrowthByMethodPlot,
    RiskSupportPlot,
    VarianceSupportPlot,
)
from metapva_gui.pages.risk.plots.risk_thresholds import CertaintyMapPlot, ThresholdCurvePlot
from metapva_gui.pages.risk_options import TYPE_AN_ESTIMATE, add_risk_options
from metapva_gui.plots.growth_support import GrowthSupportPlot
from metapva_gui.plots.risk_curve import ArrivalPlot, OutcomeCurvesPlot, RiskCurvePlot

OUTLOOK = Analysis(analyse_risk)

PAGE = Page(
    title="Risk",
    analysis=OUTLOOK,
    options=add_risk_options,
    tabs=(
        Tab(
            "Overview",
            OUTLOOK,
            ((Figure(RiskCurvePlot),), (Figure(ProjectionPlot), Figure(GrowthSupportPlot))),
        ),
        Tab(
            "By threshold",
            Analysis(analyse_thresholds),
            ((Figure(ThresholdCurvePlot),), (Figure(CertaintyMapPlot),)),
        ),
        Tab(
            "Timing",
            Analysis(analyse_timing),
            ((Figure(OutcomeCurvesPlot),), (Figure(ArrivalPlot),)),
        ),
        Tab(
            "Data support",
            Analysis(analyse_support),
            (
                (Figure(GrowthSupportPlot), Figure(VarianceSupportPlot)),
                (Figure(RiskSupportPlot), ITS_TABLE),
            ),
            options.add_support_options,
        ),
        Tab(
            "Other methods",
            Analysis(compare_support),
            ((ITS_TABLE, Figure(GrowthByMethodPlot)),),
            options.add_comparison_options,
        ),
        Tab("By site", Analysis(analyse_site_risks), ((ITS_TABLE,),), options.add_site_options),
        Tab(
            "Together",
            Analysis(analyse_joint_risk, joint_inputs),
            ((Figure(SitesLostPlot),), (ITS_TABLE,)),
            options.add_joint_options,
            widths=(2, 3),
        ),
        Tab(
            "Red List",
            Analysis(analyse_red_list),
            ((ITS_TABLE,), (Figure(RedListPlot),)),
            options.add_red_list_options,
            widths=(5, 2),
        ),
        Tab(
            "Recovery",
            Analysis(analyse_recovery),
            ((ITS_TABLE, Figure(RecoveryPlot)),),
            options.add_recovery_options,
        ),
        Tab("Table", Analysis(tabulate_risk), ((ITS_TABLE,),)),
    ),
    needs="This page gives the probability of a collapse, from counts or a published estimate.",
    other_starts=(TYPE_AN_ESTIMATE,),
)
