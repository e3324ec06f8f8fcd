"""From a frame and its layout to a table of counts."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cache

import numpy as np

from metapva_engine.arrays import Floats, Integers
from metapva_engine.data.counts import MOST_SITE_YEARS, MOST_YEARS, CountTable, SiteInfo
from metapva_engine.importing import absences
from metapva_engine.importing.account import doubts_from_labels, what_was_read
from metapva_engine.importing.effort import describe_effort
from metapva_engine.importing.errors import errors_in_cells, log_errors
from metapva_engine.importing.extras import Extras, site_information
from metapva_engine.importing.frame import Frame
from metapva_engine.importing.header import WIDEST_USUAL_STEP, column_year
from metapva_engine.importing.layout import Layout
from metapva_engine.importing.numbers import choose_decimal, read_count_columns
from metapva_engine.importing.options import ImportOptions
from metapva_engine.importing.repeats import Records, settle_repeats
from metapva_engine.importing.rows import row_years
from metapva_engine.importing.sheet import SMALLER_COPY
from metapva_engine.importing.sites import (
    UNNAMED_SITE,
    Sites,
    column_names,
    near_twins,
    require_few_sites,
    row_sites,
)
from metapva_engine.importing.total_sites import named_totals, rows_by_unit, without_totals
from metapva_engine.importing.uncounted import without_merged_counts, without_placeholders
from metapva_engine.importing.units import describe_units
from metapva_engine.importing.values import parse_number, without_footnote
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import report_progress

# A gap this long, or a shorter one that ends in the future, suggests a mistyped year.
SUSPECT_GAP_YEARS = 50


@dataclass(frozen=True)
class _Names:
    """For each row of the table: its place, its unit, and the name that they make."""

    places: list[str]
    units: list[str]
    full: list[str]


def assemble(
    whole: Frame, frame: Frame, layout: Layout, options: ImportOptions, notices: list[Notice]
) -> tuple[CountTable, tuple[str, ...]]:
    """The table, and those of its sites that hold the others. `whole` has the rows of no filter."""
    notices += what_was_read(frame, layout, options)
    by_column = layout.year is not None and (len(layout.counts) > 1 or not layout.site)
    if layout.columns_are == "visits":
        by_column, options = False, replace(options, duplicates=options.duplicates or "largest")
    headers = column_names(frame, layout.counts, notices) if by_column else [""]
    require_few_sites(len(headers))
    years = _cell_years(frame, layout, notices)
    reading = replace(options, decimal=choose_decimal(frame, layout.counts, options, notices))
    extras = Extras(frame, layout.roles, reading, notices)
    values, errors = _values_and_errors(layout, extras)
    sites = row_sites(frame, layout, values, options, notices)
    if not np.isfinite(values[sites.of_row >= 0]).any():
        raise InputError(
            f"No count has a site under {frame.titles(layout.site + layout.by)}. "
            "Choose another column."
        )
    names = _names(layout, sites, headers, options)
    surveys = absences.find_surveys(whole, frame, layout, sites, options)
    records = _records(layout, sites, names.full, years, values, surveys)
    keeps_totals = options.keep_totals or (bool(options.count) and not layout.site)
    if not keeps_totals:
        records = _without_named_totals(records, names)
    report_progress()
    records = settle_repeats(frame, layout, records, options, notices)
    layers = _layers(layout, extras, records, errors)
    if surveys:
        layers = absences.with_zeros(surveys, records, layers, options, notices)
    own = [each for each in site_information(extras, layout, sites) for _ in headers]
    info = [replace(each, unit=u) if u else each for each, u in zip(own, names.units, strict=True)]
    report_progress()
    table = CountTable(
        tuple(names.full),
        records.years.start,
        layers.pop("counts"),
        info=tuple(info) if any(each != SiteInfo() for each in info) else (),
    ).with_layers({key: layer for key, layer in layers.items() if np.isfinite(layer).any()})
    extras.report()
    notices += describe_units(frame, layout.by, list(dict.fromkeys(sites.units)), options)
    notices += near_twins(list(dict.fromkeys(names.places)))
    notices += doubts_from_labels(frame, layout, sites.of_row, values)
    return (table, ()) if keeps_totals else without_totals(table, names.places, options, notices)


def _values_and_errors(layout: Layout, extras: Extras) -> tuple[Floats, Floats]:
    """Each has a row for each row of the body, and a column for each column of counts."""
    frame, options, notices = extras.frame, extras.options, extras.notices
    values = read_count_columns(frame, layout.counts, options, notices)
    values = without_merged_counts(frame, layout, values, notices)
    values = without_placeholders(frame, layout, values, notices)
    if np.isnan(values).all():
        raise InputError(
            f"There are no counts under {frame.titles(layout.counts)}. Choose another column."
        )
    errors = log_errors(
        frame, layout.counts, layout.roles, values, cache(extras.read), options, notices
    )
    beside = errors_in_cells(frame, layout.counts, values, options, notices)
    if (column := extras.column("weight")) is not None:
        weights = extras.read(column)
        for row in np.flatnonzero(np.isnan(weights) & np.isfinite(values).any(axis=1))[:1].tolist():
            raise InputError(
                f"Cell {frame.quote(row, column)} is not a weight. Give each count one."
            )
        values = values * weights[:, None]
        notices.append(
            Notice(f"Each count was multiplied by its weight, in {frame.title(column)}.")
        )
    return values, np.where(np.isnan(errors), beside, errors)


def _names(layout: Layout, sites: Sites, headers: list[str], options: ImportOptions) -> _Names:
    def joined(firsts: list[str], seconds: list[str]) -> list[str]:
        return [" / ".join(filter(None, (a, b))) for a in firsts for b in seconds]

    blanks, are_units = [""] * len(headers), layout.columns_are == "units"
    several = len(set(sites.units)) > 1
    has_units = several or bool(options.by)
    units = joined(
        sites.units if has_units else [""] * len(sites.units),
        headers if are_units else blanks,
    )
    unplaced = are_units or (has_units and len(headers) == 1)
    places = joined(sites.names, blanks if unplaced else headers)
    require_few_sites(max(map(len, rows_by_unit(units))), len(units))
    pairs = zip(units, places, strict=True)
    if several or are_units:
        return _Names(places, units, [" / ".join(filter(None, pair)) for pair in pairs])
    return _Names(places, units, [place or unit or UNNAMED_SITE for unit, place in pairs])


def _records(
    layout: Layout,
    sites: Sites,
    names: list[str],
    years: Integers,
    values: Floats,
    surveys: absences.Surveys | None,
) -> Records:
    placed = np.broadcast_to(sites.of_row[:, None] >= 0, values.shape)
    rows, positions = np.nonzero(placed)
    years = np.broadcast_to(years, values.shape)[placed]
    every = np.concatenate([years, surveys.years]) if surveys else years
    span = range(int(every.min()), int(every.max()) + 1)
    if len(span) > MOST_YEARS:
        raise InputError(
            f"The years span more than the limit of {MOST_YEARS:,}. Check their column."
        )
    if len(span) * len(names) > MOST_SITE_YEARS:
        raise InputError(
            f"{len(names):,} sites over {len(span):,} years pass the limit of "
            f"{MOST_SITE_YEARS:,} sites × years. {SMALLER_COPY}"
        )
    columns = len(names) // len(sites.names)
    site = sites.of_row[rows] * columns + (positions if columns > 1 else 0)
    slots = site * len(span) + years - span.start
    return Records(names, span, rows, np.array(layout.counts)[positions], slots, values[placed])


def _without_named_totals(records: Records, names: _Names) -> Records:
    """Each block of sites may have its own “Subtotal”, and these are no repeats to ask about."""
    totals = [
        rows[total]
        for rows in rows_by_unit(names.units)
        for total in named_totals([names.places[row] for row in rows])
    ]
    return records.keeping(np.flatnonzero(~np.isin(records.slots // len(records.years), totals)))


def _layers(layout: Layout, extras: Extras, records: Records, errors: Floats) -> dict[str, Floats]:
    rule = extras.options.duplicates
    layers = {"counts": records.grid(records.counts, rule)}
    if len(layout.counts) == 1 and layout.year is not None:
        layers |= extras.layers(records)
    if np.isfinite(errors).any():
        positions = np.zeros(max(layout.counts) + 1, np.int64)
        positions[list(layout.counts)] = np.arange(len(layout.counts))
        own = errors[records.rows, positions[records.columns]]
        layers["log_error"] = records.log_errors(own, rule)
    if (column := extras.column("effort")) is not None:
        effort = np.where(np.isfinite(records.counts), extras.read(column)[records.rows], np.nan)
        layers["effort"] = records.beside_counts(effort, rule)
        extras.notices.extend(
            describe_effort(extras.frame, column, layers["effort"], extras.options)
        )
    return layers


def _cell_years(frame: Frame, layout: Layout, notices: list[Notice]) -> Integers:
    """The year of each cell of counts, in a shape that broadcasts over them."""
    if layout.year is None:
        years = np.array([[column_year(frame, column) for column in layout.counts]], np.int64)
        texts = [frame.parts[column][0] for column in layout.counts]
        written = dict(zip(texts, years[0].tolist(), strict=True))
    else:
        cells = frame.cells(layout.year)
        years = row_years(frame, layout.year).astype(np.int64)[:, None]
        firsts = np.unique(cells.codes, return_index=True)[1][:2000]
        written = {cells.text(row): int(years[row, 0]) for row in firsts.tolist()}
    if odd := [text for text, year in written.items() if parse_number(text) != year]:
        kind = (
            "Marks were taken off years"
            if without_footnote(odd[0]) != odd[0]
            else "Years were taken from longer text"
        )
        notices.append(Notice(f"{kind}: “{odd[0]}” is {written[odd[0]]}, and so on.", "note"))
    distinct = np.unique(years)
    widest = np.where(distinct[1:] > date.today().year, WIDEST_USUAL_STEP, SUSPECT_GAP_YEARS)
    for gap in np.flatnonzero(np.diff(distinct) > widest)[:1]:
        ends = f"{distinct[gap]} and {distinct[gap + 1]}"
        notices.append(Notice(f"There are no years between {ends}. Check for a mistyped year."))
    return years
