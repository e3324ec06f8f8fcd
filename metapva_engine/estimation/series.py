"""From a table of counts to the one series that is analysed, by the chosen rule for gaps."""

from dataclasses import replace

from metapva_engine.data.choice import chosen_counts, with_unit
from metapva_engine.data.counts import CountTable
from metapva_engine.data.series import Series, SeriesOptions
from metapva_engine.data.totals import sum_sites
from metapva_engine.estimation.all_sites.series import all_sites_series, all_sites_table
from metapva_engine.estimation.filled import fill_gaps, filled_series

_RULES = {
    "all-sites": all_sites_series,
    "complete-sites": sum_sites,
    "complete-years": sum_sites,
    "fill-gaps": filled_series,
}


def make_series(table: CountTable, options: SeriesOptions = SeriesOptions()) -> Series:
    """The total over the chosen sites and years, or one site's counts."""
    options = with_unit(table, options)
    series = _RULES[_rule(table, options)](table, options)
    years = series.first_year, series.last_year
    return replace(series, table=table.select(sites=series.sites, years=years))


def summed_table(table: CountTable, options: SeriesOptions) -> CountTable:
    """The table that the series is the sum of: filled, if its rule fills gaps."""
    if options.total == "all-sites":
        return all_sites_table(table, options)
    return fill_gaps(table, options)[0] if options.total == "fill-gaps" else table


def _rule(table: CountTable, options: SeriesOptions) -> str:
    # Indices on their own scales cannot be summed under any rule.
    if options.indices and len(chosen_counts(table, options).sites) > 1:
        return "all-sites"
    return options.total
