"""How often a driver is called clear: on real series, with none at work and with one added."""

from dataclasses import replace

import numpy as np

from metapva_engine import CountTable, Project
from metapva_engine.analyses.risk.driver_effects import driver_effect
from metapva_engine.data.drivers import Driver, Drivers
from metapva_engine.findings import Column, Table
from metapva_engine.importing.drivers import read_drivers
from metapva_engine.notices import InputError
from tests.forecasts.cases import real_series, scored_cases
from tests.reference import shared_file

YEARS, TRUE_LAG, REPEATS = 25, 2, 2


def measure():
    (pdo,) = read_drivers(shared_file("drivers/ersst.v5.pdo.dat")).drivers
    # Run backwards from a random year, it keeps its runs and can drive nothing.
    backwards, rng, found = pdo.in_years(np.arange(2025, 1853, -1)), np.random.default_rng(1), []
    for case in scored_cases(real_series(), YEARS) * REPEATS:
        values = np.roll(backwards, -rng.integers(len(backwards) - YEARS - 10))
        driver = Driver(name="False", first_year=1990, values=values[:, None])
        pushes = driver.in_years(2000 + np.arange(YEARS) - TRUE_LAG)
        effect = np.nanstd(np.diff(np.log(case.counts))) / pushes.std()
        try:
            found.append(
                [
                    _is_clear(
                        case.counts * np.exp(size * pushes.cumsum()), replace(driver, lag=lag)
                    )
                    for size in (0, effect)
                    for lag in (TRUE_LAG, None)
                ]
            )
        except InputError:
            continue
    shares = np.mean(found, axis=0).reshape(2, 2).tolist()
    rows = zip(("No effect", "As much variation again"), *zip(*shares, strict=True), strict=True)
    columns = (Column("Driver"), *(Column(t, "{:.1%}".format) for t in ("One lag", "Lags 0 to 5")))
    return Table(f"Called clear, in {len(found)} trials of {YEARS} years", columns, tuple(rows))


def _is_clear(counts, driver):
    table = CountTable(sites=("Site",), first_year=2000, counts=counts[None])
    return driver_effect(Project(counts=table, drivers=Drivers(series=(driver,))), driver).is_clear
