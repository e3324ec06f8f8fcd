import numpy as np
import pytest
from scipy import optimize, special

from metapva_engine import EstimateOptions, InputError, assess_risk, estimate_growth
from metapva_engine.estimation.estimators.state_space import smooth_series
from metapva_engine.estimation.estimators.table import ESTIMATORS
from metapva_engine.estimation.growth import estimate_batch
from tests.tables import series_of, texts

POINTS = np.array([0.025, 0.5, 0.975])


def simulate(count, years, process, error, seed=1):
    """True log sizes, and counts."""
    rng = np.random.default_rng(seed)
    states = 7 + np.cumsum(rng.normal(-0.03, np.sqrt(process), (count, years)), axis=1)
    return states, np.exp(states + rng.normal(0, np.sqrt(error), states.shape))


def gappy_counts():
    counts = simulate(1, 22, 0.04, 0.05)[1][0]
    counts[[3, 7, 8, 9, 20]] = np.nan
    return counts


class BruteForce:
    """Universal kriging of the log counts themselves, on a grid over both standard deviations."""

    def __init__(self, counts, step=1):
        times, seen = step * np.arange(len(counts)), np.isfinite(counts)
        self.grid = (np.arange(150) + 0.5) * 0.008
        process, error = (each.reshape(-1, 1, 1) ** 2 for each in np.meshgrid(self.grid, self.grid))
        walk = process * (1 + np.minimum.outer(times, times))
        inverse = np.linalg.inv(walk[:, seen][:, :, seen] + error * np.eye(seen.sum()))
        line, y = np.c_[np.ones(len(times)), times], np.log(counts[seen])[:, None]
        self.spread = np.linalg.inv(line[seen].T @ inverse @ line[seen])
        self.coefficients = self.spread @ line[seen].T @ inverse @ y
        residuals = y - line[seen] @ self.coefficients
        determinants = np.linalg.slogdet(inverse)[1] + np.linalg.slogdet(self.spread)[1]
        squares = np.sum(residuals * (inverse @ residuals), axis=(1, 2))
        self.weights = special.softmax((determinants - squares) / 2)
        gain = walk[:, :, seen] @ inverse
        self.lever = line - gain @ line[seen]
        self.means = (line @ self.coefficients + gain @ residuals)[..., 0]
        self.covariance = (
            walk - gain @ walk[:, seen] + self.lever @ self.spread @ self.lever.transpose(0, 2, 1)
        )

    def quantiles(self, means, variances):
        def excess(value, probability):
            return self.weights @ special.ndtr((value - means) / np.sqrt(variances)) - probability

        return [optimize.brentq(excess, -30, 30, args=(each,)) for each in POINTS]

    def contrast(self, weights):
        return self.quantiles(self.means @ weights, self.covariance @ weights @ weights)

    def deviation(self, axis):
        shares = np.cumsum(self.weights.reshape(150, 150).sum(axis=axis))
        return np.interp(POINTS, np.append(0, shares), np.append(0, self.grid + 0.004))


@pytest.fixture(scope="module")
def brute():
    return BruteForce(gappy_counts())


def test_parameters_match_brute_force(brute):
    fit = estimate_growth(series_of(gappy_counts()))
    mu = brute.quantiles(brute.coefficients[:, 1, 0], brute.spread[:, 1, 1])
    assert fit.method == "State-space"
    assert np.insert(fit.mu_interval(), 1, fit.mu) == pytest.approx(mu, abs=2e-5)
    sigma2 = np.insert(fit.sigma2_interval(), 1, fit.sigma2)
    assert np.sqrt(sigma2) == pytest.approx(brute.deviation(0), abs=5e-4)
    errors = smooth_series(series_of(gappy_counts())).posterior.error_variance_quantiles(POINTS)
    assert np.sqrt(errors) == pytest.approx(brute.deviation(1), abs=5e-4)
    assert fit.support_below(np.exp(mu[2])) == pytest.approx(0.975, abs=1e-4)


def test_smoothed_states_match_brute_force_in_gaps_too(brute):
    series, unit = series_of(gappy_counts()), np.eye(22)
    states = smooth_series(series)
    found = states.log_size_quantiles(POINTS)
    for year in (0, 5, 8, 20, 21):
        assert found[year] == pytest.approx(brute.contrast(unit[year]), abs=1e-4)
    assert np.log(estimate_growth(series).size) == pytest.approx(found[-1, 1])
    for start, end in ((8, 21), (7, 9)):
        changes = states.log_change_draws(
            2000 + start, 2000 + end, 40_000, np.random.default_rng(1)
        )
        exact = brute.contrast(unit[end] - unit[start])
        assert np.quantile(changes, POINTS) == pytest.approx(exact, abs=0.01)
    with pytest.raises(InputError, match="2000–2021, but not for 1999"):
        states.log_change_draws(1999, 2021, 10, np.random.default_rng(1))


def test_size_is_drawn_jointly_with_the_parameters(brute):
    fit = estimate_growth(series_of(gappy_counts()))
    draws = fit.draws(40_000, np.random.default_rng(1))
    assert np.quantile(draws.sigma2, POINTS[1:]) == pytest.approx(
        (fit.sigma2, fit.sigma2_interval().high), rel=0.01
    )
    # Five years' drift from today depends on the covariance of size and μ.
    shared = np.sum(brute.lever[:, -1] * brute.spread[:, 1], axis=1)
    variances = brute.covariance[:, -1, -1] + 10 * shared + 25 * brute.spread[:, 1, 1]
    exact = brute.quantiles(brute.means[:, -1] + 5 * brute.coefficients[:, 1, 0], variances)
    drawn = np.log(fit.size) + draws.log_size_error + 5 * draws.mu
    assert np.quantile(drawn, POINTS) == pytest.approx(exact, abs=0.008)


@pytest.mark.parametrize(("process", "error"), [(0.04, 0), (0.04, 0.04), (0.01, 0.25)])
def test_intervals_hold_the_truth_in_simulation(process, error):
    found = estimate_batch(simulate(1000, 20, process, error)[1], EstimateOptions())
    low, high = found.mu_limits.T
    assert np.mean((low < -0.03) & (high > -0.03)) > 0.91
    low, high = found.sigma2_limits.T
    assert np.mean((low < process) & (process < high)) > 0.9


@pytest.mark.parametrize("method", ESTIMATORS)
def test_a_batch_gives_what_each_series_gives(method):
    counts = simulate(5, 24, 0.05, 0.02)[1]
    counts[0] = 100
    counts[:, [0] if method == "running-sum" else [0, 4, 5]] = np.nan
    options = EstimateOptions(method=method, level=0.8)
    found = estimate_batch(counts, options)
    assert found.sigma2[0] == 0
    assert np.isnan(found.mu_limits[0]).all()
    for row in range(1, 5):
        fit = estimate_growth(series_of(counts[row]), options)
        assert (found.mu[row], found.sigma2[row]) == pytest.approx((fit.mu, fit.sigma2))
        assert found.mu_limits[row] == pytest.approx(fit.mu_interval(0.8))
        assert found.sigma2_limits[row] == pytest.approx(fit.sigma2_interval(0.8))


@pytest.mark.parametrize(
    ("counts", "reason"), [([40, 22, 0, 9, 15], "5 usable counts"), ([100] * 20, "that vary")]
)
def test_an_improper_posterior_falls_back_to_dennis_and_says_so(counts, reason):
    fit = estimate_growth(series_of(counts))
    plain = estimate_growth(series_of(counts), EstimateOptions(method="dennis"))
    assert (fit.method, fit.mu, fit.sigma2) == ("Dennis", plain.mu, plain.sigma2)
    assert f"{reason}, so the Dennis method is used" in texts(fit.notices)


def test_final_zeros_are_not_projected_from_the_last_survivor():
    fit = estimate_growth(series_of([500, 120, 30, 6, 1, 0, 0, 0, 0]))
    assert (fit.method, fit.size, fit.year) == ("State-space", 0, 2008)
    assert "last 4 counts are zero" in texts(fit.notices)
    with pytest.raises(InputError, match="end at zero"):
        assess_risk(fit)


def test_small_noisy_counts_are_warned_of_and_keep_limits_above_zero():
    fit = estimate_growth(series_of([3, 1, 12, 2, 25, 1, 4, 2, 9, 1]))
    assert "short series" in texts(fit.notices)
    assert assess_risk(fit).projection.bands[0].low.min() > 0


def test_odd_years_only():
    counts = simulate(1, 41, 0.04, 0.01)[1][0]
    counts[1::2] = np.nan
    exact = BruteForce(counts[::2], step=2)
    mu = exact.quantiles(exact.coefficients[:, 1, 0], exact.spread[:, 1, 1])[1]
    assert estimate_growth(series_of(counts)).mu == pytest.approx(mu, abs=1e-5)
    with pytest.raises(InputError, match="needs a count in every year"):
        estimate_growth(series_of(counts), EstimateOptions(method="running-sum"))


def test_changes_drawn_together_each_have_their_own_posterior():
    states = smooth_series(series_of(simulate(1, 16, 0.001, 0.3)[1][0]))
    drawn = states.recent_change_draws(np.array([3, 15]), 40_000, np.random.default_rng(1))
    contrasts = [states.indicator(2015) - states.indicator(year) for year in (2012, 2000)]
    exact = states.posterior.states(np.array(contrasts)).quantiles(POINTS)
    assert np.quantile(drawn, POINTS, axis=1) == pytest.approx(exact.T, abs=0.04)
