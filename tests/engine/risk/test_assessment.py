import math

import numpy as np
import pytest
from scipy import stats

from metapva_engine import InputError, RiskOptions, TypedEstimate, assess_risk, estimate_growth
from metapva_engine.risk.passage import probability_within
from tests.tables import series_of, texts

SNAKE = TypedEstimate(mu=-0.0561, sigma2=0.0353, years=38).estimate()
DF, SPAN = 6.841, 34


def test_limits_match_plain_random_draws():
    rng = np.random.default_rng(2)
    sigma2 = DF * 0.0353 / rng.chisquare(DF, 400_000)
    risks = probability_within(
        rng.normal(-0.0561, np.sqrt(sigma2 / SPAN)), sigma2, math.log(10), 25
    )
    limits = assess_risk(SNAKE, RiskOptions(horizon=25)).within.limits
    assert limits == pytest.approx(np.quantile(risks, [0.025, 0.975]), abs=0.01)


def test_the_fan_is_the_predictive_t_distribution():
    fan = assess_risk(SNAKE, RiskOptions(horizon=50)).projection
    exact = stats.t(DF, -0.0561 * 50, math.sqrt(0.0353 * (50 + 50**2 / SPAN))).interval(0.95)
    assert np.log(fan.at(50).limits) == pytest.approx(exact, abs=0.2)


def test_a_seed_fixes_the_limits():
    first, again, other = (assess_risk(SNAKE, seed=seed).within for seed in (1, 1, 2))
    assert first == again != other


def test_a_threshold_above_todays_size_is_certain_and_said():
    risk = assess_risk(SNAKE, RiskOptions(kind="count", size=40, threshold=50))
    assert risk.within.value == risk.ever.value == 1
    assert "already at or below" in texts(risk.notices)


def test_counts_that_end_in_zeros_are_not_projected():
    fit = estimate_growth(series_of([500, 120, 30, 6, 1, 0, 0, 0, 0]))
    assert "last 4 counts are zero" in texts(fit.notices)
    with pytest.raises(InputError, match="end at zero in 2008"):
        assess_risk(fit)


def test_a_wild_short_series_is_warned_of_and_never_projected_below_zero():
    fit = estimate_growth(series_of([3, 1, 12, 2, 25, 1, 4, 2, 9, 1]))
    assert "short series" in texts(fit.notices)
    assert all((band.low > 0).all() for band in assess_risk(fit).projection.bands)
