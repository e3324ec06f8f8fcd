"""What an assessment gives only when asked: a forecast of counts, and the effects of drivers."""

from dataclasses import dataclass
from pathlib import Path

from metapva_engine.analyses.risk.driver_effects import driver_effect
from metapva_engine.analyses.risk.driver_files import Added, with_driver_file
from metapva_engine.analyses.risk.outlooks import (
    RECORD_LIMITS,
    CountForecast,
    forecast_counts,
    require_ahead,
)
from metapva_engine.arrays import Interval
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.project import Project
from metapva_engine.risk.forecast import TESTED_YEARS


@dataclass(frozen=True)
class DriverAnswer:
    """`effect` is on μ, for one unit of the driver. Its `interval` allows for all the tries."""

    name: str
    lag: int
    effect: float
    interval: Interval
    clear: bool


@dataclass(frozen=True)
class Extras:
    """`drivers` is None if there are none. What cannot be given is left out, with a notice."""

    forecast: CountForecast | None
    drivers: tuple[DriverAnswer, ...] | None
    notices: tuple[Notice, ...]


def with_requests(
    project: Project, ahead: int | None, driver: str | Path | None, lag: int | None
) -> Added:
    """Refuses a bad request once, before it would fail for every unit."""
    require_ahead(ahead)
    if driver is None and lag is not None:
        raise InputError("A lag needs a driver. Give the file that holds it.")
    added = Added(project, ()) if driver is None else with_driver_file(project, driver, lag)
    is_untested = max(ahead or 0, project.risk.horizon) > TESTED_YEARS
    return Added(added.project, (*added.notices, *[Notice(RECORD_LIMITS, "note")] * is_untested))


def extras_of(project: Project, ahead: int | None) -> Extras:
    forecast, answers, notices = None, [], []
    try:
        forecast = forecast_counts(project, ahead) if ahead else None
    except InputError as error:
        notices.append(error.as_notice("warning"))
    for driver in project.drivers.series:
        try:
            found = driver_effect(project, driver)
        except InputError as error:
            notices.append(error.as_notice("warning"))
            continue
        effect = found.effect.value
        answers.append(DriverAnswer(driver.name, found.lag, effect, found.interval, found.is_clear))
        notices += found.notices
    return Extras(forecast, tuple(answers) if project.drivers.series else None, tuple(notices))
