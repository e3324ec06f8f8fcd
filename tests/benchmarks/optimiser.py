"""Whole fits by our L-BFGS and by scipy's, with the same starts and the same rules to stop."""

import math
import subprocess
import sys
from dataclasses import replace
from unittest.mock import patch

import numpy as np
from scipy.optimize import minimize

from metapva_engine.estimation.state_space import optimise
from metapva_engine.estimation.state_space.fit import fit_logs
from metapva_engine.estimation.state_space.lbfgs import MEMORY
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.findings import Column, Table
from tests.benchmarks.timing import best_seconds
from tests.panels import simulated_logs

LOADING = (
    "import time, scipy.linalg, scipy.special; start = time.process_time(); "
    "import scipy.optimize; print(time.process_time() - start)"
)


def run_by_scipy(ascent, peaks, to_beat):
    latest, reached, heights = [], [], []

    def depth(place):
        latest[:] = [ascent._measure(place)]
        return -latest[0].height, -latest[0].slope

    def stop_early(intermediate_result):
        reached.extend(each for each in peaks if optimise._is_just_below(ascent._best, each))
        heights.append(-intermediate_result.fun)
        if not reached and len(heights) > optimise.LAST_STEPS:
            gain = heights[-1] - heights[-optimise.LAST_STEPS - 1]
            gap = to_beat.log_likelihood - heights[-1] - optimise.SAME_HEIGHT
            reached.extend([None] * (gap > optimise.HOPELESS_GAP * gain))
        if reached or ascent._best.degenerate:
            raise StopIteration

    options = {"maxcor": MEMORY, "gtol": optimise.AIM_SLOPE, "ftol": 0}
    minimize(
        depth, ascent._start, jac=True, method="L-BFGS-B", callback=stop_early, options=options
    )
    is_level = math.isfinite(latest[0].height) and abs(latest[0].slope).max() < optimise.LEVEL_SLOPE
    return reached[0] if reached else replace(ascent._best, converged=is_level)


def row(sites, process):
    tables = [simulated_logs(sites, 25, seed=seed, blank=0.15) for seed in range(8)]
    found = {}

    def fit(name):
        found[name] = [fit_logs(logs, FitOptions(process=process)) for logs in tables]

    def by_scipy():
        with patch.object(optimise._Ascent, "run", run_by_scipy):
            fit("scipy")

    ours, theirs = best_seconds(lambda: fit("ours"), by_scipy)
    heights = {name: np.array([x.log_likelihood for x in fits]) for name, fits in found.items()}
    lower = int((heights["scipy"] < heights["ours"] - 0.01).sum())
    return sites, process, ours / len(tables), theirs / ours, lower


def measure():
    rows = tuple(
        row(sites, form) for sites in (4, 10) for form in ("equal-covariance", "unrestricted")
    )
    loading = float(subprocess.check_output([sys.executable, "-c", LOADING]))
    titles = (
        "Sites",
        "Process",
        "Our seconds a fit",
        "scipy's time over ours",
        "scipy lower, of 8",
    )
    note = f"Loading scipy.optimize takes a further {loading:.2f} s."
    return Table("Fits to simulated counts", tuple(map(Column, titles)), rows, note)
