"""Edits to a table of counts. Each gives a new table, or an InputError that names the cell."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import count, islice

import numpy as np

from metapva_engine.arrays import Flags, Floats, Integers
from metapva_engine.data.choice import groups_of
from metapva_engine.data.counts import MOST_SITES, MOST_YEARS, CountTable, SiteInfo
from metapva_engine.data.layers import LAYERS
from metapva_engine.data.series import SeriesOptions
from metapva_engine.notices import InputError, require_range

# A spare site would be warned of on every page as having no counts.
BLANK_SITES = 1
BLANK_YEARS = 20
AGES_OFFERED = 8


@dataclass(frozen=True)
class Layer:
    """One number for each site and year: a field of the table, at one age if it has ages."""

    field: str = "counts"
    age: int | None = None

    @property
    def is_share(self) -> bool:
        return LAYERS[self.field].largest == 1

    def values(self, table: CountTable) -> Floats:
        """All blank if the table lacks this layer."""
        whole = table.layers.get(self.field)
        if whole is None or (self.age and self.age > whole.shape[2]):
            return np.broadcast_to(np.nan, table.counts.shape)
        return whole[..., self.age - 1] if self.age else whole

    def replaced(self, table: CountTable, values: Floats) -> CountTable:
        if self.age:
            shares = table.age_shares
            shares = np.empty((*values.shape, 0)) if shares is None else shares
            shares = _padded(shares, 2, max(self.age - shares.shape[2], 0))
            shares[..., self.age - 1] = values
            values = shares
        is_gone = self.field != "counts" and np.isnan(values).all()
        return table.with_layers({self.field: None if is_gone else values})


def layer_titles(table: CountTable) -> dict[Layer, str]:
    ages = max(AGES_OFFERED, 0 if table.age_shares is None else table.age_shares.shape[2])
    plain = [each for each in LAYERS.values() if each.key != "counts" and not each.by_age]
    return {
        Layer(): "Counts",
        **{Layer(each.key): each.noun.capitalize() for each in plain},
        **{Layer("age_shares", age): f"Share at age {age}" for age in range(1, ages + 1)},
    }


def blank_table() -> CountTable:
    """A few empty sites over the years up to last year, to type or paste into."""
    counts = np.full((BLANK_SITES, BLANK_YEARS), np.nan)
    return CountTable(new_site_names((), BLANK_SITES), date.today().year - BLANK_YEARS, counts)


def new_site_names(taken: Collection[str], number: int) -> tuple[str, ...]:
    names, used = (f"Site {each}" for each in count(len(taken) + 1)), set(taken)
    return tuple(islice((name for name in names if name not in used), number))


def with_value(table: CountTable, layer: Layer, cells: Flags, value: float) -> CountTable:
    """NaN clears the cells."""
    return layer.replaced(table, np.where(cells, value, layer.values(table)))


def filled_down(table: CountTable, layer: Layer, cells: Flags) -> CountTable:
    """Each site's first chosen cell, copied to its others; within one year, the first site's."""
    values = layer.values(table)
    if cells.any(axis=0).sum() == 1:
        return with_value(table, layer, cells, values[cells][0])
    firsts = np.take_along_axis(values, cells.argmax(axis=1)[:, None], axis=1)
    return layer.replaced(table, np.where(cells, firsts, values))


def with_block(
    table: CountTable, layer: Layer, site: int, years: Sequence[int], block: Floats
) -> CountTable:
    """`block` has a row for each site from this one on. The table grows to hold it."""
    added = new_site_names(table.sites, max(site + len(block) - len(table.sites), 0))
    return with_cells(table, layer, (*table.sites, *added)[site : site + len(block)], years, block)


def with_cells(
    table: CountTable, layer: Layer, sites: Sequence[str], years: Sequence[int], block: Floats
) -> CountTable:
    """`block` has a row for each site and a column for each year. New ones are added."""
    table = _grown(table, sites, years)
    values = layer.values(table).copy()
    values[_place(table, sites, years)] = block
    return layer.replaced(table, values)


def merged(table: CountTable, layer: Layer, new: CountTable) -> CountTable:
    """With the values of `new` by site and year, its counts in `layer`. Blanks erase nothing."""
    years = new.years.tolist()
    table = _grown(table, new.sites, years)
    for source in layer_titles(new):
        target, values = layer if source == Layer() else source, source.values(new)
        if np.isfinite(values).any():
            old = target.values(table)[_place(table, new.sites, years)]
            block = np.where(np.isnan(values), old, values)
            table = with_cells(table, target, new.sites, years, block)
    if not new.info:
        return table
    given = dict(zip(new.sites, new.info, strict=True))
    pairs = zip(table.sites, table.site_info, strict=True)
    info = tuple(given.get(site, own) if own == SiteInfo() else own for site, own in pairs)
    return replace(table, info=info)


def with_years(table: CountTable, first: int, last: int) -> CountTable:
    """Grown with blank years, or cut, to this span."""
    if first > last:
        raise InputError(f"The first year, {first}, cannot come after the last, {last}.")
    require_range("The number of years", last - first + 1, 1, MOST_YEARS)
    sources = np.arange(first, last + 1) - table.first_year
    known = (sources >= 0) & (sources < len(table.years))
    # Years that are new take the blank one added at the end.
    columns = np.where(known, sources, -1)
    layers = _each_layer(table, lambda layer: _padded(layer, 1, 1)[:, columns])
    return table.with_layers(layers, first_year=first)


def with_sites(table: CountTable, names: Sequence[str]) -> CountTable:
    """With these blank sites at the end."""
    require_range("The number of sites", len(table.sites) + len(names), 1, MOST_SITES)
    layers = _each_layer(table, lambda layer: _padded(layer, 0, len(names)))
    info = (*table.info, *[SiteInfo()] * len(names)) if table.info else ()
    return table.with_layers(layers, sites=(*table.sites, *names), info=info)


def without_sites(table: CountTable, names: Collection[str]) -> CountTable:
    gone = set(names)
    if not (kept := [site for site in table.sites if site not in gone]):
        raise InputError("A table needs at least one site. Clear its cells instead.")
    return table.select(sites=kept)


def without_years(table: CountTable, years: Collection[int]) -> CountTable:
    """Years at either end go. Those between stay in the calendar, as blanks."""
    gone = np.isin(table.years, list(years))
    if gone.all():
        raise InputError("A table needs at least one year. Clear its cells instead.")

    def blanked(layer: Floats) -> Floats:
        layer = layer.copy()
        layer[:, gone] = np.nan
        return layer

    kept = table.years[~gone].tolist()
    return table.with_layers(_each_layer(table, blanked)).select(years=(kept[0], kept[-1]))


def renamed(
    table: CountTable, options: SeriesOptions, old: str, new: str
) -> tuple[CountTable, SeriesOptions]:
    """The choice of sites follows the new name."""
    if not (new := new.strip()):
        raise InputError(f"A site needs a name, so “{old}” keeps its own.")

    def swapped(names: Sequence[str]) -> tuple[str, ...]:
        return tuple(new if name == old else name for name in names)

    site = new if options.site == old else options.site
    options = replace(options, site=site, excluded=swapped(options.excluded))
    return replace(table, sites=swapped(table.sites)), options


def options_within(table: CountTable, options: SeriesOptions) -> SeriesOptions:
    """Without the sites and groups that an edit has removed."""
    sites = set(table.sites)
    return replace(
        options,
        site=options.site if options.site in sites else None,
        group=options.group if options.group in groups_of(table) else None,
        excluded=tuple(site for site in options.excluded if site in sites),
    )


def _grown(table: CountTable, sites: Sequence[str], years: Sequence[int]) -> CountTable:
    first, last = min(table.first_year, *years), max(table.last_year, *years)
    if (first, last) != (table.first_year, table.last_year):
        table = with_years(table, first, last)
    known = set(table.sites)
    added = [site for site in sites if site not in known]
    return with_sites(table, added) if added else table


def _place(table: CountTable, sites: Sequence[str], years: Sequence[int]) -> tuple[Integers, ...]:
    return np.ix_(np.array(table.rows_of(sites)), np.array(years) - table.first_year)


def _each_layer(table: CountTable, change: Callable[[Floats], Floats]) -> dict[str, Floats]:
    return {name: change(layer) for name, layer in table.layers.items()}


def _padded(layer: Floats, axis: int, after: int) -> Floats:
    widths = [(0, after * (each == axis)) for each in range(layer.ndim)]
    return np.pad(layer, widths, constant_values=np.nan)
