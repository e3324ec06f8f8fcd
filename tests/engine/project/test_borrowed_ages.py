import math

import numpy as np
import pytest

from metapva_engine import CountTable
from metapva_engine.data.series import SeriesOptions
from metapva_engine.project.populations.fit import project_sites
from metapva_engine.project.project import Project


def test_the_fit_of_several_sites_borrows_ages_as_the_headline_does():
    counts = 500 * np.exp(np.random.default_rng(1).normal(0, 0.2, (3, 12)).cumsum(axis=1))
    ages = np.full((*counts.shape, 4), np.nan)
    ages[2] = [0, 0, 0, 1]
    wild = np.full(counts.shape, 0.5)
    table = CountTable(("A", "B", "C"), 2000, counts, wild_fraction=wild, age_shares=ages)
    options = SeriesOptions(excluded=("C",), hatchery_effectiveness=1)
    corrections = project_sites(Project(counts=table, series=options)).mu_corrections
    assert corrections == pytest.approx([math.log(0.5) / 4] * 2)
