"""The answer with no options, on made-up and real files whose right answers are known."""

import json

import numpy as np
import pytest

import metapva_engine as pva
from metapva_engine.analyses.risk.mature import mature_animals
from metapva_engine.analyses.risk.red_list import analyse_red_list
from metapva_engine.analyses.status import many
from metapva_engine.analyses.status.subjects import unit_subjects
from metapva_engine.analyses.status.unit import assess_unit
from metapva_engine.data.counts import SiteInfo
from metapva_engine.project.project import NEW_PROJECT
from tests.reference import field_file, shared_file


def made_up(name):
    return shared_file(f"../inputs/{name}.csv")


@pytest.fixture
def unit(cli):
    def only(*arguments):
        (found,) = cli("assess", *arguments, "--json").json["units"]
        return found

    return only


def two_species():
    counts = np.round(500 * np.array([[0.9], [0.9], [1.1], [1]]) ** np.arange(12))
    counts[3, 3:] = np.nan
    names = "Lark / A", "Lark / B", "Wren / A", "Owl / A"
    info = tuple(SiteInfo(unit=name.split()[0]) for name in names)
    return pva.CountTable(names, 2000, counts, info=info)


def test_units_are_never_added_and_one_with_too_little_stops_nothing():
    found = pva.assess(two_species(), generation_time=2)
    lark, wren = found.units
    assert (lark.name, lark.sites, lark.left_out) == ("Lark", ("A", "B"), ())
    assert lark.change.median == pytest.approx(0.9**11 - 1, abs=0.02)
    assert found.to_frame().loc["Wren", "lambda"] == pytest.approx(1.1, abs=0.005)
    assert wren.risk["continues"] < 0.01 < 0.99 < lark.risk["continues"]
    assert [(x.name, "has 3" in x.reason) for x in found.skipped] == [("Owl", True)]


def test_workers_give_the_same_answers(monkeypatch):
    subjects = list(unit_subjects(NEW_PROJECT.updated(two_species())))
    alone = list(many.each_answer(assess_unit, subjects, 1))
    monkeypatch.setattr(many, "FEWEST_FOR_WORKERS", 2)
    shared = list(many.each_answer(assess_unit, subjects, 2))
    assert [(x.sentence, x.risk) for x in shared[:2]] == [(x.sentence, x.risk) for x in alone[:2]]
    assert shared[2] == alone[2]


def test_big_colonies_with_gaps_are_kept(unit):
    found = unit(made_up("gappy_big_colonies"))
    assert len(found["sites"]) == 3
    assert found["lambda"] == pytest.approx(0.909, abs=0.002)
    assert found["counted_total"]["median"][:4] == [6540, 6034, 5513, 5030]


def test_a_bust_after_a_boom_leads_the_headline(unit):
    sentence = unit(made_up("boom_then_bust"))["sentence"]
    assert sentence.startswith("Cape Beach fell 90% over 2011–2020")
    assert "2,600 to 250" in sentence


def test_founding_zeros_are_not_said_to_understate_risk(cli, unit):
    found, released = unit(made_up("founding_zeros")), cli("estimate", made_up("founding_zeros"))
    assert found["lambda"] == pytest.approx(1.4292, abs=1e-3)
    assert "understates" not in released.err + " ".join(found["notices"])


def test_the_method_given_is_the_one_used(cli):
    assert cli("estimate", made_up("constant_counts"), "--json").json["method"] == "dennis"


def test_blanks_after_a_sudden_zero_are_between_gone_and_as_before(unit):
    found = unit(made_up("zero_then_blanks"))
    assert found["counted_total"]["lower"][-1] < 1000 < 18_000 < found["counted_total"]["upper"][-1]
    assert "Big: 2016" in " ".join(found["notices"])
    table = pva.read_counts(made_up("zero_then_blanks")).table
    filled = pva.make_series(table, pva.SeriesOptions(total="fill-gaps", years=(2009, 2020)))
    last = filled.counts[-1] * filled.filling.factors[:, -1]
    assert np.quantile(last, 0.1) < 1000 < 18_000 < np.quantile(last, 0.9)
    assert "Big: 2016" in " ".join(each.text for each in filled.notices)


def test_thirty_six_animals_are_critically_endangered(unit):
    found = unit(made_up("thirty_six"), "--generation-time", 4)
    assert found["category"] == "CR (D)"
    assert found["red_list"]["D"]["CR"] > 0.95


def test_mature_animals_are_spawners_and_not_juveniles():
    table = pva.read_counts(made_up("spawners_not_juveniles")).table
    for rule in "all-sites", "complete-sites":
        series = pva.SeriesOptions(total=rule, measure="spawners", generation_time=4)
        project = pva.Project(counts=table, series=series)
        assert np.median(mature_animals(project).sizes) == table.counts[0, -4:].mean() < 4200
        assert analyse_red_list(project).label == "VU (C1)"


def test_a_short_record_is_extended_by_projection_and_says_so(unit, text_file):
    rows = "".join(f"{2000 + n},{9e4 * 0.97**n * (1.01 if n % 2 else 1):.0f}\n" for n in range(16))
    found = unit(text_file(f"year,count\n{rows}"), "--generation-time", 10)
    change = found["red_list"]["A2"]["change"]
    assert (change["first_year"], change["last_year"]) == (1985, 2015)
    assert change["median"] == pytest.approx(0.97**30 - 1, abs=0.02)
    assert "first 15 years are projected" in " ".join(found["notices"])
    assert found["red_list"]["A1"]["VU"] > 0.9 < found["red_list"]["A2"]["EN"]


def test_a4_finds_a_fall_that_neither_past_nor_future_holds_whole(unit, text_file):
    logs = np.r_[np.full(20, 12), 12 - 0.1 * np.arange(1, 7)] + 0.01 * np.sin(np.arange(26) ** 2)
    rows = "".join(f"{2000 + n},{count:.0f}\n" for n, count in enumerate(np.exp(logs)))
    found = unit(text_file(f"year,count\n{rows}"), "--generation-time", 5)
    changes = {code: found["red_list"][code]["change"] for code in ("A2", "A3", "A4")}
    assert changes["A4"]["first_year"] in (2018, 2019, 2020)
    assert changes["A4"]["median"] == pytest.approx(np.expm1(-0.6 + 9 * found["mu"]), abs=0.03)
    assert changes["A4"]["median"] < min(changes["A2"]["median"], changes["A3"]["median"])


@pytest.mark.parametrize(("name", "category"), [("Afr_penguin", "EN"), ("Cape_gannet", "VU")])
def test_censuses_fall_within_jaras_interval(unit, name, category):
    jara = json.loads(shared_file("red-list/jara.json").read_text())[name]
    found = unit(
        shared_file(f"red-list/{name}.csv"), "--generation-time", jara["generation_length"]
    )
    low, high = jara["change_95_equal_tail"]
    assert low < 100 * found["red_list"]["A2"]["change"]["median"] < high
    assert found["category"] == f"{category} (A2)"
    assert not found["left_out"]


def test_all_the_snake_river_sites_are_used(unit):
    found = unit(field_file("snake_spsu_chinook.csv"))
    assert len(found["sites"]) == 27
    assert "37% since 2010" in " ".join(found["notices"])
