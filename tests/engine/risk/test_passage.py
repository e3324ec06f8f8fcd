import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from metapva_engine.risk import passage

TENFOLD = math.log(10)


@pytest.mark.parametrize(
    ("mu", "sigma2", "risks"),
    [(-0.0561, 0.0353, (0.229419, 0.738434)), (0.0036, 0.012, (1.29869e-5, 0.00144637))],
)
def test_published_estimates(mu, sigma2, risks):
    assert passage.probability_within(mu, sigma2, TENFOLD, [25, 50]) == pytest.approx(
        risks, rel=4e-6
    )


@pytest.mark.parametrize("mu", [-0.05, 0.0, 0.03])
def test_closed_forms_agree_with_simulation(mu):
    sigma2, distance, years = 0.04, 1.0, 30
    steps = np.random.default_rng(5).normal(mu, math.sqrt(sigma2), (60_000, years))
    heights = np.maximum(distance + np.cumsum(np.pad(steps, ((0, 0), (1, 0))), axis=1), 0)
    # The chance that a Brownian bridge dips to the threshold between two censuses.
    dips = np.exp(-2 * heights[:, :-1] * heights[:, 1:] / sigma2)
    within = 1 - np.prod(1 - dips, axis=1).mean()
    arguments = (mu, sigma2, distance, years)
    assert passage.probability_within(*arguments) == pytest.approx(within, abs=0.007)
    assert passage.probability_at_end(*arguments) == pytest.approx(
        (heights[:, -1] == 0).mean(), abs=0.007
    )


def test_ever_is_the_limit_of_within():
    ever = passage.probability_ever(0.02, 0.05, 1.5)
    assert ever == pytest.approx(passage.probability_within(0.02, 0.05, 1.5, 1e7))
    assert ever == pytest.approx(math.exp(-1.2))


@pytest.mark.parametrize("mu", [-0.06, 0.02])
def test_time_to_threshold_is_inverse_gaussian(mu):
    shape, shares = TENFOLD**2 / 0.03, [0.05, 0.5, 0.95]
    times = stats.invgauss(TENFOLD / abs(mu) / shape, scale=shape).ppf(shares)
    assert passage.time_to_threshold(mu, 0.03, TENFOLD, shares) == pytest.approx(times, rel=1e-6)


def test_plain_limits():
    assert passage.probability_within(-0.1, 0, 1, [0, 9.9, 10.1]).tolist() == [0, 0, 1]
    assert passage.probability_ever([-0.1, 0, 0.1], 0, 1).tolist() == [1, 0, 0]
    assert passage.time_to_threshold([-0.1, 0, 0.1], 0, 1) == pytest.approx([10, np.inf, np.inf])
    assert passage.probability_within(0.5, 0.01, [0, -2], 0).tolist() == [1, 1]


@given(
    mu=st.floats(-1e3, 1e3),
    sigma2=st.floats(0, 1e12) | st.floats(0, 1),
    distances=st.tuples(*[st.floats(-5, 50)] * 2).map(sorted),
    horizons=st.tuples(*[st.floats(0, 1e4)] * 2).map(sorted),
)
def test_probabilities_are_bounded_ordered_and_monotone(mu, sigma2, distances, horizons):
    distance = np.array(distances)[:, None]
    within = passage.probability_within(mu, sigma2, distance, horizons)
    assert (passage.probability_at_end(mu, sigma2, distance, horizons) <= within).all()
    assert (within <= passage.probability_ever(mu, sigma2, distance) + 1e-12).all()
    assert ((within >= 0) & (within <= 1)).all()
    assert (np.diff(within, axis=1) >= -1e-12).all()
    assert (np.diff(within, axis=0) <= 1e-12).all()
