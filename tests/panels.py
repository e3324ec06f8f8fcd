"""Log counts of several sites, real and simulated, and their likelihood the plain slow way."""

import numpy as np
import pandas as pd

from metapva_engine import CountTable, Project
from metapva_engine.data.counts import SiteInfo
from metapva_engine.estimation.state_space.panel import Panel
from tests.reference import field_file, reference_file


def panel_of(logs, groups=None, first_year=1):
    sites = tuple(f"Site {row + 1}" for row in range(len(logs)))
    return Panel(logs, sites, first_year, groups or ("",) * len(logs))


def _logs(frame):
    every_year = frame.reindex(range(frame.index.min(), frame.index.max() + 1))
    return np.log(every_year.where(every_year > 0).to_numpy(float).T)


def reference_logs(name):
    return _logs(pd.read_csv(reference_file(name), index_col=0))


def snake_logs(first_year=1949):
    rows = pd.read_csv(field_file("snake_spsu_chinook.csv")).query(f"BROOD_YEAR >= {first_year}")
    return _logs(rows.pivot_table("NUMBER_OF_SPAWNERS", "BROOD_YEAR", "COMMON_POPULATION_NAME"))


def simulated_logs(sites, years, *, seed, correlation=0.5, blank=0.0, mu=-0.02, error=0.02):
    """Process variance 0.04. The first and last years are always counted."""
    rng = np.random.default_rng(seed)
    shared, own = rng.standard_normal(years), rng.standard_normal((sites, years))
    shocks = 0.2 * (np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * own)
    logs = 6 + np.cumsum(mu + shocks, axis=1) + np.sqrt(error) * rng.standard_normal(own.shape)
    logs[:, 1:-1][rng.random((sites, years - 2)) < blank] = np.nan
    return logs


def project_of(logs, groups=None):
    panel = panel_of(logs, groups)
    info = tuple(SiteInfo(group=group) for group in groups or ())
    return Project(counts=CountTable(panel.sites, 1990, np.exp(logs), info=info))


def level_covariance(years, process, observation):
    """Of all cells, site after site, for walks that start at zero."""
    times = np.arange(years)
    return np.kron(process, np.minimum.outer(times, times)) + np.kron(observation, np.eye(years))


def differencing(logs):
    """The matrix that takes all cells to the changes between each site's counts."""
    cells = np.eye(logs.size).reshape(*logs.shape, -1)
    return np.vstack([np.diff(cells[i][np.isfinite(row)], axis=0) for i, row in enumerate(logs)])


def dense_likelihood(logs, design, process, observation, *, restricted):
    steps = differencing(logs)
    changes = steps @ np.nan_to_num(logs).ravel()
    covariance = steps @ level_covariance(logs.shape[1], process, observation) @ steps.T
    terms = steps @ np.array(list(map(np.kron, design.loadings, design.ramps))).T
    precision = np.linalg.inv(covariance)
    information = terms.T @ precision @ terms
    residual = changes - terms @ np.linalg.solve(information, terms.T @ precision @ changes)
    value = -(np.linalg.slogdet(2 * np.pi * covariance)[1] + residual @ precision @ residual) / 2
    return value - restricted * np.linalg.slogdet(information / (2 * np.pi))[1] / 2
