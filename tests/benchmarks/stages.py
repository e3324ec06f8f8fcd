"""Runs by stage: against RAMAS's stored results, and against the cost of their random draws."""

import math
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

import numpy as np

from metapva_engine.findings import Column, Table
from metapva_engine.model.ramas.reader import read_ramas
from metapva_engine.model.stages.templates import Answers, from_answers
from tests.benchmarks.timing import best_seconds, peak_megabytes
from tests.life_cycles import real_ramas, staged, tally_of

FUTURES, FUTURES_TO_COMPARE = 1000, 5000


class TimedGenerator(np.random.Generator):
    """Adds up the time spent inside numpy's draws."""

    seconds = 0.0

    def __getattribute__(self, name):
        def timed(*arguments):
            start = time.process_time()
            drawn = getattr(TimedGenerator.__base__, name)(self, *arguments)
            TimedGenerator.seconds += time.process_time() - start
            return drawn

        return timed


def over_draws(run):
    with patch("numpy.random.Generator", TimedGenerator) as timed:
        timed.seconds = 0.0
        (seconds,) = best_seconds(run, repeats=1)
        return seconds, seconds / timed.seconds


def gaps(model, years):
    """The largest gap of a yearly mean, and that of the expected minimum, in RAMAS's errors."""
    if not model.ramas:
        return None, None
    stored, tally = (
        model.ramas.results,
        tally_of(model, years, FUTURES_TO_COMPARE, 2, by_patch=False),
    )
    root = math.sqrt(len(stored.minima))
    minimum = (tally.lowest.mean() - stored.minima.mean()) / stored.minima.std(ddof=1)
    return root * abs((tally.means[1:] - stored.mean) / stored.sd).max(), root * minimum


def row(name, model, years):
    def run(threads=1):
        return tally_of(model, years, FUTURES, threads)

    tally_of(model, 1)
    one, two = best_seconds(run, lambda: run(2), repeats=1, clock=time.perf_counter)
    return name, *over_draws(run), one / two, peak_megabytes(lambda: run(2)), *gaps(model, years)


def measure():
    with tempfile.TemporaryDirectory() as folder:
        real = {
            name: read_ramas(real_ramas(name, Path(folder)))
            for name in ("lizard", "plover", "frog")
        }
    rows = [row(name, read.model, read.horizon) for name, read in real.items()]
    for ages, patches in ((5, 49), (100, 5)):
        cycle = from_answers(Answers(breeding_age=ages, young=1.4, young_survival=0.99))
        names, columns = [*map(str, range(patches))], {"size": 2000, "dispersal": 0.05}
        model = staged(cycle, names, columns, demographic_noise=True)
        rows.append(row(f"{ages} ages, {patches} patches", model, 50))
    titles = (
        "Model",
        "Seconds",
        "Over draws",
        "Gain on 2 threads",
        "MB",
        "Mean's gap",
        "Minimum's gap",
    )
    note = f"Times are for {FUTURES:,} futures. Gaps are from {FUTURES_TO_COMPARE:,}."
    return Table("Life stages", tuple(map(Column, titles)), tuple(rows), note)
