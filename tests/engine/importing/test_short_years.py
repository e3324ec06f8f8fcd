"""Years of two digits are read or asked about, and small numbers are never taken for them."""

import pytest

from metapva_engine import ImportOptions, InputError, read_counts
from metapva_engine.importing import Question
from tests.tables import table_of, texts

LAYOUTS = {
    "down": "Year,A,B\n{0},10,1850\n{1},12,1900\n{2},11,1990\n",
    "long": "Site,Year,N\nB,{2},1990\nA,{0},10\nA,{1},12\nA,{2},11\nB,{0},1850\nB,{1},1900\n",
    "across": "Table 2\n\nSite,{0},{1},{2}\nA,10,12,11\nB,1850,1900,1990\nTotal,1860,1912,2001\n",
    "cluttered": "Nests\n,North,\nJahr,A,B\n{0},10,1850\n{1},12,1900\n{2},11,1990\nMean,11,1913\n",
}
COUNTS = {"A": [10, 12, 11], "B": [1850, 1900, 1990]}


def assert_read(imported, first_year):
    assert imported.table.select(sites="AB") == table_of(COUNTS, first_year)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("years", "first"),
    [
        ("99 00 01", 1999),
        ("99 0 1", 1999),
        ("'03 '04 ’05", 2003),
        ("98/99 99/00 00/01", 1998),
        ("5/12/98 5/14/99 5/9/00", 1998),
        ("98-05-12 99-05-14 00-05-09", 1998),
        ("12-May-98 14-May-99 9-May-00", 1998),
    ],
)
def test_plainly_shortened_years_are_read_with_a_notice(text_file, layout, years, first):
    imported = read_counts(text_file(LAYOUTS[layout].format(*years.split())))
    assert_read(imported, first)
    assert f"“{years.split()[0]}” as {first}" in texts(imported.source.notices)


@pytest.mark.parametrize(
    ("header", "years", "first"),
    [
        ("Year", "85 86 87", 1985),
        ("Year", "1998 '99 '00", 1998),
        ("Date", "19980512 19990514 20000509", 1998),
        ("Date", "36160 36161 36526", 1998),
    ],
)
def test_a_header_vouches_for_other_forms(text_file, header, years, first):
    text = LAYOUTS["down"].format(*years.split()).replace("Year", header)
    assert_read(read_counts(text_file(text)), first)


@pytest.mark.parametrize(
    ("years", "label", "first"),
    [
        ("11 12 13", "The years are 2011–2013", 2011),
        ("11 12 13", "They are numbered 11 to 13", 11),
        ("01 02 03", "The years are 2001–2003", 2001),
        ("3/5/11 4/5/12 2/5/13", "The years are 2011–2013", 2011),
    ],
)
def test_years_that_could_be_something_else_are_asked_about(text_file, years, label, first):
    path = text_file(LAYOUTS["down"].format(*years.split()))
    with pytest.raises(Question, match="A2") as raised:
        read_counts(path)
    options = {answer.label: answer.options for answer in raised.value.answers}[label]
    assert_read(read_counts(path, options), first)


def test_a_long_run_is_not_split_between_centuries(text_file):
    path = text_file("Year,A\n" + "".join(f"{year},5\n" for year in range(15, 70)))
    table = read_counts(path, ImportOptions(two_digit_years=True)).table
    assert (table.last_year - table.first_year, table.first_year % 100) == (54, 15)


@pytest.mark.parametrize("last", [3, 99, 120])
def test_numbered_years_stay_numbered(text_file, last):
    imported = read_counts(text_file("Year,A\n" + "".join(f"{n + 1},5\n" for n in range(last))))
    assert (imported.table, imported.source.notices) == (table_of({"A": [5] * last}, 1), ())


def test_small_counts_beside_numbered_years_are_no_header(text_file):
    table = read_counts(text_file("Year,A,B\n1,2,3\n2,4,4\n")).table
    assert table == table_of({"A": [2, 4], "B": [3, 4]}, 1)


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("Year,A\n2000,98\n2001,99\n2002,0\n", {"A": [98, 99, 0]}),
        ("2000,98,99,0\n", {"Column B": [98], "Column C": [99], "Column D": [0]}),
        ("when,51,52,53\n2000,5,6,7\n2001,1,2,4\n", {"51": [5, 1], "52": [6, 2], "53": [7, 4]}),
        ("Site,Years,2000,2001\nA,12,98,99\nB,13,0,1\n", {"A": [98, 99], "B": [0, 1]}),
        (",1,2,3,4\nSite,2000,2001,2002,2003\nA,5,6,7,9\n", {"A": [5, 6, 7, 9]}),
        ("Site,Years,X2000,X2001,X2002,X2003\nA,14,5,6,7,9\n", {"A": [5, 6, 7, 9]}),
        ("Counts by year,Elk\nSite,2000,2001,2002,2003\n51,5,6,7,9\n", {"51": [5, 6, 7, 9]}),
        (
            "Date,Run,A\nMay 13,2000,5\nMay 14,2001,6\nMay 11,2002,7\nMay 15,2003,9\n",
            {"A": [5, 6, 7, 9]},
        ),
        ("Site,Season,Year,N\nA,2,2000,5\nA,3,2001,6\n", {"A": [5, 6]}),
    ],
)
def test_small_numbers_are_not_taken_for_years(text_file, text, counts):
    assert read_counts(text_file(text)).table == table_of(counts)


@pytest.mark.parametrize("text", ["Site,N\nA,98\nB,99\nC,0\n", "A,85,86,87\nB,5,6,7\n"])
def test_counts_with_no_years_are_not_read(text_file, text):
    with pytest.raises(InputError, match=r"No years|two digits"):
        read_counts(text_file(text))


def test_a_column_in_an_unknown_language_can_be_chosen(cli, text_file):
    path = text_file("kiedy,A\n11,5\n12,6\n")
    assert "--two-digit-years or --numbered-years" in cli("read", path, "--year", "1").err
    for flag, year in (("--two-digit-years", 2011), ("--numbered-years", 11)):
        assert (
            cli("read", path, "--year", "kiedy", flag, "--json").json["counts"][0]["year"] == year
        )
