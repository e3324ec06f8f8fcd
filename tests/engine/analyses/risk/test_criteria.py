import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from metapva_engine import InputError, Project, RiskOptions, SeriesOptions
from metapva_engine.analyses.risk.criteria import analyse_recovery
from metapva_engine.analyses.risk.red_list import analyse_red_list
from metapva_engine.estimation.estimators.state_space import smooth_series
from metapva_engine.risk import red_list
from metapva_engine.risk.criteria_options import CriteriaOptions
from metapva_engine.risk.outlooks.continuing import Continuing
from metapva_engine.risk.recovery import probability_below_baseline, probability_of_recovery
from tests.engine.risk.simulated import SNAKE, declining_sites
from tests.tables import series_of, table_of, texts


def known(mu, sigma2, count=4000):
    return Continuing(np.full(count, mu), np.full(count, sigma2))


def listings(project):
    found = analyse_red_list(project).listings
    return {each.code: each.probabilities for each in found}


def test_windows_are_the_longer_of_years_and_generations_up_to_a_century():
    assert red_list.c1_windows(1).tolist() == [3, 5, 10]
    assert red_list.c1_windows(40).tolist() == [40, 80, 100]
    assert red_list.e_windows(4.5).tolist() == [13.5, 22.5, 100]
    assert (red_list.past_window(40), red_list.future_window(40)) == (120, 100)


def test_a3_is_the_predictive_t_distribution():
    change = stats.t(6.841, -0.0561 * 13.5, math.sqrt(0.0353 * (13.5 + 13.5**2 / 34)))
    expected = np.diff([0, *change.cdf(np.log([0.2, 0.5, 0.7])), 1])
    found = listings(SNAKE.updated(SeriesOptions(generation_time=4.5)))
    assert found["A3"] == pytest.approx(expected, abs=0.003)


def test_a2_is_the_decline_that_happened_and_not_the_trend_times_years():
    logs = np.r_[np.linspace(5, 9, 30), 9 + np.log(0.35) * np.arange(1, 11) / 10]
    counts = np.exp(logs + np.random.default_rng(1).normal(0, 0.02, 40))
    project = Project(counts=table_of({"A": counts}), series=SeriesOptions(generation_time=2))
    found = listings(project)
    assert found["A2"][1] > 0.99
    assert found["A3"][3] > 0.9
    assert "ranks as Endangered under A2" in analyse_red_list(project).summary.sentence


def test_c1_needs_both_a_small_size_and_a_decline():
    rng = np.random.default_rng(1)
    for size, category in ((200, 0), (250, 1), (9000, 2), (10_000, 3)):
        assert red_list.small_and_declining(known(-0.2, 0), size, 1, rng)[category] == 1
    assert red_list.small_and_declining(known(0.01, 0), 200, 1, rng)[3] == 1
    times = np.array([3, 5, 10])
    path = stats.multivariate_normal(0.02 * times, 0.04 * np.minimum.outer(times, times))
    spared = path.cdf(-np.log([0.75, 0.8, 0.9]))
    found = red_list.small_and_declining(known(-0.02, 0.04), 200, 1, rng)
    assert found[3] == pytest.approx(spared, abs=0.01)


@pytest.mark.parametrize(("mature", "category"), [(200, 1), (5000, 2), (20_000, 3)])
def test_c1_is_met_by_the_decline_that_happened_though_none_is_projected(mature, category):
    """The fall is 15% in 3 years, 24% in 5 and 42% in 10, after a long rise."""
    logs = np.r_[np.linspace(3, 9, 40), 9 - 0.055 * np.arange(1, 11)]
    counts = np.exp(logs + np.random.default_rng(1).normal(0, 0.003, 50))
    options = SeriesOptions(generation_time=1), CriteriaOptions(mature=mature)
    found = listings(Project(counts=table_of({"A": counts})).updated(options))
    assert found["C1 past"][category] > 0.9
    assert found["C1 future"][3] > 0.95


def test_c1_cuts_its_past_windows_to_the_years_counted():
    found = analyse_red_list(declining_sites().updated(SeriesOptions(generation_time=9)))
    assert {each.code: each.years for each in found.listings}["C1 past"] == "last 9, 18, 24"


def test_changes_over_several_windows_are_drawn_together():
    counts = declining_sites(sites=1).counts.counts[0] * np.exp(0.2 * np.sin(np.arange(25) ** 2))
    counts[[14, 21]] = np.nan
    states, rng = smooth_series(series_of(counts)), np.random.default_rng(1)
    three, ten = states.recent_change_draws(np.array([3, 10]), 40_000, rng)
    for drawn, years in (three, (2021, 2024)), (ten, (2014, 2024)), (ten - three, (2014, 2021)):
        contrast = states.indicator(years[1]) - states.indicator(years[0])
        exact = states.posterior.states(contrast[None]).quantiles(np.array([0.1, 0.9]))[0]
        assert np.quantile(drawn, [0.1, 0.9]) == pytest.approx(exact, abs=0.01)


@pytest.mark.parametrize(("years_to_extinction", "category"), [(9, 0), (19, 1), (99, 2), (101, 3)])
def test_e_takes_the_highest_category_met(years_to_extinction, category):
    assert red_list.extinction(known(-0.1, 0), 0.1 * years_to_extinction, 1)[category] == 1


def test_criteria_that_cannot_be_judged_are_left_out_with_reasons():
    with pytest.raises(InputError, match="Enter the generation time"):
        analyse_red_list(declining_sites())
    project = declining_sites().updated(SeriesOptions(measure="index", generation_time=9))
    assert list(listings(project)) == ["A3", "A4"]
    reasons = texts(analyse_red_list(project).summary.notices)
    assert "reach back 27 years" in reasons
    assert "the counts are an index" in reasons
    assert list(listings(project.updated(CriteriaOptions(mature=900)))) == [
        "A3",
        "A4",
        "C1 past",
        "C1 future",
        "D",
        "E",
    ]


@pytest.mark.parametrize("mean_years", [1, 3, 8])
def test_recovery_agrees_with_simulation(mean_years):
    paths = np.random.default_rng(2).normal(0.03, 0.2, (200_000, 12)).cumsum(axis=1)
    reached = paths[:, -mean_years:].mean(axis=1) >= 0.8
    found = probability_of_recovery(0.03, 0.04, -0.8, years=12, mean_years=mean_years)
    assert found == pytest.approx(reached.mean(), abs=0.003)


def test_survival_and_recovery_verdicts():
    criteria = CriteriaOptions(extinct_at=100, survival_years=(25, 50), recovery_target=50)
    project = SNAKE.updated((criteria, replace(SNAKE.risk, size=1000)))
    verdicts = analyse_recovery(project).verdicts
    recovery = stats.norm.sf(math.log(0.05), -0.0561 * 44.5, math.sqrt(0.0353 * (48 - 4.8125)))
    chances = [each.chance.value for each in verdicts]
    assert chances[:3] == pytest.approx([0.229419, 0.738434, recovery], abs=1e-6)
    assert [each.met for each in verdicts] == [False, False, True, False, False]


def test_a_recovery_target_is_for_spawners_and_not_the_living_population():
    project = declining_sites().updated(CriteriaOptions(recovery_target=900))
    spawners = project.updated(SeriesOptions(measure="spawners", generation_time=4))
    plain, living = (analyse_recovery(each).verdicts for each in (project, spawners))
    assert living[2].chance == plain[2].chance
    assert living[1].chance.value < plain[1].chance.value


def test_the_baseline_is_lognormal():
    baseline = np.exp([4.0, 5.0, 6.0, np.nan])
    assert probability_below_baseline(math.exp(4), baseline) == pytest.approx(0.841345)
    assert probability_below_baseline(50, baseline[1:]) is None


GROWING_THEN_GONE = [300, 320, 330, 360, 355, 390, 420, 430, 470, 480, 520, 550, 0, 0, 0, 0]


@pytest.mark.parametrize("analyse", [analyse_red_list, analyse_recovery])
def test_counts_that_end_at_zero_are_not_judged_by_their_earlier_growth(analyse):
    table = table_of({"A": GROWING_THEN_GONE})
    project = Project(counts=table, series=SeriesOptions(generation_time=3))
    with pytest.raises(InputError, match="end at zero in 2015"):
        analyse(project)
    for still_there in (RiskOptions(size=40), CriteriaOptions(mature=40)):
        assert analyse(project.updated(still_there)).table.rows


def test_only_windows_that_look_ahead_stop_at_a_century():
    assert red_list.c1_windows(40).tolist() == [40, 80, 100]
    assert red_list.c1_past_windows(40).tolist() == [40, 80, 120]
