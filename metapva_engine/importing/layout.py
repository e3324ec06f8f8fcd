"""Guess which columns hold the years, the sites and the counts."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from metapva_engine.importing import words
from metapva_engine.importing.column_kinds import kind_of_columns
from metapva_engine.importing.count_columns import count_column
from metapva_engine.importing.effort import effort_column
from metapva_engine.importing.errors import ERROR_ROLES, error_columns
from metapva_engine.importing.frame import Frame, combinations, combined
from metapva_engine.importing.header import Heading, are_close, column_year, density, names_years
from metapva_engine.importing.labels import site_of_each_count, site_of_each_row
from metapva_engine.importing.options import ColumnKind, ImportOptions, LayoutName, Question, Role
from metapva_engine.importing.roles import SITE_ROLES, chosen_roles, guess_roles
from metapva_engine.importing.rows import row_years
from metapva_engine.importing.seasons import SEASON
from metapva_engine.importing.site_columns import site_columns
from metapva_engine.importing.units import unit_codes
from metapva_engine.importing.values import parse_year, spans_among
from metapva_engine.notices import Notice


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Column numbers. `qualifiers` tell apart the sites that share a name.

    With no `year`, years are the headers of the counts; with no `site`, sites are. A `question`
    means that the layout is incomplete. Units are told apart `by` some columns.
    """

    name: LayoutName
    year: int | None = None
    site: tuple[int, ...] = ()
    qualifiers: tuple[int, ...] = ()
    counts: tuple[int, ...] = ()
    by: tuple[int, ...] = ()
    columns_are: ColumnKind = "sites"
    roles: dict[int, Role] = field(default_factory=dict)
    question: Question | None = None


def year_column(heading: Heading, options: ImportOptions) -> int:
    frame = heading.frame
    if options.year is not None:
        return frame.find(options.year)

    def merit(column: int) -> tuple[int, ...]:
        name = frame.names[column]
        years = [year for text in frame.cells(column).texts[:2000] if (year := parse_year(text))]
        dates = words.DATE.within(name)
        decoy = words.NOT_THE_YEAR.within(name)
        return (
            names_years(name),
            not decoy,
            not dates,
            are_close(years),
            density(years) > 0.3,
            len(set(years)),
            # Beside another year, a brood year is when the fish were born and not counted.
            "brood" not in words.words_in(name),
        )

    named = [column for column in frame.columns if names_years(frame.own_name(column))]
    taken = {
        *chosen_roles(frame, options),
        *map(frame.find, (*options.site, *(options.count or ()))),
    }
    # A column of numbers that is headed “Year” comes before counts that happen to look like years.
    plain = [
        c
        for c in named
        if words.words_in(frame.own_name(c)) == ("year",) and frame.cells(c).kind == "numbers"
    ]
    candidates = [c for c in (*plain, *heading.year_columns) if c not in taken] or [
        c for c in named if c not in taken
    ]
    if not candidates:
        text = "No years were found. They belong in a column, or in the header row, as in 1998."
        if frame.matches("eventID"):
            text += " Darwin Core keeps them in its event table: put that beside this file."
        raise Question(
            text,
            "--year COLUMN or --header ROW",
        )
    best = max(candidates, key=merit)
    return next((c for c in candidates if _are_seasons_of(frame, c, best)), best)


def _are_seasons_of(frame: Frame, column: int, year: int) -> bool:
    """Whether a column of seasons keeps together counts that the new year would part."""
    if column == year or not SEASON.within(frame.own_name(column)):
        return False
    if SEASON.within(frame.own_name(year)):
        return False
    gaps = frame.cells(year).convert(parse_year) - frame.cells(column).convert(parse_year)
    return set(np.unique(gaps[np.isfinite(gaps)]).tolist()) in ({0, 1}, {0, -1})


def year_headed_columns(frame: Frame, options: ImportOptions) -> tuple[int, ...]:
    """With years across, the columns of counts."""
    if options.count:
        columns = tuple(dict.fromkeys(map(frame.find, options.count)))
        for column in columns:
            if column_year(frame, column) is None:
                text = f"The header of {frame.title(column)} is not a year. Choose another column."
                raise Question(text, "--count COLUMN or --layout")
        return columns
    taken = {*chosen_roles(frame, options), *map(frame.find, options.site)}
    dated = [c for c in frame.columns if column_year(frame, c) and c not in taken]
    other = words.NOT_A_COUNT | words.NOT_THE_YEAR
    spans = spans_among(frame.names)
    dated = [c for c in dated if not other.within(frame.names[c]) and frame.names[c] not in spans]
    # “Core Area 2015” is a label, so only headers worded like most of the others count.
    wording = {c: words.words_in(frame.names[c]) for c in dated}
    usual, uses = next(iter(Counter(wording.values()).most_common(1)), ((), 0))

    def holds_counts(column: int) -> bool:
        name = frame.names[column]
        if wording[column] == usual or parse_year(name):
            return True
        mixed = uses < len(dated) / 2 + 1 and not words.SUMMARY.within(name)
        return mixed and frame.cells(column).kind == "numbers"

    columns = tuple(filter(holds_counts, dated))
    if not columns:
        raise Question("No years were found in the header. Choose its row.", "--header ROW")
    return columns


def across_layout(
    frame: Frame, counts: tuple[int, ...], by: tuple[int, ...], options: ImportOptions
) -> Layout:
    chosen, units = chosen_roles(frame, options), unit_codes(frame, by)
    others = sorted(set(frame.columns) - {*counts, *chosen})
    site = tuple(map(frame.find, options.site))
    qualifiers: tuple[int, ...] = ()
    if not site:
        labels = [column for column in others if column not in by]
        site, qualifiers = site_of_each_row(frame, labels, counts[0], units)
    roles = guess_roles(frame, [column for column in others if column not in site], chosen)
    roles = {c: role for c, role in roles.items() if role in (*SITE_ROLES, *ERROR_ROLES, "unused")}
    roles |= error_columns(frame, counts, [c for c in others if column_year(frame, c)])
    layout = Layout(
        name="years-across", site=site, qualifiers=qualifiers, counts=counts, by=by, roles=roles
    )
    if not site and len(frame.body) > combinations(units):
        text = "No column names the sites. Choose one, or add one to the file."
        return replace(layout, question=Question(text, "--site COLUMN"))
    return layout


def down_layout(
    frame: Frame, year: int, by: tuple[int, ...], options: ImportOptions, notices: list[Notice]
) -> Layout:
    """Years run down a column. The sites are named in another column, or else by the headers."""
    chosen = chosen_roles(frame, options)
    counts = tuple(dict.fromkeys(map(frame.find, options.count or ())))
    free = sorted(set(frame.columns) - {year, *counts, *chosen, *by})
    site = tuple(map(frame.find, options.site))
    qualifiers: tuple[int, ...] = ()
    if not site and options.layout != "years-down":
        years = combined(row_years(frame, year).astype(np.int64) + 1, unit_codes(frame, by))
        site, qualifiers = site_of_each_count(frame, years, free, options.layout == "long")
    free = [column for column in free if column not in site + qualifiers]
    name: LayoutName = "long" if site or options.layout == "long" else "years-down"
    layout = Layout(name=name, year=year, site=site, qualifiers=qualifiers, by=by, roles=chosen)
    try:
        if not counts and name == "long":
            counts = count_column(frame, site + qualifiers, free, options)
        elif not counts:
            counts = site_columns(frame, year, free, options, notices)
    except Question as question:
        return replace(layout, question=question)
    layout = replace(
        layout, counts=counts, columns_are=kind_of_columns(frame, counts, options, notices)
    )
    return replace(layout, roles=_roles_beside(frame, layout, free))


def _roles_beside(frame: Frame, layout: Layout, free: list[int]) -> dict[int, Role]:
    """The chosen roles, and those of the columns that are left."""
    counts, chosen = layout.counts, layout.roles
    others = [column for column in free if column not in counts]
    roles = guess_roles(frame, others if len(counts) == 1 else [], chosen)
    if not set(chosen.values()) & set(ERROR_ROLES):
        roles |= error_columns(frame, counts, [c for c in others if c not in roles])
    if "effort" not in chosen.values() and (len(counts) == 1 or layout.columns_are != "sites"):
        roles |= effort_column(frame, counts, [c for c in others if c not in roles])
    return roles
