import pytest

from metapva_engine.data.series import SeriesOptions
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_engine.project.risk.criteria import analyse_recovery, analyse_red_list
from metapva_engine.risk.criteria_options import CriteriaOptions
from metapva_engine.risk.options import RiskOptions
from tests.tables import table_of

GROWING_THEN_GONE = [300, 320, 330, 360, 355, 390, 420, 430, 470, 480, 520, 550, 0, 0, 0, 0]


@pytest.mark.parametrize("analyse", [analyse_red_list, analyse_recovery])
def test_counts_that_end_at_zero_are_not_judged_by_their_earlier_growth(analyse):
    table = table_of({"A": GROWING_THEN_GONE})
    project = Project(counts=table, series=SeriesOptions(generation_time=3))
    with pytest.raises(InputError, match="end at zero in 2015"):
        analyse(project)
    for still_there in (RiskOptions(size=40), CriteriaOptions(mature=40)):
        assert analyse(project.updated(still_there)).table.rows
