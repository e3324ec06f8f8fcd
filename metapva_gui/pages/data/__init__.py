"""Data: what was counted, and which of it is analysed."""

from dataclasses import replace

from metapva_engine.analyses.growth.hatchery import HatcheryComparison, compare_hatchery
from metapva_engine.analyses.overview import DataOverview, analyse_data
from metapva_engine.project.project import Project
from metapva_gui.computation import Analysis
from metapva_gui.pages.data.figures import CoverageCard, YearFigure
from metapva_gui.pages.data.grid import CountGrid
from metapva_gui.pages.data.options import add_options
from metapva_gui.pages.data.plots.coverage import CoveragePlot
from metapva_gui.pages.data.plots.hatchery import HatcheryPlot
from metapva_gui.pages.data.plots.site_counts import SiteCountsPlot
from metapva_gui.pages.data.site_details import SiteDetails
from metapva_gui.pages.page import Figure, Page, Tab, TableOf
from metapva_gui.plots.series import SeriesPlot

OVERVIEW = Analysis(analyse_data, lambda p: (p.counts, p.series, p.source))
HATCHERY = Analysis(compare_hatchery, lambda p: (p.counts, p.series, p.estimate))


def _adopt_assumption(project: Project, result: HatcheryComparison, row: int) -> object:
    return replace(project.series, hatchery_effectiveness=result.assumptions[row].effectiveness)


PAGE = Page(
    title="Data",
    analysis=OVERVIEW,
    options=add_options,
    tabs=(
        Tab("Plots", OVERVIEW, ((YearFigure(SeriesPlot), YearFigure(SiteCountsPlot)),)),
        Tab("Coverage", OVERVIEW, ((YearFigure(CoveragePlot, CoverageCard),),)),
        Tab("Counts", OVERVIEW, ((CountGrid,),)),
        Tab("Suspect counts", OVERVIEW, ((TableOf[DataOverview](lambda r: r.suspects),),)),
        Tab("Sites", OVERVIEW, ((TableOf[DataOverview](lambda result: result.sites),),)),
        Tab("Site details", OVERVIEW, ((SiteDetails,),)),
        Tab(
            "Hatchery",
            HATCHERY,
            ((Figure(HatcheryPlot), TableOf(lambda result: result.table, _adopt_assumption)),),
        ),
    ),
    needs=(
        "Bring a table of yearly counts from one or more sites. MetaPVA tells you whether the "
        "population is declining, how likely a collapse is, and how sure you can be."
    ),
)
