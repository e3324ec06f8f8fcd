"""Read a file of counts in any of the three layouts."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from metapva_engine.data.counts import CountTable
from metapva_engine.data.reading.cells import parse_count, parse_year, read_rows
from metapva_engine.data.reading.layout import Layout, guess_layout
from metapva_engine.data.reading.options import ImportOptions, Source
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import report_progress


@dataclass(frozen=True)
class Imported:
    table: CountTable
    source: Source


def read_counts(path: str | Path, options: ImportOptions = ImportOptions()) -> Imported:
    rows = [(number, row) for number, row in enumerate(read_rows(Path(path)), 1) if any(row)]
    (_, header), *body = rows
    layout = guess_layout(header, [row for _, row in body], options)
    found: dict[tuple[str, int], float] = {}
    for number, row in body:
        report_progress(number / body[-1][0])
        for column in layout.counts:
            place = f"Row {number}, column “{header[column]}”"
            site = " / ".join(row[index] for index in layout.site) or header[column]
            year = parse_year(header[column] if layout.year is None else row[layout.year])
            count = parse_count(row[column])
            if year is None or count is None:
                raise InputError(f"{place} needs a year and a count. Correct it in the file.")
            if (site, year) in found:
                raise InputError(f"{place} counts “{site}” in {year} again. Keep one row.")
            found[site, year] = count
    notices = (Notice(_describe(header, layout), "note"),) if len(layout.counts) == 1 else ()
    source = Source(path=str(Path(path).absolute()), options=options, notices=notices)
    return Imported(_tabulate(found), source)


def _tabulate(found: dict[tuple[str, int], float]) -> CountTable:
    rows = {site: row for row, site in enumerate(dict.fromkeys(site for site, _ in found))}
    years = [year for _, year in found]
    first_year = min(years)
    counts = np.full((len(rows), max(years) - first_year + 1), math.nan)
    for (site, year), count in found.items():
        counts[rows[site], year - first_year] = count
    return CountTable(tuple(rows), first_year, counts)


def _describe(header: list[str], layout: Layout) -> str:
    sites = "".join(f", for each “{header[index]}”" for index in layout.site)
    return f"Counts were read from the column “{header[layout.counts[0]]}”{sites}."
