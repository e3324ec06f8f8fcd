"""From a frame and its layout to a table of counts."""

from dataclasses import replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Integers
from metapva_engine.data.counts import MOST_YEARS, CountTable, SiteInfo
from metapva_engine.data.reading import words
from metapva_engine.data.reading.extras import Extras, site_information
from metapva_engine.data.reading.frame import Frame
from metapva_engine.data.reading.layout import Layout, column_year
from metapva_engine.data.reading.numbers import choose_decimal, read_count_columns
from metapva_engine.data.reading.options import ImportOptions
from metapva_engine.data.reading.repeats import Records, settle_repeats
from metapva_engine.data.reading.roles import describe_roles
from metapva_engine.data.reading.rows import row_years
from metapva_engine.data.reading.sites import (
    UNNAMED_SITE,
    column_names,
    find_totals,
    near_twins,
    require_few_sites,
    row_sites,
)
from metapva_engine.data.reading.values import parse_number, without_footnote
from metapva_engine.notices import InputError, Notice

# A gap this long, with hardly any rows beyond it, suggests a mistyped year.
SUSPECT_GAP_YEARS = 50


def assemble(
    frame: Frame, layout: Layout, options: ImportOptions, notices: list[Notice]
) -> CountTable:
    notices += _what_was_read(frame, layout, options)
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
    records = settle_repeats(frame, layout, records, options, notices)
    extras = Extras(frame, layout.roles, reading, notices)
    info = [each for each in site_information(extras, layout, sites.of_row) for _ in headers]
    table = CountTable(
        tuple(names),
        span.start,
        records.grid(records.counts, options.duplicates),
        info=tuple(info) if any(each != SiteInfo() for each in info) else (),
        **(extras.layers(records) if len(headers) == 1 and layout.year is not None else {}),
    )
    extras.report()
    notices += near_twins(names)
    chosen_one_by_one = bool(options.count) and not layout.site
    return table if options.keep_totals or chosen_one_by_one else _without_totals(table, notices)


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
    for gap in np.flatnonzero(np.diff(distinct) > SUSPECT_GAP_YEARS)[:1]:
        ends = f"{distinct[gap]} and {distinct[gap + 1]}"
        notices.append(Notice(f"There are no years between {ends}. Check for a mistyped year."))
    return years


def _what_was_read(frame: Frame, layout: Layout, options: ImportOptions) -> list[Notice]:
    notices = []
    start = frame.header[0] if frame.header else int(frame.body[0])
    above = tuple(
        ", ".join(filter(None, row))[:200] for row in frame.sheet.rows[:start] if any(row)
    )
    if above:
        text = (
            f"Passed over {phrases.counted(len(above), 'row')} of titles or notes above the table."
        )
        notices.append(Notice(text, "note", above[:50]))
    used = {layout.year, *layout.site, *layout.qualifiers, *layout.counts}
    used |= {column for column, role in layout.roles.items() if role != "unused"}
    unused = [c for c in frame.columns if c not in used and frame.cells(c).kind != "empty"]
    details = tuple(f"Not used: {frame.title(column)}" for column in unused)
    extras = describe_roles(frame, layout.roles)
    if layout.name == "long" or extras:
        parts = [f"counts from {frame.titles(layout.counts, 3)}"] * (layout.year is not None)
        parts += [f"sites from {frame.titles(layout.site)}"] * bool(layout.site)
        parts += [] if layout.year is None else [f"years from {frame.title(layout.year)}"]
        notices.append(Notice(f"Read {'; '.join(parts + extras)}.", "note", details))
    if layout.name != "long" and unused:
        # Among the counts, a column left out by a guess could be a site or a year that was missed.
        missed = not options.count and any(
            column > layout.counts[0]
            and column not in layout.roles
            and _could_be_missed(frame.names[column])
            for column in unused
        )
        text = f"Not read as counts: {frame.titles(unused, 4)}."
        notices.append(Notice(text, "warning" if missed else "note", details))
    if not frame.header:
        notices.append(
            Notice("The table has no header, so its columns go by their letters.", "note")
        )
    return notices


def _could_be_missed(name: str) -> bool:
    explained = (words.NOT_A_COUNT | words.SUMMARY).within(name)
    return not explained or words.PLACE_OR_ERROR.make_up(name)


def _without_totals(table: CountTable, notices: list[Notice]) -> CountTable:
    totals = find_totals(list(table.sites), table.counts)
    if not totals:
        return table
    details = tuple(f"“{table.sites[row]}”, {reason}" for row, reason in totals.items())
    names = phrases.listing([f"“{table.sites[row]}”" for row in totals], 4)
    text = f"Left out as totals or summaries, which would count animals twice: {names}."
    certain = all(words.SUMMARY.make_up(table.sites[row]) for row in totals)
    notices.append(Notice(text, "note" if certain else "warning", details))
    return table.select(sites=[site for row, site in enumerate(table.sites) if row not in totals])
