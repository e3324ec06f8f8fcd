"""How often each estimator's 95% intervals hold the truth, on simulated random walks."""

import numpy as np
from scipy import special

from metapva_engine.checks.best_fits import best_fits
from metapva_engine.checks.truths import walk_truth, with_counting_error
from metapva_engine.estimation.estimators.table import ESTIMATORS
from metapva_engine.estimation.growth import estimate_batch
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.findings import Column, Table

SERIES, MU, SEED = 4000, -0.03, 1
YEARS = (15, 20, 38)
VARIANCES = ((0.04, 0), (0.04, 0.04), (0.02, 0.1), (0.01, 0.25))


def simulated_counts(series, years, process, error):
    key = (SEED, years, VARIANCES.index((process, error)))
    logs = walk_truth(MU, process).log_sizes(series, years, key)
    return with_counting_error(logs, error, np.random.default_rng(key))


def held(limits, truth):
    """In per cent of the series that were given an interval."""
    low, high = limits[np.isfinite(limits[:, 0])].T
    return 100 * float(np.mean((low <= truth) & (truth <= high)))


def row(years, process, error):
    counts, cells = simulated_counts(SERIES, years, process, error), []
    for method in ESTIMATORS:
        found = estimate_batch(counts, EstimateOptions(method=method))
        cells += [held(found.mu_limits, MU), held(found.sigma2_limits, process)]
        if method == "running-sum":
            cells.append(100 * float(np.mean(found.sigma2 <= 0)))
    for restricted, reach in (True, special.stdtrit(years - 2, 0.975)), (False, 1.959964):
        fits = best_fits(np.log(counts), np.arange(years), restricted=restricted)
        cells.append(held(fits.mu[:, None] + reach * np.outer(fits.standard_error, [-1, 1]), MU))
    return years, process, error, *cells, 100 * float(np.mean(fits.sigma2 == 0))


def measure():
    titles = [f"{each.name} {of}" for each in ESTIMATORS.values() for of in ("μ", "σ²")]
    titles += ["Running sum refused", "REML μ", "ML μ", "ML σ² = 0"]
    columns = (
        *map(Column, ("Years", "σ²", "Error")),
        *(Column(title, "{:.1f}".format) for title in titles),
    )
    rows = tuple(row(years, *pair) for years in YEARS for pair in VARIANCES)
    return Table(f"Per cent of 95% intervals that held, {SERIES:,} series a row", columns, rows)
