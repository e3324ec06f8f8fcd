from dataclasses import replace

import numpy as np
import pytest

from metapva_engine import InputError, SeriesOptions
from metapva_engine.data import editing
from metapva_engine.data.counts import SiteInfo
from metapva_engine.data.editing import Layer
from metapva_engine.importing.pasting import paste
from tests.tables import table_of

COUNTS, WILD = Layer(), Layer("wild_fraction")
TABLE = table_of({"A": [1, 2, 3], "B": [10, 20, 30]})
LAYERED = replace(
    TABLE,
    wild_fraction=TABLE.counts / 100,
    age_shares=np.stack([TABLE.counts / 50] * 2, axis=2),
    info=(SiteInfo(group="North"), SiteInfo(group="South")),
)


def cells(sites, years):
    chosen = np.zeros(TABLE.counts.shape, dtype=bool)
    chosen[sites, years] = True
    return chosen


def test_every_layer_stays_with_its_site_and_year():
    table = editing.with_sites(editing.with_years(LAYERED, 1998, 2001), ["C"])
    table = editing.without_sites(table, ["A"])
    np.testing.assert_array_equal(table.counts, [[np.nan, np.nan, 10, 20], [np.nan] * 4])
    np.testing.assert_array_equal(table.wild_fraction, table.counts / 100)
    np.testing.assert_array_equal(table.age_shares[..., 1], table.counts / 50)
    assert (table.first_year, [each.group for each in table.info]) == (1998, ["South", ""])


def test_a_removed_year_goes_from_an_end_and_is_blank_in_the_middle():
    assert editing.without_years(TABLE, [2000]) == table_of({"A": [2, 3], "B": [20, 30]}, 2001)
    assert editing.without_years(TABLE, [2001]) == table_of(
        {"A": [1, None, 3], "B": [10, None, 30]}
    )


@pytest.mark.parametrize("layer", [WILD, Layer("age_shares", 4)])
def test_a_layer_comes_with_its_first_value_and_goes_with_its_last(layer):
    table = editing.with_value(TABLE, layer, cells(1, 2), 0.5)
    assert np.argwhere(layer.values(table) == 0.5).tolist() == [[1, 2]]
    assert editing.with_value(table, layer, cells(1, 2), np.nan) == TABLE


def test_fill_goes_down_the_years_or_along_one_year():
    down = editing.filled_down(TABLE, COUNTS, cells(slice(None), slice(1, 3)))
    assert down.counts.tolist() == [[1, 2, 2], [10, 20, 20]]
    along = editing.filled_down(TABLE, COUNTS, cells(slice(None), 2))
    assert along.counts.tolist() == [[1, 2, 3], [10, 20, 3]]


def test_a_renamed_site_stays_excluded():
    table, options = editing.renamed(TABLE, SeriesOptions(excluded=("B",)), "B", " =1+1 ")
    assert (table.sites, options.excluded) == (("A", "=1+1"), ("=1+1",))
    with pytest.raises(InputError, match="Two sites are named “A”"):
        editing.renamed(TABLE, SeriesOptions(), "B", "A")


def test_a_paste_grows_the_table_and_keeps_blanks_blank():
    table = paste(TABLE, COUNTS, cells(1, 2), "1 500\tNA\r\n\t\r\n0\t2,5\r\n").table
    assert table == table_of(
        {
            "A": [1, 2, 3, None, None],
            "B": [10, 20, 1500, None, 0],
            "Site 3": [None, None, None, None, 2.5],
        }
    )


def test_one_pasted_value_fills_the_selection_and_may_be_a_percentage():
    table = paste(TABLE, WILD, cells(0, slice(None)), "85%\n").table
    assert table.wild_fraction[0].tolist() == [0.85] * 3


def test_a_pasted_column_of_years_places_the_rows():
    pasted = paste(TABLE, COUNTS, cells(0, 0), "2003\t7\n2002\t6\n1999\t5\n")
    assert pasted.table == table_of({"A": [5, 1, 2, 6, 7], "B": [None, 10, 20, 30, None]}, 1999)
    assert "read as years" in pasted.remark


@pytest.mark.parametrize(
    "text",
    [
        "Year\tB\tC\tTotal\n2001\t\t5\t5\n2002\t33\t6\t39\n2003\t44\t7\t51\n",
        "\t2003\t2002\t2001\nB\t44\t33\t\nC\t7\t6\t5\n",
        "site,year,count\nB,2002,33\nB,2003,44\nC,2001,5\nC,2002,6\nC,2003,7\n",
    ],
    ids=["down", "across", "long"],
)
def test_a_paste_with_headings_goes_by_site_and_year(text):
    pasted = paste(TABLE, COUNTS, cells(0, 0), text)
    expected = {"A": [1, 2, 3, None], "B": [10, 20, 33, 44], "C": [None, 5, 6, 7]}
    assert pasted.table == table_of(expected)
    assert "New to the table: C." in pasted.remark
    blank = editing.blank_table()
    assert paste(blank, COUNTS, np.isnan(blank.counts), text).table.sites == ("B", "C")


def test_shares_pasted_with_headings_go_to_the_layer_shown():
    table = paste(TABLE, WILD, cells(0, 0), "Year\tB\n2000\t0.5\n2001\t0.25\n2002\t1\n").table
    assert table.wild_fraction[1].tolist() == [0.5, 0.25, 1]
    assert replace(table, wild_fraction=None) == TABLE


def test_counts_in_the_thousands_are_not_taken_for_years():
    pasted = paste(TABLE, COUNTS, cells(0, 0), "1850\t7\n1990\t6\n2100\t1,500\n")
    assert pasted.table.counts.tolist() == [[1850, 1990, 2100], [7, 6, 1500]]
    assert "“1,500” was read as 1500" in pasted.remark


@pytest.mark.parametrize(
    ("layer", "text", "message"),
    [
        (COUNTS, "1\t2\n3\tmany", "“many” is not a number .row 2, column 2"),
        (COUNTS, "5\n-99", "count of “A” in 2001 must be from 0"),
        (WILD, "85", "wild fraction of “A” in 2000 must be from 0 to 1"),
        (COUNTS, "", "no cells"),
        (COUNTS, "1\n" * 1001, "number of years"),
    ],
    ids=["word", "negative", "share", "empty", "long"],
)
def test_a_bad_paste_names_the_cell(layer, text, message):
    with pytest.raises(InputError, match=message):
        paste(TABLE, layer, cells(0, 0), text)
