from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from metapva_engine.estimation.state_space.exchangeable import ExchangeableRoute, UnrelatedRoute
from metapva_engine.estimation.state_space.forms import Coordinates
from metapva_engine.estimation.state_space.kalman import KalmanRoute
from metapva_engine.estimation.state_space.likelihood import evaluate
from metapva_engine.estimation.state_space.options import PROCESS_FORMS, FitOptions
from metapva_engine.estimation.state_space.padded import PaddedRoute
from metapva_engine.estimation.state_space.panel import design_of
from metapva_engine.estimation.state_space.routes import DirectRoute, SpectralRoute
from tests.panels import (
    dense_likelihood,
    level_covariance,
    panel_of,
    reference_logs,
    simulated_logs,
)
from tests.reference import expected

GENERAL = [SpectralRoute, DirectRoute, KalmanRoute, PaddedRoute]


def ragged_panel(years=14):
    logs = simulated_logs(4, years, seed=1, blank=0.25)
    logs[:, 5] = logs[0, :3] = logs[2, -2:] = np.nan
    return panel_of(logs, ("a", "a", "b", ""))


def covariance(rank, seed):
    root = 0.15 * np.random.default_rng(seed).standard_normal((4, rank))
    return root @ root.T


@pytest.mark.parametrize("kind", GENERAL)
def test_likelihoods_match_kfas(kind):
    for point in expected("likelihood_at_fixed_points"):
        panel = panel_of(reference_logs(point["file"]))
        matrices = np.array([point["process_covariance"], point["observation_covariance"]])
        for growth in "common", "separate":
            route = kind(panel, design_of(panel, FitOptions(growth=growth)))
            value = evaluate(route, *matrices, restricted=True).log_likelihood
            assert value == pytest.approx(point[f"reml_{growth}"], abs=1e-8)
        # The likelihood is exactly quadratic in growth about its best value.
        best = evaluate(route, *matrices, restricted=False)
        away = best.coefficients - point["mu"]
        value = best.log_likelihood - away @ np.linalg.solve(best.coefficient_covariance, away) / 2
        assert value == pytest.approx(point["ml"], abs=1e-8)


@pytest.mark.parametrize("kind", GENERAL)
@pytest.mark.parametrize("ranks", [(4, 4), (1, 4), (4, 0), (0, 4), (2, 3)])
def test_each_route_matches_the_dense_density(kind, ranks):
    panel, matrices = ragged_panel(), (covariance(ranks[0], 2), covariance(ranks[1], 3))
    for options in (
        FitOptions(),
        FitOptions(growth="common", shift_year=7),
        FitOptions(populations="groups"),
    ):
        design = design_of(panel, options)
        for restricted in False, True:
            found = evaluate(kind(panel, design), *matrices, restricted=restricted)
            plain = dense_likelihood(panel.logs, design, *matrices, restricted=restricted)
            assert found.log_likelihood == pytest.approx(plain, rel=1e-9)


@pytest.mark.parametrize(
    ("own", "shared", "error"),
    [(0.03, 0.02, 0.01), (0, 0.02, 0.01), (0.04, -0.009, 0), (0, 0, 0.1)],
)
def test_the_route_for_exchangeable_sites_matches_the_dense_density(own, shared, error):
    panel = ragged_panel()
    design = design_of(panel, FitOptions(shift_year=7))
    matrices = own * np.eye(4) + shared, error * np.eye(4)
    for kind, restricted in product(
        [ExchangeableRoute] + [UnrelatedRoute] * (not shared), (False, True)
    ):
        found = evaluate(kind(panel, design), *matrices, restricted=restricted)
        plain = dense_likelihood(panel.logs, design, *matrices, restricted=restricted)
        assert found.log_likelihood == pytest.approx(plain, rel=1e-9)


def check_gradient(kind, panel, options, *, singular=False, rescale=True):
    design = design_of(panel, options)
    route, total = kind(panel, design), covariance(6, 4)
    coordinates = Coordinates(options.process, options.observation, design.membership, total)
    numbers = coordinates.numbers(covariance(1 if singular else 5, 5), covariance(6, 6))

    def at(point):
        restricted = options.likelihood == "reml"
        return evaluate(route, *coordinates.matrices(point), restricted=restricted, rescale=rescale)

    slope = coordinates.slope(numbers, *at(numbers).gradients())
    for direction in np.random.default_rng(7).standard_normal((2, len(numbers))):
        ends = [at(numbers + step * direction).log_likelihood for step in (-1e-5, 1e-5)]
        assert slope @ direction == pytest.approx((ends[1] - ends[0]) / 2e-5, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("kind", GENERAL)
@pytest.mark.parametrize("form", PROCESS_FORMS)
def test_gradients_match_finite_differences(kind, form):
    options = FitOptions(process=form, observation=form)
    check_gradient(kind, ragged_panel(), options)
    check_gradient(kind, ragged_panel(), replace(options, likelihood="ml"), singular=True)
    check_gradient(kind, ragged_panel(), replace(options, populations="groups"), rescale=False)


@pytest.mark.parametrize("process", ["equal-diagonal", "equal-covariance"])
@pytest.mark.parametrize("observation", ["none", "equal-diagonal"])
@pytest.mark.parametrize("likelihood", ["ml", "reml"])
def test_gradients_for_exchangeable_sites_match_finite_differences(
    process, observation, likelihood
):
    options = FitOptions(likelihood=likelihood, process=process, observation=observation)
    check_gradient(ExchangeableRoute, ragged_panel(), options)
    if process == "equal-diagonal":
        check_gradient(UnrelatedRoute, ragged_panel(), options)


@pytest.mark.parametrize("sites", [4, 15])
@pytest.mark.parametrize(("shared", "error"), [(0.02, 0.01), (-0.001, 0.01), (0.02, 0)])
@pytest.mark.parametrize("growth", ["common", "separate"])
def test_exchangeable_sites_have_the_filters_slopes_and_present(sites, shared, error, growth):
    logs = simulated_logs(sites, 14, seed=2, blank=0.25)
    logs[:, 5] = logs[0, :3] = logs[2, -4:] = np.nan
    panel, unit = panel_of(logs), np.eye(sites)
    design = design_of(panel, FitOptions(growth=growth, shift_year=7))
    matrices = 0.03 * unit + shared, error * unit

    def results(kind):
        route = kind(panel, design)
        found, present = evaluate(route, *matrices, restricted=True), route.present(*matrices)
        of_process, of_error = found.gradients()
        slopes = of_process.trace(), of_process.sum(), of_error.trace()
        return np.r_[found.log_likelihood, slopes, present.mean, present.covariance.ravel()]

    assert results(ExchangeableRoute) == pytest.approx(results(KalmanRoute), rel=1e-8, abs=1e-10)


@pytest.mark.parametrize("kind", [KalmanRoute, PaddedRoute])
def test_the_filters_gradient_survives_a_long_series(kind):
    check_gradient(kind, ragged_panel(300), FitOptions(observation="none"))


def test_the_smoother_matches_conditioning_on_all_counts_at_once():
    panel, process, observation = ragged_panel(), covariance(2, 2), covariance(4, 3)
    design, (sites, years) = design_of(panel, FitOptions(shift_year=7)), panel.logs.shape
    terms = np.array(list(map(np.kron, design.loadings, design.ramps))).T
    terms = np.hstack([terms, np.kron(np.eye(sites), np.ones((years, 1)))])
    walks, seen = level_covariance(years, process, 0 * process), panel.seen.ravel()
    precision = np.linalg.inv(level_covariance(years, process, observation)[seen][:, seen])
    # Universal kriging, with growth and each site's level as the unknown terms.
    gain, logs = walks[:, seen] @ precision, panel.logs.ravel()[seen]
    of_terms = np.linalg.inv(terms[seen].T @ precision @ terms[seen])
    unexplained = terms - gain @ terms[seen]
    means = gain @ logs + unexplained @ of_terms @ terms[seen].T @ precision @ logs
    means = means.reshape(sites, years)
    spread = walks - gain @ walks[seen] + unexplained @ of_terms @ unexplained.T

    route = KalmanRoute(panel, design)
    smoothed, present = route.smooth(process, observation), route.present(process, observation)
    last = spread[years - 1 :: years, years - 1 :: years]
    assert smoothed.states == pytest.approx(means, abs=1e-9)
    assert smoothed.variances.ravel() == pytest.approx(spread.diagonal(), abs=1e-9)
    assert smoothed.covariances[-1] == pytest.approx(last, abs=1e-9)
    assert present.mean[-sites:] == pytest.approx(smoothed.states[:, -1])
    assert present.covariance[-sites:, -sites:] == pytest.approx(last, abs=1e-9)
    trends = design.loadings.T * present.mean[:-sites] @ design.ramps
    assert smoothed.shared_growth == pytest.approx(np.diff(means - trends).mean(axis=0), abs=1e-9)
