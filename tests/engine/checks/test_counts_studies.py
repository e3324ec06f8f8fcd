"""The studies that start from counts: moving together, predicting the past, density dependence."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from metapva_engine import EstimateOptions, InputError, Project, RiskOptions
from metapva_engine.checks.hindcast import exact_share_limits, hindcast
from metapva_engine.checks.options import CheckOptions, SynchronyStudy
from metapva_engine.checks.recruitment import fit_recruitment
from metapva_engine.checks.synchrony import quick_fits
from metapva_engine.estimation.state_space.fit import fit_logs, search_of
from metapva_engine.estimation.state_space.options import PROCESS_FORMS, FitOptions
from metapva_engine.progress import final_result
from metapva_engine.project.checks.density import check_density
from metapva_engine.project.checks.hindcast import check_hindcast
from metapva_engine.project.checks.synchrony import check_synchrony
from metapva_engine.project.growth.diagnosis import analyse_diagnostics
from tests.benchmarks.density_dependence import gompertz_projects, salmon_projects, shares_found
from tests.panels import panel_of, project_of, simulated_logs
from tests.tables import series_of, table_of, texts


def synchrony(logs):
    checks = CheckOptions(synchrony=SynchronyStudy(most_sites=4, replicates=20))
    return final_result(check_synchrony(project_of(logs).updated(checks)))


def test_counting_error_dilutes_mvds_correlation_but_not_remls():
    logs = simulated_logs(6, 80, seed=1, correlation=0.8)
    found, truth = synchrony(logs), fit_logs(logs[:4])
    mvd, _, reml = found.scores
    assert reml.correlation.value == pytest.approx(found.true_correlation, abs=0.08)
    diluted = truth.process[0, 1] / (truth.process[0, 0] + 2 * truth.observation[0, 0])
    assert mvd.correlation.value == pytest.approx(diluted, abs=0.05)
    assert reml.true_form.value > 0.6
    assert "can tell" in found.summary.emphasis
    assert "the 4 best counted of 6 sites" in texts(found.summary.notices)


def test_short_noisy_series_cannot_tell():
    assert "cannot tell" in synchrony(simulated_logs(3, 14, seed=1, error=0.05)).summary.emphasis


def test_quick_fits_reach_the_peaks_of_the_full_search():
    logs = simulated_logs(4, 40, seed=2, blank=0.05)
    fits = quick_fits(search_of(panel_of(logs)), FitOptions(), tuple(PROCESS_FORMS))
    full = [fit_logs(logs, FitOptions(process=form)).log_likelihood for form in PROCESS_FORMS]
    assert [each.log_likelihood for each in fits] == pytest.approx(full, abs=0.01)


def past(logs):
    return final_result(check_hindcast(project_of(logs).updated(RiskOptions(decline=0.5))))


def test_the_past_is_predicted_when_the_model_is_true():
    found = past(simulated_logs(120, 28, seed=1, correlation=0))
    assert found.summary.emphasis == "The past does not contradict this method"
    assert found.predicted[-1] == pytest.approx(found.declines.y[-1], abs=0.12)


def test_a_collapse_after_the_split_is_not():
    logs = simulated_logs(25, 40, seed=1, correlation=0, mu=0.05)
    found = past(logs - 0.3 * np.maximum(np.arange(40) - 19, 0))
    assert "trends changed more than it allowed" in found.summary.emphasis
    assert "too few declines" in found.summary.emphasis
    assert found.periods.at(2010).value < found.periods.at(2010).limits.low


def test_the_second_half_does_not_leak_into_the_prediction():
    first = [100, 120, 90, 110, 95, 105, 100]
    steady, crashed = (
        hindcast(series_of(first + later), EstimateOptions(), 0.5, np.random.default_rng(1))
        for later in (first, [90, 80, 70, 40, 20, 10, 0])
    )
    assert np.array_equal(steady.predicted, crashed.predicted)
    assert not steady.fallen.any()
    assert crashed.fallen.tolist() == [0, 0, 0, 0, 0, 1, 1]


def test_series_that_cannot_be_split_are_named():
    logs = simulated_logs(3, 20, seed=1)
    logs[1, 6:] = np.nan
    assert "Site 2: 1990–1992 has 3 usable counts" in texts(past(logs).summary.notices)
    with pytest.raises(InputError, match="No series can be split"):
        past(logs[:, :8])


def test_the_limits_of_a_share_are_the_exact_binomial_ones():
    assert exact_share_limits(0.3, 10, 0.95) == pytest.approx(
        stats.binomtest(3, 10).proportion_ci()
    )


def test_recruitment_curves_match_plain_least_squares():
    rng = np.random.default_rng(1)
    x = rng.normal(5, 1, 40)
    y = 0.5 + np.minimum(x, 5.2) + rng.normal(0, 0.2, 40)
    ricker = np.polyfit(np.exp(x), y - x, 1, full=True)[1].item() / 40
    stick = min(np.var(y - np.minimum(x, top)) for top in np.linspace(x.min(), x.max(), 5000))
    fits = fit_recruitment(x[None], y[None])
    for fit, variance in zip(fits, (np.var(y - x), np.var(y), ricker, stick), strict=True):
        k = fit.parameters
        aicc = 40 * np.log(2 * np.pi * np.e * variance) + 2 * k + 2 * k * (k + 1) / (39 - k)
        assert fit.aicc[0] == pytest.approx(aicc, abs=0.02)
        assert np.mean((y - fit.log_recruits(x)) ** 2) == pytest.approx(variance, rel=1e-3)


def test_density_dependence_is_seldom_found_where_there_is_none():
    study, plain = shares_found(gompertz_projects(80, 25, 0, 0.04))
    assert study <= 0.1
    assert plain > 0.5
    study, plain = shares_found(salmon_projects(20, 30, 0, 0.04))
    assert study <= 0.15
    assert plain > 0.25


def test_strong_density_dependence_is_found_more_often_once_counts_are_known_to_be_exact():
    projects = gompertz_projects(20, 80, 0.5, 0)
    exact = [each.updated(EstimateOptions(method="dennis")) for each in projects]
    assert 0.3 <= shares_found(projects)[0] < shares_found(exact)[0] == 1
    assert shares_found(salmon_projects(10, 60, 0.8, 0))[0] >= 0.6


def test_without_ages_the_estimate_page_gives_the_same_p_value():
    (project,) = gompertz_projects(1, 30, 0.3, 0.02)
    found, growth = check_density(project), check_density(project).growth
    assert found.evidence.p_value == analyse_diagnostics(project).found.density_dependence.p_value
    plain = stats.linregress(np.log(growth.counts), growth.growth, alternative="less")
    assert (growth.slope, growth.plain_p_value) == pytest.approx((plain.slope, plain.pvalue))


def test_too_few_broods_fall_back_on_growth_and_gaps_lose_only_their_broods():
    (project,) = salmon_projects(1, 30, 0, 0.04)
    short = check_density(project.updated(project.counts.select(years=(1980, 1990))))
    assert short.recruitment is None
    assert "and there are 6" in texts(short.summary.notices)
    counts = project.counts.counts.copy()
    counts[0, 12] = np.nan
    gappy = check_density(project.updated(replace(project.counts, counts=counts)))
    assert len(gappy.recruitment.spawners) == 25 - 4
    with pytest.raises(InputError, match="at least 5 counts"):
        check_density(Project(counts=table_of({"A": [5, 7, 6]})))
