"""The Drivers tab."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Any

from metapva_engine.analyses.risk.driver_files import (
    Added,
    own_columns,
    with_driver_file,
    with_own_column,
)
from metapva_engine.analyses.risk.driver_text import drivers_method
from metapva_engine.analyses.risk.drivers import analyse_drivers, require_drivers
from metapva_engine.data.drivers import LONGEST_LAG, MONTHS, Drivers
from metapva_engine.project.project import Project
from metapva_gui.computation import Analysis
from metapva_gui.importing.choices import TABLE_FILES
from metapva_gui.jobs import Job
from metapva_gui.pages import methods, when
from metapva_gui.pages.page import ITS_TABLE, Figure, InReport, Tab
from metapva_gui.pages.risk.plots.drivers import DriverGrowthPlot, DriverLagPlot
from metapva_gui.pages.whole_numbers import whole
from metapva_gui.widgets.controls import combo_box
from metapva_gui.widgets.form import OptionForm
from metapva_gui.widgets.one_notice import as_one
from metapva_gui.workspace import Workspace

COLUMNS = Analysis(own_columns, attrgetter("source"))
MONTH_NAMES = dict(enumerate(MONTHS, 1))


def _has_drivers(project: Project) -> bool:
    return bool(project.drivers.series)


def _add_options(form: OptionForm) -> None:
    form.heading("Drivers")
    form.button(
        "Add from a file…",
        "A table with a row for each year or month, or with the twelve months across, as NOAA "
        "publishes the PDO. Each column of numbers becomes a driver.",
        partial(_add_file, form.workspace),
    )
    _add_column_choice(form)
    with form.when(_has_drivers):
        form.choice(
            "Driver",
            "The one to show. Each is fitted by itself, and every one tried widens the intervals.",
            lambda p: dict(enumerate(each.name for each in p.drivers.series)),
            get=lambda p: p.drivers.shown,
            put=lambda p, shown: replace(p.drivers, shown=shown),
        )
        with form.when(lambda p: p.drivers.current.is_monthly):
            _add_month_options(form)
        form.optional_number(
            "Lag",
            "Years from the driver to the growth that it affects. Choose it from the biology: "
            "left blank, several are tried, and the interval widens to allow for that.",
            get=lambda p: p.drivers.current.lag,
            put=lambda p, lag: _changed(p, lag=whole(lag)),
        ).setPlaceholderText("try several")
        remove = form.button(
            "Remove this driver",
            "Take it out of the project.",
            lambda: form.commit(remove, lambda p: p.drivers.with_current()),
        )
        with form.folded("More about drivers"):
            _add_further_options(form)


def _add_column_choice(form: OptionForm) -> None:
    box, workspace = combo_box(), form.workspace

    def offer(headers: tuple[str, ...] | None) -> None:
        if [box.itemText(row) for row in range(box.count())] != list(headers or ()):
            box.clear()
            box.addItems(headers or ())
        box.setPlaceholderText("of the counts' file" if headers else "none in the counts' file")
        box.setCurrentIndex(-1)
        box.setEnabled(bool(headers))

    box.textActivated.connect(lambda text: _add(workspace, partial(with_own_column, header=text)))
    form.add(box, "Add column", "A column of the file that the counts came from, such as flow.")
    form.on_result(COLUMNS, offer)


def _add_month_options(form: OptionForm) -> None:
    tip = "The months to average. Those that run over the new year count for the year they end in."
    form.choice(
        "From month",
        tip,
        MONTH_NAMES,
        get=lambda p: p.drivers.current.months[0],
        put=lambda p, month: _changed(p, months=(month, p.drivers.current.months[1])),
    )
    form.choice(
        "To month",
        tip,
        MONTH_NAMES,
        get=lambda p: p.drivers.current.months[1],
        put=lambda p, month: _changed(p, months=(p.drivers.current.months[0], month)),
    )


def _add_further_options(form: OptionForm) -> None:
    form.integer(
        "Longest lag",
        "Lags from 0 to this are tried. The more, the stronger an effect must be to be clear.",
        (0, LONGEST_LAG),
        get=lambda p: p.drivers.longest_lag,
        put=lambda p, lag: replace(p.drivers, longest_lag=lag),
        suffix=" years",
    )
    with form.when(when.has_sites):
        form.check(
            "Fit the sites, not their total",
            "One effect for all the sites, taken as independent. That narrows the interval, and "
            "wrongly so if they share good and bad years for other reasons.",
            get=lambda p: p.drivers.by_site,
            put=lambda p, by_site: replace(p.drivers, by_site=by_site),
        )


def _changed(project: Project, **changes: Any) -> Drivers:
    return project.drivers.with_current(replace(project.drivers.current, **changes))


def _add_file(workspace: Workspace) -> None:
    if path := workspace.ask_file_to_open("Add drivers", TABLE_FILES):
        _add(workspace, partial(with_driver_file, path=path))


def _add(workspace: Workspace, read: Callable[[Project], Added]) -> None:
    document = workspace.document
    opening, before = document.opening, document.project

    def adopt(added: Added) -> None:
        if document.opening == opening:
            document.edit("adding of drivers", document.project.carried_over(added.project, before))
            workspace.announced.emit(as_one(added.notices))

    work = partial(read, before)
    job = Job(
        label="Reading drivers", work=work, on_result=adopt, on_error=workspace.report_failure
    )
    workspace.runner.submit(_add, job)


TAB = Tab(
    "risk/drivers",
    "Drivers",
    Analysis(analyse_drivers),
    ((Figure(DriverGrowthPlot),), (Figure(DriverLagPlot),), (ITS_TABLE,)),
    _add_options,
    widths=(3, 3, 4),
    require=require_drivers,
    question="Does flow, snow or the ocean drive it?",
    report=(
        InReport("Drivers", _has_drivers, when.always, methods=(*methods.RISK, drivers_method)),
    ),
)
