"""The Red List tab."""

from dataclasses import replace
from typing import Any

from metapva_engine.analyses.risk.red_list import analyse_red_list
from metapva_engine.analyses.risk.red_list_methods import red_list_method
from metapva_gui.computation import Analysis
from metapva_gui.pages import methods, when
from metapva_gui.pages.page import ITS_TABLE, Figure, InReport, Tab
from metapva_gui.pages.risk.options import add_size_options
from metapva_gui.pages.risk.plots.red_list import ReductionPlot
from metapva_gui.pages.series_options import add_generation_time_option
from metapva_gui.widgets.card import Card
from metapva_gui.widgets.form import OptionForm
from metapva_gui.workspace import Workspace

PICTURE_HEIGHT = 205


class _LowFigure(Figure):
    """It leaves room for every criterion of the table above."""

    def __call__(self, workspace: Workspace) -> Card[Any]:
        card = super().__call__(workspace)
        card.setMaximumHeight(PICTURE_HEIGHT)
        return card


def _add_options(form: OptionForm) -> None:
    form.heading("Red List")
    add_generation_time_option(form)
    add_size_options(form)
    form.check(
        "The causes have ceased",
        "Tick this if the causes of the decline are understood, reversible and have ceased. A past "
        "decline is then judged by A1, which asks for a larger one than A2 does.",
        get=lambda p: p.criteria.causes_ceased,
        put=lambda p, ticked: replace(p.criteria, causes_ceased=ticked),
    )


TAB = Tab(
    "risk/red-list",
    "Red List",
    Analysis(analyse_red_list),
    ((ITS_TABLE, _LowFigure(ReductionPlot)),),
    _add_options,
    report=(
        InReport(
            "Red List criteria",
            when.has_estimate,
            when.has_red_list,
            methods=(*methods.RISK, red_list_method),
        ),
    ),
)
