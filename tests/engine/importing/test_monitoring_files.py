"""Real files of species, visits, effort and errors, against what their list of sources states."""

import csv

import numpy as np
import pytest

from metapva_engine import ImportOptions, read_counts
from metapva_engine.data.choice import groups_of, unit_counts, units_of
from metapva_engine.importing.unattended import read_unattended
from tests.reference import field_file, shared_file
from tests.tables import texts


def read(name, **choices):
    return read_unattended(shared_file(f"monitoring/{name}"), ImportOptions(**choices), assume=True)


def count(table, site, year):
    return table.counts[table.sites.index(site), year - table.first_year]


def test_fur_seals_keep_their_errors_and_their_archipelago_apart():
    imported = read("furseal_pups.csv")
    table = imported.table
    assert (table.sites, imported.source.wholes) == (("CS", "STI", "SSI"), ("SSI",))
    assert (count(table, "CS", 2001), count(table, "CS", 2024)) == (6453, 415)
    assert table.layers["log_error"][0, -1] == pytest.approx(2.38 / 415, rel=1e-4)
    assert np.isfinite(table.layers["log_error"]).sum() == 13


@pytest.mark.parametrize("name", ["furseal_dwc_occurrence.txt", "furseal_dwc_event.txt"])
def test_darwin_core_gives_the_same_fur_seals(name):
    imported, plain = read(name), read("furseal_pups.csv").table
    np.testing.assert_array_equal(imported.table.counts, plain.counts)
    assert imported.table.first_year == plain.first_year
    assert imported.source.wholes == ("South Shetland Islands",)
    assert (imported.table.info[0].latitude, imported.table.info[0].longitude) == (-62.47, -60.77)


def test_no_footnoted_count_is_lost():
    table = read("furseal_supptable.csv").table
    rows = csv.DictReader(shared_file("monitoring/furseal_supptable.csv").read_text().splitlines())
    written = [int("".join(filter(str.isdigit, r["Count"]))) for r in rows if r["Count"] != "--"]
    assert table.counts[np.isfinite(table.counts)].tolist() == written


def test_everglades_colonies():
    imported = read("everglades_maxcounts.csv")
    table = imported.table
    assert len(units_of(table)) == 22
    assert len({site.split(" / ")[1] for site in table.sites}) == 408
    assert all(info.latitude and info.longitude for info in table.info)
    assert count(table, "lbhe / heron_alley", 1993) == 60 + 40
    assert "Is a missing row a zero?" in texts(imported.source.notices)
    text = shared_file("monitoring/everglades_maxcounts.csv").read_text(encoding="utf-8")
    rows = list(csv.DictReader(text.splitlines()))
    keys = [(f"{row['species']} / {row['colony']}", int(row["year"])) for row in rows]
    marked = ["presen" in row["notes"].lower() and row["count"] == "1" for row in rows]
    counted = {key for key, is_marked in zip(keys, marked, strict=True) if not is_marked}
    uncounted = [count(table, *key) for key in set(keys) - counted]
    assert len(uncounted) > 400
    assert np.isnan(uncounted).all()


def test_everglades_species_add_up_to_the_total_that_was_left_out():
    table = read("everglades_regions.csv").table
    assert "total" not in units_of(table)
    assert np.nansum(table.counts[:, 2023 - table.first_year]) == 34227


def test_prairie_chickens_take_the_largest_visit():
    imported = read("prairie_chicken_visits.csv")
    assert (len(imported.table.sites), np.nansum(imported.table.counts)) == (17, 18000)
    assert "“Visit”" in imported.source.notices[0].text
    assert (
        "Assumed: Take the largest. Settle it with --duplicates" in imported.source.notices[0].text
    )


def test_a_bird_survey_route():
    table = read("bbs_new_hartford.csv").table
    assert (len(units_of(table)), table.counts.sum()) == (105, 12680)
    gone = unit_counts(table, "7030").counts[0, 2006 - table.first_year :]
    assert (gone[0] > 0, gone[1:].tolist()) == (True, [0] * 13)


def test_goldcrests_come_with_their_effort():
    imported = read("goldcrest_effort.csv")
    assert len(imported.table.sites) == 716
    assert np.isfinite(imported.table.layers["effort"]).sum() == 5728
    assert "Is “lineCov” the effort" in texts(imported.source.notices)


def test_trim_totals_are_weighted():
    rows = np.loadtxt(shared_file("monitoring/skylark_trim_weights.dat"))
    rows = rows[rows[:, 2] != 999]
    totals = np.bincount(rows[:, 1].astype(int), rows[:, 2] * rows[:, 3])[1:]
    table = read_counts(shared_file("monitoring/skylark_trim_weights.dat")).table
    assert np.nansum(table.counts, axis=0).tolist() == totals.tolist()


def test_elk_are_one_series_whose_limits_give_the_error_that_the_file_also_states():
    table = read("elk_stages.csv").table
    assert (table.sites, count(table, "n_total", 1995)) == (("n_total",), 20932)
    rows = csv.DictReader(shared_file("monitoring/elk_stages.csv").read_text().splitlines())
    stated = [float(row["sigma_tot_log"]) for row in rows]
    assert table.layers["log_error"][0] == pytest.approx(stated, abs=0.011)


def test_an_island_and_a_colony_make_a_site():
    table = read("adelie_census_formatted.csv").table
    assert (table.sites[0], np.nansum(table.counts)) == ("TOR / 1.0", 66458)
    assert set(groups_of(table)) == {"TOR", "CHR", "HUM", "LIT", "COR"}


def test_wolves_and_moose_are_units():
    table = read("isle_royale.csv").table
    assert (units_of(table), table.counts[:, 0].tolist()) == (("wolves", "moose"), [20, 538])


@pytest.mark.parametrize("where", [(), (("species_id", "ADPE"), ("type", "nests"))])
def test_penguins_go_by_species_type_and_season(where):
    imported = read("mapppd_penguins.csv", where=where)
    assert len(units_of(imported.table)) == (0 if where else 17)
    nests = unit_counts(imported.table, "ADPE / nests").counts
    assert (np.isfinite(nests).any(axis=1).sum(), np.nansum(nests)) == (268, 26844109)
    assert "years from “season”" in texts(imported.source.notices)


@pytest.mark.parametrize("name", ["Afr_penguin", "Cape_gannet", "Mountain_zebra"])
def test_a_census_is_summed_without_a_question(name):
    imported = read_counts(shared_file(f"red-list/{name}.csv"))
    assert (imported.indices, imported.source.wholes) == (False, ())
    assert {notice.severity for notice in imported.source.notices} == {"note"}


@pytest.mark.parametrize(
    "name", ["Bluemarlin_Atl_CPUE", "SmoothhoundShark", "StripedMarlin_IO_CPUE", "Yellowspot_skate"]
)
def test_jara_pairs_are_indices_with_their_errors(name):
    imported = read_counts(shared_file(f"red-list/{name}.csv"))
    stated = np.genfromtxt(shared_file(f"red-list/{name}_se.csv"), delimiter=",")[1:, 1:].T
    stated[np.isnan(imported.table.counts)] = np.nan
    np.testing.assert_array_equal(imported.table.layers["log_error"], stated)
    assert imported.indices


@pytest.mark.parametrize(
    ("name", "column", "groups"),
    [
        ("montana_bulltrout_redds.xlsx", "Core Area 2015", 35),
        ("bc_chinook_by_site.csv", "CU_Name", 37),
    ],
)
def test_units_of_assessment_arrive_as_groups_or_on_request_as_units(name, column, groups):
    table = read_counts(field_file(name)).table
    divided = read_counts(field_file(name), ImportOptions(by=column)).table
    assert len(groups_of(table)) == groups
    assert set(groups_of(table)) <= set(units_of(divided))
    assert (len(divided.sites), np.nansum(divided.counts)) == pytest.approx(
        (len(table.sites), np.nansum(table.counts))
    )
