"""Fits of several populations, beside statsmodels fitting the same model from the same start."""

import math
import warnings
from dataclasses import replace

import numpy as np
import pytest

from metapva_engine.estimation.state_space.fit import fit_logs
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.estimation.state_space.search import Search
from metapva_engine.findings import Column, Table
from tests.benchmarks.timing import best_seconds
from tests.panels import panel_of, reference_logs, snake_logs


def peer_fit(logs, options):
    """statsmodels' log-likelihood of the differences, by its default optimiser and gradient."""
    mlemodel = pytest.importorskip(
        "statsmodels.tsa.statespace.mlemodel", reason="needs statsmodels"
    )
    sites, lower = len(logs), np.tril_indices(len(logs))
    terms = sites if options.growth == "separate" else 1
    mean = np.full((sites, sites), 1 / sites)

    class Peer(mlemodel.MLEModel):
        def update(self, params, **kwargs):
            params = super().update(params, **kwargs)
            error, growth, roots = params[0], params[1 : terms + 1], params[terms + 1 :]
            if options.process == "unrestricted":
                root = np.zeros((sites, sites), params.dtype)
                root[lower] = roots
            else:
                root = roots[0] * mean + roots[1] * (np.eye(sites) - mean)
            self["state_intercept"] = (growth * np.ones(sites))[:, None]
            self["state_cov"], self["obs_cov"] = root @ root.T, error**2 * np.eye(sites)

    process, observation = Search(panel_of(logs)).plain_start()
    roots = np.linalg.cholesky(process)[lower]
    if options.process != "unrestricted":
        together = (process * mean).sum()
        roots = np.sqrt([together, (process.trace() - together) / (sites - 1)])
    start = np.r_[math.sqrt(observation.diagonal().mean()), np.zeros(terms), roots]
    model = Peer(logs.T, k_states=sites, initialization="diffuse")
    model["design"] = model["transition"] = model["selection"] = np.eye(sites)
    with warnings.catch_warnings(action="ignore"):
        best = model.fit(start, maxiter=500, disp=False, return_params=True)
    # It counts the normal constant for each site's first count too.
    return model.loglike(best) + sites * math.log(2 * math.pi) / 2


def one_start(logs, options):
    search = Search(panel_of(logs))
    return search.surface(options).optimise(*search.plain_start())


def compare(name, logs, options):
    heights = {}
    peer, single, whole = best_seconds(
        lambda: heights.update(peer=peer_fit(logs, options)),
        lambda: one_start(logs, options),
        lambda: heights.update(ours=fit_logs(logs, options).log_likelihood),
        repeats=5,
    )
    gain = heights["ours"] - heights["peer"]
    return (name, options.growth, peer, single, whole, peer / single, peer / whole, gain)


def measure():
    usual = FitOptions(likelihood="ml")
    cases = (
        (
            "harborSealWA",
            reference_logs("harborSealWA.csv"),
            replace(usual, process="unrestricted"),
        ),
        ("harborSeal", reference_logs("harborSeal.csv"), usual),
        ("Snake 1980–2019", snake_logs(1980), usual),
    )
    rows = []
    for growth in "common", "separate":
        own = [compare(name, logs, replace(each, growth=growth)) for name, logs, each in cases]
        means = np.exp(np.log([row[5:7] for row in own]).mean(axis=0))
        rows += [*own, ("Geometric mean", growth, None, None, None, *means, None)]
    titles = ("Data", "Growth", "statsmodels s", "One start s", "All starts s")
    titles += ("Times as fast, one start", "All starts", "Gain in log-likelihood")
    return Table("ML fits, in CPU seconds", tuple(map(Column, titles)), tuple(rows))
