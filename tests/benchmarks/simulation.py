"""The simulator against its random numbers, across threads and sizes, and in memory."""

import time
from functools import partial

import numpy as np

from metapva_engine.analyses.model.futures import simulate_futures, simulation_of
from metapva_engine.findings import Column, Table
from metapva_engine.model.draws import Stream, generator
from metapva_engine.model.model import Model
from metapva_engine.model.parallel import map_in_threads
from metapva_engine.model.presets import grid_patches
from metapva_engine.model.run_options import RunOptions
from metapva_engine.model.settings import Dispersal, Environment
from metapva_engine.progress import final_result
from metapva_engine.project.project import Project
from metapva_engine.risk.options import RiskOptions
from tests.benchmarks.timing import peak_megabytes, typical_ratios

YEARS, TURNS = 100, 9


def grid(columns, rows, replicates, kernel="neighbours", variation=0.0):
    rng, count = np.random.default_rng(1), columns * rows
    values = {"mu": (-0.2, 0), "sigma2": (0.02, 0.1), "dispersal": (0.05, 0.1)}
    columns_of = {name: rng.uniform(*limits, count) for name, limits in values.items()}
    model = Model(
        patches=grid_patches(columns, rows, **columns_of),
        landscape="grid",
        dispersal=Dispersal(kernel=kernel, variation=variation),
        environment=Environment(correlation=0.1),
    )
    run = RunOptions(replicates=replicates)
    return Project(model=model, run=run, risk=RiskOptions(horizon=YEARS))


def simulate(project, threads=1, by_patch=True):
    return final_result(simulation_of(project, project.model, by_patch=by_patch).tallies(threads))


def draw_and_exponentiate(project):
    """The least that any simulator must do: the same generator, in place, within the cache."""
    rng, buffer = generator((1,), Stream.GROWTH), np.empty(50_000)
    for _ in range((len(project.model.patches) + 1) * project.run.replicates * YEARS // 50_000):
        np.exp(rng.standard_normal(out=buffer), out=buffer)
        if project.model.dispersal.variation:
            rng.random(out=buffer)


def one_thread_rows():
    for name, project in {
        "49 patches, global": grid(7, 7, 4000, "even"),
        "49 patches, neighbours": grid(7, 7, 4000),
        "49 patches, neighbours, varying dispersal": grid(7, 7, 4000, variation=0.3),
        "1,000 patches, global": grid(40, 25, 200, "even"),
        "1,000 patches, neighbours": grid(40, 25, 200),
        "10,000 patches, neighbours": grid(100, 100, 64),
    }.items():
        works = [partial(simulate, project, by_patch=each) for each in (False, True)]
        total, each = typical_ratios(partial(draw_and_exponentiate, project), *works, repeats=TURNS)
        yield f"{name}: cost over the random numbers'", total, "1.6 or less"
        yield "  following every patch too", each, "1.6 or less"


def gain_from_two_threads(work):
    two, one = partial(work, 2), partial(work, 1)
    return typical_ratios(two, one, repeats=TURNS, clock=time.perf_counter).item()


def thread_rows():
    for name, project in {"49": grid(7, 7, 20_000), "10,000": grid(100, 100, 128)}.items():
        gain = gain_from_two_threads(partial(simulate, project))
        yield f"{name} patches: speed of two threads over one", gain, "1.6 or more"
    half = grid(7, 7, 10_000)
    numbers_alone = partial(map_in_threads, lambda _: draw_and_exponentiate(half), range(2))
    yield "  the random numbers alone", gain_from_two_threads(numbers_alone), "the machine's limit"


def size_rows():
    shapes = (40, 25), (10, 10), (100, 100)
    works = (partial(simulate, grid(*shape, 200)) for shape in shapes)
    small, large = typical_ratios(*works, repeats=5)
    yield "Cost of 1,000 patches over 100", 1 / small, "12 or less"
    yield "Cost of 10,000 patches over 1,000", large, "12 or less"
    megabytes = peak_megabytes(lambda: final_result(simulate_futures(grid(100, 100, 1000))))
    yield "Megabytes for 100×100 patches, 1,000 replicates, 100 years", megabytes, "under 1,024"


def measure():
    rows = (*one_thread_rows(), *thread_rows(), *size_rows())
    return Table("Simulation", (Column("Measure"), Column("Value"), Column("Aim")), rows)
