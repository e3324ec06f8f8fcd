from dataclasses import replace

import numpy as np
import pytest

from metapva_engine import EstimateOptions, estimate_growth
from metapva_engine.estimation.estimators.table import ESTIMATORS
from tests.tables import series_of

COUNTS = 500 * np.exp(np.cumsum(np.random.default_rng(3).normal(0, 0.2, 30)))


@pytest.mark.parametrize("method", ESTIMATORS)
def test_the_hatchery_correction_moves_mu_and_not_sigma2(method):
    series, options = series_of(COUNTS), EstimateOptions(method=method)
    plain = estimate_growth(series, options)
    fit = estimate_growth(replace(series, mu_correction=-0.1, living_size=1234.0), options)
    assert (fit.mu, fit.sigma2, fit.size) == pytest.approx((plain.mu - 0.1, plain.sigma2, 1234))
    assert fit.mu_interval() == pytest.approx(np.array(plain.mu_interval()) - 0.1)
    assert fit.support_below(np.exp(-0.1)) == pytest.approx(plain.support_below(1))


@pytest.mark.parametrize("method", ESTIMATORS)
def test_a_final_zero_leaves_no_size(method):
    series = replace(series_of([*COUNTS, 0]), living_size=1234.0)
    assert estimate_growth(series, EstimateOptions(method=method)).size == 0
