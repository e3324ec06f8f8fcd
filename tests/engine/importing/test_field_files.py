"""Real agency files, against the totals that their list of sources states."""

import csv

import numpy as np
import pytest

from metapva_engine import ImportOptions, read_counts
from metapva_engine.importing import Question, SiteTable
from metapva_engine.importing.site_table import attempt_join
from tests.reference import field_file
from tests.tables import texts

CHOICES = {
    "snake_spsu_chinook.csv": {},
    "puget_chinook.csv": {},
    "odfw_coast_coho.csv": {},
    "montana_bulltrout_redds.xlsx": {},
    "grandtab_years_descending.csv": {},
    "african_penguin.csv": {},
    "nuseds_fraser_pink.csv": {},
    "fraser_coho_brood_table.csv": {},
    "bc_chinook_by_site.csv": {},
    "harbor_seal_logged.csv": {},
    "skylark_trim.dat": {"missing": "999"},
    "psc_chinook_escapement.xlsx": {"sheet": "B7", "count": tuple("CEGJMOR")},
}


def read(name, **choices):
    return read_counts(field_file(name), ImportOptions(**choices))


@pytest.mark.parametrize("name", CHOICES)
def test_a_file_gives_its_stated_totals(name):
    lines = field_file("SOURCES.tsv").read_text(encoding="utf-8").splitlines()
    (stated,) = [row for row in csv.DictReader(lines, delimiter="\t") if row["file"] == name]
    table = read(name, **CHOICES[name]).table
    counted = np.isfinite(table.counts)
    years = table.years[counted.any(axis=0)]
    found = {
        "sites": len(table.sites),
        "sites_with_counts": counted.any(axis=1).sum(),
        "first_year": years[0],
        "last_year": years[-1],
        "n_counts": counted.sum(),
        "n_zeros": (table.counts == 0).sum(),
        "sum_counts": np.nansum(table.counts),
    }
    assert found == pytest.approx({key: float(stated[key]) for key in found}, abs=0.005)


def test_snake_river_brings_wild_fractions_ages_and_groups():
    table = read("snake_spsu_chinook.csv").table
    assert np.isfinite(table.wild_fraction).sum() == 1549 - 31
    assert (table.wild_fraction == 0).sum() == 3
    assert np.isfinite(table.age_shares[:, :, 3]).sum() == 479
    assert (table.sites[0], table.info[0].group) == ("Tucannon R.", "Lower Snake")


def test_impossible_shares_in_puget_sound_are_named():
    imported = read("puget_chinook.csv")
    assert "20.15" in texts(imported.source.notices)
    assert np.isfinite(imported.table.wild_fraction).sum() == 1112 - 86
    assert imported.table.catch is not None


def test_wild_counts_become_a_fraction():
    table = read("fraser_coho_brood_table.csv").table
    rows = csv.DictReader(field_file("fraser_coho_brood_table.csv").read_text().splitlines())
    wild = sum(float(row["Natural_Origin_Spawners"]) for row in rows)
    assert np.nansum(table.counts * table.wild_fraction) == pytest.approx(wild)


def test_logs_turn_back_into_counts():
    table = read("harbor_seal_logged.csv", logged=True).table
    assert np.nansum(table.counts) == pytest.approx(1021550)


@pytest.mark.parametrize(
    ("name", "choices", "cause"),
    [
        ("skylark_trim.dat", {}, "999 is in 238 cells"),
        ("psc_chinook_escapement.xlsx", {"sheet": "B7"}, "“Nooksack Spring” has several"),
    ],
)
def test_files_that_need_a_choice_ask_for_it(name, choices, cause):
    with pytest.raises(Question, match=cause):
        read(name, **choices)


def test_columns_go_by_header_letter_or_number(cli):
    columns = ["--count", "Total Esc1", "--count", "e", "--count", "7"]
    found = cli(
        "read", field_file("psc_chinook_escapement.xlsx"), "--sheet", "B7", *columns, "--json"
    )
    assert found.json["sites"] == [
        "Nooksack Spring",
        "Skagit River Spring",
        "Skagit River Summer/Fall",
    ]


@pytest.mark.parametrize("site", [(), ("Pop_ID",)])
def test_the_site_table_joins_by_id(site):
    counts = read("bc_chinook_by_site.csv", site=site)
    joined = attempt_join(counts, SiteTable(path=str(field_file("bc_chinook_site_coords.csv"))))
    info = joined.require().table.info
    assert sum(each.latitude is not None for each in info) == 312
    (adams,) = [each for each in info if "46246" in each.identifiers]
    assert (adams.latitude, adams.longitude) == (50.893863, -119.550568)
