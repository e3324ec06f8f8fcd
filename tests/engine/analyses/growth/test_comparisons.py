"""Methods, sites, periods and the status review, each against a plain calculation."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from metapva_engine import (
    CountTable,
    EstimateOptions,
    InputError,
    Project,
    SeriesOptions,
    estimate_growth,
    load_project,
    save_project,
)
from metapva_engine.analyses.growth.hatchery import compare_hatchery
from metapva_engine.analyses.growth.hatchery_range import hatchery_range
from metapva_engine.analyses.growth.method_comparison import compare_methods
from metapva_engine.analyses.growth.periods import analyse_periods
from metapva_engine.analyses.growth.site_comparison import compare_sites
from metapva_engine.analyses.growth.site_trends import site_trends
from metapva_engine.analyses.growth.status_review import analyse_status
from metapva_engine.analyses.growth.trend import analyse_trend, analyse_trend_in_detail
from metapva_engine.estimation.trend_options import TrendOptions
from tests.tables import series_of, table_of, texts

DENNIS = EstimateOptions(method="dennis")


def walk(seed=1, mu=-0.03, spread=0.2, years=30):
    return 2000 * np.exp(np.cumsum(np.random.default_rng(seed).normal(mu, spread, years)))


def project_of(counts, **sections):
    return Project(counts=table_of({"A": counts}), **sections)


def rows_of(comparison):
    return {row.name: row for row in comparison.rows}


def test_other_trends_match_scipy():
    rows = rows_of(compare_methods(project_of(walk())))
    line = stats.linregress(np.arange(30), np.log(walk()))
    regression = rows["Regression on year"]
    assert np.log(regression.rate.limits) == pytest.approx(
        stats.t.interval(0.95, 28, line.slope, line.stderr)
    )
    assert "too narrow" in regression.remark
    ratios = np.diff(np.log(np.convolve(walk(), np.ones(4), "valid")))
    trimmed = rows["Trimmed running sum"].rate.value
    assert np.log(trimmed) == pytest.approx(stats.trim_mean(ratios, 0.1))
    assert "Recruits per spawner" not in rows


def test_reml_is_dennis_when_it_finds_no_counting_error():
    counts = np.exp(7 + np.cumsum(np.convolve(np.diff(np.log(walk())), [1, 1], "valid")))
    reml = analyse_trend_in_detail(project_of(counts)).reml
    plain = estimate_growth(series_of(counts), DENNIS)
    assert (reml.mu, reml.sigma2, reml.error_variance) == pytest.approx(
        (plain.mu, plain.sigma2, 0), abs=1e-5
    )
    assert reml.interval(0.95) == pytest.approx(plain.mu_interval(), abs=1e-4)


def test_recruits_per_spawner_follow_each_years_ages():
    counts, ages = walk(), np.zeros((1, 30, 5))
    ages[0, :, 3] = np.random.default_rng(2).uniform(0.3, 0.7, 30)
    ages[0, :, 4] = 1 - ages[0, :, 3]
    table = replace(table_of({"A": counts}), age_shares=ages)
    rows = rows_of(
        compare_methods(Project(counts=table, series=SeriesOptions(generation_time=4.5)))
    )
    ratios = [
        (counts[t + 4] * ages[0, t + 4, 3] + counts[t + 5] * ages[0, t + 5, 4]) / counts[t]
        for t in range(25)
    ]
    assert rows["Recruits per spawner"].rate.value == pytest.approx(
        stats.gmean(ratios) ** (1 / 4.5)
    )
    assert rows["Last 8 broods"].rate.value == pytest.approx(stats.gmean(ratios[-8:]) ** (1 / 4.5))


def test_a_method_that_cannot_run_says_why():
    rows = rows_of(compare_methods(project_of(np.where(np.arange(30) % 2, walk(), np.nan))))
    assert rows["Running sum"].rate is None
    assert "a count in every year" in rows["Running sum"].remark
    assert rows["State-space"].rate.limits.low < rows["Dennis"].rate.value


def hatchery_project(wild, effectiveness):
    table = replace(table_of({"A": walk()}), wild_fraction=np.array([wild]))
    options = SeriesOptions(hatchery_effectiveness=effectiveness, generation_time=4)
    return Project(counts=table, series=options, estimate=DENNIS)


def test_the_hatchery_range_and_every_method_carry_the_correction():
    project = hatchery_project([0.5] * 30, 1.0)
    rates = np.array([row.rate.value for row in hatchery_range(project).rows])
    assert rates / rates[0] == pytest.approx(np.array([1, 1, 1 / 1.2, 1 / 1.8, 1 / 2]) ** 0.25)
    plain = compare_methods(project_of(walk())).rows
    for row, uncorrected in zip(compare_methods(project).rows, plain, strict=True):
        assert row.rate.value == pytest.approx(uncorrected.rate.value * 0.5**0.25)


def test_each_period_has_its_own_hatchery_correction():
    halves = analyse_periods(hatchery_project([1.0] * 15 + [0.5] * 15, 1.0)).halves
    assert [each.series.mu_correction for each in halves] == pytest.approx([0, np.log(0.5) / 4])


def test_every_site_has_an_estimate_or_a_reason():
    gappy = np.where(np.arange(30) % 4, walk(3), np.nan)
    sites = {"A": walk(), "B": walk(2), "Gappy": gappy, "Few": [5, 6] + [None] * 28}
    table = table_of({**sites, "Empty": [None] * 30})
    project = Project(counts=table, series=SeriesOptions(years=(2000, 2029), site="B"))
    found = {each.site: each for each in site_trends(project)}
    assert found["Gappy"].estimate.mu == pytest.approx(estimate_growth(series_of(gappy)).mu)
    assert "only 2 counts" in found["Few"].reason
    assert "no counts" in found["Empty"].reason
    comparison = compare_sites(project)
    total = estimate_growth(series_of(walk() + walk(2)))
    assert comparison.reference[1] == pytest.approx(total.growth_rate)
    assert "Not in total; 22 counts" in rows_of(comparison)["Gappy"].remark
    assert "no estimate for 2 sites" in texts(comparison.summary.notices)


def test_windows_are_estimates_of_their_own_years():
    project = project_of(walk(), estimate=DENNIS, series=SeriesOptions(generation_time=4))
    periods, logs = analyse_periods(project), np.log(walk())
    assert periods.moving.x.tolist() == list(range(2011, 2030))
    assert np.log(periods.moving.y) == pytest.approx((logs[11:] - logs[:-11]) / 11)
    assert np.log(periods.growing.y) == pytest.approx((logs[9:] - logs[0]) / np.arange(9, 30))
    back = analyse_periods(project.updated(TrendOptions(anchor="last-year"))).growing
    assert np.log(back.at(2005).value) == pytest.approx((logs[-1] - logs[5]) / 24)


def test_the_change_of_trend_is_welchs_test():
    counts = np.append(walk(1, 0.1, 0.1, 12), walk(2, -0.2, 0.2, 18))
    periods = analyse_periods(
        project_of(counts, estimate=DENNIS, trends=TrendOptions(change_year=2012))
    )
    welch = stats.ttest_ind(
        *(np.diff(np.log(x)) for x in (counts[12:], counts[:12])), equal_var=False
    )
    assert np.log(periods.table.rows[-1][2:]) == pytest.approx(welch.confidence_interval())
    assert f"p = {welch.pvalue:.2g}" in periods.table.note
    assert "a clear change for the worse" in periods.summary.sentence


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (TrendOptions(change_year=1990), "within 2001–2029"),
        (TrendOptions(change_year=2028), "2 counts above zero"),
        (TrendOptions(window=40), "does not fit in 30 years"),
    ],
)
def test_periods_that_cannot_be_used_are_explained(options, words):
    periods = analyse_periods(project_of(walk(), trends=options))
    assert words in texts(periods.summary.notices)
    assert np.isfinite(periods.growing.y).all()


def test_status_review_means_and_trends():
    # Runs of good and bad years leave little to put down to counting error.
    counts = 2000 * np.exp(np.cumsum(0.2 * np.sin(np.arange(30) / 3)))
    patchy = walk(2)
    patchy[[15, 16, 17, 18, 26]], patchy[27] = np.nan, 0
    project = Project(counts=table_of({"A": counts, "B": patchy, "C": walk(3)}))
    review = analyse_status(project.updated(SeriesOptions(years=(2000, 2029))))
    total, first, second, _ = review.means.rows
    means = stats.gmean(counts.reshape(6, 5), axis=1)[1:]
    assert first[1:11:2] == pytest.approx(means)
    assert review.changes.rows[1][1] == pytest.approx(means[-1] / means[-2] - 1)
    assert total[9] == pytest.approx(stats.gmean((counts + walk(3))[25:]))
    assert (second[5], second[9]) == (None, pytest.approx(stats.gmean(patchy[[25, 28, 29]])))
    assert second[-1] == "5, 5, 1, 5, 3"
    assert "overstates numbers" in texts(review.summary.notices)
    slope, low, high = review.trends.rows[1][4:7]
    assert slope == pytest.approx(np.polyfit(range(16), np.log(counts[14:]), 1)[0], abs=5e-4)
    assert low < slope < high
    assert review.trends.rows[2][4:] == (None, None, None)


def test_the_limits_of_five_year_means_and_their_change_hold_the_truth():
    rng = np.random.default_rng(5)
    logs = 7 + rng.normal(0, 0.2, (80, 20)).cumsum(axis=1)
    counts = np.exp(logs + rng.normal(0, 0.3, logs.shape))
    counts[:, 16] = np.nan
    project = Project(counts=table_of({str(row): each for row, each in enumerate(counts)}))
    review = analyse_status(project.updated(EstimateOptions(level=0.8)))
    truth = logs.reshape(80, 4, 5).mean(axis=2)
    cells = np.log([row[1:-1] for row in review.means.rows[1:]])
    assert 0.75 < np.mean(np.abs(cells[:, ::2] - truth) < cells[:, 1::2]) < 0.92
    _, low, high = np.log1p([row[1:] for row in review.changes.rows[1:]]).T
    change = truth[:, 3] - truth[:, 2]
    assert 0.7 < np.mean((low < change) & (change < high)) < 0.95
    usual = analyse_status(project).changes.rows[1:]
    assert f"clearly so at {sum(row[-1] < 0 for row in usual)}." in review.summary.sentence


@pytest.mark.parametrize(
    "counts",
    [[100] * 20, [500, 120, 30, 6, 1, 0, 0, 0, 0], [40, 22, 0, 9, 15], [5, 9, 7], walk(years=130)],
    ids=["constant", "final zeros", "inner zero", "three counts", "long"],
)
def test_awkward_series_give_tables_without_nan(counts):
    project = project_of(counts)
    review = analyse_status(project)
    tables = [each(project).table for each in (compare_methods, compare_sites, analyse_periods)]
    for table in (
        *tables,
        review.means,
        review.changes,
        review.trends,
        analyse_trend_in_detail(project).table(),
    ):
        assert all(np.isfinite(x) for row in table.rows for x in row if isinstance(x, float))
    assert rows_of(compare_methods(project))["Dennis"].rate.value > 0


def test_the_options_check_themselves_and_are_saved(tmp_path):
    options = TrendOptions(
        compare="sites", window=9, anchor="last-year", change_year=2010, diagnostic="variance"
    )
    save_project(Project(trends=options), tmp_path / "a.metapva")
    assert load_project(tmp_path / "a.metapva").trends == options
    with pytest.raises(InputError, match="length of the window"):
        TrendOptions(window=2)


def test_filled_gaps_enter_the_total_but_no_sites_own_trend():
    gappy = np.where(np.arange(30) % 4 == 1, np.nan, walk(2))
    table = replace(table_of({"A": walk(), "B": gappy}), wild_fraction=np.full((2, 30), 0.5))
    options = SeriesOptions(total="fill-gaps", hatchery_effectiveness=1.0, generation_time=4)
    project, correction = Project(counts=table, series=options), np.log(0.5) / 4
    own = estimate_growth(series_of(gappy)).mu + correction
    assert site_trends(project)[1].estimate.mu == pytest.approx(own)
    halves = analyse_periods(project).halves
    assert [each.series.mu_correction for each in halves] == pytest.approx([correction] * 2)
    assert analyse_status(project).means.rows[0][0] == "Total of 2 sites"


def test_counts_that_grew_are_not_said_to_have_fallen_when_hatchery_young_are_discounted():
    counts = np.array([[100.0, 104, 103, 110, 112, 111, 120, 121]])
    table = CountTable(("A",), 2000, counts, wild_fraction=np.full(counts.shape, 0.5))
    options = SeriesOptions(hatchery_effectiveness=1, generation_time=4)
    sentence = analyse_trend(Project(counts=table, series=options)).sentence()
    assert sentence == "Without the young of hatchery fish, A would have fallen about 14% a year."


def test_a_remedy_for_another_hatchery_assumption_does_not_adopt_it():
    counts, wild = np.array([[50.0, 40, 45, 30, 35, 20]]), np.array([[0.5, 0, 0, 0.5, 0, 0]])
    options = SeriesOptions(generation_time=4)
    project = Project(counts=CountTable(("A",), 2000, counts, wild_fraction=wild), series=options)
    notices = compare_hatchery(project).summary.notices
    offered = [each.settings for notice in notices for each in notice.remedies if each.settings]
    assert offered == [replace(options, zero_value=0.5)]


@pytest.mark.parametrize("analyse", [compare_sites, analyse_status])
@pytest.mark.parametrize("site", [None, "A"])
def test_replacing_the_zeros_of_sites_changes_no_other_choice(analyse, site):
    table = table_of({"A": [50, 40, 45, 30, 35, 20, 28], "B": [9, 4, 0, 6, 3, 5, 2]})
    options = SeriesOptions(site=site, total="complete-years")
    notices = analyse(Project(counts=table, series=options)).summary.notices
    (remedy,) = (each for notice in notices for each in notice.remedies)
    assert remedy.settings == replace(options, zero_value=0.5)


def test_hatchery_rows_that_rest_on_other_years_carry_a_warning():
    notices = compare_hatchery(hatchery_project([np.nan] * 10 + [0.5] * 20, None)).summary.notices
    assert [each.severity for each in notices if "other sites or years" in each.text] == ["warning"]


def test_a_crash_between_the_two_periods_is_not_left_out():
    counts = np.r_[np.full(10, 1000), np.full(10, 200)] * (1 + 0.01 * np.sin(np.arange(20) ** 2))
    sentence = analyse_periods(Project(counts=table_of({"A": counts}))).summary.sentence
    assert "from 2009 to 2010, a step that is in neither period" in sentence
    assert "(−80%)" in sentence
