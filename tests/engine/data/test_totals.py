import numpy as np
import pytest

from metapva_engine import InputError, Project, SeriesOptions, make_series
from metapva_engine.analyses.overview import project_series
from tests.tables import table_of, texts

GAPPY = table_of({"A": [10, 12, 11], "B": [200, None, 210]})


def test_a_site_with_a_gap_is_left_out_and_the_gap_named():
    series = make_series(GAPPY, SeriesOptions(years=(2000, 2002)))
    assert series.sites == ("A",)
    assert series.counts.tolist() == [10, 12, 11]
    assert "B: no count in 2001" in texts(series.notices)


def test_a_year_with_a_gap_has_no_total():
    series = make_series(GAPPY, SeriesOptions(total="complete-years"))
    np.testing.assert_array_equal(series.counts, [210, np.nan, 221])
    assert "2001: no count at B" in texts(series.notices)


def test_a_site_with_no_counts_is_listed_as_left_out():
    table = table_of({"A": [1, 2, 3], "Empty": [None] * 3})
    for rule in ("complete-sites", "complete-years"):
        series = make_series(table, SeriesOptions(total=rule))
        assert "Empty: no counts in 2000–2002" in texts(series.notices)


def test_years_without_any_survey_leave_sites_complete():
    series = make_series(table_of({"A": [1, None, 3, None, 5], "B": [2, None, 4, None, 6]}))
    np.testing.assert_array_equal(series.counts, [3, np.nan, 7, np.nan, 11])


def test_default_years_give_up_a_ragged_start_to_keep_the_sites():
    late = [None] * 10 + [5] * 20
    series = make_series(table_of({"Old": [5] * 30, "B": late, "C": late, "D": [*late[:-1], None]}))
    assert series.describe() == "4 of 4 sites, 2010–2028"
    assert "2000–2009 and 2029 are not used" in texts(series.notices)


def test_when_no_site_is_complete_the_remedy_gives_a_total():
    table = table_of({"A": [12, None, 31, 24, 25], "B": [7, 12, None, 9, 15]})
    with pytest.raises(InputError, match="Every chosen site has gaps") as refusal:
        make_series(table, SeriesOptions(years=(2000, 2004)))
    for remedy in refusal.value.remedies:
        series = project_series(Project(counts=table, series=remedy.settings))
        assert np.isfinite(series.counts).any()
