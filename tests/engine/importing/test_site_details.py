import pytest

from metapva_engine import InputError
from metapva_engine.importing.site_details import COLUMNS, paste_details
from tests.tables import table_of

TABLE = table_of({"Bear": [1], "Elk": [2], "7": [3]})


def pasted(text, row, column):
    return paste_details(TABLE, [(row, COLUMNS.index(column))], text)


@pytest.mark.parametrize(
    ("text", "row", "column"),
    [
        ("45,5\t120°15'W\n-46\t\n", 0, "latitude"),
        ("elk\t-46\nOwl\t1\t2\nBear\t45.5\t-120.25\n", 2, "latitude"),
        ("Bear\t\t45.5\t-120.25\nElk\t\t-46\n", 1, "site"),
        ("Lon\tName\tLat\n\tElk\t-46\n-120.25\tBear\t45.5\n", 1, "cost"),
    ],
)
def test_values_go_by_place_by_name_or_by_heading(text, row, column):
    places = [(each.latitude, each.longitude) for each in pasted(text, row, column).table.info]
    assert places == [(45.5, -120.25), (-46, None), (None, None)]


def test_a_name_that_is_no_site_is_reported():
    assert "“Owl”" in pasted("Elk\t5\nOwl\t1\nBear\t4\n", 0, "cost").remark


def test_a_number_that_is_also_a_sites_name_stays_a_value():
    first = pasted("7\t8\n", 0, "habitat").table.info[0]
    assert (first.habitat, first.cost) == (7, 8)


def test_one_value_fills_the_selection():
    table = paste_details(TABLE, [(0, 1), (1, 1)], "Group 1").table
    assert [each.group for each in table.info] == ["Group 1", "Group 1", ""]


@pytest.mark.parametrize(
    ("text", "row", "column", "cause"),
    [
        ("1\n2\n3\n", 1, "cost", "past the edge"),
        ("1\t2\n", 0, "cost", "past the edge"),
        ("1\nlots\n", 0, "cost", "At “Elk”: “lots” is not a number"),
        ("Owl\nFox\n", 0, "site", "renamed under Counts"),
        ("Owl\t5\n", 0, "site", "“Owl” is not a site"),
        ("Elk\t5\nElk\t6\n", 0, "cost", "“Elk” has two rows"),
    ],
)
def test_a_paste_that_does_not_fit_is_refused(text, row, column, cause):
    with pytest.raises(InputError, match=cause):
        pasted(text, row, column)
