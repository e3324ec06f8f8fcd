from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from metapva_engine import EstimateOptions, InputError, Project, SeriesOptions
from metapva_engine.analyses.checks.density import check_density, study_density
from metapva_engine.analyses.growth.diagnosis import analyse_diagnostics
from metapva_engine.checks.options import CheckOptions, DensityStudy
from metapva_engine.checks.recruitment import fit_recruitment
from metapva_engine.estimation.filled import fill_gaps
from tests.benchmarks.density_dependence import gompertz_projects, salmon_projects, shares_found
from tests.panels import project_of, simulated_logs
from tests.tables import table_of, texts

EXACT = EstimateOptions(method="dennis")
# The 5% point of Dickey and Fuller's t with a constant, for 40 years.
DICKEY_FULLER = -2.94


def p_values(projects):
    return np.array([check_density(each).evidence.p_value for each in projects])


def uncrowded_spawners(count, years, rng):
    """As `salmon_projects` has them, the plain way: numbers by year, age and series."""
    shares, broods = np.array([0.1, 0.5, 0.4]), list(np.ones((5, count)))
    by_age = []
    for _ in range(years + 20):
        by_age.append(shares[:, None] * [broods[-3], broods[-4], broods[-5]])
        broods.append(by_age[-1].sum(axis=0) * rng.lognormal(-0.15, 0.6, count))
    return np.array(by_age[20:])


def test_with_no_density_dependence_p_is_uniform_so_the_test_is_neither_rash_nor_timid():
    projects = gompertz_projects(80, 25, 0, 0.04)
    found = [check_density(each) for each in projects]
    p = np.array([each.evidence.p_value for each in found])
    assert np.mean(p < 0.05) <= 0.1
    assert stats.kstest(p, "uniform").pvalue > 0.05
    assert np.mean([each.growth.plain_p_value < 0.05 for each in found]) > 0.5


def test_on_exact_counts_it_finds_what_dickey_and_fuller_find():
    projects, agreed = gompertz_projects(40, 40, 0.3, 0), []
    for each, p in zip(projects, p_values(each.updated(EXACT) for each in projects), strict=True):
        logs = np.log(each.counts.counts[0])
        line = stats.linregress(logs[:-1], np.diff(logs))
        if abs(margin := line.slope / line.stderr - DICKEY_FULLER) > 0.15:
            agreed.append((p < 0.05, margin < 0))
    assert set(agreed) == {(True, True), (False, False)}


def test_strong_density_dependence_is_found_more_often_once_counts_are_known_to_be_exact():
    projects = gompertz_projects(20, 80, 0.5, 0)
    exact = [each.updated(EXACT) for each in projects]
    assert 0.3 <= shares_found(projects)[0] < shares_found(exact)[0] == 1
    assert shares_found(salmon_projects(10, 60, 0.8, 0))[0] >= 0.6


def test_the_power_that_it_reports_is_dickey_and_fullers_on_exact_counts():
    logs = np.log([each.counts.counts[0] for each in gompertz_projects(500, 20, 0.5, 0)])
    lines = [stats.linregress(row[:-1], np.diff(row)) for row in logs]
    # The same point for 20 years.
    expected = np.mean([each.slope / each.stderr < -3.03 for each in lines])
    checks = CheckOptions(density=DensityStudy(replicates=100))
    *early, found = study_density(gompertz_projects(1, 20, 0, 0)[0].updated(EXACT).updated(checks))
    assert [len(each.strong) for each in early] == list(range(10, 100, 10))
    power = int(found.summary.figures[-1].value.split("%")[0]) / 100
    assert power == pytest.approx(expected, abs=2.5 * np.sqrt(expected * (1 - expected) / 100))


def test_with_ages_it_is_seldom_fooled_and_knows_how_often_aicc_is():
    rng = np.random.default_rng(1)
    by_age = uncrowded_spawners(2000, 30, rng) * rng.lognormal(0, 0.2, (30, 1, 2000))
    recruits = by_age[3:28, 0] + by_age[4:29, 1] + by_age[5:, 2]
    proportional, *others = fit_recruitment(np.log(by_age.sum(axis=1)[:25].T), np.log(recruits.T))
    fooled = np.mean(np.min([each.aicc for each in others], axis=0) < proportional.aicc)
    found = [check_density(each).evidence for each in salmon_projects(20, 30, 0, 0.04)]
    assert np.mean([each.p_value < 0.05 for each in found]) <= 0.15
    shares = [each.fooled / len(each.simulated) for each in found]
    assert np.mean(shares) == pytest.approx(fooled, abs=3 * stats.sem(shares))


def test_overlapping_broods_are_allowed_for_once_the_counts_are_known_to_be_spawners():
    totals = uncrowded_spawners(30, 40, np.random.default_rng(1)).sum(axis=1).T
    projects = [Project(counts=table_of({"A": 1000 * row})) for row in totals]
    unaware = p_values(projects)
    (warning,) = check_density(projects[unaware.argmin()]).summary.notices
    assert warning.remedies[0].settings == SeriesOptions(measure="spawners")
    aware = p_values(each.updated(warning.remedies[0].settings) for each in projects)
    assert np.sum(aware < 0.05) <= stats.binom.ppf(0.95, 30, 0.05) < np.sum(unaware < 0.05)


@pytest.mark.parametrize(
    "options", [EstimateOptions(), EXACT, SeriesOptions(measure="spawners", generation_time=4)]
)
def test_without_ages_the_estimate_page_gives_the_same_p_value(options):
    project = gompertz_projects(1, 30, 0.3, 0.02)[0].updated(options)
    there = analyse_diagnostics(project).found.density_dependence
    assert check_density(project).evidence.p_value == there.p_value


def test_the_plain_regression_is_the_textbook_one():
    (project,) = gompertz_projects(1, 30, 0.3, 0.02)
    growth = check_density(project).growth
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


def test_an_oldest_age_at_which_no_fish_return_is_no_obstacle():
    (project,) = salmon_projects(1, 30, 0, 0.04)
    ages = np.pad(project.counts.age_shares, ((0, 0), (0, 0), (0, 1)))
    padded = project.updated(replace(project.counts, age_shares=ages))
    assert check_density(padded).table.rows == check_density(project).table.rows


def test_filled_years_count_and_hatchery_fish_are_warned_of():
    counts = np.exp(simulated_logs(2, 14, seed=1))
    counts[1, [3, 4, 5, 6, 12]] = np.nan
    wild = np.where(np.isnan(counts), np.nan, [[1.0], [0.2]])
    ages = np.tile([0.0, 1.0], (*counts.shape, 1))
    table = replace(project_of(np.log(counts)).counts, wild_fraction=wild, age_shares=ages)
    options = SeriesOptions(total="fill-gaps", hatchery_effectiveness=1)
    project = Project(counts=table, series=options)
    found, complete = (
        check_density(project),
        replace(project, counts=fill_gaps(project.counts, project.series)[0]),
    )
    assert found.table.as_text() == check_density(complete).table.as_text()
    assert "hatchery fish" in texts(found.summary.notices)
    assert "filled values" in texts(found.summary.notices)
