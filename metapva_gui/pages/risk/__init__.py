"""Risk: how likely is a collapse, and how sure can we be?"""

from metapva_engine.analyses.growth import methods_text as counted
from metapva_engine.analyses.risk import methods_text as risked
from metapva_engine.analyses.risk.criteria import analyse_recovery
from metapva_engine.analyses.risk.headline import analyse_risk, tabulate_risk
from metapva_engine.analyses.risk.joint import analyse_joint_risk, joint_inputs
from metapva_engine.analyses.risk.routes import compare_routes
from metapva_engine.analyses.risk.sites import analyse_site_risks
from metapva_engine.analyses.risk.support import analyse_support
from metapva_engine.analyses.risk.views import analyse_thresholds, analyse_timing
from metapva_gui.computation import Analysis
from metapva_gui.pages import methods, when
from metapva_gui.pages.page import ITS_TABLE, Figure, InReport, Page, Tab
from metapva_gui.pages.risk import drivers, options, red_list
from metapva_gui.pages.risk.plots.joint_risk import SitesLostPlot
from metapva_gui.pages.risk.plots.projection import ProjectionPlot
from metapva_gui.pages.risk.plots.risk_criteria import RecoveryPlot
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
    key="risk",
    title="Risk",
    analysis=OUTLOOK,
    options=add_risk_options,
    tabs=(
        Tab(
            "risk/overview",
            "Outlook",
            OUTLOOK,
            ((Figure(RiskCurvePlot),), (Figure(ProjectionPlot),)),
            report=(
                InReport(
                    "Risk of a collapse", when.has_estimate, when.always, methods=methods.RISK
                ),
            ),
        ),
        red_list.TAB,
        Tab(
            "risk/table",
            "Table",
            Analysis(tabulate_risk),
            ((ITS_TABLE,),),
            question="What is the risk over other spans of years?",
            report=(
                InReport("Risk in figures", when.has_estimate, when.always, methods=methods.RISK),
            ),
        ),
        Tab(
            "risk/by-threshold",
            "By threshold",
            Analysis(analyse_thresholds),
            ((Figure(ThresholdCurvePlot),), (Figure(CertaintyMapPlot),)),
            question="What about a smaller or larger collapse?",
            report=(
                InReport(
                    "Other thresholds",
                    when.has_estimate,
                    when.always,
                    methods=(*methods.RISK, risked.thresholds),
                ),
            ),
        ),
        Tab(
            "risk/timing",
            "Timing",
            Analysis(analyse_timing),
            ((Figure(OutcomeCurvesPlot),), (Figure(ArrivalPlot),)),
            question="When would it happen?",
            report=(InReport("Timing", when.has_estimate, methods=methods.RISK),),
        ),
        Tab(
            "risk/data-support",
            "Data support",
            Analysis(analyse_support),
            (
                (Figure(GrowthSupportPlot), Figure(VarianceSupportPlot)),
                (Figure(GrowthByMethodPlot), ITS_TABLE),
                (Figure(RiskSupportPlot),),
            ),
            options.add_support_options,
            widths=(3, 3, 4),
            question="What range of answers do the counts support?",
            report=(InReport("What the data support", when.has_estimate, methods=methods.RISK),),
        ),
        Tab(
            "risk/other-methods",
            "Why the figures differ",
            Analysis(compare_routes),
            ((ITS_TABLE,),),
            options.add_comparison_options,
            question="Why do other routes give another risk?",
            report=(
                InReport(
                    "Why the figures differ",
                    when.has_estimate,
                    methods=(*methods.RISK, risked.other_routes),
                ),
            ),
        ),
        Tab(
            "risk/by-site",
            "By site",
            Analysis(analyse_site_risks),
            ((ITS_TABLE,),),
            options.add_site_options,
            report=(
                InReport(
                    "Risk at each site",
                    when.has_site_risks,
                    when.some_sites,
                    methods=(*methods.RISK, counted.each_site),
                ),
            ),
        ),
        Tab(
            "risk/together",
            "Together",
            Analysis(analyse_joint_risk, joint_inputs),
            ((Figure(SitesLostPlot),), (ITS_TABLE,)),
            options.add_joint_options,
            widths=(2, 3),
            question="How many sites could be lost together?",
            report=(
                InReport(
                    "Sites together",
                    when.has_site_risks,
                    methods=(counted.populations, risked.together),
                ),
            ),
        ),
        drivers.TAB,
        Tab(
            "risk/recovery",
            "Recovery",
            Analysis(analyse_recovery),
            ((ITS_TABLE, Figure(RecoveryPlot)),),
            options.add_recovery_options,
            question="Will it survive, and recover?",
            report=(
                InReport(
                    "Survival and recovery",
                    when.has_estimate,
                    when.has_recovery_target,
                    methods=(*methods.RISK, risked.recovery),
                ),
            ),
        ),
    ),
    needs="This page gives the probability of a collapse, from counts or a published estimate.",
    other_starts=(TYPE_AN_ESTIMATE,),
)
