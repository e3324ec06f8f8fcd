"""Adding drivers to a project, from a file or from the columns beside its counts."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from metapva_engine import phrases
from metapva_engine.data.counts import CountTable
from metapva_engine.data.drivers import Driver
from metapva_engine.importing.drivers import (
    ReadDrivers,
    column_driver,
    number_columns,
    read_drivers,
)
from metapva_engine.importing.frame import Frame
from metapva_engine.importing.options import Source
from metapva_engine.importing.reader import attempt_import
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.project import Project


@dataclass(frozen=True)
class Added:
    project: Project
    notices: tuple[Notice, ...]


def with_driver_file(project: Project, path: str | Path, lag: int | None = None) -> Added:
    """With every driver in the file. A column that only repeats the counts is passed over."""
    found = read_drivers(path)
    drivers = tuple(
        replace(each, lag=lag) for each in found.drivers if not _is_counts(each, project.counts)
    )
    if not drivers:
        raise InputError(f"“{Path(path).name}” holds only the counts. Choose a file of drivers.")
    return with_drivers(project, ReadDrivers(drivers, found.notices))


def with_drivers(project: Project, found: ReadDrivers) -> Added:
    names = phrases.listing([each.describe() for each in found.drivers])
    project = project.updated(project.drivers.added(found.drivers))
    return Added(project, (Notice(f"Added {names}.", "note"), *found.notices))


def own_columns(project: Project) -> tuple[str, ...]:
    """The headers of the columns in the counts' file that could be drivers."""
    try:
        frame, _, columns = _own_table(project.source)
    except InputError:
        # The list is only an offer, and `with_own_column` says what is wrong.
        return ()
    return tuple(frame.reference(each) for each in columns)


def with_own_column(project: Project, header: str) -> Added:
    """A column that was read as a site is also left out of the total."""
    frame, year, _ = _own_table(project.source)
    notices: list[Notice] = []
    driver = column_driver(frame, year, frame.find(header), notices)
    if driver.name in project.require_counts().sites and driver.name not in project.series.excluded:
        excluded = (*project.series.excluded, driver.name)
        project = project.updated(replace(project.series, excluded=excluded))
        notices.append(Notice(f"“{driver.name}” was read as a site, and is now out of the total."))
    return with_drivers(project, ReadDrivers((driver,), tuple(notices)))


def _own_table(source: Source) -> tuple[Frame, int, list[int]]:
    attempt = attempt_import(source)
    attempt.require()
    frame, layout = attempt.used, attempt.layout
    if frame is None or layout is None or layout.year is None:
        raise InputError("The counts' file has no column of years. Add the driver from a file.")
    is_wide = not layout.site and len(layout.counts) > 1
    taken = (*layout.site, *(() if is_wide else layout.counts))
    return frame, layout.year, number_columns(frame, layout.year, taken)


def _is_counts(driver: Driver, counts: CountTable | None) -> bool:
    if counts is None:
        return False
    values = driver.in_years(counts.years)
    same = np.isclose(counts.counts, values, equal_nan=True).all(axis=1)
    return bool(same.any() and np.isfinite(values).any())
