"""The fading model against dense algebra and plain simulation."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

from metapva_engine import RiskOptions, SeriesOptions, TypedEstimate, assess_risk, estimate_growth
from metapva_engine.estimation.fading.learned import PRIOR
from metapva_engine.estimation.fading.model import Parameters, filter_logs, forecast_moments
from metapva_engine.estimation.fading.posterior import fit_logs
from metapva_engine.estimation.series import make_series
from metapva_engine.risk.exposure import seeded_draws
from metapva_engine.risk.forecast import LEVELS, errors_of, forecast_logs
from metapva_engine.risk.outlooks.fading import TYPED_LIFE, Fading
from tests.tables import series_of, table_of

POINT = np.array([[-2.5, -2.0, -1.2, -1.8, 0.5, 1.6, 0.0]])
RNG = np.random.default_rng(4)
LOGS = 7 + np.cumsum(RNG.normal(-0.05, 0.15, 25)) + RNG.normal(0, 0.2, 25)
ESTIMATE = estimate_growth(series_of(np.exp(LOGS)))
FADES = RiskOptions(outlook="fades")


def true_covariance(p, years):
    """Of level plus swing, with the level starting at zero."""
    t = np.arange(years)
    lags, sums = np.abs(t[:, None] - t), np.tril(np.ones((years, years))) * (t > 0)
    trend = p.trend_step / (1 - p.trend_kept**2) * p.trend_kept**lags
    swing = p.swing_step / (1 - p.swing_kept**2) * p.swing_kept**lags
    return sums @ (trend + p.level_step * np.eye(years)) @ sums.T + swing


def plain_changes(futures, paths, years, rng):
    """Years by paths by sets, on fresh random numbers."""
    p, trend, swing, level, found = futures.parameters, futures.trend, futures.swing, 0, []
    for shocks in rng.standard_normal((years, 3, paths, len(trend))):
        trend = p.trend_kept * trend + np.sqrt(p.trend_step) * shocks[0]
        level = level + trend + np.sqrt(p.level_step) * shocks[1]
        swing = p.swing_kept * swing + np.sqrt(p.swing_step) * shocks[2]
        found.append(level + swing - futures.swing)
    return np.array(found)


def test_the_filter_and_its_forecast_match_dense_algebra_with_gaps_and_known_errors():
    p, logs, known = Parameters.at(POINT, future=False), LOGS.copy(), np.linspace(0, 0.2, 25)
    logs[[3, 4, 17]] = np.nan
    seen, true = np.flatnonzero(np.isfinite(logs)), true_covariance(p, 35)
    counted = true + np.diag(np.pad(known, (0, 10)) + p.error)
    contrasts = np.eye(35)[seen[1:]] - np.eye(35)[0]
    changes, among = logs[seen[1:]] - logs[0], contrasts @ counted @ contrasts.T
    today = filter_logs(logs, known, p)
    dense = stats.multivariate_normal.logpdf(changes, cov=among)
    assert today.log_likelihood[0] - len(changes) / 2 * np.log(2 * np.pi) == pytest.approx(dense)

    between = contrasts @ (true[:, 34] - counted[:, 0])
    gains = np.linalg.solve(among, between)
    variance = true[34, 34] - 2 * true[34, 0] + counted[0, 0] - gains @ between
    found = np.ravel(forecast_moments(p, today, np.array([10.0])))
    assert found == pytest.approx([logs[0] + gains @ changes, variance])


def test_the_posterior_matches_plain_sampling_from_the_prior():
    rng, known, years = np.random.default_rng(1), np.zeros(25), np.array([10.0])
    kinds = rng.choice(2, 60_000, p=PRIOR.shares / PRIOR.shares.sum())
    scores = rng.standard_normal((len(kinds), 7, 1))
    points = PRIOR.means[kinds] + (PRIOR.factors[kinds] @ scores)[..., 0]
    today = filter_logs(LOGS, known, Parameters.at(points, future=False))
    posterior = fit_logs(LOGS, known, PRIOR)
    plain = replace(posterior, points=points, today=today)
    (mean,), (variance,) = plain.log_counts(years)
    weights, found = special.softmax(today.log_likelihood), forecast_logs(Fading, ESTIMATE, years)
    for level, quantile in zip(LEVELS[::6], found.quantiles(LEVELS[::6])[0], strict=True):
        below = weights @ special.ndtr((quantile - mean) / np.sqrt(variance))
        assert below == pytest.approx(level, abs=0.015)


@pytest.mark.parametrize("shift", [0.0, 0.02])
def test_risks_times_and_paths_match_plain_simulation(shift):
    estimate = ESTIMATE.shifted(shift)
    outlooks = Fading.at_draws(estimate, seeded_draws(estimate, 1))
    changes = plain_changes(outlooks.futures, 50, 150, np.random.default_rng(2))
    changes += shift * np.arange(1, 151)[:, None, None]
    for years in (5, 50, 150):
        within, at_end = changes[:years].min(axis=0) <= -1, changes[years - 1] <= -1
        assert outlooks.within(1, years).mean() == pytest.approx(within.mean(), abs=0.02)
        assert outlooks.at_end(1, years).mean() == pytest.approx(at_end.mean(), abs=0.02)
    paths = outlooks.paths(np.array([5.0, 50.0]), 4, np.random.default_rng(3))
    quartiles = [np.quantile(each, [0.25, 0.75]) for each in (paths[1], changes[49])]
    assert quartiles[0] == pytest.approx(quartiles[1], abs=0.1)
    typical = Fading.at_estimate(estimate)
    years = typical.time_to(0.5).round()
    assert typical.within_if_ever(0.5, years - 1) < 0.5 <= typical.within_if_ever(0.5, years)


def test_a_shift_for_each_draw_gives_what_each_shift_alone_does():
    outlooks = Fading.at_draws(ESTIMATE, seeded_draws(ESTIMATE, 1))
    is_up = np.arange(len(outlooks.mu)) % 2 == 0
    up, down = (outlooks.shifted(each).within(1, 30) for each in (0.03, -0.03))
    mixed = outlooks.shifted(np.where(is_up, 0.03, -0.03)).within(1, 30)
    assert mixed == pytest.approx(np.where(is_up, up, down), abs=0.02)
    assert up.mean() < down.mean() - 0.2


def test_a_smooth_decline_goes_on_for_a_while_and_a_bad_year_passes():
    years, noise = np.arange(25), np.random.default_rng(1).standard_normal(25)
    smooth = estimate_growth(series_of(1e4 * np.exp(-0.06 * years + 0.02 * noise)))
    early, late = forecast_logs(Fading, smooth, np.array([5.0, 40.0])).median() - np.log(
        smooth.size
    )
    assert early == pytest.approx(-0.06 * 5, abs=0.1)
    assert -0.06 * 40 < late < early
    counts = 1000 * np.exp(np.append(0.6 * noise[:-1], -1.3))
    later = forecast_logs(Fading, estimate_growth(series_of(counts)), np.array([10.0])).median()
    assert np.exp(later) == pytest.approx(1000, rel=0.3)


def test_the_projection_starts_where_the_model_puts_today_and_agrees_with_its_forecast():
    counts = np.exp(LOGS) * np.append(np.ones(24), 0.3)
    estimate = estimate_growth(series_of(counts))
    projected = assess_risk(estimate, replace(FADES, horizon=10)).projection.y[-1]
    forecast = forecast_logs(Fading, estimate, np.array([10.0])).median()
    assert np.log(projected) == pytest.approx(forecast, abs=0.1)


def test_a_count_with_a_large_known_error_is_all_but_ignored():
    def median(last, error):
        table = table_of({"A": [*np.exp(LOGS[:-1]), last]})
        errors = np.append(np.full(24, 0.01), error)[None]
        estimate = estimate_growth(make_series(table.with_layers({"log_error": errors})))
        return forecast_logs(Fading, estimate, np.array([1.0])).median()[0]

    usual = np.exp(LOGS[-2])
    assert median(usual / 5, 5.0) == pytest.approx(median(usual, 5.0), abs=0.03)
    assert median(usual / 5, 0.01) < median(usual, 0.01) - 0.5


def test_zeros_count_as_bad_years_and_the_unit_of_counting_does_not_matter():
    def risk(counts, *options):
        estimate = estimate_growth(series_of(counts, 2000, *options))
        return assess_risk(estimate, FADES).curve.average[20]

    zeros, blanks = np.exp(LOGS), np.exp(LOGS)
    zeros[[19, 21, 22]], blanks[[19, 21, 22]] = 0, np.nan
    assert risk(zeros / 1e5) == pytest.approx(risk(zeros), abs=0.005)
    assert risk(zeros) != pytest.approx(risk(blanks), abs=0.005)
    assert risk(zeros, SeriesOptions(zero_value=1)) > risk(blanks) + 0.1


@pytest.mark.parametrize("counts", [[5, 5, 5, 5, 5, 5], [3, 9, 4], [1e-3, 1e9, 1, 1e6, 0, 2]])
def test_odd_counts_give_probabilities(counts):
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        curve = assess_risk(estimate_growth(series_of(counts)), FADES).curve
    assert (np.diff(curve.y, prepend=0, append=1) >= 0).all()


def test_a_typed_trend_fades_to_a_known_total_and_keeps_its_variance():
    outlook = Fading.at_estimate(TypedEstimate(mu=-0.05, sigma2=0.02).estimate())
    total = -0.05 * np.exp(-np.arange(1, 201) / TYPED_LIFE).sum()
    assert outlook.change(200, [0, 1]) == pytest.approx([total, total + np.sqrt(0.02 * 200)])


def test_the_error_of_a_forecast_is_near_the_ranked_probability_score():
    # That of a standard normal at its mean is (√2 − 1)/√π.
    found = errors_of(special.ndtri(LEVELS), np.array(0.0))
    assert found == pytest.approx((np.sqrt(2) - 1) / np.sqrt(np.pi), rel=0.06)
