import json
import math

import pytest

from metapva_engine.cli.main import main
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.project.project import Project
from metapva_engine.project.storage import save_project


@pytest.fixture
def patches(tmp_path):
    path = tmp_path / "patches.csv"
    path.write_text("name,size,mu,sigma2,dispersal\nA,100,-0.05,0.04,0.1\nB,50,-0.05,0.04,0.1\n")
    return path


def simulate(capsys, *arguments):
    assert main(["simulate", *map(str, arguments), "--json"]) == 0
    values = json.loads(capsys.readouterr().out)
    assert values.pop("seconds") > 0
    return values


def test_patches_in_step_are_one_random_walk(patches, capsys):
    flags = (patches, "--correlation", 1, "--horizon", 20, "--replicates", 30_000)
    values = simulate(capsys, *flags, "--threads", 1)
    assert values["log_ratio_mean"] == pytest.approx(-1, abs=0.02)
    assert values["log_ratio_variance"] == pytest.approx(0.8, rel=0.03)
    assert simulate(capsys, *flags, "--threads", 3) == values
    assert simulate(capsys, *flags, "--seed", 2) != values


def test_a_matrix_can_lose_dispersers(patches, tmp_path, capsys):
    (matrix := tmp_path / "matrix.csv").write_text(",A,B\nA,0,0.5\nB,0.5,0\n")
    flags = (patches, "--correlation", 1, "--horizon", 10)
    lossy, whole = simulate(capsys, *flags, "--dispersal-matrix", matrix), simulate(capsys, *flags)
    assert lossy["log_ratio_mean"] - whole["log_ratio_mean"] == pytest.approx(10 * math.log(0.95))


def test_a_project_that_dies_out_has_no_mean(tmp_path, capsys):
    model = Model(patches=Patches.named("a", size=3, mu=-1), demographic_noise=True)
    save_project(Project(model=model), path := tmp_path / "few.metapva")
    values = simulate(capsys, path)
    expected = {"log_ratio_mean": None, "log_ratio_variance": None, "extinct": 1}
    assert values.items() >= expected.items()
    assert main(["simulate", str(path)]) == 0
    assert "reached zero in 1,000" in capsys.readouterr().err


@pytest.mark.parametrize(
    "flags",
    [("--replicates", "1"), ("--horizon", "-1"), ("--threads", "0"), ("--correlation", "2")],
)
def test_a_bad_flag_is_named(patches, flags, capsys):
    assert main(["simulate", str(patches), *flags]) == 2
    assert flags[0] in capsys.readouterr().err
