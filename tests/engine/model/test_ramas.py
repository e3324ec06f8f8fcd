import json
import math
import random
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from metapva_engine import InputError, load_project, save_project, simulate
from metapva_engine.model.ramas.reader import read_ramas
from metapva_engine.model.schedule import Event
from metapva_engine.model.traits import ByYear
from metapva_engine.project.opening import open_model
from tests.life_cycles import REAL, futures_of, ramas_lines, real_ramas, tally_of, write_ramas
from tests.reference import shared_file


def changed(old, new, **options):
    lines = ramas_lines(**options)
    lines[lines.index(old)] = new
    return lines


def test_each_part_of_a_file_reaches_the_model(tmp_path, cli):
    path = write_ramas(tmp_path, ramas_lines(results=True))
    project, _ = open_model(path)
    model = project.model
    assert (model.patches.size.tolist(), model.patches.habitat.tolist()) == ([100, 50], [200, 80])
    assert model.patches.dispersal.tolist() == [0.1, 0]
    assert model.crowding.kind == "ceiling"
    assert model.environment.matrix[0, 1] == pytest.approx(math.exp(-0.5))
    assert model.cycle.of_stages("dispersal").tolist() == [1, 0]
    stages = {"first_stage": "Adult", "last_stage": "Adult"}
    assert model.schedule == (Event(patch="South", amount=5, first_year=2, last_year=2, **stages),)
    assert (project.risk.threshold, model.ramas.results.risk(130)) == (130, 0.5)
    save_project(project, tmp_path / "saved")
    assert load_project(tmp_path / "saved") == project
    answer = cli("simulate", path, "--json").json
    assert len(answer["mean"]) == 3
    assert answer["mean"][0] == pytest.approx(144, abs=1)
    assert answer["unsupported"] == ["Not tested against RAMAS: the ceiling comes after dispersal."]


@pytest.mark.parametrize("name", ["lizard", "plover", "frog", "cockatoo"])
def test_real_models_give_the_results_that_ramas_stored(name, tmp_path):
    stored = json.loads(shared_file("ramas/results.json").read_bytes())[REAL[name]]["ramas"]
    project, notices = open_model(real_ramas(name, tmp_path))
    if name == "cockatoo":
        assert "other capacities" in notices[0].text
        fixed = project.model.patches.with_traits(lambda _, t: replace(t, by_year=ByYear()))
        project = project.updated(replace(project.model, patches=fixed))
    found = simulate(project, replicates=1000)
    # Our own noise is as large as RAMAS's here. The benchmark runs enough to leave it out.
    noise = math.sqrt(1 + stored["replicates"] / 1000)
    gaps = (found.mean - stored["mean"]) / stored["sd"] * math.sqrt(stored["replicates"]) / noise
    assert np.sqrt(np.mean(gaps**2)) < 1.5
    assert abs(gaps[-1]) < 4
    gap = found.expected_minimum - stored["expected_minimum_abundance"]
    assert abs(gap) < 4 * stored["ema_standard_error"]
    assert not project.model.ramas.left_out


def test_a_program_is_left_out_and_untested_rules_are_listed(tmp_path):
    vireo, hare = (read_ramas(real_ramas(name, tmp_path)).model for name in ("vireo", "hare"))
    assert "AvianDD.dll" in vireo.ramas.left_out[0]
    assert vireo.patches.size.sum() == 1000
    assert "translocations" in hare.ramas.untested
    assert len(hare.schedule) == 79


@pytest.mark.parametrize("named", ["POND.KCH", r"C:\Models\pond.kch"])
def test_a_side_file_is_found_by_its_name_in_any_case(tmp_path, named):
    (tmp_path / "Pond.kch").write_text("200\n10\n\n")
    model = read_ramas(write_ramas(tmp_path, ramas_lines(named))).model
    assert futures_of(model, 1).sizes[0, 0] > 50
    assert futures_of(model, 2).sizes[0].tolist() == [10, 10]


@pytest.mark.parametrize("named", ["../out.kch", r"..\out.kch", "{}/out.kch", "link.kch"])
def test_a_side_file_outside_the_folder_is_not_read(tmp_path, named):
    (tmp_path / "out.kch").write_text("7\n")
    (inner := tmp_path / "model").mkdir()
    with suppress(OSError):
        (inner / "link.kch").symlink_to(tmp_path / "out.kch")
    model = read_ramas(write_ramas(inner, ramas_lines(named.format(tmp_path)))).model
    assert "not found in the model's own folder" in model.ramas.left_out[0]
    assert not model.patches.traits[0].by_year.capacity


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("0.4 0.6", "0.4 1.6", "survival from “Adult”"),
        ("0.4 0.6", "-0.4 0.6", "number 1 of row 2 of the stage matrix"),
        ("0 1.2", "0", "must have 2 numbers"),
        ("CE", "XY", "density dependence"),
        ("2 FALSE", "101 FALSE", "from 1 to 100"),
        ("Correlation", "Kor", "heading"),
    ],
)
def test_a_broken_line_is_named(tmp_path, old, new, problem):
    with pytest.raises(InputError, match=f"Line {ramas_lines().index(old) + 1} of .*{problem}"):
        read_ramas(write_ramas(tmp_path, changed(old, new)))


def test_correlations_that_cannot_hold_are_mended_aloud(tmp_path):
    lines = ramas_lines()
    lines[46:46] = [
        lines[44].replace("North,0", "East,0.001"),
        lines[44].replace("North,0", "West,9"),
    ]
    lines[lines.index("Migration") + 1 : lines.index("Correlation")] = ["TRUE", "0,0,0,0"]
    at = lines.index("Correlation")
    lines[at + 1 : at + 3] = ["FALSE", "0,0,0", "1", "0.9, 1", "0.9, -0.9, 1", "0,0,0,1"]
    lines[lines.index("30 20") : lines.index("30 20")] = ["1 1"] * 2
    read = read_ramas(write_ramas(tmp_path, lines))
    assert "cannot all hold" in read.notices[0].text
    assert tally_of(read.model, 1).replicates == 2


def damaged(lines, rng):
    odd = [
        "",
        "-1",
        "0",
        "1",
        "2",
        "1e99",
        "1e14",
        "1e-300",
        "0.5",
        "nan",
        "x.kch",
        "ÿ\x00",
        "TRUE",
    ]
    odd += ["BA", "LO", "TwoSexes", "Regional", "Abundances,Vital Rates,Carrying Capacities", "Yes"]
    lines = list(lines)
    for _ in range(rng.randint(1, 3)):
        at, way = rng.randrange(len(lines)), rng.random()
        if way < 0.1:
            lines[at : rng.choice([at, at + 1, None])] = (
                rng.choice([[], [lines[at]]]) if at else [""]
            )
        else:
            mark = "," if "," in lines[at] else " "
            parts = lines[at].split(mark)
            parts[rng.randrange(len(parts))] = rng.choice(odd)
            lines[at] = mark.join(parts)
    return lines


def fuzz(folder, lines, rng):
    """Whether a damaged file was taken. It is refused with a message, or else it runs."""
    try:
        read = read_ramas(write_ramas(folder, damaged(lines, rng)))
        assert np.isfinite(tally_of(read.model, 3).means).all()
    except InputError:
        return False
    return True


@pytest.mark.filterwarnings("error")
def test_a_damaged_file_is_refused_with_a_message_or_runs(tmp_path):
    rng = random.Random(1)
    taken = [fuzz(tmp_path, ramas_lines(results=True), rng) for _ in range(150)]
    assert 15 < sum(taken) < 135
