"""The effect of each of a project's drivers on growth."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.site_trends import site_series
from metapva_engine.analyses.risk.basis import estimate_inputs, standard_trend
from metapva_engine.arrays import Floats, Integers, Interval
from metapva_engine.data.drivers import Driver
from metapva_engine.data.series import Series, known_log_variances
from metapva_engine.data.zeros import logs
from metapva_engine.estimation.driver_search import (
    FEWEST_CHANGES,
    effects_by_lag,
    level_by_imitation,
    level_for,
    pick,
)
from metapva_engine.estimation.drivers import Changes, Effect
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import Project


@dataclass(frozen=True)
class DriverEffect:
    """`by_lag` has each lag that was tried, and `lag` is the one that is reported.

    `level` is that of each interval taken alone: the project's, raised for the number of `tries`.
    """

    driver: Driver
    lag: int
    by_lag: dict[int, Effect]
    tries: int
    level: float
    notices: tuple[Notice, ...]

    @property
    def effect(self) -> Effect:
        return self.by_lag[self.lag]

    @property
    def interval(self) -> Interval:
        return self.effect.interval(self.level)

    @property
    def is_clear(self) -> bool:
        return self.effect.p_value < 1 - self.level


@dataclass(frozen=True)
class Counted:
    """The changes that drivers are to explain, whose columns are these `years`."""

    series: Series
    years: Integers
    changes: Changes

    def totals(self, driver: Driver, lag: int) -> Floats:
        return self.changes.totals(driver.in_years(self.years - lag))


def driver_effect(project: Project, driver: Driver) -> DriverEffect:
    counted, lags = counted_changes(project), lags_of(project, driver)
    by_lag = effects_by_lag(counted.changes, {lag: counted.totals(driver, lag) for lag in lags})
    if not by_lag:
        raise InputError(
            f"{driver.describe()} cannot be fitted to {counted.series.describe()}. That takes "
            f"{FEWEST_CHANGES} changes between counts in years for which it has all the chosen "
            "months, and both it and growth must vary."
        )
    tries = sum(len(lags_of(project, each)) for each in project.drivers.series)
    level = _level(project, driver, by_lag, tries)
    lag = list(by_lag)[pick([each.p_value for each in by_lag.values()], level)]
    return DriverEffect(driver, lag, by_lag, tries, level, _lacking(counted, driver, lag))


def _level(project: Project, driver: Driver, by_lag: dict[int, Effect], tries: int) -> float:
    """One try has the model's own interval. Several have the wider of two allowances."""
    level, counted = project.estimate.level, counted_changes(project)
    if tries == 1:
        return level
    values = driver.in_years(np.arange(counted.years[0] - max(by_lag), counted.years[-1] + 1))
    own_share, seed = level_for(level, len(project.drivers.series)), project.randomness.seed
    imitated = level_by_imitation(counted.changes, values, by_lag, own_share, seed)
    return max(level_for(level, tries), imitated)


def lags_of(project: Project, driver: Driver) -> range:
    if driver.lag is None:
        return range(project.drivers.longest_lag + 1)
    return range(driver.lag, driver.lag + 1)


def counted_changes(project: Project) -> Counted:
    if project.typed.in_use:
        remedy = Remedy("Use the counts", replace(project.typed, in_use=False))
        raise InputError("A driver is fitted to counts, not to a typed-in estimate.", remedy)
    return _counted(estimate_inputs(project), project.drivers.by_site)


@lru_cache(maxsize=2)
def _counted(project: Project, by_site: bool) -> Counted:
    series = standard_trend(project).series
    assert series is not None
    rows = [series]
    if by_site and project.series.site is None:
        rows = [
            each for _, each, _ in site_series(project.require_counts(), project.series) if each
        ]
    years = np.arange(min(row.first_year for row in rows), max(row.last_year for row in rows) + 1)
    values, known = np.full((2, len(rows), len(years)), np.nan)
    for index, row in enumerate(rows):
        values[index, row.years - years[0]] = logs(row.counts, row.options.zero_value)
        known[index, row.years - years[0]] = np.nan_to_num(known_log_variances(row))
    return Counted(series, years, Changes.of(values, known))


def _lacking(counted: Counted, driver: Driver, lag: int) -> tuple[Notice, ...]:
    changes = counted.changes
    needed = counted.years[changes.start.min() + 1 : changes.end.max() + 1] - lag
    if not (years := needed[np.isnan(driver.in_years(needed))]).size:
        return ()
    lost = phrases.counted(int(np.isnan(counted.totals(driver, lag)).sum()), "change")
    text = (
        f"“{driver.label}” lacks {phrases.year_list(years)}. Nothing was filled in, so its fit "
        f"leaves out {lost} in the counts."
    )
    return (Notice(text, details=tuple(map(str, years)) * (len(years) > 6)),)
