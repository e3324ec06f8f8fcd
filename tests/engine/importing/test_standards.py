"""Made-up files in the standard layouts, and whatever can be done to them."""

import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metapva_engine import ImportOptions, InputError, read_counts
from metapva_engine.importing import darwin_core, zipped
from metapva_engine.importing.unattended import read_unattended
from tests.engine.importing.test_reading import counts_of

EVENTS = """eventID,parentEventID,eventDate,locality,decimalLatitude,decimalLongitude
p,,,Pool,50.5,-3
e1,p,2000-05-01,,,
e2,p,2001-05-03,,,
e3,p,2002-05-02,,,
"""
OCCURRENCES = """eventID,scientificName,individualCount,occurrenceStatus
e1,Avis una,4,present
e1,Avis altera,9,present
e2,Avis una,2,present
"""
SEEN = {"Avis una / Pool": [4, 2, 0], "Avis altera / Pool": [9, 0, 0]}
META = """<archive xmlns="http://rs.tdwg.org/dwc/text/">
<core rowType="x/Event" fieldsTerminatedBy="\\t" fieldsEnclosedBy="">
<files><location>a.txt</location></files><id index="0"/>
<field index="1" term="x/eventDate"/><field index="2" term="x/locality"/></core>
<extension rowType="x/Occurrence" ignoreHeaderLines="1">
<files><location>b.txt</location></files><coreid index="0"/>
<field index="1" term="x/organismQuantity"/><field index="2" term="x/scientificName"/></extension>
</archive>"""
DESCRIBED = {
    "meta.xml": META,
    "a.txt": '1\t2000-05-01\t"Pool\n2\t2001-05-01\t"Pool\n',
    "b.txt": "k,n,s\n2,6,Avis una\n1,5,Avis una\n",
}
STOPS = "CountryNum,StateNum,Route,Year,AOU," + ",".join(f"Stop{n}" for n in range(1, 51))
BIRDS = STOPS + "".join(
    f"\n840,{state},1,{year},{aou}" + f",{each}" * 50
    for state, year, aou, each in ((2, 2000, 10, 1), (2, 2001, 20, 2), (3, 2000, 10, 3))
)
PLANET = """ID,Binomial,Class,Genus,Species,Common_name,Location,Country,\
Latitude,Longitude,Units,2000,2001,2002
1,Avis_una,Aves,Avis,una,Lark,Fen,Xland,50,1,pairs,5,NULL,4
2,Avis_una,Aves,Avis,una,Lark,Moor,Xland,51,2,birds per km,.5,.4,.3
3,Mus_unus,Mammalia,Mus,unus,Mouse,Fen,Xland,50,1,individuals,70,60,NULL
"""
TRIM = "1 1 5 2 1\n1 2 -1 2 1\n1 3 7 2 1\n2 1 8 1 2\n2 2 77 1 2\n2 3 9 1 2\n"


def zip_of(files):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return stream.getvalue()


@pytest.fixture
def read_zip(tmp_path):
    def read(files):
        (tmp_path / "a.zip").write_bytes(zip_of(files))
        return counts_of(read_counts(tmp_path / "a.zip").table)

    return read


@pytest.mark.parametrize("opened", ["event.csv", "occurrence.csv"])
def test_darwin_core_tables_find_each_other_and_an_empty_event_is_a_survey(text_file, opened):
    text_file(EVENTS, "event.csv")
    table = read_counts(text_file(OCCURRENCES, "occurrence.csv").with_name(opened)).table
    assert (counts_of(table), table.info[0].latitude) == (SEEN, 50.5)


def test_zipped_tables(read_zip):
    assert read_zip({"x/event.csv": EVENTS, "x/occurrence.csv": OCCURRENCES}) == SEEN
    assert read_zip(DESCRIBED) == {'"Pool': [5, 6]}
    assert read_zip({"counts.csv": "Year,A\n2000,5\n"}) == {"A": [5]}


def test_occurrences_add_up_within_an_event_but_not_between_events(text_file):
    rows = ["1,a,2000-05-01/2000-05-02,4", "2,a,2000-05-01/2000-05-02,3", "3,b,2000-06-01,5"]
    file = text_file("\n".join(["occurrenceID,eventID,eventDate,individualCount", *rows]))
    assert read_unattended(file, assume=True).table.counts.tolist() == [[7]]


def test_an_occurrence_that_is_marked_absent_is_a_zero(read_zip):
    text = OCCURRENCES.replace("e1,Avis altera,9,present", "e3,Avis una,,absent")
    assert read_zip({"event.csv": EVENTS, "occurrence.csv": text}) == {"Pool": [4, 2, 0]}


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"occurrence.csv": OCCURRENCES}, "event table is needed"),
        ({"occurrence.csv": OCCURRENCES + "e9,x,1,\n", "event.csv": EVENTS}, "“e9” of row 5"),
        ({"occurrence.csv": "eventID,sex\ne1,m\n", "event.csv": EVENTS}, "no individualCount"),
        ({"a.csv": "", "b.csv": ""}, "holds 2 tables"),
        ({"meta.xml": "<"}, "zip file is damaged"),
    ],
)
def test_an_archive_that_cannot_be_read_says_why(read_zip, files, cause):
    with pytest.raises(InputError, match=cause):
        read_zip(files)


@pytest.mark.parametrize(
    ("module", "limit"), [(zipped, "MOST_UNPACKED_MEGABYTES"), (darwin_core, "MOST_MEGABYTES")]
)
def test_an_archive_over_the_limit_is_refused_unopened(read_zip, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 1)
    files = zip_of({"occurrence.txt": " " * 2**21})
    monkeypatch.setattr(f"{__name__}.zip_of", lambda _: files)
    monkeypatch.setattr(zipfile.ZipFile, "open", lambda *_: pytest.fail("unpacked"))
    with pytest.raises(InputError, match="over the limit of 1 MB"):
        read_zip({})


def test_fifty_stops_are_added_and_routes_go_by_state(text_file):
    found = counts_of(read_counts(text_file(BIRDS)).table)
    assert found == {"10 / 2 / 1": [50, 0], "10 / 3 / 1": [150, None], "20 / 2 / 1": [0, 100]}


def test_a_living_planet_table(text_file):
    imported = read_counts(text_file(PLANET))
    assert imported.table.sites == ("Avis_una / Fen", "Avis_una / Moor", "Mus_unus / Fen")
    assert (imported.indices, imported.table.info[1].latitude) == (True, 51)


def test_a_trim_command_file_says_which_column_is_the_weight(text_file):
    file = text_file(TRIM, "a.dat")
    assert counts_of(read_counts(file).table) == {"1": [5, None, 7], "2": [8, 77, 9]}
    text_file("FILE a.dat\nMISSING 77\nWEIGHT Present\n", "a.tcf")
    assert counts_of(read_counts(file).table) == {"1": [10, None, 14], "2": [8, None, 9]}


SEEDS = [
    {"occurrence.csv": OCCURRENCES, "event.csv": EVENTS},
    DESCRIBED,
    {"a.csv": BIRDS},
    {"a.csv": PLANET},
    {"a.dat": TRIM.replace(" ", ",").replace(",2,1\n", ",2.5,1\n")},
    {
        "a.csv": "Year,P,Q\n2000,1.5,2.5\n2001,1.2,\n",
        "a_se.csv": "Year,P,Q\n2000,.1,.2\n2001,.3,0\n",
    },
    {"a.csv": "Year,wolves,moose,snow,N,L95,U95\n2000,5,70,1.5,9,4,20\n2001,6,80,-1,8,3,15\n"},
    {
        "a.csv": "Site,Date,Species,Type,Visit,N,SE,Effort,Notes\nA,2000-12-01,x,nests,1,5,1,2,\n"
        "A,2001-01-20,x,nests,2,6,1,3,\nB,2001-12-01,y,chicks,1,1,0,0,presence\n"
    },
]
CELLS = st.sampled_from(
    [
        "",
        "0",
        "-1",
        "NA",
        "1e400",
        "1e15",
        "9999",
        "²",
        "2000",
        "1999.5",
        "2000-13-45",
        "31/31/2000",
        "total",
        "Total",
        "x",
        "5k",
        "0 (ns)",
        "7 ± 1",
        "3 (9-1)",
        "5 ±,",
        "e1",
        "p",
        "eventID",
        "Species",
        "Year",
        "SE",
        "Effort",
        "Lower",
        "Age 42",
        "Month",
        "Units",
        "nests",
        '"',
        "\n",
        ",",
        "\t",
    ]
)
CHOICES = st.sampled_from(
    [
        {},
        {},
        {"by": "A"},
        {"by": "C"},
        {"absent": "zero"},
        {"season_start": 7},
        {"logged": True},
        {"duplicates": "sum"},
        {"columns_are": "units"},
        {"columns_are": "visits"},
        {"skip_unplaced": True},
        {"roles": (("D", "weight"),)},
    ]
)


@st.composite
def damaged_files(draw):
    files = dict(draw(st.sampled_from(SEEDS)))
    for _ in range(draw(st.integers(1, 4))):
        name = draw(st.sampled_from(sorted(files)))
        rows = [line.split(",") for line in files[name].split("\n")]
        row, column = draw(st.integers(0, len(rows) - 1)), draw(st.integers(0, 12))
        harm, cell = draw(st.sampled_from(["cell", "cell", "column", "cut", "twice"])), draw(CELLS)
        for each in {"cell": [rows[row]], "column": rows[1:]}.get(harm, ()):
            each[column % len(each)] = cell
        rows[row : row + 1] = [rows[row]] * {"cut": 0, "twice": 2}.get(harm, 1)
        files[name] = "\n".join(map(",".join, rows))
    if draw(st.booleans()) or "meta.xml" in files:
        content = bytearray(zip_of(files))
        for place in draw(st.lists(st.integers(0, len(content) - 1), max_size=1)):
            content[place] ^= 0xFF
        return {"a.zip": bytes(content)}
    return {name: text.encode() for name, text in files.items()}


@settings(max_examples=150)
@given(damaged_files(), CHOICES)
def test_any_damage_gives_a_table_or_a_message(tmp_path_factory, files, choices):
    folder = tmp_path_factory.mktemp("damaged")
    for name, content in files.items():
        (folder / name).write_bytes(content)
    try:
        outcome = read_unattended(folder / next(iter(files)), ImportOptions(**choices), assume=True)
        said = outcome.table.describe()
    except InputError as error:
        said = str(error)
    assert said.endswith((".", "count", "counts"))
