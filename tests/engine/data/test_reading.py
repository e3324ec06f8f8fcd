import pytest

from metapva_engine import InputError, read_counts
from tests.reference import field_file
from tests.tables import table_of

LAYOUTS = {
    "long": "Site,Year,Count\nNA,2000,10\nNA,2001,0\nNA,2002,11\nB,2002,210\nB,2000,200\n",
    "years down": "Year,NA,B\n2000,10,200\n2001,0,\n2002,11,210\n",
    "years across": "Site,2002,2001,2000\nNA,11,0,10\nB,210,NA,200\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_all_layouts_give_one_table(text_file, layout):
    table = read_counts(text_file(LAYOUTS[layout])).table
    assert table == table_of({"NA": [10, 0, 11], "B": [200, None, 210]})


def test_the_snake_river_columns_are_guessed():
    table = read_counts(field_file("snake_spsu_chinook.csv")).table
    assert table.describe() == "27 sites, 1949–2019, 1,549 counts"
    assert table.to_frame().sum().sum() == 864892


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv"):
        read_counts(tmp_path / "absent.csv")
