"""`metapva-cli read`."""

from argparse import Namespace

import numpy as np

from metapva_engine import phrases
from metapva_engine.cli.command import Answer, Command
from metapva_engine.cli.counts_arguments import add_counts_arguments, read_project
from metapva_engine.findings import Column, Table


def run(arguments: Namespace) -> Answer:
    project = read_project(arguments)
    table = project.require_counts()
    rows = tuple(
        (table.sites[row], table.first_year + column, float(table.counts[row, column]))
        for row, column in np.argwhere(np.isfinite(table.counts)).tolist()
    )
    counts = [{"site": site, "year": year, "count": count} for site, year, count in rows]
    columns = (Column("Site"), Column("Year", phrases.year), Column("Count", "{:.12g}".format))
    shown = Table(table.describe(), columns, rows)
    return Answer({"counts": counts, "sites": table.sites}, (shown,), project.source.notices)


COMMAND = Command("read", "Print the counts as MetaPVA reads them.", add_counts_arguments, run)
