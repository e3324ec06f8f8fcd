"""Units, errors, effort, repeats, seasons and missing rows, in tables that are made up."""

import math
from statistics import NormalDist

import numpy as np
import pytest
import xlsxwriter

from metapva_engine import ImportOptions, InputError, read_counts
from metapva_engine.data.choice import groups_of, units_of
from metapva_engine.importing import Question, SiteTable
from metapva_engine.importing.ages import ages_in
from metapva_engine.importing.site_table import attempt_join
from metapva_engine.importing.unattended import read_unattended
from tests.engine.importing.test_reading import counts_of
from tests.tables import texts

Z = NormalDist().inv_cdf(0.975)
# The SD of the log of a count whose CV is a fifth.
FIFTH = math.sqrt(math.log(1.04))


@pytest.fixture
def read(text_file):
    def reader(text, **options):
        file = text_file(text.replace("|", "\n") + "\n")
        return read_unattended(file, ImportOptions(**options), assume=True)

    return reader


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        (
            "Site,Species,Year,N|A,x,2000,5|A,y,2000,70|B,X,2000,6",
            {"x / A": [5], "x / B": [6], "y / A": [70]},
        ),
        ("Year,Common name,N|2000,x,5|2000,y,7|2000,All species,12", {"x": [5], "y": [7]}),
        ("Species,Family,2000,2001|x,p,5,6|y,q,7,8", {"x": [5, 6], "y": [7, 8]}),
        (
            "Genus,Species,2000,2001|Aa,alba,5,6|Bb,alba,7,8",
            {"Aa / alba": [5, 6], "Bb / alba": [7, 8]},
        ),
        ("Year,Stage,N|2000,nests,5|2000,chicks,7", {"nests": [5], "chicks": [7]}),
        ("Year,Name,N|2000,Teal,5|2000,Mallard,7", {"Teal": [5], "Mallard": [7]}),
        ("Year,2000,2001|Nests,5,6|Chicks,7,8|Snow depth,1,2", {"Nests": [5, 6], "Chicks": [7, 8]}),
        ("Year,Wolves,Packs,Hunters|2000,50,7,900", {"Wolves": [50], "Packs": [7]}),
        ("Year,Coho,Chinook|2000,5,7", {"Coho": [5], "Chinook": [7]}),
        ("Year,Pairs,Fledglings|2000,5,7", {"Pairs": [5], "Fledglings": [7]}),
        (
            "Site,Year,Adults,Chicks|A,2000,5,7|B,2000,6,8",
            {"Adults / A": [5], "Chicks / A": [7], "Adults / B": [6], "Chicks / B": [8]},
        ),
    ],
)
def test_unlike_things_are_units(read, text, counts):
    table = read(text).table
    assert counts_of(table) == counts
    assert len(units_of(table)) == 2


@pytest.mark.parametrize(
    "header",
    [
        "Bear,Elk",
        "North elk,South elk",
        "Coho Creek,Chinook River",
        "Snow Hill,Rate River",
        "N,S",
        "Bear weir,Elk weir",
        "Bear,Bear Upper",
        "Site 1 count,Site 2 count",
        "Males,Females",
        "WA: Skagit,Lake Success",
    ],
)
def test_places_that_sound_like_something_else_are_still_added(read, header):
    imported = read(f"Year,{header}|2000,5,70|2001,6,80")
    assert (imported.table.counts.sum(), imported.indices) == (161, False)
    assert not units_of(imported.table)


@pytest.mark.parametrize(
    "other",
    [
        "Snow depth (cm)",
        "Calf:cow ratio",
        "Winter severity",
        "percent_female",
        "River temperature",
        "Trap nights",
        "Whatever",
        "Calves",
        "NAO",
    ],
)
@pytest.mark.parametrize("count", ["Count", "Total population"])
def test_no_other_number_is_added_to_the_count(read, count, other):
    imported = read(f"Year,{count},{other}|2000,500,31|2001,600,44")
    assert counts_of(imported.table) == {count: [500, 600]}
    assert f"“{other}”" in texts(imported.source.notices)


def test_an_unknown_column_of_fractions_is_asked_about(read):
    imported = read("Year,A,B,xq|2000,50,7,.3|2001,60,8,-1.2|2002,55,9,.4|2003,58,7,2.1")
    assert imported.table.sites == ("A", "B")
    assert "Left out “xq”" in texts(imported.source.notices)


@pytest.mark.parametrize(
    ("header", "cells", "error"),
    [
        ("N,SE", "500,100", FIFTH),
        ("N,Std. error", "500,100", FIFTH),
        ("N,CV", "500,0.2", FIFTH),
        ("N,CV (%)", "500,20", FIFTH),
        ("N,Variance", "500,10000", FIFTH),
        ("N,log_se", "500,0.3", 0.3),
        ("N,95% CI", f"500,{100 * Z}", FIFTH),
        ("N,LCL,UCL", f"500,{500 - 100 * Z},{500 + 100 * Z}", FIFTH),
        ("N,2.5%,97.5%", "500,250,1000", math.log(2) / Z),
        ("N,Lower 90%,Upper 90%", "500,250,1000", math.log(2) / NormalDist().inv_cdf(0.95)),
        ("Pups,Pups_low,Pups_high", "500,250,1000", math.log(2) / Z),
        ("N", "500 ± 20%", FIFTH),
        ("Nhat,SE,n", "500,100,12", FIFTH),
        ("N,95% CI", "500,250-1000", math.log(2) / Z),
        ("N (95% CI)", "500 (250–1000)", math.log(2) / Z),
    ],
)
@pytest.mark.parametrize("site", [False, True])
def test_every_form_of_error_becomes_the_sd_of_the_log(read, header, cells, error, site):
    rows = "|".join(f"{'A,' * site}{year},{cells}" for year in (2000, 2001))
    table = read(f"{'Site,' * site}Year,{header}|{rows}").table
    assert table.counts.tolist() == [[500, 500]]
    assert table.layers["log_error"][0] == pytest.approx([error] * 2)


@pytest.mark.parametrize(
    "text",
    [
        "Year,Bear,Bear SE,Elk,Elk SE|2000,500,100,50,0|2001,5,1,7,0",
        "Year,Bear,SE,Elk,SE|2000,500,100,50,0|2001,5,1,7,0",
        "Year,Bear,,Elk,|,N,CV,N,CV|2000,500,.2,50,0|2001,5,.2,7,0",
        "Site,2000,,2001,|,N,SE,N,SE|Bear,500,100,5,1|Elk,50,0,7,0",
    ],
)
def test_each_column_of_counts_has_its_own_error(read, text):
    table = read(text).table
    assert table.counts.tolist() == [[500, 5], [50, 7]]
    np.testing.assert_allclose(table.layers["log_error"], [[FIFTH] * 2, [0, 0]])


def test_limits_that_miss_their_count_are_named(read):
    imported = read("Year,N,LCL,UCL|2000,500,250,1000|2001,500,250,100")
    assert np.isnan(imported.table.layers["log_error"]).tolist() == [[False, True]]
    assert "D3 (“100”)" in texts(imported.source.notices)


def test_errors_and_effort_follow_the_rule_for_repeats(read):
    text = "Site,Year,N,SE,Effort|A,2000,200,60,1|A,2000,300,80,4"
    for rule, count, se, effort in (
        ("sum", 500, 100, 5),
        ("mean", 250, 50, 2.5),
        ("largest", 300, 80, 4),
    ):
        found = {key: each.item() for key, each in read(text, duplicates=rule).table.layers.items()}
        error = math.sqrt(math.log(1 + (se / count) ** 2))
        assert found == pytest.approx({"counts": count, "log_error": error, "effort": effort})


def test_a_column_for_each_species_can_be_fitted_but_not_summed(cli, text_file):
    rows = "".join(f"{2000 + n},{50 + n * 7 % 11},{800 - n * 50 % 130}\n" for n in range(12))
    file = text_file(f"year,wolves,moose\n{rows}")
    assert cli("fit", file, "--json").json["sites"] == ["wolves", "moose"]
    assert cli("estimate", file, "--only", "moose", "--json").json["sites"] == ["moose"]
    refusal = cli("estimate", file)
    assert (refusal.status, "--count" in refusal.err) == (2, True)


def test_flags_name_the_errors_and_the_effort(cli, text_file):
    file = text_file("Year,N,a,b\n2000,500,100,2\n2001,5,1,3\n")
    first = cli("read", file, "--error", "a", "--effort", "b", "--json").json["counts"][0]
    assert (first["log_error"], first["effort"]) == pytest.approx((FIFTH, 2))
    logged = cli("read", file, "--count", "N", "--error", "b", "--log-errors", "--json").json
    assert [each["log_error"] for each in logged["counts"]] == [2, 3]
    errors = text_file("Year,N\n2001,1\n", "errors.csv")
    paired = cli("read", file, "--count", "N", "--errors", errors, "--json").json
    assert [each["log_error"] for each in paired["counts"]] == [None, pytest.approx(FIFTH)]
    refusal = cli("read", file, "--errors", text_file("Year,P,Q\n2001,1,2\n", "other.csv"))
    assert "“other.csv” has no error for any count" in refusal.err


@pytest.mark.parametrize(
    ("text", "column", "counts"),
    [
        ("Site,Year,Visit1,Visit2|A,2000,5,7|A,2001,4,", "Visit2", {"A": [7, 4]}),
        ("Year,Jan,Feb|2000,5,7|2001,4,3", "Feb", {"Count": [7, 4]}),
        ("Site,Year,Round,N|A,2000,1,5|A,2000,2,7", "Round", {"A": [7]}),
        ("Site,Year,Section,N|A,2000,x,5|A,2000,y,7", "Section", {"A": [12]}),
        ("Site,Year,Sex,N|A,2000,M,5|A,2000,F,7", "Sex", {"A": [12]}),
        ("Site,Year,Sex,N|A,2000,M,5|A,2000,F,7|A,2000,Total,13", "Sex", {"A": [13]}),
        (
            "Site,Year,Visit,Sex,N|A,2000,1,M,5|A,2000,1,F,7|A,2000,2,M,6|A,2000,2,F,3",
            "Sex",
            {"A / M": [6], "A / F": [7]},
        ),
        ("Site,Year,N|A,2000.25,5|A,2000.75,7|A,2001.5,3", "2000.25", {"A": [7, 3]}),
    ],
)
def test_a_repeat_takes_the_answer_that_suits_its_cause(read, text, column, counts):
    imported = read(text)
    assert counts_of(imported.table) == counts
    assert f"“{column}”" in texts(imported.source.notices)


def test_an_unknown_label_keeps_counts_apart_and_with_none_nothing_is_assumed(read):
    assert units_of(read("Site,Run,Year,N|A,x,2000,5|A,y,2000,7").table) == ("x", "y")
    with pytest.raises(InputError, match=r"different counts.*--duplicates"):
        read("Site,Year,N|A,2000,5|A,2000,7")


def test_a_site_named_for_its_region_may_hold_the_others(read):
    text = "Region,Site,2000,2001|North,a,5,6|North,b,7,8|North,North,15,16|South,c,90,80"
    assert read(text).source.wholes == ("North",)
    assert not read(text, overlap=False).source.wholes


def test_a_site_table_reaches_every_unit_at_a_place(read, text_file):
    counts = read("Site,Species,Year,N|A,x,2000,5|A,y,2000,70|B,x,2000,6")
    sites = SiteTable(path=str(text_file("Site,Lat,Lon\nB,2,3\nA,4,5\n", "sites.csv")))
    table = attempt_join(counts, sites).require().table
    assert [(info.unit, info.latitude) for info in table.info] == [("x", 4), ("x", 2), ("y", 4)]


def test_colonies_that_are_numbered_on_each_island(read):
    rows = (f"{i},{c},{y},{c + 4}" for i in "PQ" for c in (1, 2) for y in (2000, 2001))
    table = read("|".join(["Island,Colony,Year,Nests", *rows])).table
    assert (table.sites, groups_of(table)) == (("P / 1", "P / 2", "Q / 1", "Q / 2"), ("P", "Q"))


SEEN = "Site,Year,Species,N|A,2000,x,2|A,2000,y,9|A,2001,y,8|B,2000,x,1|B,2002,y,7|A,2002,y,NA"


@pytest.mark.parametrize("where", [(), (("Species", "x"),)])
def test_a_missing_row_is_zero_only_where_the_site_was_surveyed(read, where):
    found = list(counts_of(read(SEEN, where=where).table).values())
    assert found[:2] == [[2, 0, None], [1, None, 0]]
    assert 0 not in read(SEEN, where=where, absent="blank").table.counts


def test_a_missing_row_stays_blank_where_zeros_are_written_or_counts_are_large(read):
    assert read(SEEN + "|B,2003,y,0").table.counts[0].tolist().count(0) == 0
    large = "Year,Species,N|2000,x,200|2000,y,900|2001,y,800"
    assert counts_of(read(large).table)["x"] == [200, None]
    assert counts_of(read(large, absent="zero").table)["x"] == [200, 0]


@pytest.mark.parametrize(
    "rows",
    [
        "Date,N|2000-12-28,5|2002-01-04,6|2002-11-30,7",
        "Date,N|28/12/2000,5|04/01/2002,6|30/11/2002,7",
        "Date,N|12/28/00,5|1/4/02,6|11/30/02,7",
        "Date,N|28 Dec 2000,5|4 Jan 2002,6|30 Nov 2002,7",
        "Date,N|20001228,5|20020104,6|20021130,7",
        "Year,N|2000.99,5|2002.01,6|2002.91,7",
        "Year,Month,N|2000,Dec,5|2002,Jan,6|2002,Nov,7",
        "Year,Season,N|2000,2000,5|2002,2001,6|2002,2002,7",
    ],
)
def test_a_season_crosses_the_new_year(read, rows):
    table = read(rows).table
    assert (table.first_year, table.counts.tolist()) == (2000, [[5, 6, 7]])


def test_calendar_years_can_be_kept_and_a_season_needs_months(read):
    table = read("Date,N|2000-12-28,5|2002-01-04,6", season_start=1).table
    assert counts_of(table) == {"N": [5, None, 6]}
    with pytest.raises(InputError, match="needs the month"):
        read("Year,N|2000,5|2001,6", season_start=7)


@pytest.mark.parametrize(
    "text",
    [
        "Year,N|2000,5|2001,0 (no survey)|2002,0 (dry)",
        "Year,N,Notes|2000,5,|2001,0,Not surveyed: flood|2002,0,",
        "Year,N,Notes|2000,5,|2001,1,present but not counted|2002,0,",
        "Year,N,Effort|2000,5,2|2001,0,0|2002,0,3",
    ],
)
def test_a_placeholder_is_not_a_count(read, text):
    assert counts_of(read(text).table) == {"N": [5, None, 0]}


def test_k_is_thousands_or_a_footnote_as_the_user_says(text_file):
    file = text_file("Year,N\n2000,900a\n2001,1.2k\n2002,950b\n")
    with pytest.raises(Question) as raised:
        read_counts(file)
    found = [
        read_counts(file, each.options).table.counts[0, 1] for each in raised.value.answers[:2]
    ]
    assert found == [1200, 1.2]


@pytest.mark.parametrize(
    ("names", "ages"),
    [
        ("32 42 43 52", [3, 4, 4, 5]),
        ("1.2 2.2", [4, 5]),
        ("4_2", [4]),
        ("31 32 33", [31, 32, 33]),
        ("9 21", [9, 21]),
    ],
)
def test_notations_for_age(names, ages):
    assert ages_in([f"Age {name}" for name in names.split()])[0] == ages


@pytest.mark.parametrize(
    ("text", "indices"),
    [
        ("Fleet,Year,CPUE|p,2000,3|q,2000,50|p,2001,2|q,2001,40", True),
        ("Year,Aerial,Ground|2000,5,7|2001,6,8", True),
        ("Year,P,Q|2000,0.21,40.5|2001,0.25,38.2", True),
        ("Year,P,Q|2000,100,100|2001,91.5,88.2|2002,90.1,80.4", True),
        ("Year,P,Q|2000,2.104,40.5|2001,2.53,38.2", False),
        ("Year,Bear Creek index,Elk Creek index|2000,5,700|2001,6,800", False),
    ],
)
def test_indices_are_told_from_sites(read, text, indices):
    assert read(text, logged=False).indices == indices
    assert read(text, logged=False, indices=not indices).indices != indices


def test_a_count_merged_down_two_years_belongs_to_neither(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        page = book.add_worksheet()
        page.write_column(0, 0, ["Year", 2000, 2001, 2002])
        page.write_column(0, 1, ["A", 5])
        page.merge_range(2, 1, 3, 1, 12)
    imported = read_counts(path)
    assert counts_of(imported.table) == {"A": [5, None, None]}
    assert "B3:B4" in texts(imported.source.notices)


def test_two_thousand_units_may_pass_the_limit_on_the_sites_of_one(read):
    rows = (f"s{unit},p{site},2000,{site + 1}" for unit in range(2000) for site in range(3))
    table = read("|".join(["Species,Site,Year,N", *rows])).table
    assert (len(units_of(table)), len(table.sites)) == (2000, 6000)


def test_unlisted_sites_can_be_taken_as_empty(read):
    text = "Site,Year,Count\nA,2000,5\nA,2001,6\nB,2001,7\nA,2003,4\n"
    counts = read(text, absent="zero-everywhere").table.counts
    np.testing.assert_array_equal(counts, [[5, 6, np.nan, 4], [0, 7, np.nan, 0]])


def test_thousands_written_with_points_are_asked_about_and_not_dropped(read):
    text = "Year;Alder;Birch\n2015;1.200;40\n2016;1.100;38\n2017;950;35\n2018;1.020;0\n"
    with pytest.raises(InputError, match="decimal mark"):
        read(text)
    assert read(text, decimal="comma").table.counts[0].tolist() == [1200, 1100, 950, 1020]
