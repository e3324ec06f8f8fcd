"""The whole assessment beside a Poisson GLM, and as the number of sites grows."""

import numpy as np
import pytest

import metapva_engine as pva
from metapva_engine.findings import Column, Table
from tests.benchmarks.timing import best_seconds, peak_megabytes
from tests.panels import simulated_logs
from tests.reference import shared_file


def site_and_year_glm(table):
    sm = pytest.importorskip("statsmodels.api", reason="needs statsmodels")
    sites, years = np.nonzero(np.isfinite(table.counts))
    design = np.hstack([np.eye(len(table.sites))[sites], np.eye(len(table.years))[years, 1:]])
    sm.GLM(table.counts[sites, years], design, family=sm.families.Poisson()).fit()


def simulated(sites, seed):
    counts = np.round(np.exp(simulated_logs(sites, 30, seed=seed, blank=0.3)))
    return pva.CountTable(tuple(map(str, range(sites))), 1990, counts)


def measure():
    """Each table is assessed once, since results are remembered."""
    pva.assess(simulated(3, 0))
    goldcrests = pva.read_counts(shared_file("monitoring/goldcrest_effort.csv")).table
    few, many, another = simulated(500, 1), simulated(5000, 2), simulated(5000, 3)
    ours, glm, small, large = best_seconds(
        lambda: pva.assess(goldcrests, generation_time=2),
        lambda: site_and_year_glm(goldcrests),
        lambda: pva.assess(few),
        lambda: pva.assess(many),
        repeats=1,
    )
    rows = (
        ("716 goldcrest sites, seconds", ours),
        ("That over statsmodels' site + year GLM", ours / glm),
        ("5,000 simulated sites over 500, for 30 years", large / small),
        ("5,000 sites, megabytes at the peak", peak_megabytes(lambda: pva.assess(another))),
    )
    return Table("The whole assessment", (Column("Measure"), Column("Value")), rows)
