"""From a frame and its layout to a table of counts."""

from dataclasses import replace
from datetime import date

import numpy as np

from metapva_engine.arrays import Integers
from metapva_engine.data.counts import MOST_YEARS, CountTable, SiteInfo
from metapva_engine.importing.account import doubts_from_labels, what_was_read
from metapva_engine.importing.extras import Extras, site_information
from metapva_engine.importing.frame import Frame
from metapva_engine.importing.header import WIDEST_USUAL_STEP
from metapva_engine.importing.layout import Layout, column_year
from metapva_engine.importing.numbers import choose_decimal, read_count_columns
from metapva_engine.importing.options import ImportOptions
from metapva_engine.importing.repeats import Records, settle_repeats
from metapva_engine.importing.rows import row_years
from metapva_engine.importing.sites import (
    UNNAMED_SITE,
    column_names,
    near_twins,
    require_few_sites,
    row_sites,
)
from metapva_engine.importing.total_sites import named_totals, without_totals
from metapva_engine.importing.values import parse_number, without_footnote
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import report_progress

# A gap this long, or a shorter one that ends in the future, suggests a mistyped year.
SUSPECT_GAP_YEARS = 50


def assemble(
    frame: Frame, layout: Layout, options: ImportOptions, notices: list[Notice]
) -> CountTable:
    notices += what_was_read(frame, layout, options)
    by_column = layout.year is not None and (len(layout.counts) > 1 or not layout.site)
    headers = column_names(frame, layout.counts, notices) if by_column else [""]
    require_few_sites(len(headers))
    years = _cell_years(frame, layout, notices)
    reading = replace(options, decimal=choose_decimal(frame, layout.counts, options, notices))
    values = read_count_columns(frame, layout.counts, reading, notices)
    if np.isnan(values).all():
        raise InputError(
            f"There are no counts under {frame.titles(layout.counts)}. Choose another column."
        )
    sites = row_sites(frame, layout, np.isfinite(values).sum(axis=1) > 0, options, notices)
    require_few_sites(len(sites.names) * len(headers))
    names = [" / ".join(filter(None, (a, b))) or UNNAMED_SITE for a in sites.names for b in headers]
    placed = np.broadcast_to(sites.of_row[:, None] >= 0, values.shape)
    if not np.isfinite(values[placed]).any():
        raise InputError(
            f"No count has a site under {frame.titles(layout.site)}. Choose another column."
        )
    report_progress()
    rows, positions = np.nonzero(placed)
    years = np.broadcast_to(years, values.shape)[placed]
    span = range(int(years.min()), int(years.max()) + 1)
    if len(span) > MOST_YEARS:
        raise InputError(
            f"The years span more than the limit of {MOST_YEARS:,}. Check their column."
        )
    site = sites.of_row[rows] * len(headers) + (positions if by_column else 0)
    slots = site * len(span) + years - span.start
    records = Records(names, span, rows, np.array(layout.counts)[positions], slots, values[placed])
    keeps_totals = options.keep_totals or (bool(options.count) and not layout.site)
    if not keeps_totals:
        # Each block of sites may have its own “Subtotal”, and these are no repeats to ask about.
        records = records.keeping(np.flatnonzero(~np.isin(site, named_totals(names))))
    report_progress()
    records = settle_repeats(frame, layout, records, options, notices)
    extras = Extras(frame, layout.roles, reading, notices)
    info = [each for each in site_information(extras, layout, sites.of_row) for _ in headers]
    report_progress()
    table = CountTable(
        tuple(names),
        span.start,
        records.grid(records.counts, options.duplicates),
        info=tuple(info) if any(each != SiteInfo() for each in info) else (),
    ).with_layers(extras.layers(records) if len(headers) == 1 and layout.year is not None else {})
    extras.report()
    notices += [*near_twins(names), *doubts_from_labels(frame, layout, sites.of_row, values)]
    return table if keeps_totals else without_totals(table, notices)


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
