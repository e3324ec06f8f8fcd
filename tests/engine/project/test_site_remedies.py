from dataclasses import replace

import pytest

from metapva_engine.data.series import SeriesOptions
from metapva_engine.project.growth.site_comparison import compare_sites
from metapva_engine.project.growth.status_review import analyse_status
from metapva_engine.project.project import Project
from tests.tables import table_of


@pytest.mark.parametrize("analyse", [compare_sites, analyse_status])
@pytest.mark.parametrize("site", [None, "A"])
def test_replacing_the_zeros_of_sites_changes_no_other_choice(analyse, site):
    table = table_of({"A": [50, 40, 45, 30, 35, 20, 28], "B": [9, 4, 0, 6, 3, 5, 2]})
    options = SeriesOptions(site=site, total="complete-years")
    notices = analyse(Project(counts=table, series=options)).summary.notices
    (remedy,) = (each for notice in notices for each in notice.remedies)
    assert remedy.settings == replace(options, zero_value=0.5)
