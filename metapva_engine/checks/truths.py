"""Populations whose growth and risk are known, for estimators to be tried on."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.checks.salmon import Salmon
from metapva_engine.estimation.estimators.state_space import counting_error_of as counting_error_of
from metapva_engine.model.draws import Key
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.run_options import RunOptions
from metapva_engine.model.settings import Environment
from metapva_engine.model.simulation import BATCH_CELLS, BATCH_WIDTHS, Simulation
from metapva_engine.notices import InputError, Remedy
from metapva_engine.progress import report_progress
from metapva_engine.risk import passage

REFERENCE = 204
# Patches times years times futures spent on measuring a truth: a few seconds at most.
REFERENCE_BUDGET = 1e8
REFERENCE_LIMITS = (500, 8000)
SPAWNING_YEARS = 4


@dataclass(frozen=True)
class Event:
    """A fall of `distance` in log size, within `horizon` years of the last count."""

    distance: float
    horizon: int


@dataclass(frozen=True)
class TrueValues:
    """`futures` is how many runs they were measured on, and 0 where they are exact."""

    mu: float
    sigma2: float
    risk: float
    futures: int = 0


@dataclass(frozen=True)
class Truth:
    """`log_sizes(count, years, key)` has a row for each series. `exact` is μ and σ², if known."""

    log_sizes: Callable[[int, int, Key], Floats]
    patches: int = 1
    exact: tuple[float, float] | None = None
    salmon: Salmon | None = None

    def values(self, lengths: tuple[int, ...], event: Event, seed: int) -> tuple[TrueValues, ...]:
        """For series of each length: growth while they are counted, and the risk thereafter."""
        if self.exact:
            risk = float(passage.probability_within(*self.exact, event.distance, event.horizon))
            return (TrueValues(*self.exact, risk),) * len(lengths)
        years = max(lengths) + event.horizon
        count = int(np.clip(REFERENCE_BUDGET / (self.patches + 20) / years, *REFERENCE_LIMITS))
        logs = self.log_sizes(count, years, (seed, REFERENCE))
        return tuple(self._measured(logs, length, event) for length in lengths)

    def _measured(self, logs: Floats, length: int, event: Event) -> TrueValues:
        report_progress()
        last, early = length - 1, length // 3
        logs = logs[np.isfinite(logs[:, last]), : length + event.horizon]
        if len(logs) < REFERENCE_LIMITS[0] / 10:
            raise InputError(
                f"The model nearly always dies out within {length} years, which leaves nothing "
                "to count. Give it more individuals, or choose another truth.",
                Remedy("Edit the model", place="model/map"),
            )
        first, whole = logs[:, early] - logs[:, 0], logs[:, last] - logs[:, 0]
        # The variance of change is σ²·t plus a constant, so σ² is taken between two times.
        sigma2 = max(float(whole.var() - first.var()) / (last - early), 0.0)
        # One year's spawners are only a part of the population.
        lags = range(min(SPAWNING_YEARS, length) if self.salmon else 1)
        ahead = np.logaddexp.reduce([logs[:, last - lag : logs.shape[1] - lag] for lag in lags])
        risk = np.mean(ahead.min(axis=1) <= ahead[:, 0] - event.distance)
        return TrueValues(float(whole.mean()) / last, sigma2, float(risk), len(logs))


def walk_truth(mu: float, sigma2: float, autocorrelation: float = 0.0) -> Truth:
    """A model of one patch. `sigma2` is the variance of a single year's log growth."""
    patches = Patches.named(["Population"], mu=mu, sigma2=sigma2, dispersal=0)
    model = Model(patches=patches, environment=Environment(autocorrelation=autocorrelation))
    log_sizes = partial(_log_totals, Simulation(model, RunOptions(), 0, 0))
    return Truth(log_sizes, exact=None if autocorrelation else (mu, sigma2))


def model_truth(model: Model, seed: int) -> Truth:
    """Each series starts from a draw of the equilibrium; if there is none, from the given sizes."""
    simulation = Simulation(model, RunOptions(start="equilibrium"), 0, seed)
    if not simulation.settling.settled:
        simulation = replace(simulation, options=RunOptions(start="sizes"))
    return Truth(partial(_log_totals, simulation), simulation.dynamics.cells)


def salmon_truth(salmon: Salmon) -> Truth:
    return Truth(salmon.log_spawners, salmon=salmon)


def with_counting_error(logs: Floats, variance: float, rng: np.random.Generator) -> Floats:
    """Counts, each series on a scale of its own so that none overflows. Extinction gives zeros."""
    counted = logs + math.sqrt(variance) * rng.standard_normal(logs.shape)
    return np.asarray(np.exp(counted - counted.max(axis=1, keepdims=True)))


def _log_totals(simulation: Simulation, count: int, years: int, key: Key) -> Floats:
    width = int(np.clip(BATCH_CELLS // simulation.dynamics.cells, *BATCH_WIDTHS))
    logs = np.empty((years, count))
    for first in range(0, count, width):
        futures = simulation.start(min(width, count - first), (*key, first))
        for year in range(years):
            logs[year, first : first + width] = futures.log_totals()
            futures.advance()
    return logs.T
