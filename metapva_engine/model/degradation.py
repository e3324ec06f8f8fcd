"""Patches' effects while habitat degrades, when there is no steady growth to improve.

λ is then the mean yearly growth of the total over a given number of years, from a given start.
The same two passes give its exact elasticities, with no years dropped.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from metapva_engine.arrays import Flags
from metapva_engine.model.draws import Key, column
from metapva_engine.model.growth import mean_log_growth
from metapva_engine.model.model import Model
from metapva_engine.model.sensitivity import Elasticities, extended, pass_width
from metapva_engine.model.sensitivity_pass import Averages, Window, sweep
from metapva_engine.model.simulation import Simulation
from metapva_engine.model.stages.sweep import staged_sweep

OVER_HORIZON = 206


def degraded_patches(model: Model) -> Flags:
    """Those whose growth degradation lowers, sooner or later."""
    habitat = model.habitat_growth
    spared = replace(model, habitat_growth=replace(habitat, degrading=False))
    year = habitat.degradation_year
    return mean_log_growth(model, year) < mean_log_growth(spared, year)


def horizon_elasticities(simulation: Simulation) -> Iterator[Elasticities]:
    """Ever better results, for a simulation of a model that is `density_independent`."""
    count, window = len(simulation.model.patches), Window(0, simulation.horizon)

    def more(done: int) -> Averages:
        return horizon_pass(simulation, (simulation.seed, OVER_HORIZON, done))

    run = Elasticities(more(0), window, np.zeros(count), is_window_fixed=True)
    while not run.is_done:
        run = extended(run, more(run.averages.replicates), least_work=0)
        yield run


def horizon_pass(simulation: Simulation, key: Key) -> Averages:
    model, window = simulation.model, Window(0, simulation.horizon)
    futures = simulation.start(pass_width(simulation.dynamics.cells, window), key)
    means = (column(mean_log_growth(model, year)) for year in range(window.kept))
    # In the last year every individual counts alike, wherever it is.
    end = np.ones_like(futures.sizes)
    if (stages := simulation.dynamics.stages) and futures.stages:
        return staged_sweep(stages, futures.stages.draws, window, futures.stages.numbers, end)
    return sweep(simulation.dynamics, map(futures.draws.draw, means), window, futures.sizes, end)
