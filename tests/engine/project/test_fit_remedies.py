from dataclasses import replace

from metapva_engine.data.series import SeriesOptions
from metapva_engine.project.populations.fit import project_fit
from metapva_engine.project.project import Project
from tests.tables import table_of


def test_replacing_zeros_from_the_fit_of_several_sites_keeps_the_site_picked():
    table = table_of({"A": [50, 40, 45, 30, 35, 20, 28, 31], "B": [9, 4, 0, 6, 3, 5, 2, 4]})
    options = SeriesOptions(site="B")
    notices = project_fit(Project(counts=table, series=options)).notices
    offered = [each.settings for notice in notices for each in notice.remedies]
    assert replace(options, zero_value=0.5) in offered
