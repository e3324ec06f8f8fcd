from dataclasses import replace

import numpy as np
import pytest

from metapva_engine import InputError, Project, load_project, save_project
from metapva_engine.importing import parse_sheet
from metapva_engine.model import editing as map_editing
from metapva_engine.model.changes import rate_names, with_rate_gain
from metapva_engine.model.schedule import Event
from metapva_engine.model.stages import editing
from metapva_engine.model.stages.projection import project_matrix
from metapva_engine.model.stages.rates import patch_matrix
from metapva_engine.model.stages.reading import as_life_cycle, read_matrices
from metapva_engine.model.stages.templates import TEMPLATES, Answers, from_answers
from tests.life_cycles import MATRIX, NAMES, cycle_of, popbio, staged


def test_every_figure_is_popbios_and_so_is_the_commands(cli, text_file):
    for name, peer in popbio()["deterministic"].items():
        found = project_matrix(np.array(peer["matrix"]), np.array(peer["fecundity_mask"]))
        generation = peer["generation_time"]
        assert found.generation_time == (generation and pytest.approx(generation, rel=1e-6)), name
        rows = zip(["", *peer["stages"]], [peer["stages"], *peer["matrix"]], strict=True)
        text = "\n".join(",".join(map(str, (stage, *row))) for stage, row in rows)
        answer = cli("matrix", text_file(text), "--json").json
        for key in ("lambda", "stable_stage", "reproductive_value", "elasticity"):
            np.testing.assert_allclose(answer[key], peer[key], rtol=1e-9, atol=1e-9, err_msg=name)
        # popbio rounds the roots to five decimals first.
        assert answer["damping_ratio"] == pytest.approx(peer["damping_ratio"], abs=1e-4)


def test_a_life_that_breeds_once_at_three_has_that_generation_even_when_it_holds_steady():
    cycle = cycle_of([[0, 0, 4], [0.5, 0, 0], [0, 0.5, 0]])
    found = project_matrix(cycle.mean_matrix(), cycle.births)
    assert (found.growth_rate, found.generation_time) == pytest.approx((1, 3), rel=1e-5)
    assert found.stable_stage == pytest.approx(np.array([4, 2, 1]) / 7)


@pytest.mark.parametrize("age", [1, 2, 7, 100])
def test_the_answers_give_the_rate_of_eulers_equation(age):
    answers = Answers(breeding_age=age, young=3, young_survival=0.97)
    rate = project_matrix(from_answers(answers).mean_matrix()).growth_rate
    assert rate ** (age - 1) * (rate - 0.75) == pytest.approx(1.5 * 0.4 * 0.97 ** (age - 1))


@pytest.mark.parametrize("name", TEMPLATES)
def test_templates_about_replace_themselves(name):
    assert project_matrix(TEMPLATES[name]().mean_matrix()).growth_rate == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(
    "text",
    [
        ",J,A\nJ,0,1.5\nA,0.4,0.7",
        "to/from;J;A\nA;0,4;0,7\nJ;;1,5",
        "J,A\nJ,0,1.5\nA,0.4,0.7",
        "J,A\n0,1.5\n0.4,0.7",
        "J,0,1.5\nA,0.4,0.7",
        "\t1.5\n0.4\t0.7",
        ",1,2\n1,0,1.5\n2,0.4,0.7",
        "Owls,,\n,J,A\nJ,0,1.5\nA,0.4,0.7\n,,",
    ],
)
def test_a_matrix_is_read_however_it_is_labelled(text):
    assert read_matrices(parse_sheet(text), "it").cells.tolist() == [[[0, 1.5], [0.4, 0.7]]]


def test_matrices_beneath_each_other_are_years():
    text = "Wet,J,A\nJ,0,2\nA,0.4,0.7\n\nDry,J,A\nJ,0,1\nA,0.2,0.5"
    cycle = as_life_cycle(read_matrices(parse_sheet(text), "it"))
    assert cycle.yearly
    assert cycle.births_guessed
    assert [each.name for each in cycle.rates] == ["Wet", "Dry"]
    np.testing.assert_allclose(cycle.mean_matrix(), [[0, 1.5], [0.3, 0.6]])


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (",J,A\nJ,0,1.5\nA,-0.4,0.7", "B3"),
        (",J,A\nJ,0,many\nA,0.4,0.7", "C2"),
        (",J,A\nJ,0,NA\nA,0.4,0.7", "C2"),
        (",J,A\nJ,0,1.5\nA,1.4,0.7", "B3"),
        (",E,J,A\nE,0,0,5\nJ,0.5,0.6,0\nA,0,0.7,0.7", "“J” adds up to 1.3"),
        (",J,A\nJ,0,1.5\nB,0.4,0.7", "A3"),
        (",J,A\nJ,0,1.5", "2 columns but 1 row"),
        ("\n".join([",".join(["0"] * 101)] * 101), "100"),
    ],
    ids=range(8),
)
def test_a_bad_matrix_is_refused_by_its_cell(cli, text_file, text, named):
    outcome = cli("matrix", text_file(text))
    assert outcome.status == 2
    assert named in outcome.err


def test_births_are_never_guessed_in_silence(cli, text_file):
    path = text_file(",J,A\nJ,0.6,0.9\nA,0.5,0.5")
    guessed = cli("matrix", path, "--json")
    assert guessed.json["generation_time"] is None
    assert "“J” to “J”" in guessed.err
    stated = cli("matrix", path, "--json", "--births", "J", "--births", "J:J")
    assert stated.json["net_reproductive_rate"] == pytest.approx(0.6 + 0.5 * 0.9 / 0.5)
    assert "adds up to 1.1" in cli("matrix", path, "--births", "J").err


def test_a_gain_acts_on_its_rate_in_its_patches_and_stops_at_certain_survival():
    model = staged(names="ab")
    assert rate_names(model)[:3] == ("growth", "survival", "Young survival")
    better = with_rate_gain(with_rate_gain(model, ["b"], "adult survival", 2), [1], "births", 1.5)
    np.testing.assert_allclose(patch_matrix(better, 1), [[0, 0.45, 1.65], MATRIX[1], [0, 0.45, 1]])
    assert (patch_matrix(better, 0) == MATRIX).all()
    with pytest.raises(InputError, match="no rate named “Young births”"):
        with_rate_gain(model, [0], "Young births", 2)


def test_patches_and_events_follow_edits_of_the_stages_and_the_map(tmp_path):
    model = staged(names="ab", schedule=(Event(patch="b", first_stage="Adult"),))
    model = editing.set_start(with_rate_gain(model, [1], "Adult survival", 1.1), 1, 2, 500)
    before = editing.starting_numbers(model)[:, 1]
    model = editing.change_stage(model, 2, name="Old")
    model = editing.change_stage(model, 0, counted=False)
    assert editing.starting_numbers(model)[:, 1] == pytest.approx(before)
    model = editing.remove_stage(editing.add_stage(model), 1)
    model = map_editing.add(map_editing.rename(model, 1, "c"), np.ones(1), np.ones(1))
    model = map_editing.remove(model, np.array([True, False, False]))
    assert model.cycle.names == (NAMES[0], "Old", "Stage 4")
    assert [each.survival for each in model.patches.traits] == [(1, 1.1, 1), ()]
    assert model.schedule == (Event(patch="c", first_stage="Old"),)
    save_project(Project(model=model), tmp_path / "saved")
    assert load_project(tmp_path / "saved").model == model


def test_a_first_life_cycle_does_not_count_growth_twice():
    drawn = replace(staged(names="ab", patches={"mu": [0.1, 0.3], "sigma2": 0.05}), life_cycle=None)
    built = editing.with_life_cycle(drawn, cycle_of())
    assert built.model.patches.mu.tolist() == [-0.1, 0.1]
    assert not built.model.patches.sigma2.any()
    assert "Variance became 0" in built.notices[0].text
