from dataclasses import replace

import numpy as np
import pytest

from metapva_engine.analyses.growth.trend import trend_in_use
from metapva_engine.analyses.model.from_data import model_from_data, with_fitted_environment
from metapva_engine.analyses.populations.fit import project_fit
from metapva_engine.data.counts import CountTable
from metapva_engine.model.calibration import steady_factors
from metapva_engine.model.dispersal import dispersal_matrix
from metapva_engine.model.draws import correlation_matrix
from metapva_engine.model.dynamics import Dynamics
from metapva_engine.model.equilibrium import long_run
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.settings import Dispersal
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project


@pytest.fixture(scope="module")
def project():
    rng = np.random.default_rng(3)
    steps = rng.normal(-0.03, 0.1, 30) + rng.normal(0, 0.05, (3, 30))
    counts = np.array([[9000], [3000], [100]]) * np.exp(steps.cumsum(axis=1))
    return Project(counts=CountTable(("Big", "Middle", "Small"), 1990, counts))


def spread_evenly(project, share):
    patches = Patches.named(project.counts.sites, dispersal=share)
    return project.updated(Model(patches=patches, dispersal=Dispersal(kernel="even")))


@pytest.mark.parametrize("order", ["growth-first", "dispersal-first"])
def test_the_local_factors_hold_the_shares_steady(order):
    model = Model(patches=Patches.named("abc", dispersal=[0.1, 0.2, 0.05]), order=order)
    shares, leaving = np.array([0.5, 0.3, 0.2]), model.patches.dispersal
    moves = np.diag(1 - leaving) + dispersal_matrix(model).T * leaving
    growth = np.diag(steady_factors(model, shares, 0.9))
    year = moves @ growth if order == "growth-first" else growth @ moves
    assert year @ shares == pytest.approx(0.9 * shares)


def test_the_model_has_the_estimates_rate_and_the_fits_covariance(project):
    built = model_from_data(project)
    model, spread = built.model, np.sqrt(built.model.patches.sigma2)
    growth = long_run(Dynamics(model), 400, seed=99)
    assert growth.mu == pytest.approx(trend_in_use(project).estimate.mu, abs=5 * growth.mu_error)
    covariance = correlation_matrix(model) * np.outer(spread, spread)
    assert covariance == pytest.approx(project_fit(project).fit.process)
    assert model.patches.size == pytest.approx(project.counts.counts[:, -1], rel=0.1)
    assert (model.first_year, model.dispersal.kernel) == (2019, "size")
    assert any("not the only one" in each.text for each in built.notices)


def test_dispersal_that_swamps_a_site_is_warned_of_and_then_refused(project):
    warning = model_from_data(spread_evenly(project, 0.013)).notices[0]
    assert "swamps Small" in warning.text
    with pytest.raises(InputError, match="swamps Small") as refusal:
        model_from_data(spread_evenly(project, 0.2))
    cured = model_from_data(project.updated(refusal.value.remedies[0].settings))
    assert not any("swamps" in each.text for each in cured.notices)
    assert cured.model.dispersal.kernel == "even"


def test_a_fitted_environment_is_matched_by_name(project):
    project = project.updated(replace(project.fit, process="diagonal"))
    model = Model(patches=Patches.named(["Small", "Big"]))
    fitted = with_fitted_environment(project.updated(model)).model
    assert fitted.patches.sigma2 == pytest.approx(
        project_fit(project).fit.process.diagonal()[[2, 0]]
    )
    with pytest.raises(InputError, match="no site named “x”"):
        with_fitted_environment(project.updated(Model(patches=Patches.named("x"))))
