"""The Status table tab."""

from dataclasses import replace

from metapva_engine.analyses.maps.status_map import StatusMap, map_status, status_map_inputs
from metapva_engine.analyses.status.subjects import rows_in_use
from metapva_engine.analyses.status.table import status_method
from metapva_engine.data.choice import groups_of, unit_counts, units_of
from metapva_engine.estimation.trend_options import StatusRows
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_gui.computation import Analysis
from metapva_gui.pages import methods, when
from metapva_gui.pages.estimate.status_map import MAP_IN_REPORT, StatusCard
from metapva_gui.pages.page import InReport, Tab
from metapva_gui.widgets.form import OptionForm


def _add_options(form: OptionForm) -> None:
    form.heading("Status table")
    form.choice(
        "A row for",
        "Each row is assessed by itself. Groups and sites are those of the unit that is open.",
        _kinds_of_row,
        get=_rows,
        put=lambda p, rows: replace(p.trends, status_rows=rows),
    )


def _kinds_of_row(project: Project) -> dict[StatusRows, str]:
    kinds: dict[StatusRows, str] = {}
    if table := project.counts:
        kinds |= {"units": "Each unit"} if len(units_of(table)) > 1 else {}
        groups = groups_of(unit_counts(table, project.series.unit_name))
        kinds |= {"groups": "Each group"} if len(groups) > 1 else {}
    return kinds | {"sites": "Each site"}


def _rows(project: Project) -> StatusRows:
    try:
        return rows_in_use(project)
    except InputError:
        return "sites"


TAB = Tab(
    "estimate/status",
    "Status table",
    Analysis[StatusMap](map_status, status_map_inputs),
    ((StatusCard,),),
    _add_options,
    report=(
        InReport(
            "Status table",
            when.has_status,
            when.has_few_rows,
            methods=(*methods.TREND, status_method),
        ),
        MAP_IN_REPORT,
    ),
)
