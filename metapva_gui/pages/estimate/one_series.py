"""The tabs that look further into the one series."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Any, cast, get_args

from PySide6.QtWidgets import QHBoxLayout, QRadioButton, QVBoxLayout

from metapva_engine.analyses.growth import methods_text as counted
from metapva_engine.analyses.growth.comparison import Comparison
from metapva_engine.analyses.growth.diagnosis import Diagnosis, analyse_diagnostics
from metapva_engine.analyses.growth.periods import Periods, analyse_periods
from metapva_engine.analyses.growth.side_by_side import analyse_comparison
from metapva_engine.analyses.growth.status_review import StatusReview, analyse_status
from metapva_engine.data.corrections import has_wild_fractions
from metapva_engine.estimation.trend_options import Anchor, Compared, DiagnosticView
from metapva_engine.project.project import Project
from metapva_gui.computation import Analysis
from metapva_gui.pages import methods, when
from metapva_gui.pages.estimate.plots.diagnostics import DiagnosticPlot
from metapva_gui.pages.estimate.plots.rates import (
    ComparisonPlot,
    GrowingWindowPlot,
    MovingWindowPlot,
)
from metapva_gui.pages.estimate.plots.trend import ChangePlot
from metapva_gui.pages.page import ITS_TABLE, Figure, InReport, Tab, TableOf
from metapva_gui.pages.whole_numbers import whole
from metapva_gui.widgets.basics import filled
from metapva_gui.widgets.figure import FigureCard
from metapva_gui.widgets.form import OptionForm
from metapva_gui.widgets.table import TableCard
from metapva_gui.workspace import Workspace

ANCHORS: dict[Anchor, str] = {
    "first-year": "From the first year",
    "last-year": "Back from the last",
}
VIEWS: dict[DiagnosticView, str] = {
    "residuals": "Residuals and outliers",
    "normality": "Normal quantile plot",
    "autocorrelation": "Runs of years",
    "abundance": "Growth and abundance",
    "variance": "Variance and time",
}

REVIEW_TABLES = {"Five-year means": "means", "Latest change": "changes", "15-year trends": "trends"}

PLOT_FRAME, ROW_HEIGHT, MOST_NAMED_ROWS = 110, 14, 60

PERIOD_RESULTS = Analysis(analyse_periods)


class _TallCard(FigureCard[Comparison]):
    """Grows with its rows, so that every site keeps its name."""

    def show_result(self, result: Comparison) -> None:
        rows = min(len(result.rows), MOST_NAMED_ROWS)
        self.setMinimumHeight(max(PLOT_FRAME + ROW_HEIGHT * rows, self.plot.minimumHeight()))
        super().show_result(result)


class _TallFigure(Figure):
    def __call__(self, workspace: Workspace) -> _TallCard:
        return _TallCard(workspace, self.plot)


class _ReviewCard(TableCard[StatusReview]):
    """One table at a time, since each is as long as the list of sites. A report has them all."""

    printed = tuple(TableOf[StatusReview](attrgetter(name)) for name in REVIEW_TABLES.values())

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, self.printed[0].table)
        switches = [QRadioButton(name) for name in REVIEW_TABLES]
        switches[0].setChecked(True)
        for switch, card in zip(switches, self.printed, strict=True):
            switch.toggled.connect(partial(self._switch, card))
        row = filled(QHBoxLayout(), *switches)
        row.addStretch()
        cast(QVBoxLayout, self.layout()).insertLayout(0, row)

    def _switch(self, card: TableOf[StatusReview], is_on: bool) -> None:
        if is_on and self._result is not None:
            self._table_of = card.table
            self.show_result(self._result)


def _comparisons(project: Project) -> dict[Compared, str]:
    offered: dict[Compared, str] = {"methods": "Every method", "sites": "Every site"}
    if project.trends.compare == "hatchery" or (
        project.counts and has_wild_fractions(project.counts)
    ):
        offered["hatchery"] = "The hatchery range"
    return offered


def _add_comparison_options(form: OptionForm) -> None:
    form.heading("Side by side")
    form.choice(
        "Show",
        "Which growth rates to set side by side. This does not change the estimate in use.",
        _comparisons,
        get=lambda p: p.trends.compare,
        put=lambda p, compared: replace(p.trends, compare=compared),
    )


def _add_period_options(form: OptionForm) -> None:
    form.heading("Periods")
    window = form.optional_number(
        "Window",
        "Years in the moving window; blank is three generations. Shorter windows follow change "
        "sooner, and are far less sure.",
        get=lambda p: p.trends.window,
        put=lambda p, years: replace(p.trends, window=whole(years)),
    )
    form.choice(
        "Growing",
        "See how the estimate settled as years were added, or how much it owes to the first year.",
        ANCHORS,
        get=lambda p: p.trends.anchor,
        put=lambda p, anchor: replace(p.trends, anchor=anchor),
    )
    year = form.optional_number(
        "Change in",
        "The first year of the later period, such as when a dam closed. Blank is the middle year.",
        get=lambda p: p.trends.change_year,
        put=lambda p, value: replace(p.trends, change_year=whole(value)),
    )

    def show_defaults(periods: Periods | None) -> None:
        window.setPlaceholderText(f"{periods.window} years" if periods else "")
        year.setPlaceholderText(f"{periods.change_year} (the middle)" if periods else "")

    form.on_result(PERIOD_RESULTS, show_defaults)


def _add_diagnostic_options(form: OptionForm) -> None:
    form.heading("Diagnostics")
    form.choice(
        "Show",
        "Which plot to show beside the verdicts. A click on a row of the table does the same.",
        VIEWS,
        get=lambda p: p.trends.diagnostic,
        put=lambda p, view: replace(p.trends, diagnostic=view),
    )


def _show_check(project: Project, diagnosis: Diagnosis, row: int) -> object:
    return replace(project.trends, diagnostic=diagnosis.checks[row].view)


def _showing(**choice: Any) -> Callable[[Project], Project]:
    return lambda project: project.updated(replace(project.trends, **choice))


SIDE_BY_SIDE = Tab(
    "estimate/side-by-side",
    "Side by side",
    Analysis(analyse_comparison),
    ((_TallFigure(ComparisonPlot), ITS_TABLE),),
    _add_comparison_options,
    question="Do other methods, and the sites, agree?",
    report=(
        InReport(
            "Growth by other methods",
            when.has_counts,
            when.always,
            part="methods",
            methods=(*methods.TREND, counted.other_methods),
            views=(_showing(compare="methods"),),
        ),
        InReport(
            "Growth at each site",
            when.has_sites,
            when.some_sites,
            part="sites",
            methods=(*methods.TREND, counted.each_site),
            views=(_showing(compare="sites"),),
        ),
    ),
)
PERIODS = Tab(
    "estimate/periods",
    "Periods",
    PERIOD_RESULTS,
    (
        (Figure(MovingWindowPlot), Figure(GrowingWindowPlot)),
        (Figure(ChangePlot), ITS_TABLE),
    ),
    _add_period_options,
    question="Has the trend changed?",
    report=(
        InReport(
            "Has the trend changed?", when.has_counts, methods=(*methods.TREND, counted.periods)
        ),
    ),
)
STATUS_REVIEW = Tab(
    "estimate/status-review",
    "Status review",
    Analysis(analyse_status, lambda p: (p.counts, p.series, p.estimate.level)),
    ((_ReviewCard,),),
    question="What goes in a salmon status review?",
    report=(InReport("Status review", when.has_counts, methods=(counted.status_review,)),),
)
DIAGNOSTICS = Tab(
    "estimate/diagnostics",
    "Does it fit?",
    Analysis(analyse_diagnostics),
    ((TableOf(attrgetter("table"), _show_check),), (Figure(DiagnosticPlot),)),
    _add_diagnostic_options,
    report=(
        InReport(
            "Does the model fit?",
            when.has_counts,
            when.always,
            methods=(*methods.TREND, counted.diagnostics),
            views=tuple(_showing(diagnostic=view) for view in get_args(DiagnosticView)),
        ),
    ),
)
