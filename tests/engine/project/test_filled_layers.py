from dataclasses import replace

import numpy as np
import pytest

from metapva_engine import CountTable
from metapva_engine.data.series import SeriesOptions
from metapva_engine.project.growth.method_comparison import compare_methods
from metapva_engine.project.growth.periods import analyse_periods
from metapva_engine.project.growth.trend import analyse_trend
from metapva_engine.project.overview import project_series
from metapva_engine.project.populations.filled import fill_gaps
from metapva_engine.project.project import Project


def stocked(**options):
    """Simulated. The stocked site has gaps, and all fish return at 2."""
    counts = 500 * np.exp(np.random.default_rng(1).normal(0, 0.2, (2, 14)).cumsum(axis=1))
    counts[1, [3, 4, 5, 6, 12]] = np.nan
    wild = np.where(np.isnan(counts), np.nan, [[1.0], [0.2]])
    ages = np.tile([0.0, 1.0], (*counts.shape, 1))
    table = CountTable(("A", "B"), 2000, counts, wild_fraction=wild, age_shares=ages)
    return Project(counts=table, series=SeriesOptions(total="fill-gaps", **options))


def test_the_longest_window_gives_the_headline():
    project = stocked(hatchery_effectiveness=1)
    headline = analyse_trend(project).estimate.growth_rate
    assert analyse_periods(project).growing.y[-1] == pytest.approx(headline)


def test_filled_years_count_as_recruits():
    project = stocked(hatchery_effectiveness=1)
    complete = replace(project, counts=fill_gaps(project)[0])
    assert compare_methods(project).rows == compare_methods(complete).rows


def test_filled_years_count_towards_the_living_population():
    wild_only = project_series(stocked(measure="spawners", hatchery_effectiveness=0))
    living = project_series(stocked(measure="spawners")).living_size
    assert living == pytest.approx(wild_only.counts[-2:].sum())
