import numpy as np

from metapva_engine import CountTable
from metapva_engine.data.series import SeriesOptions
from metapva_engine.project.growth.trend import analyse_trend
from metapva_engine.project.project import Project


def test_counts_that_grew_are_not_said_to_have_fallen_when_hatchery_young_are_discounted():
    counts = np.array([[100.0, 104, 103, 110, 112, 111, 120, 121]])
    table = CountTable(("A",), 2000, counts, wild_fraction=np.full(counts.shape, 0.5))
    options = SeriesOptions(hatchery_effectiveness=1, generation_time=4)
    sentence = analyse_trend(Project(counts=table, series=options)).sentence()
    assert sentence == "Without the young of hatchery fish, A would have fallen about 14% a year."
