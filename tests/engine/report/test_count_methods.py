import numpy as np
import pytest

from metapva_engine.analyses.growth.methods_text import diagnostics, growth, series
from metapva_engine.analyses.risk.methods_text import other_routes
from metapva_engine.data.series import SeriesOptions
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.project.project import Project
from metapva_engine.risk.options import RiskOptions
from tests.tables import table_of


@pytest.mark.parametrize(
    ("generation", "size", "is_used"), [(3, None, True), (None, None, False), (3, 500, False)]
)
def test_the_living_population_is_claimed_only_where_it_is_used(generation, size, is_used):
    project = Project(
        counts=table_of({"A": [50, 40, 45, 30, 35, 20]}),
        series=SeriesOptions(measure="spawners", generation_time=generation),
        risk=RiskOptions(size=size),
    )
    assert ("living population" in series(project).text) == is_used


@pytest.mark.parametrize("has_gap", [False, True])
def test_filling_is_claimed_only_where_a_gap_was_filled(has_gap):
    second = [21, 26, np.nan if has_gap else 17, 19, 12, 15, 9]
    project = Project(
        counts=table_of({"A": [50, 40, 45, 30, 35, 20, 24], "B": second}),
        series=SeriesOptions(total="fill-gaps"),
        estimate=EstimateOptions(method="dennis"),
    )
    assert ("pooled" in series(project).text) == has_gap
    assert ("mixture" in growth(project).text) == has_gap
    assert ("Filled values" in diagnostics(project).text) == has_gap
    assert ("bootstrap" in other_routes(project).text) != has_gap


@pytest.mark.parametrize("measure", ["population", "spawners"])
def test_the_diagnostics_name_the_series_that_they_simulate(measure):
    project = Project(counts=table_of({"A": [50, 40, 45]}), series=SeriesOptions(measure=measure))
    assert ("salmon" in diagnostics(project).text) == (measure == "spawners")
