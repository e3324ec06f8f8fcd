"""How reading grows with the size of a file, and how long it keeps other threads waiting."""

import gc
import tempfile
import threading
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from metapva_engine import read_counts
from metapva_engine.findings import Column, Table
from tests.benchmarks.timing import best_seconds, peak_megabytes
from tests.reference import field_file

YEARS = range(1820, 2020)


def write_long(path, sites):
    """Simulated counts, a row for each site and year."""
    counts = iter(np.random.default_rng(1).integers(0, 50_000, sites * len(YEARS)).tolist())
    lines = (f"Stream {site},{year},{next(counts)}\n" for site in range(sites) for year in YEARS)
    path.write_text("Site,Year,Count\n" + "".join(lines))
    return path


def longest_wait(work):
    """The most processor time that passed while another thread could not run, in seconds."""
    worker = threading.Thread(target=work)
    longest, last = 0.0, time.process_time()
    gc.disable()  # As in the window.
    worker.start()
    while worker.is_alive():
        time.sleep(0.001)
        longest, last = max(longest, time.process_time() - last), time.process_time()
    gc.enable()
    return longest


def measure():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        files = [write_long(Path(folder) / f"{n} sites.csv", n) for n in (50, 500, 5000)]
        for path in [*files, field_file("bc_chinook_by_site.csv")]:
            read, lines = partial(read_counts, path), path.read_bytes().count(b"\n") - 1
            ours, plain = best_seconds(read, partial(pd.read_csv, path), repeats=2)
            per_row = (1e6 * ours / lines, peak_megabytes(read) * 2**20 / lines)
            rows.append((path.name, lines, ours, ours / plain, *per_row, 1000 * longest_wait(read)))
    titles = ("File", "Rows", "Seconds", "× pandas", "µs a row", "Bytes a row", "Longest wait, ms")
    note = "pandas.read_csv only splits the cells. Linear growth keeps the figures per row level."
    return Table("Reading counts", tuple(map(Column, titles)), tuple(rows), note)
