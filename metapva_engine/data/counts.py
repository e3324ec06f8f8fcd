"""The table of counts that every analysis starts from."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import ArrayRecord, Floats, Integers
from metapva_engine.notices import InputError, require_range

if TYPE_CHECKING:
    import pandas as pd

MOST_SITES = 5_000
MOST_YEARS = 1_000
LARGEST_COUNT = 1e15
LATEST_YEAR = 9_999


@dataclass(frozen=True, eq=False)
class CountTable(ArrayRecord):
    """A row for each site and a column for each calendar year. NaN is a blank, never a zero."""

    sites: tuple[str, ...]
    first_year: int
    counts: Floats

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.counts.ndim != 2 or len(self.counts) != len(self.sites) or not self.counts.size:
            raise InputError("The counts need one row for each site, and at least one year.")
        require_range("The number of sites", len(self.sites), 1, MOST_SITES)
        require_range("The number of years", self.counts.shape[1], 1, MOST_YEARS)
        require_range("The first year", self.first_year, 0, LATEST_YEAR)
        require_range("The last year", self.last_year, 0, LATEST_YEAR)
        name, uses = Counter(self.sites).most_common(1)[0]
        if uses > 1:
            raise InputError(f"Two sites are named “{name}”. Give each its own name.")
        for row, column in np.argwhere((self.counts < 0) | (self.counts > LARGEST_COUNT))[:1]:
            place = f"The count of “{self.sites[row]}” in {self.first_year + column}"
            require_range(place, self.counts[row, column], 0, LARGEST_COUNT)

    @property
    def last_year(self) -> int:
        return int(self.first_year + self.counts.shape[1] - 1)

    @property
    def years(self) -> Integers:
        return np.arange(self.first_year, self.last_year + 1)

    def describe(self) -> str:
        """Such as "27 sites, 1949–2019, 1,549 counts"."""
        sites = phrases.counted(len(self.sites), "site")
        counts = phrases.counted(int(np.isfinite(self.counts).sum()), "count")
        return f"{sites}, {phrases.year_span(self.first_year, self.last_year)}, {counts}"

    def rows_of(self, sites: Iterable[str]) -> list[int]:
        rows = {site: row for row, site in enumerate(self.sites)}
        try:
            return [rows[site] for site in sites]
        except KeyError as error:
            raise InputError(
                f"There is no site named “{error.args[0]}”. "
                f"Choose among {phrases.listing(self.sites)}."
            ) from None

    def select(
        self, *, sites: Iterable[str] | None = None, years: tuple[int, int] | None = None
    ) -> "CountTable":
        """The part of the table at these sites and within these years, both ends included."""
        names = self.sites if sites is None else tuple(dict.fromkeys(sites))
        wanted = years or (self.first_year, self.last_year)
        first, last = max(wanted[0], self.first_year), min(wanted[1], self.last_year)
        if first > last:
            raise InputError(
                f"There are no counts in {phrases.year_span(*wanted)}. "
                f"Choose years within {phrases.year_span(self.first_year, self.last_year)}."
            )
        columns = slice(first - self.first_year, last - self.first_year + 1)
        return CountTable(names, first, self.counts[self.rows_of(names), columns])

    def to_frame(self) -> "pd.DataFrame":
        """The counts with years down and sites across."""
        import pandas as pd  # Slow to load, and the window starts without it.

        index = pd.Index(self.years, name="year")
        return pd.DataFrame(self.counts.T, index=index, columns=list(self.sites), copy=True)
