import numpy as np
import pytest

from metapva_engine import InputError
from metapva_engine.checks.salmon import USUAL_AGES, Salmon
from metapva_engine.estimation.leslie import brood_table, leslie_slope


def test_broods_that_are_all_alike_grow_at_the_dominant_eigenvalue():
    brood = np.array([0, 0.3, 0.6, 0.5])
    matrix = np.vstack([brood, np.eye(4)[:3]])
    slope = leslie_slope(np.tile(brood, (8, 1)), 1)
    assert slope.mu == pytest.approx(np.log(np.abs(np.linalg.eigvals(matrix)).max()), abs=1e-4)
    assert slope.interval(0.95) is None


def test_with_one_age_it_is_the_mean_log_ratio():
    ratios = np.random.default_rng(1).normal(-0.1, 0.4, 30)
    slope = leslie_slope(np.exp(ratios)[:, None], 1)
    assert slope.mu == pytest.approx(ratios.mean(), abs=0.005)
    assert slope.sigma2 == pytest.approx(ratios.var(), rel=0.15)
    assert slope.standard_error == pytest.approx(ratios.std(ddof=1) / np.sqrt(30), rel=0.15)


def test_it_is_unbiased_with_exact_counts_and_too_hopeful_with_errors():
    salmon, rng = Salmon(USUAL_AGES, -0.2, 0.4, 0, 0), np.random.default_rng(1)
    truth = np.diff(salmon.log_spawners(500, 201, (1,))[:, [20, 200]]).mean() / 180
    logs, ages = salmon.log_returns(30, 30, (2,))

    def bias(error):
        pairs = zip(np.exp(rng.normal(logs, error)), ages, strict=True)
        return np.mean([leslie_slope(brood_table(c, c, a), 1, 100).mu for c, a in pairs]) - truth

    assert abs(bias(0)) < 0.01
    assert bias(0.7) > 0.05


def test_only_complete_broods_are_used_and_too_few_are_refused():
    counts = np.array([10, 20, 30, np.nan, 50, 60, 70])
    broods = brood_table(counts, counts, np.tile([0.5, 0.5], (7, 1)))
    assert broods.tolist() == [[1, 1.5], [0.6, 0.7]]
    with pytest.raises(InputError, match="there are 2 brood years"):
        leslie_slope(broods, 1)
