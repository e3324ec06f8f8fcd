"""The all-sites model against one dense Gaussian, and on the cases that its rules are for."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import block_diag, null_space

from metapva_engine.checks.surveys import Design
from metapva_engine.data.counts import CountTable
from metapva_engine.data.series import SeriesOptions
from metapva_engine.estimation.all_sites import draws, parts
from metapva_engine.estimation.all_sites.fit import fit_sites
from metapva_engine.estimation.all_sites.parts import LogCounts, Variation
from metapva_engine.estimation.all_sites.solution import solve
from metapva_engine.estimation.all_sites.totals import course_of
from metapva_engine.estimation.growth import estimate_growth
from metapva_engine.estimation.series import make_series
from metapva_engine.notices import InputError
from tests.engine.checks.plain_surveys import plain_counts, population
from tests.panels import simulated_logs

ALL = SeriesOptions(total="all-sites")
LOGS = simulated_logs(3, 12, seed=1, blank=0.3)
COUNTS = LogCounts(np.nan_to_num(LOGS), np.isfinite(LOGS), np.isfinite(LOGS) * 0.01)
SEEN = COUNTS.counted.ravel()
LEVELS = np.kron(np.eye(3), np.ones((12, 1)))


def dense_covariances(counts, log_sds, variation):
    """Of the true log sizes of all cells, and of their errors."""
    own = counts.own_covariance(log_sds[None])[0]
    shared = np.kron(np.ones((3, 3)), parts.shared_covariance(log_sds[None], 12)[0])
    noise = np.exp(2 * log_sds[-1]) * variation.error[:, None] + counts.known + variation.slips
    return shared + block_diag(*(each * own for each in variation.own)), np.diag(noise.ravel())


def dense_likelihood(counts, log_sds, variation):
    contrasts = null_space(LEVELS[SEEN].T).T
    covariance = sum(dense_covariances(counts, log_sds, variation))[SEEN][:, SEEN]
    covariance, values = contrasts @ covariance @ contrasts.T, contrasts @ LOGS.ravel()[SEEN]
    return -(np.linalg.slogdet(covariance)[1] + values @ np.linalg.solve(covariance, values)) / 2


def table_of(counts, **layers):
    counts = np.array(counts, dtype=float)
    return CountTable(tuple("ABCDEFGH"[: len(counts)]), 2000, counts).with_layers(layers)


def change(table, options=ALL):
    series = make_series(table, options)
    logs = series.course.log_changes(series.first_year, series.last_year)
    return np.expm1(np.quantile(logs, [0.025, 0.5, 0.975]))


def test_the_likelihood_is_that_of_the_dense_contrasts():
    rng = np.random.default_rng(1)
    counts = replace(COUNTS, followed=rng.normal(size=12))
    variation = Variation(np.array([0.5, 1, 2]), np.array([3, 1, 0.3]), COUNTS.known)
    log_sds = rng.normal(-2, 0.7, (4, parts.PARTS))
    dense = [dense_likelihood(counts, each, variation) for each in log_sds]
    assert np.diff(solve(counts, log_sds, variation).log_likelihood) == pytest.approx(
        np.diff(dense)
    )


def test_the_fit_is_at_the_top_of_the_dense_posterior():
    fit = fit_sites(COUNTS)
    usual, spread = COUNTS.prior()

    def height(log_sds):
        prior = np.sum(((log_sds - usual) / spread) ** 2) / 2
        return dense_likelihood(fit.counts, log_sds, fit.variation) - prior

    for step in np.vstack([np.eye(parts.PARTS), -np.eye(parts.PARTS)]):
        assert height(fit.log_sds + 0.5 * step) < height(fit.log_sds)


def test_draws_at_known_sds_have_the_dense_posterior():
    fit = fit_sites(COUNTS)
    fit = replace(fit, information=1e12 * fit.information, freedom=np.full(3, 1e9), widening=1.0)
    drawn = np.zeros((3, 12, draws.draw_count(fit)))
    for each in draws.draw_sites(fit, np.random.default_rng(1)):
        drawn[each.rows, :, each.columns] = each.own + each.shared
    sizes, errors = dense_covariances(fit.counts, fit.log_sds, fit.variation)
    sizes += 1e5 * LEVELS @ LEVELS.T
    gain = np.linalg.solve((sizes + errors)[SEEN][:, SEEN], sizes[SEEN]).T
    sds = np.sqrt((sizes - gain @ sizes[SEEN]).diagonal())
    assert np.abs((drawn.mean(axis=2).ravel() - gain @ LOGS.ravel()[SEEN]) / sds).max() < 0.1
    assert drawn.std(axis=2).ravel() == pytest.approx(sds, rel=0.07)


def test_real_counts_are_kept_and_only_blanks_are_doubted():
    counts = np.round(np.exp(LOGS))
    course = make_series(table_of(counts), ALL).course
    whole = np.isfinite(counts).all(axis=0)
    assert (course.counted[:, whole] == counts.sum(axis=0)[whole]).all()
    assert (course.counted[:, ~whole] > np.nansum(counts, axis=0)[~whole]).all()
    assert (course.share_counted == 1).tolist() == whole.tolist()


def test_a_year_of_one_small_site_neither_ends_the_series_nor_makes_a_crash():
    big, small = [5000] * 10 + [np.nan] * 2, [40] * 10 + [3, 2]
    series = make_series(table_of([big, small]), ALL)
    assert series.last_year == 2009
    assert abs(change(table_of([big, small]))[1]) < 0.1
    assert "2010–2011" in " ".join(each.text for each in series.notices)


def test_sites_counted_once_share_the_decline_of_the_others():
    rng, truth, mu = np.random.default_rng(1), population(12, 0.02, 0.02, 0.3), np.log(0.7) / 9
    tables = (plain_counts(truth, Design(5, 18), mu, rng, exactly=True) for _ in range(12))
    courses = (
        course_of(CountTable(tuple("ABCDEFGHIJKL"), 2000, each), np.ones(each.shape))
        for each in tables
    )
    found = [np.median(each.log_changes(2000, 2017)) for each in courses]
    assert np.mean(found) == pytest.approx(17 * mu, abs=0.17)


def test_counts_in_thousands_give_the_change_of_the_counts():
    counts = np.round(100 * np.exp(LOGS))
    assert change(table_of(counts / 1000)) == pytest.approx(change(table_of(counts)), abs=0.02)


def test_one_slip_does_not_bend_the_trend():
    counts = np.round(1000 * 0.95 ** np.arange(20) * np.exp(0.03 * np.sin(np.arange(20) ** 2)))
    counts[17] *= 10
    assert change(table_of([counts]))[1] == pytest.approx(0.95**19 - 1, abs=0.04)
    assert np.flatnonzero(make_series(table_of([counts]), ALL).course.discounted).tolist() == [17]


def test_a_count_with_a_large_stated_error_weighs_little():
    counts, errors = [[1000.0] * 11 + [300]], np.full((1, 12), 0.02)
    assert change(table_of(counts, log_error=errors))[1] < -0.6
    errors[0, -1] = 2
    assert change(table_of(counts, log_error=errors))[1] > -0.05


def test_rising_effort_is_not_taken_for_growth():
    effort = np.linspace(10, 40, 12)[None]
    table = table_of(np.round(effort * 50 * 0.95 ** np.arange(12)), effort=effort)
    assert change(table)[1] == pytest.approx(0.95**11 - 1, abs=0.03)
    assert estimate_growth(make_series(table)).growth_rate == pytest.approx(0.95, abs=0.005)


@pytest.mark.parametrize("rule", ["all-sites", "complete-sites"])
def test_the_scale_of_an_index_makes_no_difference(rule):
    values, options = np.exp(LOGS - 6), SeriesOptions(total=rule, indices=True)
    rescaled = values * np.array([[1], [0.001], [50]])
    assert change(table_of(rescaled), options) == pytest.approx(change(table_of(values), options))


def test_zeros_are_data_and_three_in_a_row_leave_nothing_to_project():
    table = table_of([[9, 8, 8, 6, 5, 4, 4, 2, 0, 0, 0, 0]])
    estimate = estimate_growth(make_series(table, ALL))
    assert change(table)[2] < -0.6
    assert estimate.size == 0
    assert "may already be gone" in estimate.notices[-1].text
    assert estimate_growth(make_series(table_of([[2, 0, 3, 1, 2, 1, 0]]), ALL)).size > 0.3


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ([[5, 6, np.nan, 7, 8]], "at least 5 years .* has 4"),
        ([[0] * 6], "Every count .* is zero"),
        (np.where(np.eye(6), 9, np.nan), "counted again"),
    ],
)
def test_too_little_data_gets_no_number(counts, message):
    with pytest.raises(InputError, match=message):
        make_series(table_of(counts), ALL)


def test_a_few_strays_among_zeros_get_no_trend():
    with pytest.raises(InputError, match="Only 5 animals were counted, in 3 years"):
        make_series(table_of([[2, 2, 0, 0, 0, 0, 1, *[0] * 19]]), ALL)


def test_a_decline_is_not_flattened_where_most_counts_are_zero():
    rng, errors = np.random.default_rng(1), []
    for _ in range(8):
        sizes = np.exp(rng.normal(0, 1, (100, 1)) - 0.08 * np.arange(20))
        table = CountTable(tuple(map(str, range(100))), 2000, rng.poisson(sizes) * 1.0)
        course = make_series(table, ALL).course
        errors.append(np.median(course.log_changes(2000, 2019)) + 0.08 * 19)
    assert abs(np.mean(errors)) < 0.12
