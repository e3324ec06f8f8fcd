import numpy as np
import pytest

from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from tests.engine.analyses.sensitivity.models import eigenvalue


def test_the_command_ranks_a_table_of_patches(cli, text_file):
    path = text_file("name,size,mu,sigma2,dispersal\nA,9,0.1,0,0.2\nB,9,-0.1,0,0.2\n")
    found = cli("sensitivity", path, "--json").json
    model = Model(patches=Patches.named("AB", mu=[0.1, -0.1], dispersal=0.2))
    assert found["mu"] == pytest.approx(np.log(eigenvalue(model)), abs=1e-8)
    slope = np.log(eigenvalue(model, np.exp([1e-6, 0])) / eigenvalue(model)) / 1e-6
    assert found["patches"][0]["elasticity"] == pytest.approx(slope, abs=1e-5)
    assert sum(each["share"] for each in found["patches"]) == pytest.approx(1)
    assert "Reproductive value" in cli("sensitivity", path).out
