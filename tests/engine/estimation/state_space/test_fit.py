from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from metapva_engine import InputError
from metapva_engine.estimation.state_space import optimise as climb
from metapva_engine.estimation.state_space.bootstrap import refits
from metapva_engine.estimation.state_space.draws import draw_parameters, simulate_logs
from metapva_engine.estimation.state_space.fit import fit_logs, fit_model
from metapva_engine.estimation.state_space.forms import SIMPLER
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.estimation.state_space.ranking import rank_forms, rank_structures
from metapva_engine.estimation.state_space.search import Search
from metapva_engine.estimation.state_space.synchrony import raw_correlations
from metapva_engine.progress import final_result
from tests.panels import panel_of, reference_logs, simulated_logs, snake_logs
from tests.reference import expected
from tests.tables import texts

ML = FitOptions(likelihood="ml")


@cache
def reference_search(name):
    return Search(panel_of(reference_logs(name)))


def test_every_fit_reaches_the_optimum_of_kfas_or_beats_it():
    for peer in expected("fits"):
        forms = {key: peer[key] for key in ("likelihood", "growth", "process", "observation")}
        fit = fit_model(reference_search(peer["file"]), FitOptions(**forms))
        assert fit.converged, forms
        assert fit.log_likelihood > peer["log_likelihood"] - 1e-3, forms
        if fit.log_likelihood < peer["log_likelihood"] + 1e-3:
            assert fit.growth == pytest.approx(peer["mu"], abs=1e-4)
            assert fit.process == pytest.approx(np.array(peer["process_covariance"]), abs=2e-4)
            assert fit.on_boundary == peer["on_boundary"], forms
            if peer["mu_se"]:
                assert np.allclose(fit.growth_errors, peer["mu_se"], rtol=0, atol=1e-4)


def test_a_richer_model_never_scores_below_one_it_contains():
    ranking = final_result(rank_forms(reference_search("harborSealWA.csv"), ML))
    heights = {each.options: each.log_likelihood for each in ranking.fits}
    assert len(heights) == 32
    for options, height in heights.items():
        nested = [replace(options, growth="common")]
        nested += [replace(options, observation=form) for form in SIMPLER[options.observation]]
        nested += [
            replace(options, process=form) for form in {*SIMPLER[options.process]} - {"none"}
        ]
        assert all(heights.get(each, -np.inf) < height + 1e-5 for each in nested)


def test_one_series_reaches_the_best_of_a_fine_grid():
    for seed in range(30):
        search = Search(panel_of(simulated_logs(1, 12 + seed, seed=seed, blank=0.2, error=0.2)))
        fit, unit = fit_model(search, ML), np.eye(1)
        surface = search.surface(fit.options)
        grid = [surface.at(s * unit, (1 - s) * unit) for s in np.linspace(0, 1, 40) ** 2]
        assert fit.log_likelihood > max(each.log_likelihood for each in grid) - 1e-6


def test_a_narrow_peak_on_a_boundary_is_found():
    # Four in five starts stop at an inner peak of −10.7178.
    options = FitOptions(process="unrestricted", observation="diagonal")
    assert fit_logs(reference_logs("kestrel.csv"), options).log_likelihood > -10.716


def test_the_multivariate_dennis_model_has_its_closed_form():
    logs = simulated_logs(3, 25, seed=2)
    fit = fit_logs(logs, replace(ML, process="unrestricted", observation="none"))
    assert fit.growth == pytest.approx(np.diff(logs).mean(axis=1))
    assert fit.process == pytest.approx(np.cov(np.diff(logs), bias=True), abs=1e-5)
    assert not fit.observation.any()


def test_aicc_counts_parameters_and_changes_as_each_likelihood_should():
    logs = simulated_logs(3, 11, seed=3)
    for options, k, size in (ML, 6, 30), (FitOptions(), 3, 27):
        fit = fit_logs(logs, options)
        assert fit.aic == pytest.approx(2 * k - 2 * fit.log_likelihood)
        assert fit.aicc == pytest.approx(fit.aic + 2 * k * (k + 1) / (size - k - 1))


def test_the_ragged_snake_populations_converge():
    fit = fit_logs(snake_logs())
    assert fit.converged
    assert not fit.notices
    assert np.isfinite(fit.smoothed.states).all()


def test_an_unbounded_likelihood_is_called_degenerate():
    fit = fit_logs(reference_logs("harborSeal.csv"), FitOptions(process="unrestricted"))
    assert fit.degenerate
    assert not fit.converged
    assert "degenerate" in texts(fit.notices)


def test_a_degenerate_fit_never_wins():
    logs = simulated_logs(3, 20, seed=4)
    logs[2] = logs[0] + 1
    ranking = final_result(rank_forms(Search(panel_of(logs)), FitOptions()))
    assert any("degenerate" in each.reason for each in ranking.skipped)
    assert not any(each.degenerate for each in ranking.fits)
    assert ranking.weights.sum() == pytest.approx(1)


@pytest.mark.parametrize("process", ["equal-covariance", "unrestricted"])
@pytest.mark.parametrize("seed", range(4))
def test_a_site_entered_twice_is_degenerate_and_no_crash(process, seed):
    twins = np.repeat(simulated_logs(1, 12, seed=seed, blank=0.2), 2, axis=0)
    assert fit_logs(twins, replace(ML, process=process)).degenerate


def test_failure_to_converge_is_said(monkeypatch):
    monkeypatch.setattr(climb, "MOST_STEPS", 1)
    fit = fit_logs(simulated_logs(3, 20, seed=5))
    assert not fit.converged
    assert "did not converge" in texts(fit.notices)


def test_sites_that_share_no_year_rule_out_only_the_unrestricted_forms():
    logs = simulated_logs(10, 12, seed=6, blank=0.33)
    logs[:2] = simulated_logs(2, 12, seed=7)
    logs[0, 6:] = logs[1, :6] = np.nan
    ranking = final_result(rank_forms(Search(panel_of(logs)), FitOptions()))
    fitted = {(each.options.process, each.options.observation) for each in ranking.fits}
    assert {("equal-diagonal",) * 2, ("equal-covariance", "equal-diagonal")} <= fitted
    reasons = [each.reason for each in ranking.skipped]
    assert reasons.count("“Site 1” and “Site 2” share no year") == 7


def test_a_walk_with_no_counting_error_reaches_zero_exactly():
    fits = [fit_logs(simulated_logs(1, 30, seed=seed, error=0)) for seed in range(6)]
    exact = [each for each in fits if each.observation[0, 0] == 0]
    assert exact
    assert "counting errors is zero" in texts(exact[0].notices)
    assert exact[0].smoothed.states == pytest.approx(exact[0].panel.logs)


def test_odd_years_only_give_twice_the_growth_and_variance_per_step():
    packed = simulated_logs(3, 15, seed=8)
    spread = np.full((3, 29), np.nan)
    spread[:, ::2] = packed
    yearly, stepwise = fit_logs(spread), fit_logs(packed)
    assert 2 * yearly.growth == pytest.approx(stepwise.growth, abs=1e-5)
    assert 2 * yearly.process == pytest.approx(stepwise.process, abs=1e-4)


@pytest.mark.parametrize(
    ("logs", "options", "message"),
    [
        (np.full((2, 20), np.log(100)), FitOptions(), "σ² is 0"),
        (0.1 * np.arange(20.0)[None], ML, "σ² is 0"),
        (simulated_logs(1, 5, seed=0), FitOptions(), "needs at least 5 changes"),
        (simulated_logs(101, 5, seed=0), FitOptions(), "up to 100 sites"),
        (simulated_logs(2, 9, seed=0), FitOptions(shift_year=9), "before and after the shift"),
        (simulated_logs(2, 9, seed=0), FitOptions(populations="one", observation="none"), "error"),
        (simulated_logs(20, 3, seed=0), FitOptions(), "tell counting error from real change"),
    ],
)
def test_what_cannot_be_fitted_is_refused_with_the_reason(logs, options, message):
    with pytest.raises(InputError, match=message):
        fit_logs(logs, options)


@pytest.mark.parametrize(("apart", "growth"), [(0, "common"), (0.3, "separate")])
def test_reml_ranks_one_form_of_growth_and_leaves_the_choice_to_ml(apart, growth):
    logs = simulated_logs(2, 30, seed=9)
    logs += np.outer([0, apart] - np.diff(logs).mean(axis=1), np.arange(30))
    steps = list(rank_forms(Search(panel_of(logs)), FitOptions()))
    assert steps[0].fits[0].parameters == 2
    assert [each.done for each in steps[:16]] == list(range(1, 17))
    assert {each.options.growth for each in steps[-1].fits} == {"separate"}
    assert {each.options.likelihood for each in steps[-1].growth_fits} == {"ml"}
    assert steps[-1].best.growth == growth


def test_a_true_shift_and_true_groups_are_recovered():
    rng = np.random.default_rng(10)
    walks = simulated_logs(2, 40, seed=10, correlation=0, error=0) - 0.4 * np.maximum(
        np.arange(40) - 20, 0
    )
    logs = np.repeat(walks, 3, axis=0) + rng.normal(0, 1, (6, 1)) + rng.normal(0, 0.1, (6, 40))
    search = Search(panel_of(logs, tuple("aaabbb"), 1980))
    best = final_result(rank_structures(search, FitOptions(shift_year=2000))).fits[0]
    assert (best.options.populations, best.options.shift_year) == ("groups", 2000)
    assert best.coefficients[-1] == pytest.approx(-0.4, abs=0.1)
    assert best.observation[0, 0] == pytest.approx(0.01, rel=0.3)


def test_simulated_counts_have_the_fitted_moments_and_the_same_gaps():
    logs = simulated_logs(2, 12, seed=11)
    logs[0, 5] = np.nan
    fit, rng = fit_logs(logs), np.random.default_rng(0)
    sample = np.array([simulate_logs(fit, rng) for _ in range(3000)])
    assert (np.isnan(sample) == np.isnan(logs)).all()
    change = sample[:, :, 3] - sample[:, :, 0]
    assert change.mean(axis=0) == pytest.approx(3 * fit.growth, abs=0.03)
    assert np.cov(change.T) == pytest.approx(3 * fit.process + 2 * fit.observation, abs=0.015)


def test_draws_and_the_bootstrap_agree_with_the_standard_errors_on_ample_data():
    fit = fit_logs(simulated_logs(3, 60, seed=12, blank=0.1))
    draws = draw_parameters(fit, 4000, np.random.default_rng(0))
    again = list(refits(fit, 120, np.random.default_rng(1)))
    assert draws.growth.std(axis=0) == pytest.approx(fit.growth_errors, rel=0.1)
    assert np.std([each.growth for each in again], 0) == pytest.approx(fit.growth_errors, rel=0.2)
    spread = np.std([each.process[0, 0] for each in again])
    assert draws.process[:, 0, 0].std() == pytest.approx(spread, rel=0.25)
    assert draws.last_states.mean(axis=0) == pytest.approx(fit.smoothed.states[:, -1], abs=0.02)
    # The smoother takes Q and H as known, and the draws add their uncertainty.
    assert 1 < (draws.last_states.var(axis=0) / fit.smoothed.variances[:, -1]).mean() < 1.25


def test_draws_allow_for_variance_that_was_estimated_as_zero():
    fits = (fit_logs(simulated_logs(1, 15, seed=seed, error=0.3)) for seed in range(50))
    fit = next(each for each in fits if each.process[0, 0] == 0)
    draws = draw_parameters(fit, 2000, np.random.default_rng(0))
    assert "understates risk" in texts(fit.notices)
    assert draws.growth.std() > 1.3 * fit.growth_errors[0]


def test_raw_correlations_use_the_years_that_a_pair_shares():
    logs = simulated_logs(3, 20, seed=13)
    logs[0, :6] = logs[2, 8:] = np.nan
    found = raw_correlations(panel_of(logs))
    assert found[1, 0] == pytest.approx(np.corrcoef(np.diff(logs[:2, 6:]))[0, 1])
    assert np.isnan(found[2, 0])
