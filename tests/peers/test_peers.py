"""The main estimates against statsmodels, on simulated counts that come with the project."""

import json
from pathlib import Path

import numpy as np
import pytest

import metapva_engine as pva
from metapva_engine.estimation.other_trends import reml_slope

PEER = json.loads(Path(__file__).with_name("results.json").read_text())
TABLE = pva.CountTable(tuple("ABC"), 1990, np.loadtxt(PEER["counts"]))
SERIES = pva.make_series(TABLE, pva.SeriesOptions(site="A"))


def test_dennis_with_gaps_is_a_weighted_regression():
    found, peer = pva.estimate_growth(SERIES, pva.EstimateOptions(method="dennis")), PEER["dennis"]
    assert np.isnan(SERIES.counts).any()
    assert (found.mu, found.sigma2) == pytest.approx((peer["mu"], peer["sigma2"]))
    assert found.mu_interval() == pytest.approx(peer["mu_interval"])


def test_reml_for_one_series():
    found, peer = reml_slope(SERIES), PEER["reml"]
    expected = peer["mu"], peer["sigma2"], peer["error"]
    assert (found.mu, found.sigma2, found.error_variance) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(("model", "height"), PEER["log_likelihoods"].items())
def test_several_populations_reach_the_same_likelihood(model, height):
    growth, process = model.split()
    options = pva.FitOptions(likelihood="ml", growth=growth, process=process)
    assert pva.fit_populations(TABLE, options).log_likelihood == pytest.approx(height, abs=1e-3)
