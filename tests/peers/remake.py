"""Write simulated counts, and what statsmodels makes of them: python -m tests.peers.remake"""

import json
from pathlib import Path

import numpy as np
import statsmodels.api as sm

from metapva_engine.estimation.state_space.options import FitOptions
from tests.benchmarks.state_space import peer_fit
from tests.panels import simulated_logs


def dennis_by_regression(logs):
    years = np.flatnonzero(np.isfinite(logs))
    roots = np.sqrt(np.diff(years))
    fit = sm.OLS(np.diff(logs[years]) / roots, roots).fit()
    return {"mu": fit.params[0], "sigma2": fit.scale, "mu_interval": fit.conf_int()[0].tolist()}


def walk_with_error(logs):
    """A diffuse level and drift make this likelihood the restricted one."""
    model = sm.tsa.UnobservedComponents(logs, "lldtrend", use_exact_diffuse=True)
    fit = model.fit(disp=False, pgtol=1e-10, factr=10)
    return {"error": fit.params[0], "sigma2": fit.params[1], "mu": fit.smoothed_state[1, -1]}


if __name__ == "__main__":
    counts = np.round(np.exp(simulated_logs(3, 30, seed=5, blank=0.1, error=0.04)))
    logs = np.log(counts)
    heights = {
        f"{growth} {process}": peer_fit(logs, FitOptions(growth=growth, process=process))
        for growth in ("common", "separate")
        for process in ("equal-covariance", "unrestricted")
    }
    results = {
        "about": f"Simulated counts, and the results of statsmodels {sm.__version__} for them.",
        "counts": [" ".join(f"{count:.0f}" for count in row) for row in counts],
        "dennis": dennis_by_regression(logs[0]),
        "reml": walk_with_error(logs[0]),
        "log_likelihoods": heights,
    }
    Path(__file__).with_name("results.json").write_text(json.dumps(results, indent=1) + "\n")
