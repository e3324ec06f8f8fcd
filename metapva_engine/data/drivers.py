"""Yearly or monthly series that may drive a population, such as flow, snow or the ocean's state."""

from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import ArrayRecord, Floats, Integers
from metapva_engine.data.counts import LATEST_YEAR
from metapva_engine.notices import InputError, require_range

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
LONGEST_LAG = 20
MOST_DRIVERS = 30


@dataclass(frozen=True, eq=False, kw_only=True)
class Driver(ArrayRecord):
    """`values` has a row for each year from `first_year`, with one column or twelve.

    `months` are the first and last to average. If they run over the new year, they belong to the
    year in which they end. Growth into a year follows the driver `lag` years before it, and with
    a `lag` of None several are tried.
    """

    name: str
    first_year: int
    values: Floats
    months: tuple[int, int] = (1, 12)
    lag: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.values.ndim != 2 or self.values.shape[1] not in (1, len(MONTHS)):
            raise InputError(f"“{self.name}” must have one value for each year, or twelve.")
        require_range("The driver's first year", self.first_year, 0, LATEST_YEAR)
        require_range("The lag", self.lag, 0, LONGEST_LAG)
        for month in self.months:
            require_range("The month", month, 1, len(MONTHS))

    @property
    def is_monthly(self) -> bool:
        return bool(self.values.shape[1] > 1)

    @property
    def label(self) -> str:
        """Its name, with its months unless they are the whole calendar year."""
        if not self.is_monthly or self.months == (1, 12):
            return self.name
        return f"{self.name} ({'–'.join(dict.fromkeys(MONTHS[each - 1] for each in self.months))})"

    def in_years(self, years: Integers) -> Floats:
        """NaN for a year that is missing, or that lacks any of the chosen months."""
        width = self.values.shape[1]
        first, last = self.months if self.is_monthly else (1, 1)
        offsets = np.arange(first - 1 - width * (first > last), last)
        places = (years[:, None] - self.first_year) * width + offsets
        padded = np.pad(self.values.ravel(), 1, constant_values=np.nan)
        return np.asarray(padded[np.clip(places + 1, 0, len(padded) - 1)].mean(axis=1))

    def describe(self) -> str:
        span = phrases.year_span(self.first_year, self.first_year + len(self.values) - 1)
        return f"“{self.name}” ({'monthly' if self.is_monthly else 'yearly'}, {span})"


@dataclass(frozen=True, kw_only=True)
class Drivers:
    """A project's drivers, and the index of the one `shown`.

    Lags up to `longest_lag` are tried. With `by_site`, one effect is fitted to the sites' own
    counts, and not to their total.
    """

    series: tuple[Driver, ...] = ()
    shown: int = 0
    longest_lag: int = 5
    by_site: bool = False

    def __post_init__(self) -> None:
        require_range("The number of drivers", len(self.series), 0, MOST_DRIVERS)
        require_range("The driver shown", self.shown, 0, max(len(self.series) - 1, 0))
        require_range("The longest lag", self.longest_lag, 0, LONGEST_LAG)

    @property
    def current(self) -> Driver:
        return self.series[self.shown]

    def added(self, new: tuple[Driver, ...]) -> "Drivers":
        """The first is shown. One with the name of an earlier driver takes its place."""
        names = {each.name for each in new}
        kept = tuple(each for each in self.series if each.name not in names)
        return replace(self, series=(*kept, *new), shown=len(kept))

    def with_current(self, *drivers: Driver) -> "Drivers":
        """With the one that is shown changed, or else removed."""
        series = (*self.series[: self.shown], *drivers, *self.series[self.shown + 1 :])
        return replace(self, series=series, shown=self.shown if drivers else 0)
