import numpy as np
import pytest

from metapva_engine import EstimateOptions, InputError, Project
from metapva_engine.analyses.growth.diagnosis import analyse_diagnostics
from metapva_engine.estimation.estimators.state_space import smooth_series
from tests.tables import series_of, table_of, texts

YEARS = np.arange(60)


def diagnosis_of(log_counts, method="state-space"):
    counts = table_of({"A": np.exp(7 + np.asarray(log_counts))})
    return analyse_diagnostics(Project(counts=counts, estimate=EstimateOptions(method=method)))


def noise(seed=1, years=60):
    return np.random.default_rng(seed).normal(0, 0.2, years)


def test_dennis_residuals_are_standardised_changes_and_a_gap_is_blank():
    logs = np.cumsum(noise(years=20))
    logs[7] = np.nan
    residuals = diagnosis_of(logs, "dennis").found.residuals
    seen = np.flatnonzero(np.isfinite(logs))
    waits = np.diff(seen)
    errors = (np.diff(logs[seen]) - waits * (logs[-1] - logs[0]) / 19) / np.sqrt(waits)
    assert residuals[seen[1:]] == pytest.approx(errors / np.sqrt(errors @ errors / 17))
    assert np.flatnonzero(np.isnan(residuals)).tolist() == [0, 7]


def test_state_space_residuals_are_a_kalman_filters_innovations():
    logs = np.cumsum(noise(years=25)) + noise(2, 25)
    posterior, half = smooth_series(series_of(np.exp(logs))).posterior, np.array([0.5])
    process, error = (
        posterior.sigma2_quantiles(half)[0],
        posterior.error_variance_quantiles(half)[0],
    )

    def innovations(values):
        state, variance, found = values[0], error, []
        for value in values[1:]:
            variance += process
            found.append((value - state) / np.sqrt(variance + error))
            gain = variance / (variance + error)
            state, variance = state + gain * (value - state), variance * (1 - gain)
        return np.array(found)

    raw, drift = innovations(logs), innovations(np.arange(25.0))
    plain = raw - drift * (raw @ drift) / (drift @ drift)
    found = diagnosis_of(logs).found.residuals[1:]
    assert found == pytest.approx(plain / np.sqrt(plain @ plain / 23))


@pytest.mark.parametrize("method", ["dennis", "state-space"])
def test_a_walk_with_no_counting_error_rarely_raises_doubt(method):
    checks = [diagnosis_of(np.cumsum(noise(seed, 25)), method).checks for seed in range(100)]
    doubts = np.mean([[check.is_doubtful for check in each] for each in checks], axis=0)
    assert doubts.max() < 0.13
    assert 0.02 < doubts.mean() < 0.08


@pytest.mark.parametrize(
    ("question", "logs", "words"),
    [
        ("The trend is steady", np.cumsum(noise() - 0.012 * (YEARS - 30)), "has fallen"),
        ("Ups and downs keep their size", np.cumsum(noise() * YEARS / 30), "have grown"),
        ("No year is an outlier", np.cumsum(noise() - 2 * (YEARS == 20)), "count of 2020"),
        ("Changes follow a bell curve", np.cumsum(10 * noise() ** 3), "bell curve"),
        ("Years are independent", np.cumsum(np.convolve(noise(), [1, 1, 1], "same")), "in runs"),
        ("Years are independent", noise(), "alternate"),
        ("Growth ignores abundance", noise(), "Density dependence"),
        ("Variance builds up steadily", noise() + np.sin(YEARS * np.pi / 2), "cycle"),
    ],
)
def test_each_fault_is_caught_and_explained(question, logs, words):
    found = diagnosis_of(logs, "dennis")
    assert {check.question: check.verdict for check in found.checks}[question] == "Does not hold"
    assert words in texts(found.summary.notices)


def test_the_running_sum_is_judged_by_the_variance_of_its_sums():
    logs = np.cumsum(noise())
    sums = np.log(np.convolve(np.exp(logs), np.ones(4), "valid"))
    found = diagnosis_of(logs, "running-sum").found.lag_variances
    assert found.observed[2] == pytest.approx(np.var(sums[3:] - sums[:-3], ddof=1))


def test_odd_years_use_even_lags():
    logs = np.where(YEARS % 2, np.cumsum(noise()), np.nan)
    assert diagnosis_of(logs).found.lag_variances.lags.tolist() == [2, 4, 6, 8]


def test_short_and_constant_series_say_what_cannot_be_checked():
    short = diagnosis_of(noise(years=6))
    assert short.checks[-1].verdict == "Too few counts"
    assert "only 6 counts" in texts(short.summary.notices)
    with pytest.raises(InputError, match="exactly the same factor"):
        diagnosis_of(np.zeros(20))
