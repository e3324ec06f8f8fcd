"""Data: what was counted, and which of it is analysed."""

from dataclasses import replace
from functools import partial
from operator import attrgetter

from metapva_engine.analyses.growth import methods_text as counted
from metapva_engine.analyses.growth.hatchery import HatcheryComparison, compare_hatchery
from metapva_engine.analyses.overview import DataOverview, analyse_data
from metapva_engine.data.layers import LAYERS
from metapva_engine.findings import Table
from metapva_engine.project.project import Project
from metapva_engine.report.record import layer_table, series_table
from metapva_gui.computation import Analysis
from metapva_gui.pages import methods, when
from metapva_gui.pages.data.figures import CoverageCard, YearFigure
from metapva_gui.pages.data.grid import CountGrid
from metapva_gui.pages.data.options import add_options
from metapva_gui.pages.data.plots.coverage import CoveragePlot
from metapva_gui.pages.data.plots.hatchery import HatcheryPlot
from metapva_gui.pages.data.plots.site_counts import SiteCountsPlot
from metapva_gui.pages.data.sites import SITES_TAB
from metapva_gui.pages.data.suspects import SuspectsCard
from metapva_gui.pages.page import Figure, InReport, Page, Tab, TableOf
from metapva_gui.plots.series import SeriesPlot

OVERVIEW = Analysis(analyse_data, lambda p: (p.counts, p.series, p.source))
HATCHERY = Analysis(compare_hatchery, lambda p: (p.counts, p.series, p.estimate))
SERIES_FIGURES = (YearFigure(SeriesPlot), YearFigure(SiteCountsPlot))
COVERAGE_FIGURE = YearFigure(CoveragePlot, CoverageCard)


def _adopt_assumption(project: Project, result: HatcheryComparison, row: int) -> object:
    return replace(project.series, hatchery_effectiveness=result.assumptions[row].effectiveness)


def _layer(name: str, result: DataOverview) -> Table:
    return layer_table(result.table, name)


def _layer_tables(*names: str) -> tuple[TableOf[DataOverview], ...]:
    return tuple(TableOf(partial(_layer, name)) for name in names)


PAGE = Page(
    key="data",
    title="Data",
    analysis=OVERVIEW,
    options=add_options,
    tabs=(
        Tab(
            "data/plots",
            "Overview",
            OVERVIEW,
            (SERIES_FIGURES, (COVERAGE_FIGURE,)),
            report=(
                InReport(
                    "The series",
                    when.has_counts,
                    when.always,
                    methods=(counted.series,),
                    cards=(
                        *SERIES_FIGURES,
                        TableOf[DataOverview](lambda result: series_table(result.series)),
                    ),
                ),
                InReport(
                    "Coverage",
                    when.has_sites,
                    when.always,
                    key="data/coverage",
                    cards=(COVERAGE_FIGURE,),
                ),
            ),
        ),
        Tab(
            "data/counts",
            "Counts",
            OVERVIEW,
            ((CountGrid, SuspectsCard),),
            report=(
                InReport(
                    "Every count",
                    when.has_counts,
                    when.few_counts_unseen,
                    more_tables=_layer_tables("counts"),
                ),
                InReport(
                    "Values that come with the counts",
                    when.has_layers,
                    part="layers",
                    more_tables=_layer_tables(
                        *(key for key in LAYERS if key != "counts" and not LAYERS[key].by_age)
                    ),
                ),
                InReport(
                    "Suspect counts",
                    when.has_counts,
                    when.always,
                    key="data/suspect-counts",
                    cards=(TableOf[DataOverview](attrgetter("suspects")),),
                ),
            ),
        ),
        SITES_TAB,
        Tab(
            "data/hatchery",
            "Hatchery",
            HATCHERY,
            ((Figure(HatcheryPlot), TableOf(lambda result: result.table, _adopt_assumption)),),
            question="How much do hatchery fish flatter the trend?",
            report=(
                InReport(
                    "Hatchery fish",
                    when.has_hatchery,
                    when.always,
                    methods=(*methods.TREND, counted.hatchery_range),
                ),
            ),
        ),
    ),
    needs=(
        "Bring a table of yearly counts from one or more sites. MetaPVA tells you whether the "
        "population is declining, how likely a collapse is, and how sure you can be."
    ),
)
