"""Guess which columns hold the years, the sites and the counts."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from metapva_engine.arrays import Integers
from metapva_engine.importing import words
from metapva_engine.importing.frame import Frame, combinations, combined
from metapva_engine.importing.header import Heading, are_close, density, names_years
from metapva_engine.importing.options import Answer, ImportOptions, LayoutName, Question, Role
from metapva_engine.importing.roles import SITE_ROLES, chosen_roles, guess_roles, header_role
from metapva_engine.importing.rows import row_years
from metapva_engine.importing.site_columns import site_columns
from metapva_engine.importing.values import (
    header_year,
    parse_year,
    spans_among,
)

MOST_ANSWERS = 6
_NOT_A_SITE = words.Words(
    "notes? comments? remarks? observers? method source quality flag status descr(iption)? date"
    " month day visit survey species sex age stage type class order"
)


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Column numbers. `qualifiers` tell apart the sites that share a name.

    With no `year`, years are the headers of the counts; with no `site`, sites are. A `question`
    means that the layout is incomplete.
    """

    name: LayoutName
    year: int | None = None
    site: tuple[int, ...] = ()
    qualifiers: tuple[int, ...] = ()
    counts: tuple[int, ...] = ()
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
        raise Question(
            "No years were found. They belong in a column, or in the header row, as in 1998.",
            "--year COLUMN or --header ROW",
        )
    return max(candidates, key=merit)


def column_year(frame: Frame, column: int) -> int | None:
    return next(filter(None, map(header_year, frame.parts[column])), None)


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


def across_layout(frame: Frame, counts: tuple[int, ...], options: ImportOptions) -> Layout:
    chosen = chosen_roles(frame, options)
    labels = sorted(set(frame.columns) - {*counts, *chosen})
    site = tuple(map(frame.find, options.site))
    qualifiers: tuple[int, ...] = ()
    if not site:
        site, qualifiers = _site_of_each_row(frame, labels, counts[0])
    roles = guess_roles(frame, [column for column in labels if column not in site], chosen)
    roles = {c: role for c, role in roles.items() if role in (*SITE_ROLES, "unused")}
    layout = Layout(
        name="years-across", site=site, qualifiers=qualifiers, counts=counts, roles=roles
    )
    if not site and len(frame.body) > 1:
        text = "No column names the sites. Choose one, or add one to the file."
        return replace(layout, question=Question(text, "--site COLUMN"))
    return layout


def down_layout(frame: Frame, year: int, options: ImportOptions) -> Layout:
    """Years run down a column. The sites are named in another column, or else by the headers."""
    chosen = chosen_roles(frame, options)
    counts = tuple(dict.fromkeys(map(frame.find, options.count or ())))
    free = sorted(set(frame.columns) - {year, *counts, *chosen})
    site = tuple(map(frame.find, options.site))
    qualifiers: tuple[int, ...] = ()
    if not site and options.layout != "years-down":
        site, qualifiers = _site_of_each_count(frame, year, free, options.layout == "long")
    free = [column for column in free if column not in site + qualifiers]
    name: LayoutName = "long" if site or options.layout == "long" else "years-down"
    layout = Layout(name=name, year=year, site=site, qualifiers=qualifiers, roles=chosen)
    try:
        if not counts and name == "long":
            counts = _count_column(frame, layout, free, options)
        elif not counts:
            counts = site_columns(frame, year, free, options)
    except Question as question:
        return replace(layout, question=question)
    others = [column for column in free if column not in counts] if len(counts) == 1 else []
    return replace(layout, counts=counts, roles=guess_roles(frame, others, chosen))


def _names_sites(name: str) -> bool:
    return words.SITE.within(name) and not _NOT_A_SITE.within(name)


def _labels(frame: Frame, columns: list[int]) -> list[int]:
    """The columns that could name sites: text, or whole numbers that are not headed as counts."""

    def could(column: int) -> bool:
        cells, name = frame.cells(column), frame.own_name(column)
        if _NOT_A_SITE.within(name) or cells.texts == [""]:
            return False
        if cells.kind == "empty":
            # A site may be named NA.
            return _is_bare_site(frame, column)
        whole = all(text.isdecimal() for text in cells.texts[:200] if text)
        numbered = (
            _names_sites(name) and not words.COUNT.within(name) and "size" not in name.lower()
        )
        return cells.kind == "text" or (whole and (numbered or not words.MEASURE.within(name)))

    return list(filter(could, columns))


def _name_merit(frame: Frame, column: int) -> tuple[bool, bool, float]:
    """Among columns that divide the rows alike, the one that reads best."""
    cells = frame.cells(column)
    spelt_out = cells.kind == "text" and not words.IDENTIFIER.within(frame.own_name(column))
    common = "common" in words.words_in(frame.own_name(column))
    return spelt_out, common, -column


def _site_of_each_count(
    frame: Frame, year: int, columns: list[int], required: bool
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The label that best tells apart the rows of one year, and any qualifier that it needs."""
    years, rows = row_years(frame, year).astype(np.int64), len(frame.body)
    distinct_years = combinations(years)
    repeating = rows - distinct_years >= rows / 3
    if not repeating and not required:
        # Few years repeat, so a column of numbers is a site's counts unless it is headed “Site”.
        columns = [c for c in columns if _could_label_unrepeated(frame, c)]
    labels = _labels(frame, columns)
    size = {column: len(frame.cells(column).texts) for column in labels}
    told = {column: combinations(frame.cells(column).codes, years) for column in labels}
    kinds = {column: frame.cells(column).kind for column in labels}
    named = [
        column
        for column in labels
        if _names_sites(frame.own_name(column))
        and (kinds[column] == "text" or _is_bare_site(frame, column) or size[column] <= rows / 2)
    ]
    telling = [
        column
        for column in labels
        if told[column] > distinct_years
        and size[column] <= (0.75 * rows + 1 if kinds[column] == "text" else 0.5 * rows)
        and (kinds[column] == "text" or told[column] >= 0.9 * rows)
    ]
    # Rows that a column headed “Site” cannot tell apart are for the user to explain.
    candidates = named or telling
    if not candidates:
        return (), ()
    best = max(candidates, key=lambda c: (told[c], -size[c], _name_merit(frame, c)))
    if not _name_merit(frame, best)[0]:
        sites = frame.cells(best).codes
        names = [c for c in named if _name_merit(frame, c)[0] and size[c] > 0.8 * size[best]]
        if names := [c for c in names if not frame.cells(c).varies_within(sites)]:
            return (max(names, key=lambda c: (size[c], _name_merit(frame, c))),), (best,)
    return (best,), ()


def _is_bare_site(frame: Frame, column: int) -> bool:
    """Headed “Site” or “Plot ID”, but not “Site 2” or “Bear Creek”."""
    name = frame.own_name(column)
    plain = (words.SITE | words.IDENTIFIER).count(name) == len(words.words_in(name))
    return plain and _names_sites(name) and not any(map(str.isdigit, name))


def _could_label_unrepeated(frame: Frame, column: int) -> bool:
    cells = frame.cells(column)
    if cells.kind == "text":
        # Under “Bear Creek”, words are more likely codes for not counted than names of sites.
        a_place = _names_sites(frame.own_name(column)) and not _is_bare_site(frame, column)
        return "" not in cells.texts and (not a_place or any(map(words.COUNT.within, frame.names)))
    few = len(cells.texts) <= max(len(frame.body) / 3, 1)
    return few and _is_bare_site(frame, column) and any(map(words.MEASURE.make_up, frame.names))


def _site_of_each_row(
    frame: Frame, columns: list[int], first_count: int
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    def is_named(column: int) -> bool:
        return _names_sites(frame.own_name(column))

    def merit(column: int) -> tuple[bool, bool, int, tuple[bool, bool, float]]:
        cells, reads_well = frame.cells(column), _name_merit(frame, column)
        telling = 2 * len(cells.texts) > len(frame.body)
        return telling and is_named(column), telling and reads_well[0], len(cells.texts), reads_well

    labels = [c for c in _labels(frame, columns) if not column_year(frame, c) or c < first_count]
    worded = [c for c in labels if frame.cells(c).kind == "text" or is_named(c)]
    if not worded and not labels:
        return (), ()
    best = max(worded, key=lambda c: (merit(c)[1], merit(c))) if worded else labels[0]
    helpers = [
        column
        for column in labels
        if is_named(column)
        or words.IDENTIFIER.within(frame.own_name(column))
        or (column < best and column in worded)
    ]
    return (best,), _qualifiers(frame, frame.cells(best).codes, helpers)


def _qualifiers(frame: Frame, sites: Integers, helpers: list[int]) -> tuple[int, ...]:
    found: list[int] = []
    while helpers and combinations(sites) < len(sites):
        told = {column: combinations(sites, frame.cells(column).codes) for column in helpers}
        best = max(helpers, key=lambda c: (told[c], "" not in frame.cells(c).texts, -c))
        if told[best] == combinations(sites):
            break
        found.append(best)
        sites = combined(sites, frame.cells(best).codes)
    return tuple(found)


def _count_column(
    frame: Frame, layout: Layout, free: list[int], options: ImportOptions
) -> tuple[int, ...]:
    """In a long table. A choice between equally likely columns is the user's."""
    numeric = [c for c in free if frame.names[c] or not frame.header or c == frame.columns[-1]]
    numeric = [
        column
        for column in numeric
        if frame.cells(column).kind == "numbers" or words.COUNT.make_up(frame.own_name(column))
    ]
    other = words.NOT_A_COUNT | words.YEAR
    likely = [c for c in numeric if not other.within(frame.own_name(c))] or numeric
    likely = [column for column in likely if not header_role(frame, column)] or likely
    if layout.site and len(likely) > 1:
        sites = combined(*(frame.cells(c).codes for c in layout.site + layout.qualifiers))
        varying = [c for c in likely if frame.cells(c).varies_within(sites)]
        likely = [c for c in likely if c in varying or words.COUNT.within(frame.names[c])] or likely
    if len(likely) > 1:
        filled = {c: int(frame.cells(c).where(bool).sum()) for c in likely}
        likely = [column for column in likely if filled[column] >= max(filled.values()) / 5]
    merit = {c: _count_merit(frame.own_name(c)) for c in likely}
    best = [column for column in likely if merit[column] == max(merit.values())]
    if len(best) == 1:
        return (best[0],)
    names = tuple(map(frame.reference, best))
    answers = [Answer(f"Use “{n}”", replace(options, count=(n,))) for n in names[:MOST_ANSWERS]]
    answers += [Answer("Make a site of each", replace(options, count=names))] if names else []
    text = f"The counts could be in {frame.titles(best)}." if best else "No counts were found."
    raise Question(f"{text} Choose their column.", "--count COLUMN", *answers)


def _count_merit(name: str) -> tuple[bool, bool]:
    strong = words.COUNT.within(name)
    whole = "total" in words.words_in(name) or words.words_in(name) in (("count",), ("counts",))
    return strong or name.lower() in ("total", "number"), whole and strong
