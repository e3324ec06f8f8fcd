"""Edits to a table of counts. Each gives a new table."""

from datetime import date

import numpy as np

from metapva_engine.data.counts import CountTable

BLANK_SITES = 3
BLANK_YEARS = 20


def blank_table() -> CountTable:
    """A few empty sites over the years up to last year, to type or paste into."""
    sites = tuple(f"Site {number}" for number in range(1, BLANK_SITES + 1))
    counts = np.full((BLANK_SITES, BLANK_YEARS), np.nan)
    return CountTable(sites, date.today().year - BLANK_YEARS, counts)
