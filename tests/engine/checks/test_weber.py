import numpy as np
import pytest
from scipy import optimize

from metapva_engine import InputError
from metapva_engine.checks.recruitment import fit_recruitment
from metapva_engine.checks.weber import fit_weber

YEARS, RNG = np.arange(1960, 1996), np.random.default_rng(1)
SPAWNERS = RNG.uniform(100, 3000, len(YEARS))


def log_recruits(_, a, b, second, third):
    c = np.repeat([1, second, third], 12)
    return np.log(c * a * SPAWNERS) - c * b * SPAWNERS


def test_it_matches_a_direct_fit_and_beats_the_plain_curves_when_true():
    truth = 5, 0.001, 0.5, 0.2
    logs = log_recruits(None, *truth) + RNG.normal(0, 0.1, len(YEARS))
    best = optimize.curve_fit(log_recruits, YEARS, logs, truth)[0]
    found = fit_weber(YEARS, SPAWNERS, np.exp(logs), (1972, 1984))
    assert found.stretches == pytest.approx([1, *best[2:]], rel=1e-3)
    peaks = [np.exp(each.level - 1)[0] / each.crowding[0] for each in found.curves]
    assert peaks == pytest.approx([best[0] / best[1] / np.e] * 3, rel=1e-3)
    deviance = 36 * (np.log(2 * np.pi * np.mean((logs - log_recruits(None, *best)) ** 2)) + 1)
    assert found.curves[0].aicc[0] == pytest.approx(deviance + 2 * 5 * 36 / 30, abs=1e-3)
    others = fit_recruitment(np.log(SPAWNERS)[None], logs[None])
    assert found.curves[0].aicc[0] < min(each.aicc[0] for each in others)


def test_a_period_with_too_few_broods_is_refused():
    with pytest.raises(InputError, match="1960–1995"):
        fit_weber(YEARS, SPAWNERS, SPAWNERS, (1994,))
