from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from metapva_engine import EstimateOptions, InputError, Project, RiskOptions, SeriesOptions
from metapva_engine.analyses.checks.hindcast import check_hindcast
from metapva_engine.checks.hindcast import exact_share_limits, hindcast, shared_variation
from metapva_engine.data.counts import CountTable
from metapva_engine.progress import final_result
from tests.panels import project_of, simulated_logs
from tests.tables import series_of, texts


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


def test_sound_forecasts_of_a_rare_decline_are_not_blamed_for_being_unsure():
    project = project_of(simulated_logs(100, 14, seed=1, correlation=0, error=0, mu=0.08))
    project = project.updated(RiskOptions(decline=0.4))
    found = final_result(check_hindcast(project.updated(EstimateOptions(method="dennis"))))
    assert found.predicted[-1] > found.declines.bands[0].high[-1]
    assert found.summary.emphasis == "The past does not contradict this method"
    assert "from so few years" in found.summary.sentence


def test_ranks_are_uniform_where_the_method_is_exact():
    rng, options = np.random.default_rng(1), EstimateOptions(method="dennis")
    counts = np.exp(simulated_logs(200, 16, seed=2, correlation=0, error=0))
    ranks = [hindcast(series_of(row), options, 0.9, rng).rank for row in counts]
    assert stats.kstest(ranks, "uniform").pvalue > 0.05


@pytest.mark.parametrize("error", [0, 0.04])
def test_counting_error_does_not_hide_what_the_sites_share(error):
    counts = np.exp(simulated_logs(30, 300, seed=1, correlation=0.6, error=error))
    assert shared_variation(list(map(series_of, counts))) == pytest.approx(0.6, abs=0.1)


def test_a_finished_study_does_not_read_as_unfinished_when_series_are_left_out():
    logs = simulated_logs(3, 20, seed=1)
    logs[1, 6:] = np.nan
    assert past(logs).summary.sentence.endswith("(2 series, seed 1.)")


def test_the_table_says_where_it_differs_from_the_estimate_and_what_filling_leaks():
    counts = np.exp(simulated_logs(2, 16, seed=1))
    counts[1, 3] = np.nan
    table = CountTable(("A", "B"), 1990, counts, wild_fraction=np.full((2, 16), 0.8))
    options = SeriesOptions(total="fill-gaps", hatchery_effectiveness=1, generation_time=4)
    plain, adjusted = (
        final_result(check_hindcast(Project(counts=table, series=each))).table.note
        for each in (SeriesOptions(), options)
    )
    for remark in ("both halves", "hatchery fish"):
        assert remark in adjusted
        assert remark not in plain


def test_counts_are_forecast_from_counts_whatever_the_corrections():
    series, options = series_of(np.exp(simulated_logs(1, 20, seed=3)[0])), EstimateOptions()
    plain, corrected = (
        hindcast(each, options, 0.5, np.random.default_rng(1))
        for each in (series, replace(series, mu_correction=-0.1, living_size=1e6))
    )
    assert np.array_equal(corrected.predicted, plain.predicted)
    assert np.array_equal(corrected.fallen, plain.fallen)


def test_forecasts_allow_for_dips_that_are_only_counting_error():
    rng = np.random.default_rng(1)
    counts = 1000 * np.exp(0.5 * rng.standard_normal((12, 160)))
    found = [hindcast(series_of(row), EstimateOptions(), 0.3, rng) for row in counts]
    seen, predicted = np.mean([(each.fallen[30], each.predicted[30]) for each in found], axis=0)
    assert predicted == pytest.approx(seen, abs=0.2)
