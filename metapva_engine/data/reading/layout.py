"""Guess which columns hold the years, the sites and the counts."""

import re
from dataclasses import dataclass

from metapva_engine import phrases
from metapva_engine.data.reading.cells import parse_count, parse_year
from metapva_engine.data.reading.options import ImportOptions
from metapva_engine.notices import InputError


@dataclass(frozen=True)
class Layout:
    """Column numbers. With no `year`, years are the headers; with no `site`, sites are."""

    year: int | None
    site: tuple[int, ...]
    counts: tuple[int, ...]


def guess_layout(header: list[str], body: list[list[str]], options: ImportOptions) -> Layout:
    columns = list(zip(*body, strict=True))
    site = tuple(_column_named(header, name) for name in options.site)
    across = tuple(index for index, name in enumerate(header) if parse_year(name))
    dated = [index for index, cells in enumerate(columns) if all(map(parse_year, cells))]
    if options.year is None and not dated:
        if not across:
            raise InputError("No years were found. Put them in a column, or in the header row.")
        return Layout(None, site or (0,), across)
    if options.year is None:
        year = max(dated, key=lambda index: (_says(header[index], "year"), len({*columns[index]})))
    else:
        year = _column_named(header, options.year)
    others = [index for index, cells in enumerate(columns) if index != year and any(cells)]
    numeric = [i for i in others if all(parse_count(cell) is not None for cell in columns[i])]
    if not site and len({*columns[year]}) < len(body):
        site = _guess_site(header, columns, year, [i for i in others if i not in numeric])
    if options.count is not None:
        return Layout(year, site, (_column_named(header, options.count[0]),))
    if not site:
        return Layout(year, (), tuple(index for index, name in enumerate(header) if index != year))
    named = [i for i in others if i not in site and _says(header[i], "count|spawners|number|total")]
    if not named and len(numeric) != 1:
        raise InputError("It is unclear which column holds the counts. Head it “count”.")
    return Layout(year, site, ((named or numeric)[0],))


def _guess_site(
    header: list[str], columns: list[tuple[str, ...]], year: int, labels: list[int]
) -> tuple[int, ...]:
    """The label that best tells apart the rows of one year; the shortest names break a tie."""
    if not labels:
        raise InputError(f"Years repeat in “{header[year]}”, but no column names the sites.")

    def merit(index: int) -> tuple[int, bool, int]:
        pairs = len({*zip(columns[index], columns[year], strict=True)})
        named = _says(header[index], "site|pop|stream|name")
        return pairs, named, -sum(map(len, columns[index]))

    return (max(labels, key=merit),)


def _says(name: str, words: str) -> bool:
    return re.search(words, name, re.IGNORECASE) is not None


def _column_named(header: list[str], name: str) -> int:
    if name not in header:
        raise InputError(f"There is no column “{name}”. Choose among {phrases.listing(header)}.")
    return header.index(name)
