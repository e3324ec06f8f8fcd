"""`metapva-cli read`."""

import math
from argparse import Namespace

import numpy as np

from metapva_engine import phrases
from metapva_engine.cli.command import Answer, Command
from metapva_engine.cli.counts_arguments import add_counts_arguments, read_project
from metapva_engine.data.choice import units_of
from metapva_engine.findings import Column, Table


def run(arguments: Namespace) -> Answer:
    project = read_project(arguments, several_units=True)
    table = project.require_counts()
    cells = np.argwhere(np.isfinite(table.counts)).tolist()
    rows = tuple(
        (table.sites[row], table.first_year + column, float(table.counts[row, column]))
        for row, column in cells
    )
    counts = [{"site": site, "year": year, "count": count} for site, year, count in rows]
    for key in filter(table.layers.__contains__, ("log_error", "effort")):
        stated = table.layers[key][np.isfinite(table.counts)].tolist()
        for entry, value in zip(counts, stated, strict=True):
            entry[key] = None if math.isnan(value) else value
    columns = (Column("Site"), Column("Year", phrases.year), Column("Count", "{:.12g}".format))
    shown = Table(table.describe(), columns, rows)
    values = {"counts": counts, "sites": table.sites, "units": units_of(table)}
    return Answer(values, (shown,), project.source.notices)


COMMAND = Command("read", "Print the counts as MetaPVA reads them.", add_counts_arguments, run)
