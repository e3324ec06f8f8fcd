"""The one-series posterior: how often its intervals hold, and what a batch saves."""

import numpy as np

from metapva_engine import EstimateOptions, estimate_growth
from metapva_engine.estimation.growth import estimate_batch
from metapva_engine.findings import Column, Table
from tests.benchmarks.timing import best_seconds
from tests.engine.estimation.test_posterior import simulate
from tests.tables import series_of

SERIES, ONE_BY_ONE, MU = 2000, 50, -0.03
VARIANCES = ((0.04, 0), (0.04, 0.04), (0.04, 0.25), (0.01, 0.25))


def share_held(limits, truth):
    return 100 * float(np.mean((limits[:, 0] < truth) & (truth < limits[:, 1])))


def row(years, process, error):
    counts = simulate(SERIES, years, process, error, seed=years)[1]
    series, found = [series_of(each) for each in counts[:ONE_BY_ONE]], []
    batch, singly = best_seconds(
        lambda: found.append(estimate_batch(counts, EstimateOptions())),
        lambda: [(x.mu_interval(), x.sigma2_interval()) for x in map(estimate_growth, series)],
        repeats=1,
    )
    held = share_held(found[0].mu_limits, MU), share_held(found[0].sigma2_limits, process)
    return years, process, error, *held, batch, singly / ONE_BY_ONE * SERIES / batch


def measure():
    titles = ("Years", "σ²", "Error", "μ held, %", "σ² held, %", "Seconds", "Batch speed-up")
    rows = tuple(row(years, *pair) for years in (15, 20, 38) for pair in VARIANCES)
    title = f"State-space 95% intervals, {SERIES:,} simulated series a row"
    return Table(title, tuple(map(Column, titles)), rows)
