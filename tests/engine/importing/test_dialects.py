"""Random tables, written in random dialects and formats, read back the same."""

import csv
import io

import numpy as np
import pytest
import xlsxwriter
from hypothesis import HealthCheck, Phase, given, note, settings
from hypothesis import strategies as st

from metapva_engine import ImportOptions, InputError, read_counts
from metapva_engine.importing import Question, sheet
from tests.tables import table_of, texts

NAMES = ["NA", "=1+1", "<b>x</b>", "Río Ñuble", "Bear Creek", "O'Brien; upper", 'The "Gut", east']
NAMES += ["Site 7", "Åsen", "Long Point", "Wild River", "B2"]
HEADERS = [("Site", "Year", "Count"), ("GEBIET", "JAHR", "ANZAHL"), ("lieu", "année", "effectif")]
HEADERS += [("miejsce", "kiedy", "ile")]
# Shrinking a failure rewrites the file for minutes, and the tables are small anyway.
QUICK = settings(suppress_health_check=list(HealthCheck), phases=[Phase.generate])
COUNTS = st.none() | st.integers(0, 3000) | st.integers(0, 10**7).map(lambda n: n / 4)


@st.composite
def tables(draw):
    sites = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=5, unique=True))
    years = draw(st.integers(3, 8))
    row = st.lists(
        COUNTS.filter(lambda n: n not in (999, 9999, 99999)), min_size=years, max_size=years
    )
    return table_of(
        {site: [draw(st.integers(21, 900)), *draw(row)] for site in sites},
        draw(st.integers(1900, 2020)),
    )


def lay_out(draw, table, number, blank):
    """Rows of cells in one of the three layouts, in any order and with clutter around them."""
    site, year, count = draw(st.sampled_from(HEADERS if len(table.sites) > 1 else HEADERS[:-1]))
    show = draw(
        st.sampled_from([int, "{}.0".format, "[{}]".format, lambda y: f"{y}/{(y + 1) % 100:02}"])
    )
    order = draw(st.permutations(range(len(table.years))))
    years = [show(int(table.years[column])) for column in order]
    cells = [
        [blank if n != n else number(n) for n in row] for row in table.counts[:, order].tolist()
    ]
    pairs = list(zip(table.sites, cells, strict=True))
    layout = draw(st.sampled_from(["long", "down", "across"]))
    if layout == "long":
        body = [[name, y, n] for name, row in pairs for y, n in zip(years, row, strict=True)]
        columns = draw(st.permutations(range(3)))
        rows = [
            [row[c] for c in columns] for row in [[site, year, count], *draw(st.permutations(body))]
        ]
    elif layout == "down":
        rows = [[year, *table.sites], *map(list, zip(years, *cells, strict=True))]
    else:
        rows = [[site, *years], *([name, *row] for name, row in pairs)]
    if draw(st.booleans()):
        rows.insert(draw(st.integers(1, len(rows) - 1)), [])
    above = draw(st.sampled_from([[], [["Survey results, 1990 onwards"], []], [["Table 3"]]]))
    below = draw(st.sampled_from([[], [[], ["Note: some counts are estimates."]]]))
    return above + rows + below


def assert_reads_back(path, table, **choices):
    read = read_counts(path, ImportOptions(keep_totals=True, **choices)).table
    assert sorted(read.sites) == sorted(table.sites)
    assert read.select(sites=table.sites) == table


@settings(max_examples=250, parent=QUICK)
@given(tables(), st.data())
def test_text_in_any_dialect(tmp_path, table, data):
    draw = data.draw
    thousands, mark = draw(
        st.sampled_from([("", "."), (",", "."), ("", ","), (".", ","), ("\xa0", ",")])
    )

    def number(value):
        return f"{value:,.15g}".translate({ord(","): thousands, ord("."): mark})

    rows = lay_out(
        draw, table, number, draw(st.sampled_from(["", "NA", "-", "-99", "not surveyed"]))
    )
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=draw(st.sampled_from(",;\t|")),
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\r"])),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    ).writerows(rows)
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]))
    (path := tmp_path / "counts.txt").write_bytes(text.getvalue().encode(encoding))
    note(text.getvalue())
    try:
        assert_reads_back(path, table)
    except Question as question:
        if "--decimal" not in question.flag or not thousands:
            raise
        assert_reads_back(path, table, decimal="comma" if mark == "," else "point")


def write_xlsx(path, **sheets):
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False, "in_memory": True}) as book:
        for name, rows in sheets.items():
            page = book.add_worksheet(name)
            for index, row in enumerate(rows):
                page.write_row(index, 1, row)
    return path


@settings(max_examples=40, parent=QUICK)
@given(tables(), st.data())
def test_workbooks_in_any_layout(tmp_path, table, data):
    rows = lay_out(data.draw, table, data.draw(st.sampled_from([float, "{:.15g}".format])), "\xa0")
    assert_reads_back(write_xlsx(tmp_path / "a.xlsx", Notes=[["Read me"]], Data=rows), table)


@settings(max_examples=300, parent=QUICK)
@given(
    st.lists(
        st.lists(
            st.sampled_from(
                [
                    "",
                    "Year",
                    "Site",
                    "Total",
                    "2000",
                    "2001",
                    "5",
                    "1.234",
                    "-99",
                    "A",
                    '"',
                    "Age 3",
                    "Wild",
                    "²",
                    "99",
                    "00",
                    "ditto",
                ]
            ),
            max_size=5,
        ),
        max_size=6,
    )
)
def test_any_jumble_is_read_or_refused_in_words(tmp_path, rows):
    (path := tmp_path / "jumble.csv").write_text("\n".join(map(",".join, rows)), encoding="utf-8")
    try:
        outcome = read_counts(path).table.describe()
    except InputError as error:
        outcome = str(error)
    assert outcome.endswith(("count", "counts", "."))


@pytest.mark.parametrize(("name", "encoding"), [("Деге", "cp1251"), ("琵琶湖", "cp932")])
def test_other_scripts_in_old_encodings_are_asked_about(tmp_path, name, encoding):
    (path := tmp_path / "a.csv").write_bytes(f"Year,{name}\n2000,5\n2001,6\n".encode(encoding))
    with pytest.raises(Question, match="Line 1") as raised:
        read_counts(path)
    (answer,) = [each for each in raised.value.answers if each.options.encoding == encoding]
    assert name in answer.label
    assert read_counts(path, answer.options).table.sites == (name,)


def test_a_western_code_page_is_not_assumed_in_silence(tmp_path):
    (path := tmp_path / "a.csv").write_bytes("Year,Río\n2000,5\n2001,6\n".encode("cp1252"))
    assert "line 1 has “Río”" in texts(read_counts(path).source.notices)


def test_the_limits_on_size(text_file, tmp_path, monkeypatch):
    def across(sites):
        return text_file("Site,2000,2001\n" + "".join(f"s{n},1,2\n" for n in range(sites)))

    assert np.nansum(read_counts(across(5000)).table.counts) == 15_000
    with pytest.raises(InputError, match="5,001 sites, over the limit of 5,000"):
        read_counts(across(5001))
    with (large := tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(101 * 2**20)
    with pytest.raises(InputError, match="100 MB"):
        read_counts(large)

    def down(first):
        return text_file("Year,A\n" + "".join(f"{year},5\n" for year in range(first, 2001)))

    assert len(read_counts(down(1001)).table.years) == 1000
    with pytest.raises(InputError, match="limit of 1,000"):
        read_counts(down(1000))
    monkeypatch.setattr(sheet, "MOST_ROWS", 50)
    with pytest.raises(InputError, match="limit of 50 rows"):
        read_counts(across(51))


@pytest.mark.parametrize("content", [b"PK\x03\x04junk", b"\xd0\xcf\x11\xe0junk", bytes(range(256))])
def test_damaged_files_are_refused(tmp_path, content):
    (path := tmp_path / "a.xlsx").write_bytes(content)
    with pytest.raises(InputError, match=r"damaged|not a table"):
        read_counts(path)
