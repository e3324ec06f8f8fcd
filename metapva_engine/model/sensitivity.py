"""Runs passes until every patch's elasticity is close to its limit.

There are two errors. The ends of a run bias it, so first the years dropped there are lengthened
until two very different starts agree. Chance is then averaged away over independent replicates.
"""

import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from metapva_engine.arrays import Flags, Floats
from metapva_engine.model.dispersal import ROUNDING, mixing
from metapva_engine.model.draws import Key, Stream, generator
from metapva_engine.model.dynamics import Dynamics
from metapva_engine.model.growth import mean_log_growth
from metapva_engine.model.model import Model
from metapva_engine.model.sensitivity_pass import Averages, Window, random_years, sweep
from metapva_engine.progress import report_progress

TOLERANCE = 0.005
TARGET_ERROR = TOLERANCE / 2.5
# The share of all elasticity that another start may move. Without chance, precision is cheap.
TARGET_DRIFT, EXACT_DRIFT = TOLERANCE, 1e-7
# Among thousands of patches each may be within the tolerance while a group of them is not.
NOTABLE_DRIFT = 0.02
KEPT_PER_DROPPED = 3
DROPPED_LIMITS, LENGTHENING = (24, 3200), 1.6
# The standard deviation of the logs of a lopsided start.
LOPSIDEDNESS = 3.0
# A pass keeps up to eleven arrays for each dropped year. This many numbers take 350 MB.
MOST_STORED, STORED_PER_YEAR = 44_000_000, 3 * KEPT_PER_DROPPED + 2
PASS_CELLS, TRIAL_REPLICATES, LEAST_REPLICATES = 8000, (2, 24), 16
# In patches times years times replicates: about half a second, and about half a minute.
LEAST_WORK, MOST_WORK = 1.5e7, 1e9
TRIAL, MEASURE = 201, 202


@dataclass(frozen=True)
class Estimates:
    """Means over replicates, with their Monte Carlo standard errors."""

    values: Floats
    errors: Floats

    @classmethod
    def of(cls, samples: Floats) -> "Estimates":
        """Replicates lie along the last axis."""
        spread = (samples - samples[..., :1]).std(axis=-1, ddof=1)
        return cls(samples.mean(axis=-1), spread / math.sqrt(samples.shape[-1]))

    def times(self, factor: Floats | float) -> "Estimates":
        return Estimates(self.values * factor, self.errors * factor)


@dataclass(frozen=True)
class Elasticities:
    """A run so far. `drift` is how far another start moved each patch's elasticity.

    `is_window_fixed` once the dropped years have stopped growing.
    """

    averages: Averages
    window: Window
    drift: Floats
    is_window_fixed: bool
    is_done: bool = False

    @property
    def elasticity(self) -> Estimates:
        return Estimates.of(self.averages.elasticity)

    @property
    def work(self) -> int:
        return self.averages.elasticity.size * self.window.years

    @property
    def forgets_start(self) -> bool:
        return bool(self.drift.max() <= TOLERANCE and self.drift.sum() / 2 <= NOTABLE_DRIFT)

    @property
    def is_sharp(self) -> bool:
        return bool(self.elasticity.errors.max() <= TARGET_ERROR)


def stationary(model: Model) -> Model:
    """Without the extras, and with growth held in each patch's mu, where it can be changed."""
    model = model.without_extras()
    if not model.habitat_growth.enabled:
        return model
    return replace(
        model,
        patches=replace(model.patches, mu=np.maximum(mean_log_growth(model), -10)),
        habitat_growth=replace(model.habitat_growth, enabled=False),
    )


def never_occupied(model: Model) -> Flags:
    """The patches that start empty and that no chain of dispersal reaches."""
    reached = model.patches.size > 0
    moves = None if reached.all() else mixing(model)
    while moves:
        report_progress()
        wider = reached | (moves(reached[:, None].astype(float))[:, 0] > ROUNDING)
        if (wider == reached).all():
            break
        reached = wider
    return ~reached


def elasticities(model: Model, seed: int) -> Iterator[Elasticities]:
    """Ever better results. Callers with the same model and seed share one run, and resume it."""
    run, seen = _shared_run(stationary(model), seed), None
    while seen is None or not seen.is_done:
        seen = run.after(seen)
        yield seen


def improved(
    dynamics: Dynamics, seed: int, run: Elasticities | None, least_work: float = LEAST_WORK
) -> Elasticities:
    """One more step of a run, or its first."""
    if run is None or not run.is_window_fixed:
        return _trial(dynamics, seed, _longer(run.window.dropped) if run else DROPPED_LIMITS[0])
    count = len(dynamics.model.patches)
    key = (seed, MEASURE, run.averages.replicates)
    more = one_pass(dynamics, run.window, pass_width(count, run.window), key)
    run = replace(run, averages=run.averages.joined(more))
    needed = run.work * (run.elasticity.errors.max() / TARGET_ERROR) ** 2
    # Where the start is not forgotten, sharper figures would be no truer.
    needed = min(needed, MOST_WORK if run.forgets_start else MOST_WORK / 10)
    goal = max(needed, least_work, LEAST_REPLICATES * count * run.window.years)
    report_progress(min(run.work / goal, 1))
    return replace(run, is_done=bool(run.work >= goal))


def fixed_window(dynamics: Dynamics, seed: int) -> Elasticities:
    """A run, taken only as far as choosing its window."""
    run = improved(dynamics, seed, None)
    while not run.is_window_fixed:
        run = improved(dynamics, seed, run)
    return run


def one_pass(dynamics: Dynamics, window: Window, replicates: int, key: Key) -> Averages:
    start = np.ones((len(dynamics.model.patches), replicates))
    return sweep(dynamics, random_years(dynamics, replicates, key), window, start)


def pass_width(patches: int, window: Window) -> int:
    """Enough replicates at once to hide Python, if memory allows."""
    cells = min(PASS_CELLS, MOST_STORED // (STORED_PER_YEAR * window.dropped))
    return max(cells // patches, 1)


def _longer(dropped: int) -> int:
    return round(dropped * LENGTHENING)


def _trial(dynamics: Dynamics, seed: int, dropped: int) -> Elasticities:
    count, window = len(dynamics.model.patches), Window(dropped, KEPT_PER_DROPPED * dropped)
    width = min(pass_width(count, window), TRIAL_REPLICATES[1])
    keys = [(seed, TRIAL, number) for number in range(math.ceil(TRIAL_REPLICATES[0] / width))]
    even, drift = None, np.zeros(count)
    for key in keys:
        usual = one_pass(dynamics, window, width, key)
        start = generator((*key, 0), Stream.GROWTH).lognormal(0, LOPSIDEDNESS, (count, width))
        lopsided = sweep(dynamics, random_years(dynamics, width, key), window, start)
        drift += abs(lopsided.elasticity - usual.elasticity).mean(axis=1) / len(keys)
        even = even.joined(usual) if even else usual
    assert even is not None
    is_exact = dynamics.chance.is_absent
    longest = min(DROPPED_LIMITS[1], MOST_STORED // (STORED_PER_YEAR * count))
    agrees = drift.sum() / 2 <= (EXACT_DRIFT if is_exact else TARGET_DRIFT)
    is_fixed = bool(agrees or _longer(dropped) > longest)
    return Elasticities(even, window, drift, is_fixed, is_done=is_fixed and is_exact)


@dataclass
class _SharedRun:
    dynamics: Dynamics
    seed: int
    latest: Elasticities | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)

    def after(self, seen: Elasticities | None) -> Elasticities:
        """A later result than this one. Whoever holds the lock works, and the rest wait for it."""
        while self.latest is seen:
            report_progress()
            if self.lock.acquire(timeout=0.02):
                try:
                    if self.latest is seen:
                        self.latest = improved(self.dynamics, self.seed, seen)
                finally:
                    self.lock.release()
        assert self.latest is not None
        return self.latest


@lru_cache(maxsize=2)
def _shared_run(model: Model, seed: int) -> _SharedRun:
    return _SharedRun(Dynamics(model), seed)
