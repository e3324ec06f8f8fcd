"""Small files that were once misread, each against the result that is listed with it."""

import math

import numpy as np
import pytest

from metapva_engine import ImportOptions, read_counts
from metapva_engine.data.choice import unit_counts, units_of
from metapva_engine.data.generation import generation_time
from metapva_engine.data.series import SeriesOptions
from metapva_engine.importing import Question
from metapva_engine.importing.reader import Source, attempt_import
from metapva_engine.importing.unattended import read_unattended
from tests.reference import shared_file
from tests.tables import texts

TWELVE = [900, 870, 810, 790, 720, 700, 640, 610, 590, 530, 510, 470]
EIGHT = [90, 85, 75, 71, 64, 58, 53, 46]
# The unit, its first year, its yearly totals, and what the notices must say.
RIGHT = {
    "total_with_covariates.csv": (None, 2009, TWELVE, "“Snow depth cm”"),
    "count_with_covariates.csv": (None, 2009, TWELVE, "“Snow depth cm”"),
    "limits_L95_U95.csv": (None, 2009, TWELVE, "lower limit from “n_total_L95”"),
    "absent_rows_are_zeros.csv": ("lark", 2009, [9, 8, 8, 6, 5, 4, 4, 2, 0, 0, 0, 0], "--absent"),
    "species_code_not_named.csv": ("1110", 2013, EIGHT, "“aou”"),
    "species_taken_for_site.csv": ("Pale Plover", 2013, EIGHT, "sites from “site”"),
    "visits_not_named.csv": (None, 2013, EIGHT, "“Visit”"),
    "year_or_season_flips.csv": (None, 2013, EIGHT, "years from “season”"),
    "dates_across_new_year.csv": (None, 2013, EIGHT, "--season-start 12"),
    "trim_weights.dat": (None, 1, [360, 346, 300, 287, 244, 229, 206, 181], "TRIM"),
    "footnote_k_m.csv": (None, 2013, [5100, 4800, 4650, 4300, 4020, 3900, 3610, 3400], "footnote"),
    "bbs_speciestotal.csv": (None, 2013, [94, 84, 79, 69, 64, 54, 54, 49], "“SpeciesTotal”"),
    "wide_species_covariates.csv": ("hares", 2009, TWELVE, "Which columns are the counts?"),
    "shifted_header_dwc.csv": (None, 2009, [900, 870, 1875, *TWELVE[3:]], "“organismQuantity”"),
    "dwc_event_id.csv": (None, 2013, EIGHT, "event table was not found"),
}


def path(name):
    return shared_file(f"../inputs/{name}")


def warnings(imported):
    return texts(each for each in imported.source.notices if each.severity == "warning")


@pytest.mark.parametrize("name", RIGHT)
def test_with_no_options_a_file_gives_its_right_totals(name):
    unit, first, totals, said = RIGHT[name]
    imported = read_unattended(path(name), assume=True)
    table = unit_counts(imported.table, unit)
    assert unit is None or unit in units_of(imported.table)
    assert (table.first_year, table.counts.sum(axis=0).tolist()) == (first, totals)
    assert said in texts(imported.source.notices)


@pytest.mark.parametrize(
    ("name", "flags", "rate"),
    [
        ("total_with_covariates.csv", "", 0.9424),
        ("limits_L95_U95.csv", "", 0.9424),
        ("wide_species_covariates.csv", "--count hares", 0.9424),
        ("species_code_not_named.csv", "--where aou=1110", 0.9093),
        ("visits_not_named.csv", "--duplicates largest", 0.9093),
        ("dates_across_new_year.csv", "--season-start 7", 0.9093),
    ],
)
def test_the_growth_rate_follows(cli, name, flags, rate):
    found = cli("estimate", path(name), *flags.split(), "--json").json
    assert found["lambda"] == pytest.approx(rate, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "flags", "said"),
    [
        ("species_code_not_named.csv", "--duplicates sum", "--where aou=1110"),
        ("nests_adults_mixed.csv", "", "--where type=nests"),
        ("visits_not_named.csv", "", "“Visit”, so they look like repeat visits"),
    ],
)
def test_no_trend_is_given_for_unlike_things(cli, name, flags, said):
    refusal = cli("estimate", path(name), *flags.split())
    assert (refusal.status, said in refusal.err) == (2, True)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("indices_on_different_scales.csv", "indices of one population"),
        ("wide_units_differ.csv", "“Units”"),
        ("two_methods_one_herd.csv", "sites, or measures of one population?"),
    ],
)
def test_measures_of_one_population_are_not_sites(name, said):
    imported = read_counts(path(name))
    assert imported.indices
    assert said in warnings(imported)


def test_nests_are_not_joined_to_adults():
    imported = read_counts(path("nests_adults_mixed.csv"))
    assert "“type”" in warnings(imported)
    nests, adults = (unit_counts(imported.table, unit) for unit in ("nests", "adults"))
    assert nests.counts.sum(axis=0)[:4].tolist() == EIGHT[:4]
    assert adults.counts.sum(axis=0)[4:].tolist() == [128, 116, 106, 92]


def test_effort_comes_with_the_counts():
    imported = read_counts(path("effort_named.csv"))
    rates = (10 * imported.table.counts / imported.table.layers["effort"]).sum(axis=0)
    assert rates == pytest.approx([90, 85, 75, 71.2, 64, 58.3, 53.2, 46.1], abs=0.05)
    assert "effort" in warnings(imported)


def test_a_species_that_is_no_longer_seen_may_be_gone(cli):
    outcome = cli("estimate", path("absent_rows_are_zeros.csv"), "--where", "species=lark")
    assert "may already be gone" in outcome.err


def test_a_total_among_the_species_is_not_counted_twice():
    table = read_counts(path("total_row_in_species.csv"), ImportOptions(duplicates="sum")).table
    assert table.counts.sum(axis=0).tolist() == [290, 315, 325, 361, 374, 418, 453, 486]


def test_an_archipelago_is_not_added_to_its_islands(cli):
    file = path("whole_area_row_gappy.csv")
    outcome = cli("estimate", file, "--total", "fill-gaps", "--json")
    assert outcome.json["sites"] == ["Cape", "Islet"]
    assert "“Archipelago” hold" in outcome.err
    alone = cli("read", file, "--only", "Archipelago", "--json").json["counts"]
    assert {each["year"]: each["count"] for each in alone} == {2009: 1660, 2013: 1366, 2017: 1113}
    assert not read_counts(path("gappy_big_colonies.csv")).source.wholes


def test_neither_a_time_nor_a_colony_is_offered_as_the_count():
    with pytest.raises(Question, match="could be in “Adults” and “Chicks”"):
        read_counts(path("time_as_count.csv"))


def test_a_plus_or_minus_is_kept_and_asked_about():
    attempt = attempt_import(Source(path=str(path("plus_minus.csv"))))
    for answer, cv in zip(attempt.problem.answers, (0.28, 0.28 / 1.96), strict=True):
        errors = read_counts(path("plus_minus.csv"), answer.options).table.layers["log_error"]
        assert errors[0] == pytest.approx([math.sqrt(math.log(1 + cv**2))] * 10, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "said"),
    [("zero_not_surveyed.csv", "0 [ND]"), ("uncalculated_formulas.xlsx", "no saved value")],
)
def test_false_zeros_are_blank(name, said):
    imported = read_counts(path(name))
    assert np.isnan(imported.table.counts[1]).tolist() == [False] * 10 + [True] * 2
    assert said in warnings(imported)


def test_the_first_digit_is_the_age():
    table = read_counts(path("gilbert_rich_ages.csv")).table
    assert generation_time(table, SeriesOptions()) == pytest.approx(4.08)


def test_merged_cells():
    table = read_counts(path("merged_region.xlsx")).table
    north = [info.group == "North" for info in table.info]
    assert table.counts[north, -1].tolist() == [470, 3870]
    imported = read_counts(path("merged_count.xlsx"))
    assert np.isnan(imported.table.counts[:, 0]).all()
    assert "B2:C2" in warnings(imported)
