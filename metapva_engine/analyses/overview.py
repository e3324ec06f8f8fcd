"""What the counts hold, and which of them make the series."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags
from metapva_engine.data.choice import describe_units
from metapva_engine.data.corrections import corrected
from metapva_engine.data.counts import CountTable
from metapva_engine.data.series import Series, SeriesOptions
from metapva_engine.data.sufficiency import FEWEST_COUNTS, unclassified_sites
from metapva_engine.data.suspects import Suspect, suspect_counts
from metapva_engine.data.zeros import final_zero_notices, zero_rule_notices
from metapva_engine.estimation.series import make_series, summed_table
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.progress import report_progress
from metapva_engine.project.project import Project


@dataclass(frozen=True)
class DataOverview:
    """`series` is None when the choices leave none; the summary then says why.

    `is_suspect` marks the cells of the table that `suspects` lists. `log_scale` of None leaves
    each plot its usual scale.
    """

    table: CountTable
    options: SeriesOptions
    series: Series | None
    summary: Summary
    sites: Table
    suspects: Table
    is_suspect: Flags
    suspicions: Mapping[tuple[str, int], str]
    log_scale: bool | None = None


def project_series(project: Project) -> Series:
    return make_series(project.require_counts(), project.series)


def series_table(project: Project) -> CountTable:
    """The table that `project_series` is summed from."""
    return summed_table(project.require_counts(), project.series)


def analyse_data(project: Project) -> DataOverview:
    table, options = project.require_counts(), project.series
    suspects, unclassified = suspect_counts(table), _unclassified(table, options)
    series, notices = _series_and_notices(project)
    if np.isnan(table.counts).all():
        summary = Summary("The table is empty. Type or paste your counts under Counts.")
    else:
        used = series.describe() if series else ""
        summary = Summary(
            f"The data hold {describe_units(table)}." + f" The analysis uses {used}." * bool(used),
            used,
            notices=(*notices, *project.source.notices, *_data_notices(suspects, unclassified)),
        )
    return DataOverview(
        table,
        options,
        series,
        summary,
        _site_table(table, options, series, unclassified),
        _suspect_table(suspects),
        _suspect_cells(table, suspects),
        {(each.site, each.year): each.reason for each in suspects},
    )


def _series_and_notices(project: Project) -> tuple[Series | None, tuple[Notice, ...]]:
    try:
        series = project_series(project)
    except InputError as error:
        return None, (error.as_notice(),)
    return series, (*final_zero_notices(series), *series.notices, *zero_rule_notices(series))


def _unclassified(table: CountTable, options: SeriesOptions) -> dict[str, str]:
    try:
        table = corrected(table.select(years=options.years), options)
    except InputError:
        # The series fails for the same cause, and says so.
        return {}
    return {each.site: each.reason for each in unclassified_sites(table, options.zero_value)}


def _data_notices(suspects: tuple[Suspect, ...], unclassified: Mapping[str, str]) -> list[Notice]:
    notices = []
    if suspects:
        text = f"{phrases.counted(len(suspects), 'count looks', 'counts look')} suspect."
        remedy = Remedy("See why", place="data/counts")
        notices.append(Notice(f"{text} Nothing was changed.", "note", remedies=(remedy,)))
    if unclassified:
        sites = phrases.counted(len(unclassified), "site is", "sites are")
        text = f"{sites} unclassified, with too little data for a separate trend."
        details = tuple(f"{site}: {reason}" for site, reason in unclassified.items())
        notices.append(Notice(text, "note", details))
    return notices


def _suspect_cells(table: CountTable, suspects: tuple[Suspect, ...]) -> Flags:
    cells = np.zeros(table.counts.shape, dtype=bool)
    columns = [each.year - table.first_year for each in suspects]
    cells[table.rows_of(each.site for each in suspects), columns] = True
    return cells


def _suspect_table(suspects: tuple[Suspect, ...]) -> Table:
    columns = (Column("Site"), Column("Year", phrases.year), Column("Count"), Column("Why"))
    rows = tuple((each.site, each.year, each.count, each.reason) for each in suspects)
    note = "They are used as they stand. To correct a slip, double-click its cell among the counts."
    return Table("Suspect counts", columns, rows, note if rows else "No count looks suspect.")


def _site_table(
    table: CountTable,
    options: SeriesOptions,
    series: Series | None,
    unclassified: Mapping[str, str],
) -> Table:
    status = dict.fromkeys(series.sites, "In") if series else {}
    status |= {each.site: f"Out: {each.reason}" for each in series.left_out} if series else {}
    rows: list[tuple[Cell, ...]] = []
    for site, counts in zip(table.sites, table.counts, strict=True):
        report_progress()
        counted = np.isfinite(counts)
        years = table.years[counted].tolist()
        facts = (
            (phrases.year_span(years[0], years[-1]), counts[counted].mean())
            if years
            else (None, None)
        )
        remark = f"Unclassified ({unclassified[site]}). " if site in unclassified else ""
        rows.append((site, len(years), *facts, remark + status.get(site, "Out")))
    columns = (
        Column("Site"),
        Column("Years counted"),
        Column("Period"),
        Column("Mean count"),
        Column("In the series?"),
    )
    span = f" in {phrases.year_span(*options.years)}" if options.years else ""
    note = (
        f"A site needs {FEWEST_COUNTS} usable counts{span} for a trend of its own. "
        "An unclassified site can still be part of a total."
    )
    return Table("Sites", columns, tuple(rows), note * bool(unclassified))
