"""The flags, keys and tables of `assess` for forecasts and drivers."""

from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from metapva_engine import phrases
from metapva_engine.analyses.status.unit import UnitAssessment
from metapva_engine.findings import Cell, Column, Table

# The places of the median and the 90% limits among a forecast's levels.
SHOWN = [9, 0, -1]


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--ahead", type=int, metavar="YEARS", help="forecast the counts for so many years")
    add("--driver", metavar="FILE", help="yearly or monthly series that may drive growth")
    add("--lag", type=int, metavar="N", help="years from driver to growth; default tries 0 to 5")


def values(unit: UnitAssessment) -> dict[str, object]:
    found: dict[str, object] = {}
    if forecast := unit.forecast:
        arrays = {"years": forecast.years, "levels": forecast.levels, **forecast.quantiles}
        found["forecast"] = {key: each.tolist() for key, each in arrays.items()}
    if unit.drivers is not None:
        found["drivers"] = [asdict(each) for each in unit.drivers]
    return found


def tables(units: Sequence[UnitAssessment]) -> Iterator[Table]:
    forecasts: list[tuple[Cell, ...]] = [
        (unit.name, int(unit.forecast.years[-1]), key, *quantiles[-1, SHOWN].tolist())
        for unit in units
        if unit.forecast
        for key, quantiles in unit.forecast.quantiles.items()
    ]
    if forecasts:
        others = map(Column, ("If the trend", "Median", "5%", "95%"))
        columns = (Column("Unit"), Column("Year", phrases.year), *others)
        yield Table("Forecast of the count", columns, tuple(forecasts))
    drivers: list[tuple[Cell, ...]] = [
        (unit.name, each.name, each.lag, each.effect, *each.interval, "Yes" if each.clear else "No")
        for unit in units
        for each in unit.drivers or ()
    ]
    if drivers:
        effects = (Column(title, phrases.parameter) for title in ("Adds to μ", "Lower", "Upper"))
        columns = (*map(Column, ("Unit", "Driver", "Lag")), *effects, Column("Clear?"))
        yield Table("Drivers", columns, tuple(drivers))
