"""One yearly series to analyse: a site's counts, or a total over sites."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import ArrayRecord, Floats, Integers
from metapva_engine.data.counts import LARGEST_COUNT, LATEST_YEAR
from metapva_engine.notices import InputError, Notice, require_range

TotalRule = Literal["complete-sites", "complete-years"]
TOTAL_RULES: dict[TotalRule, str] = {
    "complete-sites": "Leave out the site",
    "complete-years": "Leave out the year",
}


@dataclass(frozen=True, kw_only=True)
class SeriesOptions:
    """Which counts make the series.

    `site` picks one site instead of the total. `years` of None are chosen from the data.
    `zero_value` stands in for a zero whose log is needed; None treats that zero as missing.
    """

    site: str | None = None
    excluded: tuple[str, ...] = ()
    years: tuple[int, int] | None = None
    total: TotalRule = "complete-sites"
    zero_value: float | None = None
    group: str | None = None
    hatchery_effectiveness: float | None = None
    generation_time: float | None = None

    def __post_init__(self) -> None:
        require_range("The value that replaces zeros", self.zero_value, 1e-6, LARGEST_COUNT)
        if self.total not in TOTAL_RULES:
            raise InputError(f"The rule for totals must be one of {', '.join(TOTAL_RULES)}.")
        if self.years:
            require_range("The first year", self.years[0], 0, LATEST_YEAR)
            require_range("The last year", self.years[1], self.years[0], LATEST_YEAR)


@dataclass(frozen=True)
class LeftOut:
    site: str
    reason: str


@dataclass(frozen=True, eq=False)
class Series(ArrayRecord):
    """Counts in consecutive years, NaN for a gap, with the sites that are in and out."""

    counts: Floats
    first_year: int = 1
    name: str = "the total"
    sites: tuple[str, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    options: SeriesOptions = SeriesOptions()
    notices: tuple[Notice, ...] = ()

    @property
    def last_year(self) -> int:
        return self.first_year + len(self.counts) - 1

    @property
    def years(self) -> Integers:
        return np.arange(self.first_year, self.last_year + 1)

    @property
    def subject(self) -> str:
        """The name, to open a sentence with. A site's own spelling is kept."""
        return self.name if self.name in self.sites else self.name[:1].upper() + self.name[1:]

    def describe(self) -> str:
        """Such as "14 of 27 sites, 1962–1999"."""
        span = phrases.year_span(self.first_year, self.last_year)
        if self.name in self.sites:
            return f"{self.name}, {span}"
        everyone = phrases.counted(len(self.sites) + len(self.left_out), "site")
        return f"{len(self.sites):,} of {everyone}, {span}"

    def trimmed(self) -> "Series":
        """Without the blank years at either end."""
        counted = np.flatnonzero(np.isfinite(self.counts))
        if not counted.size:
            return self
        kept = self.counts[counted[0] : counted[-1] + 1]
        return replace(self, counts=kept, first_year=self.first_year + int(counted[0]))
