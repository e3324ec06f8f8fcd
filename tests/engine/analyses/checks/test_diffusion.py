from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from metapva_engine import InputError, Project
from metapva_engine.analyses.checks.diffusion import check_diffusion
from metapva_engine.checks.diffusion import normal_departure, start_ratio
from metapva_engine.checks.options import CheckOptions, DiffusionStudy
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.presets import fifty_sites, river
from metapva_engine.model.settings import Catastrophes, Crowding
from metapva_engine.progress import final_result
from tests.tables import texts

ONE_PATCH = Model(patches=Patches.named(["A"], mu=-0.03, sigma2=0.04))


def checked(model, **study):
    checks = CheckOptions(diffusion=DiffusionStudy(horizon=25, **study))
    return final_result(check_diffusion(Project(model=model, checks=checks)))


@pytest.mark.parametrize(
    ("dispersal", "verdict", "low", "high"),
    [(0.05, "holds", 0, 0.03), (0.001, "does not hold", 0.1, 0.2)],
)
def test_the_papers_contrast_on_fifty_sites(dispersal, verdict, low, high):
    found = checked(fifty_sites(dispersal=dispersal))
    assert found.summary.emphasis == verdict
    assert "bell-shaped" not in texts(found.summary.notices)
    assert low <= found.run.ratio.value <= high


def test_one_patch_has_its_own_growth_and_variance_at_every_horizon():
    run = checked(ONE_PATCH).run
    assert run.mu.mean(axis=0) == pytest.approx(-0.03, abs=0.005)
    assert run.sigma2.mean(axis=0) == pytest.approx(0.04, rel=0.04)
    assert np.mean(abs(run.mu + 0.03) < run.mu_reach) == pytest.approx(0.95, abs=0.05)
    assert np.mean(run.departure > run.departure_limit) == pytest.approx(0.05, abs=0.04)


def test_the_interval_of_the_ratio_holds_a_known_one():
    rng = np.random.default_rng(1)
    found = [
        start_ratio(rng.normal(0, 0.1, (16, 1)) + rng.normal(size=(16, 300)), 0.95)
        for _ in range(500)
    ]
    assert np.mean([each.value**2 for each in found]) == pytest.approx(0.01, rel=0.07)
    held = np.mean([each.limits.low < 0.1 < each.limits.high for each in found])
    assert held == pytest.approx(0.95, abs=0.025)


def test_departure_is_the_kolmogorov_smirnov_distance():
    sample = np.random.default_rng(1).exponential(size=200)
    expected = stats.kstest(stats.zscore(sample, ddof=1), "norm").statistic
    assert normal_departure(sample) == pytest.approx(expected)


def test_patches_with_no_dispersal_never_pass():
    assert checked(fifty_sites(dispersal=0), replicates=100).summary.emphasis == "does not hold"


def test_a_short_run_owns_up_to_monte_carlo_error():
    found = checked(fifty_sites(dispersal=0.01), replicates=200)
    assert found.summary.emphasis.startswith("probably")
    assert "Monte Carlo error" in texts(found.summary.notices)


def test_a_pass_warns_of_a_total_that_is_not_bell_shaped():
    crashes = Catastrophes(regional_chance=0.01, regional_loss=0.95)
    found = checked(replace(ONE_PATCH, catastrophes=crashes))
    assert found.summary.emphasis == "holds"
    assert "not bell-shaped" in texts(found.summary.notices)


def test_extras_are_named_and_hopeless_models_are_refused():
    crowded = replace(ONE_PATCH, crowding=Crowding(kind="ceiling"))
    assert checked(crowded).summary.emphasis == "holds, but only without density dependence"
    with pytest.raises(InputError, match="Every future of this model is the same"):
        checked(river(1, 1))
    doom = Catastrophes(regional_chance=0.01, regional_loss=1)
    with pytest.raises(InputError, match="lose every individual"):
        checked(replace(ONE_PATCH, catastrophes=doom))
