"""Guess which column of labels names the sites."""

import re

from metapva_engine.arrays import Integers
from metapva_engine.importing import meanings, words
from metapva_engine.importing.frame import Frame, combinations, combined
from metapva_engine.importing.header import column_year
from metapva_engine.importing.roles import header_role

_NOT_A_SITE = words.Words(
    "notes? comments? remarks? observers? method source quality flag status descr(iption)? date"
    " month day visit survey species sex age stage type class order old former previous verbatim"
    " event occurrence"
)
_REGION = words.Words("country state province county district")


def _names_sites(name: str) -> bool:
    return words.SITE.within(name) and not _NOT_A_SITE.within(name)


def _labels(frame: Frame, columns: list[int]) -> list[int]:
    """The columns that could name sites: text, or whole numbers that are not headed as counts."""

    def could(column: int) -> bool:
        cells, name = frame.cells(column), frame.own_name(column)
        names_species = meanings.species_rank(name) is not None
        if _NOT_A_SITE.within(name) or names_species or cells.texts == [""]:
            return False
        if cells.kind == "empty":
            # A site may be named NA.
            return _is_bare_site(frame, column)
        # Colony 4.1 is a part that has split from colony 4.
        form = r"[\d.]*" if _is_bare_site(frame, column) else r"\d*"
        whole = all(re.fullmatch(form, text) for text in cells.texts[:200])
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


def site_of_each_count(
    frame: Frame, years: Integers, columns: list[int], required: bool
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The label that best tells apart the rows of one year, and any qualifier that it needs.

    `years` has a code for each year of each unit.
    """
    rows = len(frame.body)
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
    if named and (nested := _nested(frame, years, best, labels)):
        return nested, ()
    if not _name_merit(frame, best)[0]:
        sites = frame.cells(best).codes
        names = [c for c in named if _name_merit(frame, c)[0] and size[c] > 0.8 * size[best]]
        if names := [c for c in names if not frame.cells(c).varies_within(sites)]:
            return (max(names, key=lambda c: (size[c], _name_merit(frame, c))),), (best,)
    return (best,), ()


def _nested(frame: Frame, years: Integers, best: int, labels: list[int]) -> tuple[int, ...]:
    """Where colonies are numbered afresh on each island, it takes both to name a site."""
    own = combined(years, frame.cells(best).codes)
    repeats = len(own) - combinations(own)

    def could_join(column: int) -> bool:
        name = frame.own_name(column)
        is_place = _is_bare_site(frame, column) or _REGION.make_up(name)
        return column != best and (is_place or header_role(frame, column) == "group")

    partners = filter(could_join, labels) if repeats else ()
    told = {c: combinations(own, frame.cells(c).codes) - combinations(own) for c in partners}
    # Where visits repeat too, a partner can only halve the repeats or so.
    other = max(told, key=told.__getitem__, default=None)
    if other is None or told[other] < max(repeats / 4, 2):
        return ()
    return tuple(sorted((best, other), key=lambda c: (frame.cells(c).kind != "text", c)))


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


def site_of_each_row(
    frame: Frame, columns: list[int], first_count: int, units: Integers
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    def is_named(column: int) -> bool:
        return _names_sites(frame.own_name(column))

    def merit(column: int) -> tuple[bool, bool, int, tuple[bool, bool, float]]:
        cells, reads_well = frame.cells(column), _name_merit(frame, column)
        telling = 2 * combinations(units, cells.codes) > len(frame.body)
        return telling and is_named(column), telling and reads_well[0], len(cells.texts), reads_well

    labels = [c for c in _labels(frame, columns) if not column_year(frame, c) or c < first_count]
    worded = [c for c in labels if frame.cells(c).kind == "text" or is_named(c)]
    if units.any() and combinations(units) == len(units):
        # With one row for each species, other labels only describe the species.
        labels = worded = list(filter(is_named, labels))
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
    return (best,), _qualifiers(frame, combined(units, frame.cells(best).codes), helpers)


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
