"""Estimate: is the population declining, and how fast?"""

from metapva_engine.analyses.growth.trend import Trend, analyse_trend_in_detail
from metapva_gui.computation import Analysis
from metapva_gui.pages import methods, when
from metapva_gui.pages.estimate import one_series, several, status
from metapva_gui.pages.estimate.plots.trend import TrendPlot
from metapva_gui.pages.method_options import (
    add_level_option,
    add_method_option,
    add_running_sum_options,
)
from metapva_gui.pages.page import Figure, InReport, Page, Tab, TableOf
from metapva_gui.pages.series_options import (
    add_generation_time_option,
    add_hatchery_option,
    add_series_options,
)
from metapva_gui.widgets.form import OptionForm

TREND = Analysis(analyse_trend_in_detail)


def add_options(form: OptionForm) -> None:
    form.heading("Based on")
    add_series_options(form)
    add_hatchery_option(form)
    add_generation_time_option(form)
    form.heading("How to estimate")
    add_method_option(form)
    add_level_option(form)
    with form.when(lambda p: "sum_length" in p.estimate.estimator.own_settings), form.folded():
        add_running_sum_options(form)


PAGE = Page(
    key="estimate",
    title="Estimate",
    analysis=TREND,
    options=add_options,
    tabs=(
        Tab(
            "estimate/trend",
            "Trend",
            TREND,
            ((Figure(TrendPlot),), (TableOf(Trend.changes_table), TableOf(Trend.table))),
            report=(
                InReport(
                    "The long-term trend", when.has_counts, when.always, methods=methods.TREND
                ),
            ),
        ),
        status.TAB,
        one_series.SIDE_BY_SIDE,
        one_series.PERIODS,
        one_series.DIAGNOSTICS,
        one_series.STATUS_REVIEW,
        *several.TABS,
    ),
    needs="This page estimates the long-term trend. It needs at least three years of counts.",
)
