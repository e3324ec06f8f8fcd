"""From a table of counts to the one series that is analysed, by the chosen rule for gaps."""

from dataclasses import replace

from metapva_engine.data.counts import CountTable
from metapva_engine.data.series import Series, SeriesOptions
from metapva_engine.data.totals import sum_sites
from metapva_engine.estimation.filled import filled_series


def make_series(table: CountTable, options: SeriesOptions = SeriesOptions()) -> Series:
    """The total over the chosen sites and years, or one site's counts."""
    series = (filled_series if options.total == "fill-gaps" else sum_sites)(table, options)
    years = series.first_year, series.last_year
    return replace(series, table=table.select(sites=series.sites, years=years))
