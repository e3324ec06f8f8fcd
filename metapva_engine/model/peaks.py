"""The year in which each patch, each group and the total is largest, future by future."""

import math

import numpy as np

from metapva_engine.arrays import Floats, Integers
from metapva_engine.model.dynamics import Replicates
from metapva_engine.model.simulation import BATCH_CELLS, Simulation

# Following every future's peaks would slow the whole run, and this many show their spread.
FUTURES, MOST_BATCHES = 200, 10
# A later year is the peak only if it is higher by more than rounding.
ROUNDING = 1e-9
PEAKS = 105


def sampled_peaks(simulation: Simulation) -> Integers:
    """Years from the start. Rows are patches, then groups, then the total; columns are futures."""
    wanted = 1 if simulation.dynamics.chance.is_absent else FUTURES
    batches = min(math.ceil(wanted * simulation.dynamics.cells / BATCH_CELLS), MOST_BATCHES)
    widths = [(wanted + number) // batches for number in range(batches)]
    starts = (
        simulation.start(width, (simulation.seed, PEAKS, number))
        for number, width in enumerate(widths)
    )
    return np.hstack([_peaks(futures, simulation.horizon) for futures in starts])


def _peaks(futures: Replicates, horizon: int) -> Integers:
    highest = _log_sizes(futures)
    years = np.zeros(highest.shape, dtype=np.int64)
    for year in range(1, horizon + 1):
        futures.advance()
        logs = _log_sizes(futures)
        years[logs > highest + ROUNDING] = year
        np.maximum(highest, logs, out=highest)
    return years


def _log_sizes(futures: Replicates) -> Floats:
    sizes, members = futures.sizes, futures.dynamics.model.patches.members
    groups = [sizes[rows].sum(axis=0) for rows in members.values()]
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(np.vstack([sizes, *groups, futures.totals])) + futures.log_scale)
