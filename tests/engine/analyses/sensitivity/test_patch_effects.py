import numpy as np
import pytest

from metapva_engine import load_project, save_project
from metapva_engine.analyses.sensitivity.group_effects import group_effects
from metapva_engine.analyses.sensitivity.patch_effects import leaders_of, patch_effects
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.presets import river
from metapva_engine.model.sensitivity_options import (
    Budget,
    DensityOptions,
    Intervention,
    RiskAxes,
)
from metapva_engine.model.settings import Dispersal
from metapva_engine.progress import final_result
from tests.engine.analyses.sensitivity.models import STEADY, having
from tests.tables import texts


def test_unconnected_like_patches_are_said_to_have_no_limit():
    model = Model(patches=Patches.named("AB", sigma2=0, dispersal=0))
    assert "not long-term limits" in texts(final_result(patch_effects(having(model))).notices)


def test_a_good_patch_that_nothing_reaches_is_pointed_out():
    patches = Patches.named("ABC", size=[5, 5, 0], mu=[0, 0, 0.3], sigma2=0)
    for kernel, warned in (("size", True), ("even", False)):
        model = Model(patches=patches, dispersal=Dispersal(kernel=kernel))
        notices = final_result(patch_effects(having(model))).notices
        assert ("can reach “C”" in texts(notices)) == warned


def test_long_term_effects_leave_out_the_extras_with_a_notice():
    model = river(4, 1)
    effects, plain = (final_result(patch_effects(having(m))) for m in (model, river(1, 1)))
    assert effects.elasticity.values == pytest.approx(plain.elasticity.values)
    assert "without habitat degradation and the cycle" in texts(effects.notices)


def test_a_run_that_is_cut_short_says_by_how_much_and_can_go_on(monkeypatch):
    """Four like patches each have a quarter of the effect."""
    monkeypatch.setattr("metapva_engine.model.sensitivity.MOST_WORK", 1)
    monkeypatch.setattr("metapva_engine.model.sensitivity.LEAST_WORK", 1)
    monkeypatch.setattr("metapva_engine.model.sensitivity.PASS_CELLS", 200)
    project = having(Model(patches=Patches.named("ABCD", sigma2=0.3, dispersal=0.1)))
    short = final_result(patch_effects(project))
    (notice,) = short.notices
    assert "4 of the 4 effects unsure by more than 0.005" in notice.text
    assert abs(short.elasticity.values - 0.25).max() < float(notice.text.split()[-1].rstrip("."))
    sharp = final_result(patch_effects(project.updated(notice.remedies[0].settings)))
    assert not sharp.notices
    assert sharp.elasticity.values == pytest.approx(0.25, abs=0.005)


def test_chance_seldom_picks_a_leader_from_two_like_patches():
    shares = np.random.default_rng(1).uniform(size=(1000, 100))
    picked = [len(leaders_of("AB", np.array([each, 1 - each]))) == 1 for each in shares]
    assert np.mean(picked) < 0.01
    assert leaders_of("AB", np.array([0.8 * shares[0], 1 - 0.8 * shares[0]])) == ["“B”"]


def test_a_population_is_ranked_for_each_unit_of_habitat():
    a, b, c, _ = final_result(patch_effects(having(STEADY))).elasticity.values
    found = final_result(group_effects(having(STEADY)))
    ranked = {name: each.value for name, each in found.ranked}
    assert ranked == pytest.approx({"Up": (a + b) / 4, "Down": c})


def test_the_options_survive_saving(tmp_path):
    project = having(
        STEADY,
        layer="cost",
        density=DensityOptions(ranked="groups", years=(1980, 1995)),
        landscapes=7,
        intervention=Intervention(patches=("A", "=1+1"), treatment="remove"),
        budget=Budget(amount=3.5, cap=0.2),
        risk_map=RiskAxes(across="growth", upright="variance"),
        until_sharp=True,
    )
    save_project(project, tmp_path / "saved.metapva")
    assert load_project(tmp_path / "saved.metapva") == project
