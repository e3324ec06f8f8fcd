"""What drives the population, and what would the risk be if the driver stayed good or bad?"""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import special

from metapva_engine import phrases
from metapva_engine.analyses.growth.trend import interval_title
from metapva_engine.analyses.risk import driver_text
from metapva_engine.analyses.risk.basis import estimate_inputs, project_exposure
from metapva_engine.analyses.risk.driver_effects import (
    Counted,
    DriverEffect,
    counted_changes,
    driver_effect,
)
from metapva_engine.analyses.risk.outlooks import outlook_notices
from metapva_engine.arrays import Floats
from metapva_engine.estimation.driver_search import ForecastGain, forecast_gain
from metapva_engine.findings import WORDS_LEVEL, Cell, Column, Summary, Table
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Uncertain, span_text
from metapva_engine.risk.exposure import Exposure, timed_event
from metapva_engine.risk.outlooks.outlook import Outlook


@dataclass(frozen=True)
class DriverFit:
    """`values` and `growth` are yearly means over each change between counts, in `fitted` too.

    `by_lag` has the effects of the driver that is shown, with limits that allow for the search.
    `stays` has the driver's mean in its best third of years, in all, and in its worst third.
    """

    shown: DriverEffect
    values: Floats
    growth: Floats
    fitted: Floats
    by_lag: dict[int, Uncertain]
    stays: dict[str, float]
    gain: ForecastGain | None
    level: float
    summary: Summary


@dataclass(frozen=True)
class DriverAnalysis:
    fit: DriverFit
    risks: dict[str, Uncertain]
    table: Table
    summary: Summary


def require_drivers(project: Project) -> None:
    if not project.drivers.series:
        raise InputError(
            "Add a driver on the left: a yearly or monthly series such as flow, snow or the PDO, "
            "from a file or from a column of the counts' own file."
        )


def analyse_drivers(project: Project) -> DriverAnalysis:
    require_drivers(project)
    # Tried here first, so that a refusal's remedy is made for the project as it stands.
    counted_changes(project)
    # The verdict is a test of the intervals, so they keep the level that such words go by.
    project = project.updated(replace(project.estimate, level=WORDS_LEVEL))
    fit = _fit(replace(estimate_inputs(project), drivers=project.drivers))
    try:
        exposure = project_exposure(project)
    except InputError as error:
        return DriverAnalysis(fit, {}, Table("There is no risk", (), (), str(error)), fit.summary)
    usual, seed = fit.stays[driver_text.AS_IT_WAS], project.randomness.seed
    risks = {
        name: _risk_if(exposure, fit.shown, value - usual, seed)
        for name, value in fit.stays.items()
    }
    summary = replace(fit.summary, notices=(*fit.summary.notices, *outlook_notices(project.risk)))
    return DriverAnalysis(fit, risks, _table(exposure, fit, risks), summary)


@lru_cache(maxsize=2)
def _fit(project: Project) -> DriverFit:
    counted, driver, level = (
        counted_changes(project),
        project.drivers.current,
        project.estimate.level,
    )
    shown, changes = driver_effect(project, driver), counted.changes
    gain = forecast_gain(changes, [counted.totals(driver, lag) for lag in shown.by_lag], level)
    values, effect = counted.totals(driver, shown.lag) / changes.waits, shown.effect
    by_lag = _by_lag(project, shown)
    limits = by_lag[shown.lag].limits
    is_fragile = shown.is_clear and limits is not None and limits.low < 0 < limits.high
    summary = driver_text.summary(project, shown, gain, is_fragile=is_fragile)
    return DriverFit(
        shown,
        values,
        changes.values / changes.waits,
        effect.mu + effect.value * values,
        by_lag,
        _stays(counted, shown),
        gain,
        level,
        replace(summary, notices=(*summary.notices, *_others(project))),
    )


def _by_lag(project: Project, shown: DriverEffect) -> dict[int, Uncertain]:
    """A lag that the user chose is set among those that a search would have tried."""
    searched = shown
    if shown.driver.lag is not None:
        free = replace(shown.driver, lag=None)
        # If only the chosen lag can be fitted, there was nothing to pick it from.
        with suppress(InputError):
            searched = driver_effect(project.updated(project.drivers.with_current(free)), free)
    effects = sorted((searched.by_lag | shown.by_lag).items())
    return {lag: Uncertain(each.value, each.interval(searched.level)) for lag, each in effects}


def _others(project: Project) -> list[Notice]:
    lines = []
    for driver in project.drivers.series:
        if driver is not project.drivers.current:
            try:
                lines.append(driver_text.brief(driver_effect(project, driver)))
            except InputError as error:
                lines.append(str(error))
    text = f"{phrases.counted(len(lines), 'other driver is', 'other drivers are')} fitted apart."
    return [Notice(text, "note", tuple(lines))] if lines else []


def _stays(counted: Counted, shown: DriverEffect) -> dict[str, float]:
    years = counted.series.trimmed().years[1:]
    values = shown.driver.in_years(years - shown.lag)
    ordered = np.sort(values[np.isfinite(values)])[:: 1 if shown.effect.value < 0 else -1]
    third = max(len(ordered) // 3, 1)
    means = (float(each.mean()) for each in (ordered[:third], ordered, ordered[-third:]))
    return dict(zip(driver_text.STAYS, means, strict=True))


def _risk_if(exposure: Exposure, shown: DriverEffect, change: float, seed: int) -> Uncertain:
    """With the driver's mean changed for good, and the doubt about its effect added."""
    effect, count = shown.effect, len(exposure.draws.mu)
    shares = np.random.default_rng(seed).permutation((np.arange(count) + 0.5) / count)
    # Stretched so that the draws have the interval that allows for the search.
    widening = np.ptp(shown.interval) / np.ptp(effect.interval(exposure.level))
    drawn = effect.value + widening * effect.standard_error * special.stdtrit(effect.df, shares)

    def within(outlook: Outlook, distance: Floats) -> Floats:
        shift = change * (drawn if outlook.mu.ndim else effect.value)
        return exposure.within(outlook.shifted(shift), distance)

    return exposure.quoted(within)


def _table(exposure: Exposure, fit: DriverFit, risks: dict[str, Uncertain]) -> Table:
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (name, fit.stays[name], risk.value, span_text(risk.limits, phrases.probability))
        for name, risk in risks.items()
    )
    columns = (
        Column("If it stays"),
        Column("Its mean"),
        Column("Risk", phrases.probability),
        Column(interval_title(exposure.level)),
    )
    note = (
        "Good and bad are the means of its best and worst thirds of years."
        + " With no clear effect, either may be the better." * (not fit.shown.is_clear)
    )
    title = f"Risk of {timed_event(exposure.options)}, {exposure.outlook.condition}"
    return Table(title, columns, rows, note)
