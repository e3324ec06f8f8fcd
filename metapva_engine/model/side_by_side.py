"""The mean growth of many plans at once, on the same random years.

The last axis of an array has, for each replicate, a column for every plan.
"""

from collections.abc import Iterator
from itertools import count, islice

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.draws import Year, column
from metapva_engine.model.dynamics import Replicates
from metapva_engine.model.growth import mean_log_growth
from metapva_engine.model.stages.step import LinearStep
from metapva_engine.progress import report_progress


def mean_growth(futures: Replicates, years: range, growth: Floats, rates: Floats) -> Floats:
    """ln λ over these years, as plans by replicates.

    The factors on `growth` are patches by plans. Those on `rates` are that for survival and for
    births, in each stage.
    """
    plans, replicates = growth.shape[-1], len(futures.totals)
    growth = np.tile(growth, replicates)
    logs = (
        _staged(futures, plans, growth, np.tile(rates, replicates), counted=not years.start)
        if futures.stages
        else _plain(futures, plans, growth)
    )
    total = sum(islice(logs, years.start, years.stop), np.zeros(growth.shape[-1]))
    return np.asarray(total.reshape(replicates, plans).T / len(years))


def _plain(futures: Replicates, plans: int, factors: Floats) -> Iterator[Floats]:
    dynamics, sizes = futures.dynamics, futures.shares().repeat(plans, axis=1)
    ones, model = np.ones(len(sizes)), dynamics.model
    for year in count():
        report_progress()
        mu = column(mean_log_growth(model, year)) if model.extras else dynamics.mu
        drawn = futures.draws.draw(mu)
        growth = drawn.growth.repeat(plans, axis=1)
        growth *= factors
        leaving = None if drawn.leaving is None else drawn.leaving.repeat(plans, axis=1)
        sizes = dynamics.step(sizes, Year(growth, leaving))
        totals = np.dot(ones, sizes)
        sizes *= 1 / totals
        yield np.log(totals)


def _staged(
    futures: Replicates, plans: int, growth: Floats, rates: Floats, *, counted: bool
) -> Iterator[Floats]:
    """Over a fixed horizon it is the `counted` total that matters. In the long run any will do."""
    dynamics, populations = futures.dynamics.stages, futures.stages
    assert dynamics
    assert populations
    weights = (dynamics.counted if counted else np.ones_like(dynamics.counted))[:, None, None]
    numbers = populations.numbers.repeat(plans, axis=-1)
    numbers /= (numbers * weights).sum(axis=(0, 1))
    while True:
        report_progress()
        step = LinearStep(dynamics, populations.draws.draw())
        step.try_plans(plans, growth, *rates)
        numbers = step.forward(numbers)
        totals = (numbers * weights).sum(axis=(0, 1))
        numbers /= totals
        yield np.log(totals)
