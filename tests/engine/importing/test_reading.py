"""Each kind of mess reads as the clean table does, with a notice; each ambiguity is asked about."""

import math

import numpy as np
import pytest

from metapva_engine import ImportOptions, InputError, read_counts
from metapva_engine.importing import Question, parse_number, parse_sheet, parse_year
from tests.tables import table_of, texts

CLEAN = {"A": [10, 0, 11], "B": [200, None, 210]}
DOWN = "2000,10,200\n2001,0,\n2002,11,210\n"
LONG = "A,2000,10\nA,2001,0\nA,2002,11\nB,2002,210\nB,2000,200\n"
ACROSS = "A,10,0,11\nB,200,,210\n"


def counts_of(table):
    return {
        site: [None if math.isnan(count) else count for count in counts]
        for site, counts in zip(table.sites, table.counts.tolist(), strict=True)
    }


@pytest.fixture
def read(text_file):
    return lambda text, **options: read_counts(text_file(text), ImportOptions(**options))


@pytest.mark.parametrize(
    "text",
    [
        "Site,Year,Count\n" + LONG,
        "Year,A,B\n" + DOWN,
        "Site,2002,2001,2000\nA,11,0,10\nB,210,NA,200\n",
    ],
)
def test_all_layouts_give_one_table(read, text):
    assert read(text).table == table_of(CLEAN)


MESSES = {
    "no header": (LONG, "no header"),
    "another language": ("Alue,Vuosi,Yksilöt\n" + LONG, "counts from “Yksilöt”"),
    "no known word": ("foo,bar,baz\n" + LONG, "years from “bar”"),
    "title": ("Counts, 2000 to 2002\n\nYear,A,B\n" + DOWN, "1 row of titles"),
    "dated notes": ("Exported,2024-01-05\nBy,Agency\nYear,A,B\n" + DOWN, "2 rows of titles"),
    "dated notes, long": ("Date,2024-01-05\n\nSite,Year,Count\n" + LONG, "1 row of titles"),
    "title with two years": ("Period,2000,2002\n\nSite,2000,2001,2002\n" + ACROSS, "titles"),
    "group row": (",North,\nYear,A,B\n" + DOWN, "titles"),
    "measure row": (
        "Year,A,,B,\n,Esc,CV,Esc,CV\n2000,10,.1,200,.2\n2001,0,,,\n2002,11,.1,210,.3\n",
        "“A – CV”",
    ),
    "units row": ("Year,A,B\n,(pairs),(nests)\n" + DOWN, "row 2"),
    "ID row": ("Year,A,B\nID,101,102\n" + DOWN, "row 2 (“ID”)"),
    "goal row": ("Year,A,B\n" + DOWN + "Goal,50,300\n\n* estimated\n", "5 (“Goal”)"),
    "mean of a span": ("Year,A,B\n" + DOWN + "2000-2002 mean,7,205\n", "row 5"),
    "total column": ("Year,A,B,Total\n2000,10,200,210\n2001,0,,0\n2002,11,210,221\n", "“Total”"),
    "ID column": ("ID,Year,A,B\n1,2000,10,200\n2,2001,0,\n3,2002,11,210\n", "“ID”"),
    "effort": ("Year,A,B,N sites\n2000,10,200,2\n2001,0,,1\n2002,11,210,2\n", "“N sites”"),
    "notes column": ("Year,A,B,Notes\n2000,10,200,wet\n2001,0,,dry\n2002,11,210,wet\n", "“Notes”"),
    "text column": (
        "Year,Weather,A,B\n2000,wet,10,200\n2001,dry,0,\n2002,wet,11,210\n",
        "“Weather”",
    ),
    "one species": ("Year,Taxon,A,B\n2000,x,10,200\n2001,x,0,\n2002,x,11,210\n", "“Taxon”"),
    "errors beside": ("Year,A,A SE,B\n2000,10,2,200\n2001,0,1,\n2002,11,3,210\n", "“A SE”"),
    "total row": ("Site,2000,2001,2002\n" + ACROSS + "Total,210,0,221\n", "“Total”"),
    "totals both ways": ("Site,2000,2001,2002,Sum\nA,10,0,11,21\nB,200,,210,410\n", "“Sum”"),
    "total site": ("Site,Year,Count\n" + LONG + "All sites,2000,210\n", "“All sites”"),
    "footnote": ("Site,2000,2001,2002\n" + ACROSS + "Source: the agency\n", "row 4"),
    "header again": ("Site,2000,2001,2002\nA,10,0,11\nSite,2000,2001,2002\nB,200,,210\n", "row 3"),
    "years from R": ("Site,X2000,X2001,X2002\n" + ACROSS, "“X2000” is 2000"),
    "first-year decoy": ("Site,Start,2000,2001,2002\nA,1990,10,0,11\nB,1991,200,,210\n", "“Start”"),
    "seasons": ("Season,A,B\n2000/01,10,200\n2001/02,0,\n2002-2003,11,210\n", "“2000/01” is 2000"),
    "dates": ("When,A,B\n2000-05-01,10,200\n3/6/2001,0,\n4 May 2002,11,210\n", "is 2000"),
    "marked years": ("Year,A,B\n[2000],10,200\n2001.0,0,\n2002*,11,210\n", "“[2000]” is 2000"),
    "marked counts": ("Year,A,B\n2000,10*,[200]\n2001,0z,\n2002,11²,210 (a)\n", "in 5 cells"),
    "minus 99": ("Year,A,B\n2000,10,200\n2001,0,-99\n2002,11,210\n", "“-99”"),
    "words": ("Year,A,B\n2000,10,200\n2001,0,Not surveyed\n2002,11,210\n", "“Not surveyed”"),
    "error": ("Year,A,B\n2000,10,200\n2001,0,#DIV/0!\n2002,11,210\n", "“#DIV/0!”"),
    "merged sites": (
        "Site,Year,Count\nA,2000,10\n,2001,0\n,2002,11\nB,2000,200\n,2002,210\n",
        "above",
    ),
    "merged years": (
        "Year,Site,Count\n2000,A,10\n,B,200\n2001,A,0\n,B,\n2002,A,11\n,B,210\n",
        "above",
    ),
    "exact repeat": ("Site,Year,Count\n" + LONG + "A,2000,10\n", "“A” in 2000"),
    "repeated row": ("Year,A,B\n" + DOWN + "2002,11,210\n", "repeats were merged"),
    "row names": ('"Year" "A" "B"\n"1" 2000 10 200\n"2" 2001 0 NA\n"3" 2002 11 210\n', "column A"),
    "aligned": ("Year   A    B\n2000  10  200\n2001   0    -\n2002  11  210\n", "“-”"),
    "lined up": (
        "Site  2000  2001  2002\nA       10     0    11\nB      200         210\n\nBy: us\n",
        "row 5",
    ),
    "row numbers": ("No.,Year,A,B\n1,2000,10,200\n2,2001,0,\n3,2002,11,210\n", "“No.”"),
    "rates": (
        "Year,A,B,% change,Miles surveyed\n2000,10,200,,3\n2001,0,,4,2\n2002,11,210,5,3\n",
        "“% change” and “Miles",
    ),
    "conditions": (
        "Year,A,B,Flow (cfs)\n2000,10,200,7\n2001,0,,4\n2002,11,210,5\n",
        "“Flow (cfs)”",
    ),
    "moving mean": (
        "Year,A,B,Moving avg\n2000,10,200,\n2001,0,,4\n2002,11,210,5\n",
        "“Moving avg”",
    ),
    "forecast": ("Year,A,B\n" + DOWN + "2003 (forecast),9,99\n", "row 5"),
    "span": ("Year,A,B\n" + DOWN + "2000-02,7,205\n", "row 5 (“2000-02”)"),
    "spans across": (
        "Site,2000,2001,2002,2000-02,Mean 2002\nA,10,0,11,7,6\nB,200,,210,205,9\n",
        "“2000-02” and “Mean 2002”",
    ),
    "effort rows": (
        "Site,2000,2001,2002\n" + ACROSS + "No. of surveys,2,1,2\nObserver,JB,JB,KL\n",
        "2 rows about the counts",
    ),
    "subtotals": (
        "Site,2000,2001,2002\nA,10,0,11\nSubtotal,10,0,11\nB,200,,210\nSubtotal,200,,210\n",
        "“Subtotal”",
    ),
    "ditto": (
        "Site,Year,N\nA,2000,10\n〃,2001,0\nditto,2002,11\nB,2000,200\n〃,2002,210\n",
        "Ditto marks",
    ),
    "worded years": (
        "When,A,B\nWinter 2000/01,10,200\nFY2001,0,\n2002 prelim.,11,210\n",
        "is 2000",
    ),
    "numbered marks": (
        "Year,A,B\n2000,10 1/,200 ± 15\n2001 2/,0,\n2002,11 a/b/,210\n",
        "in 2 cells",
    ),
    "brood year": (
        "Site,Brood year,Return year,N\nA,1996,2000,10\nA,1997,2001,0\nA,1998,2002,11\n"
        "B,1996,2000,200\nB,1998,2002,210\n",
        "years from “Return year”",
    ),
    "decimal comma": ("Jahr;A;B\n2000;10,0;200\n2001;0;\n2002;11;210\n", "decimal comma"),
}


@pytest.mark.parametrize("mess", MESSES)
def test_a_messy_table_reads_as_the_clean_one_and_says_so(read, mess):
    text, notice = MESSES[mess]
    imported = read(text)
    assert (imported.table.first_year, counts_of(imported.table)) == (2000, CLEAN)
    assert notice in texts(imported.source.notices)


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("Year,1990,1991\n2000,10,200\n2001,12,210\n", {"1990": [10, 12], "1991": [200, 210]}),
        ("Year,101,102\n2000,10,200\n2001,12,210\n", {"101": [10, 12], "102": [200, 210]}),
        ("Year,A,B\n2000,2001,2002\n2001,1990,1850\n", {"A": [2001, 1990], "B": [2002, 1850]}),
        ("Site,2000,2001\nA,1990,1850\nB,2010,1900\n", {"A": [1990, 1850], "B": [2010, 1900]}),
        (
            "Site,2000,2001,2002\nA,1990,1991,5\nB,1991,7,6\n",
            {"A": [1990, 1991, 5], "B": [1991, 7, 6]},
        ),
        ("Site,Year,Count\nA,2000,2001\nA,2001,1990\n", {"A": [2001, 1990]}),
        ("Plot,Year,Count\n7,2000,5\n8,2000,6\n7,2001,4\n8,2001,3\n", {"7": [5, 4], "8": [6, 3]}),
        ("Site,2000,2001\n7,5,4\n8,6,3\n", {"7": [5, 4], "8": [6, 3]}),
        ("Site,Year,Count\nA,2000,5\nB,2001,6\n", {"A": [5, None], "B": [None, 6]}),
        ("Year,Total\n2000,5\n2001,6\n", {"Total": [5, 6]}),
        (
            "Year,Mean Creek,Wild River,Catch\n2000,5,6,7\n",
            {"Mean Creek": [5], "Wild River": [6], "Catch": [7]},
        ),
        ("Year,Site 1,Site 2\n2000,5,6\n2001,5,7\n", {"Site 1": [5, 5], "Site 2": [6, 7]}),
        (
            "Year,SE,NW,Lower,Upper\n2000,5,6,7,8\n",
            {"SE": [5], "NW": [6], "Lower": [7], "Upper": [8]},
        ),
        ("Year,Source,Sink,Mile 7\n2000,5,6,7\n", {"Source": [5], "Sink": [6], "Mile 7": [7]}),
        ("Year,Estimate,Low,High\n2000,5,4,7\n", {"Estimate": [5]}),
        ("Year,Low,High\n2000,5,4\n", {"Low": [5], "High": [4]}),
        ("Year,Low,High,Nest Island\n2000,5,4,3\n", {"Low": [5], "High": [4], "Nest Island": [3]}),
        ("Year,Low,Mid,Total count\n2000,5,4,9\n", {"Low": [5], "Mid": [4]}),
        ("Year,Redds per km,Miles\n2000,5,4\n", {"Redds per km": [5]}),
        ("Year,Density,Harvest\n2000,5,4\n", {"Density": [5]}),
        ("Year,High count\n2000,5\n", {"High count": [5]}),
        ("Year,2000,2001\nDensity,5,6\nSE,1,2\n", {"Density": [5, 6]}),
        ("Year,Trend count,Survey count\n2000,5,4\n", {"Trend count": [5], "Survey count": [4]}),
        ("Year,Flow 2,CL\n2000,5,4\n", {"Flow 2": [5], "CL": [4]}),
        ("Year,CA,HA,TR\n2000,5,4,3\n", {"CA": [5], "HA": [4], "TR": [3]}),
        ("Year,WA,OR,Total,SD\n2000,5,4,9,1\n", {"WA": [5], "OR": [4]}),
        ("State,2000\nND,5\nSD,6\nMT,7\n", {"ND": [5], "SD": [6], "MT": [7]}),
        ("Plot,2000\nN,5\nSE,6\nSW,7\n", {"N": [5], "SE": [6], "SW": [7]}),
        (",Year,A\n1,2000,5\n2,2001,6\n3,2002,7\n9,2003,8\n", {"A": [5, 6, 7, 8]}),
        ("A,B,Year\n1,5,2000\n2,6,2001\n3,9,2002\n", {"A": [1, 2, 3], "B": [5, 6, 9]}),
        (
            "Year,A,B\n" + "".join(f"200{n},{n + n // 8},5\n" for n in range(9)),
            {"A": [0, 1, 2, 3, 4, 5, 6, 7, 9], "B": [5] * 9},
        ),
        ("Reach,2000\nLower,5\nSE,6\nRow 5,7\n", {"Lower": [5], "SE": [6], "Row 5": [7]}),
        ("Year,2000,2001\nEstimate,5,6\nSE,1,2\nLower 95% CI,3,2\n", {"Estimate": [5, 6]}),
        ("Year,A\n2000,1\n2001,2\n2002,3\n", {"A": [1, 2, 3]}),
        ("Date,A\n2000-05,5\n2001-05,6\n", {"A": [5, 6]}),
        ("Year  Bear Creek  Elk\n2000  5  6\n2001  7  8\n", {"Bear Creek": [5, 7], "Elk": [6, 8]}),
        ("Year,Adults,Pups\n2000,5,6\n2001,7,8\n", {"Adults": [5, 7], "Pups": [6, 8]}),
        (
            "when,A,B\n2000,5,6\n2001,7,8\n2002,1588,1588\n",
            {"A": [5, 7, 1588], "B": [6, 8, 1588]},
        ),
        ("Year,A\n1,5\n2,6\n", {"A": [5, 6]}),
        ("Site,2000\nA,5\nB,6\n", {"A": [5], "B": [6]}),
        ("Year,A,Empty\n2000,5,\n2002,6,\n", {"A": [5, None, 6], "Empty": [None] * 3}),
        (
            "Site,2000,2001\nA,5,6\nS. Central Delta,,\n",
            {"A": [5, 6], "S. Central Delta": [None] * 2},
        ),
    ],
)
def test_names_and_counts_that_look_like_something_else(read, text, counts):
    assert counts_of(read(text).table) == counts


@pytest.mark.parametrize("layout", ["long", "down", "across"])
def test_awkward_site_names_stay_text(read, layout):
    names = ("NA", "=1+1", "<b>x</b>", "Río Ñuble", "1990")
    text = {
        "long": "Site,Year,Count\n" + "".join(f"{n},{y},5\n" for n in names for y in (2000, 2001)),
        "down": f"Year,{','.join(names)}\n2000,1,2,4,8,16\n2001,1,2,4,8,16\n",
        "across": "Site,2000,2001\n" + "".join(f"{name},5,6\n" for name in names),
    }[layout]
    assert read(text).table.sites == names


DOUBTS = {
    "1.234": ("Year,A\n2000,1.234\n2001,980\n", "B2", "It is 1234", [1234, 980]),
    "1,234": ("Year;A\n2000;1,234\n2001;980\n", "B2", "It is 1.234", [1.234, 980]),
    "word": (
        "Year,A\n2000,5\n2001,flood\n2002,6\n",
        "B3",
        "“flood” means not counted",
        [5, None, 6],
    ),
    "bound": ("Year,A\n2000,5\n2001,<5\n2002,6\n", "B3", "“<5” means not counted", [5, None, 6]),
    "5k": ("Year,A\n2000,5\n2001,5k\n2002,6\n", "B3", "“5k” means not counted", [5, None, 6]),
    "negative": ("Year,A\n2000,5\n2001,-3\n2002,6\n", "B3", "“-3” means not counted", [5, None, 6]),
    "nines": ("Year,A\n2000,5\n2001,999\n2002,6\n", "B3", "It is a real count", [5, 999, 6]),
    "typo": ("Year,A\n2000,5\n2O01,7\n2002,6\n", "A3", "Leave out such rows", [5, None, 6]),
    "no site": ("Site,Year,N\nA,2000,5\nA,2001,6\n,2001,7\n", "A4", "Leave out such rows", [5, 6]),
    "sum": ("Site,Year,N\nA,2000,5\nA,2000,7\n", "C2 (“5”) and C3", "Add them up", [12]),
    "mean": ("Site,Year,N\nA,2000,5\nA,2000,7\nA,2000,7\n", "C2", "Take their mean", [6]),
    "visits": ("Date,A\n2000-05-01,5\n2000-06-01,5\n2000-07-01,7\n", "B4", "Add them up", [17]),
    "largest": ("Date,A\n2000-05-01,7\n2000-06-01,5\n", "B3", "Take the largest", [7]),
    "runs": ("Site,Run,Year,N\nA,x,2000,5\nA,y,2000,7\n", "“Run”", "Keep only “y”", [7]),
    "columns": (
        "Site,Year,Males,Females\nA,2000,5,6\nA,2001,7,8\n",
        "“Males”",
        "Use “Females”",
        [6, 8],
    ),
}


@pytest.mark.parametrize("doubt", DOUBTS)
def test_an_ambiguity_names_its_place_and_an_answer_settles_it(text_file, doubt):
    text, place, label, counts = DOUBTS[doubt]
    with pytest.raises(Question) as raised:
        read_counts(text_file(text))
    assert place in str(raised.value)
    options = {answer.label: answer.options for answer in raised.value.answers}[label]
    assert counts_of(read_counts(text_file(text), options).table) == {"A": counts}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("Site,Year,Count\n", "no rows of counts"),
        ("Site,Count\nA,5\nB,6\n", "No years were found"),
        ("Year,A\n198,5\n299,6\n400,7\n", "four digits"),
        ("Site,Year,Count\nA,2000,1,234\nA,2001,5\n", "Row 2 has 4 cells"),
        ("Year A B\n2000 1 2\n2001 3\n2002 4 5\n", "Row 3 has 2 cells"),
        ("Year  A  B  C\n2000  100  200  300\n2001  3  4\n2002  4  5  6\n", "Row 3 has 3 cells"),
        ("Year,A,B\n2000,5,3\n2001,O,6\n2002,l2,7\n", "B3"),
        ('Site,Year,Count\nA,2000,1\n"B,2000,2\nB,2001,3\n', "Line 3"),
        ("Year,A\n2000,1\n2001,2\n\nYear,B\n2002,3\n2003,4\n", "Row 5 starts a second"),
        ("Year,A,,Year,B\n2000,1,,2005,2\n2001,3,,2006,4\n", "D1 starts a second"),
        ("Site,2000,2001\nA,1,2\nSite,2002,2003\nA,3,4\n", "Row 3 starts a second"),
        ("Year,A\n2000,inf\n2001,5\n", "B2"),
        ("Year,A\n2000,1e300\n2001,5\n", "B2"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_place(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Year,A,B,Basin\n2000,100,50,151\n2001,110,60,170\n2002,120,90,209\n", "“Basin” is close"),
        ("Year,N\nBear,\n2000,5\n2001,6\nElk,\n2002,7\n2003,8\n", "Row 5 (“Elk”) looks like"),
        ("Site,Year,N,Unit\nA,2000,5,pairs\nA,2001,12,birds\n", "differ in “Unit”"),
        ("Site,Year,N,Surveyed\nA,2000,5,Y\nA,2001,0,N\n", "Cell D3 (“N”)"),
        ("Year,A (thousands)\n2000,25\n2001,26\n", "in thousands"),
        ("Year,ln(count)\n2000,5\n2001,6\n2002,6\n", "already logs"),
        ("Year,log10 N\n2000,2.31\n2001,2.52\n2002,2.6\n", "Only natural logs"),
        ("Year,A\n2010,5\n2011,6\n2059,7\n", "between 2011 and 2059"),
    ],
)
def test_what_may_not_mean_what_it_seems_to_is_warned_of(read, text, warning):
    notices = read(text).source.notices
    assert warning in texts(each for each in notices if each.severity == "warning")


def test_a_site_with_more_codes_than_counts_is_still_a_site(read):
    text = "Year,Bear Creek,Elk Creek\n2000,x,5\n2001,x,6\n2002,3,7\n"
    with pytest.raises(Question, match="B2"):
        read(text)
    assert counts_of(read(text, missing="x").table)["Bear Creek"] == [None, None, 3]


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv"):
        read_counts(tmp_path / "absent.csv")


def test_other_cells_settle_a_two_way_number(read):
    assert counts_of(read("Year,A\n2000,1.234\n2001,80.5\n").table) == {"A": [1.234, 80.5]}
    assert counts_of(read("Year;A\n2000;1.234\n2001;80,5\n").table) == {"A": [1234, 80.5]}
    usual = read('Year,A\n2000,"1,234"\n2001,80\n')
    assert counts_of(usual.table) == {"A": [1234, 80]}
    assert "B2 (“1,234”) was read as 1234" in texts(usual.source.notices)


def test_logs_are_asked_about_and_undone(read):
    text = "Year,A\n" + "".join(f"{2000 + i},{math.log(n)}\n" for i, n in enumerate([50, 70, 90]))
    assert "already logs" in texts(read(text).source.notices)
    assert not read(text, logged=False).source.notices
    assert read(text, logged=True).table.counts[0] == pytest.approx([50, 70, 90])


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (2, 0, 1, 3), (0, 1, 3, 2)])
def test_a_sum_under_any_name_is_left_out_unless_wanted(read, order):
    columns = [["A", 1, 5, 9, 4], ["B", 7, 2, 3, 20], ["Coast", 8, 7, 12, 24], ["C", 3, 3, 1, 2]]
    rows = zip(["Year", 2000, 2001, 2002, 2003], *(columns[i] for i in order), strict=True)
    text = "\n".join(",".join(map(str, row)) for row in rows)
    if order[-1] == 2:
        text = text.replace(",8\n", ",11\n").replace(",7\n", ",10\n").replace(",12\n", ",13\n")
        text = text.replace(",24", ",26")
    assert read(text).table.sites == ("A", "B", "C")
    assert "Coast" in read(text, keep_totals=True).table.sites


def test_shared_and_nearly_shared_names_stay_apart(read):
    imported = read("Basin,Stream,2000,2001\nX,Bear,1,2\nY,Bear,3,4\nY,Elk,5,6\nY,elk,7,8\n")
    assert imported.table.sites == ("Bear (X)", "Bear (Y)", "Elk", "elk")
    assert "“Elk” and “elk”" in texts(imported.source.notices)


def test_optional_columns_fill_layers_and_bad_values_become_unknown(read):
    imported = read(
        "Site,Region,Year,Spawners,% wild,Catch,Age 3,Age 4\n"
        "A,North,2000,100,80,7,25,75\nA,North,2001,50,140,-99,10,30\nB,South,2000,9,50,0,,\n"
    )
    table = imported.table
    np.testing.assert_allclose(table.wild_fraction, [[0.8, np.nan], [0.5, np.nan]])
    np.testing.assert_allclose(table.catch, [[7, np.nan], [0, np.nan]])
    np.testing.assert_allclose(table.age_shares[0], [[0, 0, 0.25, 0.75]] * 2)
    assert np.isnan(table.age_shares[1]).all()
    assert [info.group for info in table.info] == ["North", "South"]
    assert "E3 (“140”)" in texts(imported.source.notices)


def test_wild_fish_are_conserved_when_rows_are_added_up(read):
    table = read("Site,Year,Count,Wild\nA,2000,100,90\nA,2000,300,30\n", duplicates="sum").table
    assert (table.counts * table.wild_fraction).item() == pytest.approx(120)


def test_every_guess_can_be_overridden(cli, text_file):
    file = text_file("x;y\nq|r|s|t|u|v\n1|a|2000|1.500|k|0,5\n1|a|2001|none|k|\n1|a|2000|7|m|1\n")
    flags = "--separator bar --header 2 --layout long --year s --site A --site 2 --count D"
    flags += " --where u=K --missing none --decimal comma --encoding cp1250 --role v=wild-fraction"
    outcome = cli("read", file, *flags.split(), "--json")
    assert outcome.json["counts"] == [{"site": "1 / a", "year": 2000, "count": 1500}]
    assert "wild fraction from “v”" in outcome.err


def test_the_command_line_names_the_cell_and_the_flag(cli, text_file):
    outcome = cli("read", text_file("Year,A\n2000,1.234\n2001,980\n"))
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert "B2" in outcome.err
    assert "--decimal" in outcome.err


def test_single_cells():
    numbers = ["1 234,5", "1'234.5", "1,234.5", "1.234,5", "1.2345e3", "１２３４.５"]
    assert {parse_number(text) for text in numbers} == {1234.5}
    assert [parse_number(text) for text in ("1_0", "inf", "12 34", "1,2,3")] == [None] * 4
    assert [parse_year(text) for text in ("1999/00", "1998-2005", "1998.5")] == [1999, None, None]
    assert list(parse_sheet("1,5\t\t3\n\t2\n", "tab").rows) == [("1,5", "", "3"), ("", "2", "")]


def test_repeated_years_with_no_site_column_point_to_its_absence(cli, text_file):
    refusal = cli("read", text_file("Year,Count\n2001,5\n2002,6\n2001,70\n2002,80\n"))
    assert (refusal.status, "No column names the sites" in refusal.err) == (2, True)
