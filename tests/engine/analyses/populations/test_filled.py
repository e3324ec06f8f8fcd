from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from metapva_engine import (
    CountTable,
    EstimateOptions,
    InputError,
    Project,
    SeriesOptions,
    estimate_growth,
)
from metapva_engine.analyses.checks.density import check_density
from metapva_engine.analyses.growth.method_comparison import compare_methods
from metapva_engine.analyses.growth.periods import analyse_periods
from metapva_engine.analyses.growth.trend import analyse_trend
from metapva_engine.analyses.overview import project_series
from metapva_engine.analyses.risk.routes import compare_routes
from metapva_engine.data.series import Filling, is_filled, versions_of
from metapva_engine.estimation.filled import fill_gaps, filled_series
from tests.benchmarks import filled_gaps
from tests.panels import project_of, simulated_logs
from tests.tables import series_of, table_of, texts


def filled_of(project):
    return fill_gaps(project.counts, project.series)


def total_of(project):
    return filled_series(project.counts, project.series)


def with_counts(project, counts, **layers):
    return project.updated(replace(project.counts, counts=counts, **layers))


def test_filling_changes_only_blanks_and_beats_interpolation():
    truth = simulated_logs(8, 30, seed=7, correlation=0.9, error=0.005)
    logs = simulated_logs(8, 30, seed=7, correlation=0.9, error=0.005, blank=0.2)
    project, blank = project_of(logs), np.isnan(logs)
    filled, notices = filled_of(project)
    assert (filled.counts[~blank] == project.counts.counts[~blank]).all()
    years = np.arange(30)
    lines = np.array(
        [np.interp(years, years[~gap], row[~gap]) for row, gap in zip(logs, blank, strict=True)]
    )
    assert (np.log(filled.counts) - truth)[blank].std() < 0.8 * (lines - truth)[blank].std()
    share = filled.counts[blank].sum() / filled.counts.sum()
    assert f"{blank.mean():.0%} of the cells and {share:.0%} of the total" in texts(notices)


def test_filling_invents_no_year_no_site_and_no_return_from_zero():
    project = project_of(simulated_logs(4, 20, seed=8))
    counts = project.counts.counts.copy()
    counts[:, 3] = counts[0] = counts[1, 17:] = counts[2, 8] = np.nan
    counts[1, 14:17] = 0
    filled = filled_of(with_counts(project, counts))[0].counts
    assert np.isnan(filled[:, 3]).all()
    assert np.isnan(filled[0]).all()
    assert (filled[1, 14:] == 0).all()
    assert filled[2, 8] > 0


def test_thinly_counted_first_years_are_filled_only_when_chosen():
    logs = simulated_logs(6, 20, seed=9)
    logs[1:, :4] = np.nan
    filled, notices = filled_of(project_of(logs))
    assert np.isnan(filled.counts[1:, :4]).all()
    assert "1990–1993: not filled" in texts(notices)
    chosen = filled_of(project_of(logs).updated(SeriesOptions(years=(1992, 2009))))[0]
    assert np.isfinite(chosen.counts[1]).tolist() == [False] * 2 + [True] * 18


def test_filled_cells_get_a_wild_fraction_when_one_is_needed():
    logs = simulated_logs(3, 15, seed=10)
    logs[0, 5] = np.nan
    project = project_of(logs).updated(SeriesOptions(hatchery_effectiveness=0.0))
    wild = np.where(np.isnan(logs), np.nan, np.linspace(0.2, 0.9, 15))
    filled, _ = filled_of(with_counts(project, np.exp(logs), wild_fraction=wild))
    assert filled.wild_fraction[0, 5] == pytest.approx(wild[1, 5])


def test_too_few_counts_to_fill_from_are_refused():
    with pytest.raises(InputError, match="cannot be filled"):
        filled_of(Project(counts=table_of({"A": [10, 12, 11], "B": [200, None, 210]})))


def stocked(**options):
    """Simulated. The stocked site has gaps, and all fish return at 2."""
    counts = 500 * np.exp(np.random.default_rng(1).normal(0, 0.2, (2, 14)).cumsum(axis=1))
    counts[1, [3, 4, 5, 6, 12]] = np.nan
    wild = np.where(np.isnan(counts), np.nan, [[1.0], [0.2]])
    ages = np.tile([0.0, 1.0], (*counts.shape, 1))
    table = CountTable(("A", "B"), 2000, counts, wild_fraction=wild, age_shares=ages)
    return Project(counts=table, series=SeriesOptions(total="fill-gaps", **options))


def test_the_longest_window_gives_the_headline():
    project = stocked(hatchery_effectiveness=1)
    headline = analyse_trend(project).estimate.growth_rate
    assert analyse_periods(project).growing.y[-1] == pytest.approx(headline)


def test_filled_years_count_as_recruits():
    project = stocked(hatchery_effectiveness=1)
    complete = replace(project, counts=filled_of(project)[0])
    filled, counted = compare_methods(project), compare_methods(complete)
    assert filled.rows[3:] == counted.rows[3:]
    assert [each.name for each in filled.rows[-3::2]] == [
        "Recruits per spawner",
        "Resampled Leslie",
    ]
    assert "take the filled values as counts" in texts(filled.summary.notices)


def test_filled_years_count_towards_the_living_population():
    wild_only = project_series(stocked(measure="spawners", hatchery_effectiveness=0))
    living = project_series(stocked(measure="spawners")).living_size
    assert living == pytest.approx(wild_only.counts[-2:].sum())


def test_filled_years_count_in_the_check_of_density_dependence():
    project = stocked(hatchery_effectiveness=1)
    complete = replace(project, counts=filled_of(project)[0])
    assert check_density(project).table.as_text() == check_density(complete).table.as_text()


def test_an_unknown_wild_fraction_beside_a_real_count_loses_no_year():
    project = project_of(simulated_logs(3, 15, seed=10))
    wild = np.tile(np.linspace(0.2, 0.9, 15), (3, 1))
    whole = (project.counts.counts * wild).sum(axis=0)
    wild[0, 5] = np.nan
    project = with_counts(project, project.counts.counts, wild_fraction=wild)
    options = SeriesOptions(total="fill-gaps", hatchery_effectiveness=0.0)
    series = total_of(project.updated(options))
    assert series.counts == pytest.approx(whole)
    assert "For 1 count, the wild fraction" in texts(series.notices)
    assert "Site 1: 1995" in texts(series.notices)


def test_a_known_harvest_rate_is_not_overridden_by_a_guessed_catch():
    project = project_of(simulated_logs(2, 12, seed=11))
    counts = project.counts.counts.copy()
    catch, rate = 0.1 * counts, np.full(counts.shape, np.nan)
    counts[0, 4] = catch[0, 4] = catch[1, 7] = np.nan
    rate[0, 4] = 0.5
    project = with_counts(project, counts, catch=catch, harvest_rate=rate)
    project = project.updated(SeriesOptions(total="fill-gaps", before_harvest=True))
    filled, series = filled_of(project)[0].counts, total_of(project)
    assert series.counts[[4, 7]] == pytest.approx(
        [filled[:, 4] @ [2, 1.1], 1.1 * sum(filled[:, 7])]
    )


def test_filled_intervals_hold_the_past_decline_where_those_of_mere_counts_do_not():
    _, as_counts, with_doubt = (row[-2] for row in filled_gaps.rows(1, runs=25))
    assert as_counts < 70
    assert with_doubt > 85


def test_only_the_years_with_filled_cells_are_in_doubt_and_by_no_more_than_their_share():
    logs = simulated_logs(3, 20, seed=12)
    logs[0, 17:] = np.nan
    project = project_of(logs).updated(SeriesOptions(total="fill-gaps", years=(1992, 2009)))
    series = total_of(project)
    versions = versions_of(series)
    assert (versions[:, :-3] == series.counts[:-3]).all()
    guesses = np.log(versions[:, -3:] - np.exp(logs[1:, 17:]).sum(axis=0))
    assert guesses.mean(axis=0) == pytest.approx(
        np.log(filled_of(project)[0].counts[0, 17:]), abs=0.02
    )
    assert (np.diff(guesses.std(axis=0)) > 0).all()
    assert not is_filled(replace(series, counts=series.counts[3:9], first_year=1995))
    recent = replace(series, counts=series.counts[-6:], first_year=2004)
    assert np.array_equal(versions_of(recent), versions[:, -6:])


@pytest.mark.parametrize("method", ["state-space", "dennis", "running-sum"])
def test_a_filled_estimate_agrees_with_its_versions_estimated_one_by_one(method):
    logs = simulated_logs(3, 20, seed=13, correlation=0.2)
    logs[:2, :5] = logs[1:, 16:] = np.nan
    project = project_of(logs).updated(SeriesOptions(total="fill-gaps", years=(1990, 2009)))
    series, options = total_of(project), EstimateOptions(method=method)
    series = replace(series, filling=Filling(1990, series.filling.factors[:120]))
    pooled, rng, drawn = estimate_growth(series, options), np.random.default_rng(1), []
    for counts in versions_of(series):
        with suppress(InputError):
            one = estimate_growth(series_of(counts), options)
            draws = one.draws(50, rng)
            drawn.append((draws.mu, np.log(draws.sigma2), np.log(one.size) + draws.log_size_error))
    draws = pooled.draws(4000, rng)
    found = draws.mu, np.log(draws.sigma2), np.log(pooled.size) + draws.log_size_error
    assert pooled.mu_interval(0.8) == pytest.approx(np.quantile(draws.mu, [0.1, 0.9]), abs=0.003)
    limits = np.quantile(draws.sigma2, [0.1, 0.9])
    assert pooled.sigma2_interval(0.8) == pytest.approx(limits, rel=0.1)
    for mine, plain in zip(found, np.hstack(drawn), strict=True):
        low, high = np.quantile(plain, [0.1, 0.9])
        assert np.quantile(mine, [0.1, 0.9]) == pytest.approx([low, high], abs=(high - low) / 15)


def test_the_priors_serve_a_filled_total_and_the_bootstrap_declines():
    found = next(compare_routes(stocked().updated(EstimateOptions(method="dennis"))))
    assert (found.table.rows[0][0], found.table.rows[-1][0]) == (
        "The trend continues",
        "Flat prior",
    )
    assert found.table.rows[0][1:5] != found.table.rows[-1][1:5]
    assert "cannot allow for filled gaps" in texts(found.summary.notices)
