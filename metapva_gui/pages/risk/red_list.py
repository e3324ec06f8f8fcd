"""The Red List tab."""

from metapva_engine.analyses.risk.red_list import analyse_red_list
from metapva_engine.analyses.risk.red_list_methods import red_list_method
from metapva_gui.computation import Analysis
from metapva_gui.pages import methods, when
from metapva_gui.pages.page import ITS_TABLE, Figure, InReport, Tab
from metapva_gui.pages.risk.options import add_size_options
from metapva_gui.pages.risk.plots.risk_criteria import RedListPlot
from metapva_gui.pages.series_options import add_generation_time_option
from metapva_gui.widgets.form import OptionForm


def _add_options(form: OptionForm) -> None:
    form.heading("Red List")
    add_generation_time_option(form)
    add_size_options(form)


TAB = Tab(
    "risk/red-list",
    "Red List",
    Analysis(analyse_red_list),
    ((ITS_TABLE,), (Figure(RedListPlot),)),
    _add_options,
    widths=(5, 2),
    report=(
        InReport("Red List criteria", when.has_estimate, methods=(*methods.RISK, red_list_method)),
    ),
)
