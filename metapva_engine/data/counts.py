"""The table of counts that every analysis starts from."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import ArrayRecord, Flags, Floats, Integers
from metapva_engine.data.layers import LARGEST_COUNT, LAYERS, LayerValues
from metapva_engine.notices import InputError, require_choice, require_range

if TYPE_CHECKING:
    import pandas as pd

MOST_SITES = 5_000
# Each unit is analysed alone, so a table of many units may have more.
MOST_SITES_OF_ALL_UNITS = 200_000
MOST_SITE_YEARS = 10_000_000
MOST_YEARS = 1_000
LATEST_YEAR = 9_999
# These layers are fields of the table, as programs and project files know them.
_FIELDS = ("counts", "wild_fraction", "catch", "harvest_rate", "age_shares")


@dataclass(frozen=True, kw_only=True)
class SiteInfo:
    """What else is known of a site. `habitat` is its size, in any unit that all sites share.

    Sites of different `unit`s, such as species, are never added together.
    """

    identifiers: tuple[str, ...] = ()
    group: str = ""
    latitude: float | None = None
    longitude: float | None = None
    x: float | None = None
    y: float | None = None
    habitat: float | None = None
    cost: float | None = None
    unit: str = ""

    def __post_init__(self) -> None:
        require_range("Latitude", self.latitude, -90, 90)
        require_range("Longitude", self.longitude, -180, 360)
        require_range("Habitat size", self.habitat, 1e-9, LARGEST_COUNT)
        require_range("Cost", self.cost, 1e-9, LARGEST_COUNT)


@dataclass(frozen=True, eq=False, repr=False)
class CountTable(ArrayRecord):
    """A row for each site and a column for each calendar year. NaN is a blank, never a zero.

    The optional layers have the shape of `counts`. `age_shares` has a third axis: the share of
    that year's spawners at ages 1, 2 and so on. `info` is empty, or has an entry for each site.
    """

    sites: tuple[str, ...]
    first_year: int
    counts: Floats
    _: KW_ONLY
    wild_fraction: Floats | None = None
    catch: Floats | None = None
    harvest_rate: Floats | None = None
    age_shares: Floats | None = None
    info: tuple[SiteInfo, ...] = ()
    more_layers: tuple[LayerValues, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.counts.ndim != 2 or len(self.counts) != len(self.sites) or not self.counts.size:
            raise InputError("The counts need one row for each site, and at least one year.")
        require_range("The number of sites", len(self.sites), 1, MOST_SITES_OF_ALL_UNITS)
        units = Counter(each.unit for each in self.site_info)
        require_range("The number of sites", max(units.values()), 1, MOST_SITES)
        require_range("The number of sites × years", self.counts.size, 1, MOST_SITE_YEARS)
        require_range("The number of years", self.counts.shape[1], 1, MOST_YEARS)
        require_range("The first year", self.first_year, 0, LATEST_YEAR)
        require_range("The last year", self.last_year, 0, LATEST_YEAR)
        name, uses = Counter(self.sites).most_common(1)[0]
        if uses > 1:
            raise InputError(f"Two sites are named “{name}”. Give each its own name.")
        if self.info and len(self.info) != len(self.sites):
            raise InputError("The site information needs one entry for each site.")
        for name, layer in self.layers.items():
            require_choice("A layer", name, LAYERS)
            kind = LAYERS[name]
            self._check_layer(layer, kind.noun, kind.largest, axes=2 + kind.by_age)

    def _check_layer(self, layer: Floats, noun: str, largest: float, axes: int) -> None:
        if layer.ndim != axes or layer.shape[:2] != self.counts.shape:
            raise InputError(f"Each {noun} needs a site and a year among the counts.")
        for cell in np.argwhere((layer < 0) | (layer > largest))[:1]:
            place = f"The {noun} of “{self.sites[cell[0]]}” in {self.first_year + cell[1]}"
            require_range(place, float(layer[tuple(cell)]), 0, largest)

    @property
    def layers(self) -> dict[str, Floats]:
        """The counts and whichever optional layers are present, by key."""
        own = {name: layer for name in _FIELDS if (layer := getattr(self, name)) is not None}
        return own | {each.key: each.values for each in self.more_layers}

    def with_layers(self, layers: Mapping[str, Floats | None], **others: Any) -> "CountTable":
        """With these layers set, or removed by None, and any other fields changed with them."""
        merged = {**self.layers, **layers}
        own: dict[str, Any] = {name: merged.pop(name, None) for name in _FIELDS}
        more = (LayerValues(key, v) for key in sorted(merged) if (v := merged[key]) is not None)
        return replace(self, more_layers=tuple(more), **own, **others)

    @property
    def site_info(self) -> tuple[SiteInfo, ...]:
        """An entry for each site, even when nothing is known."""
        return self.info or (SiteInfo(),) * len(self.sites)

    @property
    def last_year(self) -> int:
        """The calendar year of the last column."""
        return int(self.first_year + self.counts.shape[1] - 1)

    @property
    def years(self) -> Integers:
        """The calendar year of each column."""
        return np.arange(self.first_year, self.last_year + 1)

    def describe(self) -> str:
        """Such as "27 sites, 1949–2019, 1,549 counts"."""
        sites = phrases.counted(len(self.sites), "site")
        counts = phrases.counted(int(np.isfinite(self.counts).sum()), "count")
        return f"{sites}, {phrases.year_span(self.first_year, self.last_year)}, {counts}"

    def rows_of(self, sites: Iterable[str]) -> list[int]:
        """Where these sites' rows are."""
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
        rows = self.rows_of(names)
        layers = {name: each[rows, columns] for name, each in self.layers.items()}
        info = tuple(self.info[row] for row in rows) if self.info else ()
        return self.with_layers(layers, sites=names, first_year=first, info=info)

    @classmethod
    def from_frame(cls, frame: "pd.DataFrame") -> "CountTable":
        """From years down the index and a column for each site, as `to_frame` gives them."""
        import pandas as pd

        years = pd.to_numeric(frame.index.to_series(), errors="coerce").to_numpy(np.float64)
        if not frame.size or (years % 1 != 0).any() or len(set(years)) < len(years):
            raise InputError(
                "The frame needs counts, and an index of whole years, each given once."
            )
        require_range("The number of years", np.ptp(years) + 1, 1, MOST_YEARS)
        numbers = frame.apply(pd.to_numeric, errors="coerce").to_numpy(float, na_value=np.nan)
        for row, column in np.argwhere(np.isnan(numbers) & frame.notna().to_numpy())[:1]:
            raise InputError(
                f"The count of “{frame.columns[column]}” in {years[row]:.0f} is "
                f"“{frame.iat[row, column]!s}”. Make it a number, or NaN for a blank."
            )
        counts = np.full((frame.shape[1], int(np.ptp(years)) + 1), np.nan)
        counts[:, (years - years.min()).astype(int)] = numbers.T
        return cls(tuple(map(str, frame.columns)), int(years.min()), counts)

    def __repr__(self) -> str:
        return f"<CountTable: {self.describe()}>"

    def to_frame(self) -> "pd.DataFrame":
        """The counts with years down and sites across."""
        import pandas as pd  # Slow to load, and the window starts without it.

        index = pd.Index(self.years, name="year")
        return pd.DataFrame(self.counts.T, index=index, columns=list(self.sites), copy=True)


def cell_list(table: CountTable, chosen: Flags) -> tuple[str, ...]:
    rows = np.flatnonzero(chosen.any(axis=1))
    return tuple(f"{table.sites[r]}: {phrases.year_list(table.years[chosen[r]])}" for r in rows)
