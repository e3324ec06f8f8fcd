from dataclasses import replace

from metapva_engine.project.checks.density import check_density
from metapva_engine.project.populations.filled import fill_gaps
from tests.engine.project.test_filled_layers import stocked


def test_filled_years_count_in_the_check_of_density_dependence():
    project = stocked(hatchery_effectiveness=1)
    complete = replace(project, counts=fill_gaps(project)[0])
    assert check_density(project).table.as_text() == check_density(complete).table.as_text()
