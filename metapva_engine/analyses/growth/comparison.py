"""Growth rates side by side: the shape that methods, hatchery assumptions and sites all share."""

from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.trend import limit_titles
from metapva_engine.arrays import Interval
from metapva_engine.estimation.estimate import GrowthEstimate
from metapva_engine.estimation.other_trends import Slope
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.risk.bands import Uncertain


@dataclass(frozen=True)
class RateRow:
    """`rate` is λ. Where there is none, `remark` says why."""

    name: str
    remark: str
    rate: Uncertain | None = None
    sigma2: Uncertain | None = None

    @classmethod
    def of_estimate(cls, name: str, remark: str, found: GrowthEstimate, level: float) -> "RateRow":
        rate = Uncertain(found.growth_rate, found.growth_rate_interval(level))
        return cls(name, remark, rate, Uncertain(found.sigma2, found.sigma2_interval(level)))

    @classmethod
    def of_slope(cls, name: str, remark: str, found: Slope, level: float) -> "RateRow":
        limits = found.interval(level)
        limits = limits and Interval(*np.exp(np.minimum(limits, 700)).tolist())
        return cls(name, remark, Uncertain(float(np.exp(found.mu)), limits))


@dataclass(frozen=True)
class Comparison:
    """`reference` is a named λ that the rows are to be read against."""

    title: str
    summary: Summary
    table: Table
    rows: tuple[RateRow, ...]
    level: float
    reference: tuple[str, float] | None = None


def rate_table(
    title: str, headings: tuple[str, str], rows: tuple[RateRow, ...], level: float, note: str = ""
) -> Table:
    """`headings` are those of the names and the remarks."""
    columns = (
        Column(headings[0]),
        *(Column(each, phrases.rate) for each in ("λ", *limit_titles(level))),
        *(Column(each, phrases.parameter) for each in ("σ²", *limit_titles(level))),
        Column(headings[1]),
    )
    return Table(title, columns, tuple(map(_cells, rows)), note)


def rate_range(rows: tuple[RateRow, ...]) -> str:
    """Such as "0.941 to 0.962", or one value if all round alike."""
    rates = [row.rate.value for row in rows if row.rate]
    return " to ".join(dict.fromkeys(map(phrases.rate, (min(rates), max(rates)))))


def _cells(row: RateRow) -> tuple[Cell, ...]:
    cells: list[Cell] = []
    for each in (row.rate, row.sigma2):
        cells += (each.value, *(each.limits or (None, None))) if each else (None,) * 3
    return (row.name, *cells, row.remark)
