from dataclasses import replace

import numpy as np

from metapva_engine import CountTable
from metapva_engine.data.series import SeriesOptions
from metapva_engine.project.growth.hatchery import compare_hatchery
from metapva_engine.project.project import Project


def test_a_remedy_for_another_hatchery_assumption_does_not_adopt_it():
    counts, wild = np.array([[50.0, 40, 45, 30, 35, 20]]), np.array([[0.5, 0, 0, 0.5, 0, 0]])
    options = SeriesOptions(generation_time=4)
    project = Project(counts=CountTable(("A",), 2000, counts, wild_fraction=wild), series=options)
    notices = compare_hatchery(project).summary.notices
    offered = [each.settings for notice in notices for each in notice.remedies if each.settings]
    assert offered == [replace(options, zero_value=0.5)]
