"""Risk: how likely is a collapse, and how sure can we be?"""

from metapva_engine.estimation.typed import TypedEstimate
from metapva_engine.notices import Remedy
from metapva_engine.project.outlook import Outlook, analyse_risk
from metapva_gui.computation import Analysis
from metapva_gui.pages.page import Figure, Page, Tab, TableOf
from metapva_gui.pages.risk.options import add_options
from metapva_gui.plots.growth_support import GrowthSupportPlot
from metapva_gui.plots.projection import ProjectionPlot
from metapva_gui.plots.risk_curve import RiskCurvePlot

OUTLOOK = Analysis(analyse_risk)

PAGE = Page(
    title="Risk",
    analysis=OUTLOOK,
    options=add_options,
    tabs=(
        Tab(
            "Overview",
            OUTLOOK,
            ((Figure(RiskCurvePlot),), (Figure(ProjectionPlot), Figure(GrowthSupportPlot))),
        ),
        Tab("Table", OUTLOOK, ((TableOf(Outlook.table),),)),
    ),
    needs="This page gives the probability of a collapse, from counts or a published estimate.",
    other_starts=(Remedy("Type in an estimate", TypedEstimate(in_use=True)),),
)
