from dataclasses import replace

import numpy as np
import pytest

from metapva_engine import CountTable, Project, SeriesOptions, make_series
from metapva_engine.analyses.overview import analyse_data, project_series
from tests.tables import table_of, texts


def notices_for(counts, **options):
    project = Project(counts=table_of({"A": counts}), series=SeriesOptions(**options))
    return texts(analyse_data(project).summary.notices)


def test_the_zero_rule_is_shown_with_the_year_that_it_touches():
    assert "zero in 2002. A zero has no log" in notices_for([40, 22, 0, 9, 15])
    assert "2002. Zeros are replaced by 0.5" in notices_for([40, 22, 0, 9, 15], zero_value=0.5)


def test_final_zeros_are_pointed_out():
    assert "The last 4 counts are zero" in notices_for([500, 120, 30, 6, 1, 0, 0, 0, 0])


def test_sites_with_too_little_data_are_unclassified_with_the_reason():
    table = table_of(
        {
            "Enough": [5, 6, 7, 8, 9],
            "Few": [5, None, None, 8, 9],
            "Zeros": [0, 0, 7, 8, 9],
            "Gone": [0] * 5,
            "Empty": [None] * 5,
        }
    )
    rows = analyse_data(Project(counts=table)).sites.rows
    assert [row[-1] for row in rows] == [
        "In",
        "Unclassified (only 3 counts). Out: no count in 2001–2002",
        "Unclassified (only 3 counts above zero). In",
        "Unclassified (every count is zero). In",
        "Unclassified (no counts). Out: no counts in 2000–2004",
    ]


@pytest.mark.parametrize(
    ("rule", "said"), [("fill-gaps", "2 gaps are filled"), ("all-sites", "2 blanks are estimated")]
)
def test_filling_gaps_changes_only_the_blank_cells_and_says_how_much(rule, said):
    rng = np.random.default_rng(1)
    shared = np.cumsum(rng.normal(0, 0.3, 25))
    truth = np.exp(5 + shared + rng.normal(0, 0.03, (4, 25)))
    counts = truth.copy()
    counts[1, 10] = counts[2, 17] = np.nan
    project = Project(counts=CountTable(tuple("ABCD"), 2000, counts))
    gappy = project_series(project.updated(SeriesOptions(years=(2000, 2024))))
    (remedy,) = [each for each in gappy.notices[0].remedies if each.label.startswith("Use every")]
    options = replace(remedy.settings, total=rule)
    series = project_series(project.updated(options))
    whole = np.isfinite(counts).all(axis=0)
    assert series.sites == tuple("ABCD")
    np.testing.assert_array_equal(series.counts[whole], truth.sum(axis=0)[whole])
    np.testing.assert_allclose(series.counts, truth.sum(axis=0), rtol=0.03)
    assert said in texts(series.notices)
    assert make_series(project.counts, options) == series
