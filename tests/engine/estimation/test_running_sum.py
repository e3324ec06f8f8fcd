import numpy as np
import pytest

from metapva_engine import (
    EstimateOptions,
    InputError,
    SeriesOptions,
    TypedEstimate,
    estimate_growth,
    make_series,
    read_counts,
)
from tests.reference import field_file
from tests.tables import series_of, texts

RUNNING_SUM = EstimateOptions(method="running-sum")


def walk(years):
    return 500 * np.exp(np.cumsum(np.random.default_rng(3).normal(0, 0.2, years)))


@pytest.mark.parametrize(
    ("name", "years", "rule", "sites", "mu", "sigma2"),
    [
        ("snake_spsu_chinook.csv", (1962, 1999), "slope", 14, -0.054111, 0.045095),
        ("snake_spsu_chinook.csv", (1962, 1999), "two-point", 14, -0.054111, 0.045529),
        ("puget_chinook.csv", (1979, 1997), "slope", 16, -0.012460, 0.015571),
    ],
)
def test_matches_independent_values(name, years, rule, sites, mu, sigma2):
    series = make_series(read_counts(field_file(name)).table, SeriesOptions(years=years))
    fit = estimate_growth(series, EstimateOptions(method="running-sum", sum_variance=rule))
    assert len(series.sites) == sites
    assert (fit.mu, fit.sigma2) == pytest.approx((mu, sigma2), abs=5e-7)


def test_intervals_of_the_published_snake_river_estimate():
    fit = TypedEstimate(mu=-0.0561, sigma2=0.0353, years=38).estimate()
    assert fit.uncertainty.df == pytest.approx(6.841)
    assert fit.mu_interval() == pytest.approx((-0.1327, 0.0205), abs=5e-5)
    assert fit.sigma2_interval() == pytest.approx((0.0153, 0.1495), abs=5e-5)
    assert fit.support_below(1) == pytest.approx(0.9369, abs=5e-5)


def test_todays_size_is_the_mean_of_the_last_sum():
    assert estimate_growth(series_of(walk(30)), RUNNING_SUM).size == pytest.approx(
        walk(30)[-4:].mean()
    )


def test_short_series_are_warned_of_and_then_refused():
    assert "short series" in texts(estimate_growth(series_of(walk(15)), RUNNING_SUM).notices)
    assert not estimate_growth(series_of(walk(16)), RUNNING_SUM).notices
    with pytest.raises(InputError, match="at least 10 years"):
        estimate_growth(series_of(walk(9)), RUNNING_SUM)


def test_a_zero_inside_a_sum_is_an_ordinary_number():
    zero, tiny = walk(20), walk(20)
    zero[9], tiny[9] = 0, 1e-9
    fits = [estimate_growth(series_of(counts), RUNNING_SUM) for counts in (zero, tiny)]
    assert fits[0].sigma2 == pytest.approx(fits[1].sigma2)


def test_a_negative_variance_is_reported_not_floored():
    with pytest.raises(InputError, match="negative variance") as refusal:
        estimate_growth(series_of([100, 900, 100] * 7), RUNNING_SUM)
    assert refusal.value.remedies[0].settings.method != "running-sum"
