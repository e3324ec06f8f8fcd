import numpy as np
import pytest

from metapva_engine.analyses.model.futures import simulate_futures
from metapva_engine.analyses.sensitivity.risk_surface import map_risk
from metapva_engine.model.presets import river
from metapva_engine.model.run_options import RunOptions
from metapva_engine.model.sensitivity_options import (
    RiskAxes,
)
from metapva_engine.progress import final_result
from metapva_engine.risk.options import RiskOptions
from tests.engine.analyses.sensitivity.models import NOISY, having


def test_synchrony_raises_risk_and_a_cell_is_an_ordinary_run():
    surfaces = list(map_risk(having(NOISY)))
    risk, across = surfaces[-1].risk, surfaces[-1].across
    assert np.isfinite(surfaces[0].risk).sum() == 1
    assert (risk[-1, 1:] > risk[0, 1:] + 0.2).all()
    assert across.values[across.nearest] == pytest.approx(30)
    assert "with dispersal at 30%." in surfaces[-1].summary.sentence
    ordinary = final_result(simulate_futures(having(NOISY))).risk.y[-1]
    assert risk[0, across.nearest] == pytest.approx(ordinary)


def test_a_map_over_growth_keeps_the_degradation():
    project = having(river(3, 2), risk_map=RiskAxes(across="growth", upright="mortality"))
    project = project.updated((RunOptions(replicates=2), RiskOptions(decline=0.5)))
    surface = final_result(map_risk(project))
    assert final_result(simulate_futures(project.updated(river(1, 2)))).risk.y[-1] == 0
    assert final_result(simulate_futures(project)).risk.y[-1] == 1
    assert surface.risk[0].tolist()[3::3] == [1, 0]
