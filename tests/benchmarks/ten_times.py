"""Time and memory at ten times the usual size, on simulated counts and models."""

import time

from metapva_engine.analyses.model.futures import simulate_futures
from metapva_engine.analyses.populations.fit import project_fit
from metapva_engine.analyses.risk.headline import analyse_risk
from metapva_engine.analyses.risk.sites import analyse_site_risks
from metapva_engine.analyses.sensitivity.patch_effects import patch_effects
from metapva_engine.findings import Column, Table
from metapva_engine.progress import final_result
from metapva_engine.project.project import Randomness
from tests.benchmarks.simulation import grid
from tests.benchmarks.timing import peak_megabytes
from tests.engine.risk.simulated import declining_sites


def counts(sites, seed):
    return declining_sites(sites, years=40, seed=seed)


def model(patches, seed):
    return grid(7, patches // 7, 1000).updated(Randomness(seed=seed))


CASES = (
    ("Trend and risk of the total", analyse_risk, counts, 30),
    ("Risk at each site", analyse_site_risks, counts, 30),
    ("Fit of several populations", project_fit, counts, 10),
    ("Simulation", simulate_futures, model, 49),
    ("Sensitivity", patch_effects, model, 49),
)


def cost(analyse, make, size):
    """Each run has a seed of its own, so that none is answered from a cache."""
    project, began = make(size, 1), time.process_time()
    final_result(analyse(project))
    seconds = time.process_time() - began
    return seconds, peak_megabytes(lambda: final_result(analyse(make(size, 2))))


def measure():
    rows = []
    for name, analyse, make, size in CASES:
        final_result(analyse(make(7, 0)))
        usual, large = cost(analyse, make, size), cost(analyse, make, 10 * size)
        rows.append((name, size, usual[0], large[0] / usual[0], usual[1], large[1]))
    titles = ("Work", "Sites or patches", "Seconds", "Times as long at ×10", "MB", "MB at ×10")
    return Table("Ten times the usual size", tuple(map(Column, titles)), tuple(rows))
