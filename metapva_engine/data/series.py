"""One yearly series to analyse: a site's counts, or a total over sites."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import ArrayRecord, Floats, Integers
from metapva_engine.data.counts import LATEST_YEAR, CountTable
from metapva_engine.data.course import Course
from metapva_engine.data.layers import LARGEST_COUNT
from metapva_engine.findings import Column, Table
from metapva_engine.notices import InputError, Notice, require_range

if TYPE_CHECKING:
    import pandas as pd


TotalRule = Literal["all-sites", "complete-sites", "complete-years", "fill-gaps"]
TOTAL_RULES: dict[TotalRule, str] = {
    "all-sites": "Use every site and year",
    "complete-sites": "Leave out the site",
    "complete-years": "Leave out the year",
    "fill-gaps": "Fill it from a model",
}
Measure = Literal["population", "spawners", "index"]
MEASURES: dict[Measure, str] = {
    "population": "The population",
    "spawners": "One year's spawners",
    "index": "An index",
}
GENERATION_LIMITS = (0.1, 100.0)


@dataclass(frozen=True, kw_only=True)
class SeriesOptions:
    """Which counts make the series.

    `site` picks one site instead of the total. `years` of None are chosen from the data.
    `zero_value` stands in for a zero whose log is needed; None treats that zero as missing.
    `hatchery_effectiveness` of None takes all spawners, uncorrected. `measure` says what the
    counts stand for, which decides what an absolute threshold is compared with. `unit_name`
    picks one of several units; None is the first. With `indices`, the sites are measures of one
    population, each on its own scale. `own_generations` gives units or groups, by name, a
    generation time of their own.
    """

    site: str | None = None
    excluded: tuple[str, ...] = ()
    years: tuple[int, int] | None = None
    total: TotalRule = "complete-sites"
    zero_value: float | None = None
    group: str | None = None
    hatchery_effectiveness: float | None = None
    generation_time: float | None = None
    before_harvest: bool = False
    measure: Measure = "population"
    unit_name: str | None = None
    indices: bool = False
    own_generations: tuple[tuple[str, float], ...] = ()

    def __post_init__(self) -> None:
        require_range("The value that replaces zeros", self.zero_value, 1e-6, LARGEST_COUNT)
        require_range("Hatchery effectiveness", self.hatchery_effectiveness, 0, 1)
        require_range("The generation time", self.generation_time, *GENERATION_LIMITS)
        for name, years in self.own_generations:
            require_range(f"The generation time of “{name}”", years, *GENERATION_LIMITS)
        if self.measure not in MEASURES:
            raise InputError(f"What the counts measure must be one of {', '.join(MEASURES)}.")
        if self.total not in TOTAL_RULES:
            raise InputError(f"The rule for totals must be one of {', '.join(TOTAL_RULES)}.")
        if self.years:
            require_range("The first year", self.years[0], 0, LATEST_YEAR)
            require_range("The last year", self.years[1], self.years[0], LATEST_YEAR)

    def with_own_generation(self, name: str, years: float | None) -> "SeriesOptions":
        """With that unit's or group's own generation time set, or removed by None."""
        known = dict(self.own_generations) | {name: years}
        pairs = tuple((key, value) for key, value in known.items() if value is not None)
        return replace(self, own_generations=pairs)

    @property
    def is_index(self) -> bool:
        """Whether the counts are something other than numbers of animals."""
        return self.indices or self.measure == "index"

    @property
    def unit(self) -> str:
        """What the prepared counts are, for an axis: "Count", "Wild spawners" and so on."""
        if self.indices:
            return "Combined index"
        if self.hatchery_effectiveness is None:
            noun = {"population": "Count", "spawners": "Spawners", "index": "Index"}[self.measure]
        else:
            noun = "Effective spawners" if self.hatchery_effectiveness else "Wild spawners"
        return f"{noun} before harvest" if self.before_harvest else noun


@dataclass(frozen=True)
class LeftOut:
    site: str
    reason: str


@dataclass(frozen=True, eq=False)
class Filling(ArrayRecord):
    """The doubt that filled gaps leave in a total.

    Each row of `factors` is equally likely. It has a value for each year from `first_year`: the
    total had every site been counted, over the total as filled.
    """

    first_year: int
    factors: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Series(ArrayRecord):
    """Counts in consecutive years, NaN for a gap, with the sites that are in and out.

    `mu_correction` is to be added to the μ of these counts, for hatchery fish that breed.
    `living_size`, where given, is today's size in place of the last counts.
    `filling` is for `versions_of`. `table` holds the counts of its sites, as they were made.
    There is a `course` under the rule "all-sites"; its years may reach beyond the series'.
    """

    counts: Floats
    first_year: int = 1
    name: str = "the total"
    sites: tuple[str, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    options: SeriesOptions = SeriesOptions()
    notices: tuple[Notice, ...] = ()
    mu_correction: float = 0.0
    living_size: float | None = None
    filling: Filling | None = None
    table: CountTable | None = None
    course: Course | None = None

    @property
    def is_index(self) -> bool:
        """An index is not a number of animals, so only proportional declines have meaning."""
        return self.options.is_index

    @property
    def unit(self) -> str:
        """What the counts are, for an axis."""
        return self.options.unit

    @property
    def last_year(self) -> int:
        """The calendar year of the last count."""
        return self.first_year + len(self.counts) - 1

    @property
    def years(self) -> Integers:
        """The calendar year of each count."""
        return np.arange(self.first_year, self.last_year + 1)

    @property
    def subject(self) -> str:
        """The name, to open a sentence with. A site's own spelling is kept."""
        if self.name not in self.sites:
            return self.name[:1].upper() + self.name[1:]
        unit = self.options.unit_name
        name = unit if unit and self.options.site is None and not self.left_out else self.name
        return name if name[:1].isupper() else f"“{name}”"

    def describe(self) -> str:
        """Such as "14 of 27 sites, 1962–1999"."""
        span = phrases.year_span(self.first_year, self.last_year)
        if self.name in self.sites:
            return f"{self.name}, {span}"
        nouns = ("index", "indices") if self.options.indices else ("site", "sites")
        everyone = phrases.counted(len(self.sites) + len(self.left_out), *nouns)
        group = "" if self.options.group is None else f" ({self.options.group})"
        return f"{len(self.sites):,} of {everyone}{group}, {span}"

    def to_frame(self) -> "pd.DataFrame":
        """A row for each year."""
        rows = tuple(zip(self.years.tolist(), self.counts.tolist(), strict=True))
        return Table("", (Column("year"), Column("count")), rows).to_frame().set_index("year")

    def __repr__(self) -> str:
        return f"<Series: {self.describe()}>"

    def trimmed(self) -> "Series":
        """Without the blank years at either end."""
        counted = np.flatnonzero(np.isfinite(self.counts))
        if not counted.size:
            return self
        kept = self.counts[counted[0] : counted[-1] + 1]
        return replace(self, counts=kept, first_year=self.first_year + int(counted[0]))


def is_filled(series: Series) -> bool:
    return bool((_factors(series) != 1).any())


def versions_of(series: Series) -> Floats:
    """Equally likely rows of counts, with the same blanks and zeros. One, if no gap is filled."""
    return series.counts * _factors(series) if is_filled(series) else series.counts[None]


def known_log_variances(series: Series) -> Floats:
    """For each year, the variance that stated errors and filled gaps give the log of the count."""
    variances, table = (
        np.log(_factors(series)).var(axis=0) + np.zeros(len(series.counts)),
        series.table,
    )
    if table is None or series.options.indices or (errors := table.layers.get("log_error")) is None:
        return np.asarray(variances)
    spread, totals = (
        np.nansum((errors * table.counts) ** 2, axis=0),
        np.nansum(table.counts, axis=0),
    )
    stated = spread / np.where(totals > 0, totals, np.inf) ** 2
    return np.asarray(variances + np.interp(series.years, table.years, stated))


def _factors(series: Series) -> Floats:
    if series.filling is None:
        return np.ones((1, 1))
    return series.filling.factors[:, series.years - series.filling.first_year]
