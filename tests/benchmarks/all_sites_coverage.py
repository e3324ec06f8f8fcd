"""How often the all-sites model's 95% interval holds the true change, in simulated counts."""

import numpy as np

from metapva_engine.data.counts import CountTable
from metapva_engine.estimation.all_sites.totals import course_of
from metapva_engine.findings import Column, Table

YEARS = 25


def simulated(sites, size, rng):
    """Random walks with drift, unlike the model's own prior, counted with error and gaps."""
    mu, process, error = rng.normal(-0.02, 0.03), rng.uniform(0.03, 0.2), rng.uniform(0.05, 0.4)
    shared = rng.uniform(0.2, 0.8)
    shocks = np.sqrt(shared) * rng.normal(size=YEARS)
    shocks = shocks + np.sqrt(1 - shared) * rng.normal(size=(sites, YEARS))
    sizes = np.exp(
        rng.normal(np.log(size), 1, (sites, 1)) + np.cumsum(mu + process * shocks, axis=1)
    )
    counts = rng.poisson(sizes * np.exp(rng.normal(-(error**2) / 2, error, sizes.shape))) * 1.0
    counts[rng.random(counts.shape) < 0.25] = np.nan
    return sizes.sum(axis=0), counts[(counts > 0).any(axis=1)]


def held(sites, size, rng):
    truth, counts = simulated(sites, size, rng)
    table = CountTable(tuple(map(str, range(len(counts)))), 0, counts)
    course = course_of(table, np.ones(counts.shape))
    first, last = course.solid_years[[0, -1]]
    for start in first, max(last - 10, first):
        low, high = np.quantile(course.log_changes(start, last), [0.025, 0.975])
        yield low <= np.log(truth[last] / truth[start]) <= high


def measure(tables=1500):
    rng = np.random.default_rng(2)
    rows = tuple(
        (*case, *100 * np.mean([[*held(*case, rng)] for _ in range(tables)], axis=0))
        for case in ((1, 245), (5, 245), (30, 245), (30, 1.5))
    )
    columns = tuple(map(Column, ("Sites", "Size", "Whole record, %", "Last ten years, %")))
    return Table(f"95% intervals that held the change, {tables} tables a row", columns, rows)
