"""What the counts hold, and which of them make the series."""

from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.data.counts import CountTable
from metapva_engine.data.series import Series, SeriesOptions
from metapva_engine.data.totals import make_series
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project


@dataclass(frozen=True)
class DataOverview:
    """`series` is None when the choices leave none; the summary then says why."""

    table: CountTable
    options: SeriesOptions
    series: Series | None
    summary: Summary
    sites: Table


def project_series(project: Project) -> Series:
    return make_series(project.require_counts(), project.series)


def analyse_data(project: Project) -> DataOverview:
    table = project.require_counts()
    sentence = f"The data hold {table.describe()}."
    try:
        series = project_series(project)
    except InputError as error:
        summary = Summary(sentence, notices=(error.as_notice(), *project.source.notices))
        return DataOverview(table, project.series, None, summary, _site_table(table, None))
    sentence += f" The analysis uses {series.describe()}."
    notices = (*series.notices, *project.source.notices)
    summary = Summary(sentence, series.describe(), notices=notices)
    return DataOverview(table, project.series, series, summary, _site_table(table, series))


def _site_table(table: CountTable, series: Series | None) -> Table:
    status = dict.fromkeys(series.sites, "In") if series else {}
    status |= {each.site: f"Out: {each.reason}" for each in series.left_out} if series else {}
    rows: list[tuple[Cell, ...]] = []
    for site, counts in zip(table.sites, table.counts, strict=True):
        years = table.years[np.isfinite(counts)].tolist()
        facts = (years[0], years[-1], float(np.nanmean(counts))) if years else (None,) * 3
        rows.append((site, len(years), *facts, status.get(site, "Out")))
    columns = (
        Column("Site"),
        Column("Counts"),
        Column("First", phrases.year),
        Column("Last", phrases.year),
        Column("Mean count"),
        Column("In the series?"),
    )
    return Table("Sites", columns, tuple(rows))
