"""`metapva-cli simulate`."""

import importlib
import time
from argparse import ArgumentParser, Namespace
from dataclasses import replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.model.futures import (
    event_of,
    simulation_of,
    start_notices,
    under_one_notices,
)
from metapva_engine.cli.command import Answer, Command
from metapva_engine.cli.model_arguments import add_model_arguments, read_model_project
from metapva_engine.findings import Column, Table
from metapva_engine.model.equilibrium import growth_over, mean_with_error
from metapva_engine.model.parallel import MOST_THREADS, usual_threads
from metapva_engine.model.provenance import RamasSource
from metapva_engine.model.run_options import MOST_REPLICATES
from metapva_engine.notices import Notice, require_range
from metapva_engine.progress import final_result
from metapva_engine.project.project import Project
from metapva_engine.risk.options import LONGEST_HORIZON


def add_arguments(parser: ArgumentParser) -> None:
    add_model_arguments(parser)
    add = parser.add_argument
    add("--horizon", type=int, metavar="YEARS", help="default the file's own, or 50")
    add("--replicates", type=int, metavar="N", help="default the project's, or 1000")
    add("--threads", type=int, metavar="N", help="changes the speed, never the result")


def run(arguments: Namespace) -> Answer:
    require_range("--threads", arguments.threads, 1, MOST_THREADS)
    project, notices = read_model_project(arguments)
    project = _with_flags(project, arguments)
    # Loading a library is not part of the computation that `seconds` reports.
    importlib.import_module("scipy.sparse")
    started = time.perf_counter()
    simulation = simulation_of(project, project.require_model(), by_patch=False)
    tally = final_result(simulation.tallies(arguments.threads or usual_threads()))
    seconds = time.perf_counter() - started
    extinct = int(np.isinf(tally.log_ratios).sum())
    # Taken over one step, these are the moments of the log ratio itself.
    whole = None if extinct else growth_over(tally.log_ratios, 1)
    mean = (whole.mu, whole.mu_error) if whole else (None, None)
    variance = (whole.sigma2, whole.sigma2_error) if whole else (None, None)
    share, lowest = float(tally.gone.mean()), mean_with_error(tally.lowest)
    risk = float(tally.fallen_by_year()[-1] / tally.replicates)
    source = simulation.model.ramas or RamasSource()
    ratio = f"ln(M({tally.horizon})/M(0))"
    event = phrases.with_article(event_of(project, simulation.model))
    rows = (
        (f"Mean of {ratio}", *mean),
        (f"Variance of {ratio}", *variance),
        ("Share extinct", share, (share * (1 - share) / tally.replicates) ** 0.5),
        ("Expected minimum total", *lowest),
        (f"Risk of {event}", risk, (risk * (1 - risk) / tally.replicates) ** 0.5),
    )
    numbers = (Column("Value", "{:.6g}".format), Column("Monte Carlo error", "{:.2g}".format))
    table = Table(
        phrases.counted(tally.replicates, "replicate"), (Column("Quantity"), *numbers), rows
    )
    values = {
        "log_ratio_mean": mean[0],
        "log_ratio_variance": variance[0],
        "extinct": share,
        "mean": tally.means[1:].tolist(),
        "expected_minimum": lowest[0],
        "risk": risk,
        "unsupported": list(source.unsupported),
        "seconds": seconds,
    }
    text = f"The total reached zero in {extinct:,} of the replicates, so its log has no mean."
    notices = (*notices, *start_notices(simulation), *[Notice(text)] * bool(extinct))
    notices += (*under_one_notices(tally), *map(Notice, source.unsupported))
    return Answer(values, (table,), notices)


def _with_flags(project: Project, arguments: Namespace) -> Project:
    require_range("--horizon", arguments.horizon, 0, LONGEST_HORIZON)
    require_range("--replicates", arguments.replicates, 2, MOST_REPLICATES)
    if arguments.horizon is not None:
        project = project.updated(replace(project.risk, horizon=arguments.horizon))
    if arguments.replicates is not None:
        project = project.updated(replace(project.run, replicates=arguments.replicates))
    return project


COMMAND = Command("simulate", "Simulate the futures of a model of patches.", add_arguments, run)
