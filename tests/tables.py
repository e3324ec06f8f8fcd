"""Small tables and series, written in place. None is a blank."""

import numpy as np

from metapva_engine import CountTable, make_series


def table_of(sites, first_year=2000):
    return CountTable(tuple(sites), first_year, np.array(list(sites.values()), dtype=float))


def series_of(counts, first_year=2000, *options):
    return make_series(table_of({"A": counts}, first_year), *options)


def texts(notices):
    return "\n".join(line for notice in notices for line in (notice.text, *notice.details))
