"""Runs passes until every patch's elasticity is close to its limit.

There are two errors. The ends of a run bias it, so first the years dropped there are lengthened
until two very different starts agree. Chance is then averaged away over independent replicates.
"""

import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from metapva_engine.arrays import Flags, Floats
from metapva_engine.model.dispersal import ROUNDING, mixing
from metapva_engine.model.draws import Key, Stream, generator
from metapva_engine.model.dynamics import STAGE_COST, Dynamics
from metapva_engine.model.growth import mean_log_growth
from metapva_engine.model.model import Model
from metapva_engine.model.sensitivity_pass import (
    Averages,
    Window,
    mirrored_years,
    random_years,
    repeated_years,
    sweep,
)
from metapva_engine.model.stages.sweep import staged_sweep
from metapva_engine.model.stages.years import StageDraws
from metapva_engine.progress import report_progress

TOLERANCE = 0.005
# A figure is taken to be within this many standard errors of its limit.
ERRORS_TO_LIMIT = 2.5
TARGET_ERROR = TOLERANCE / ERRORS_TO_LIMIT
# The share of all elasticity that another start may move. Without chance, precision is cheap.
TARGET_DRIFT, EXACT_DRIFT = TOLERANCE, 1e-7
# Among thousands of patches each may be within the tolerance while a group of them is not.
NOTABLE_DRIFT = 0.02
KEPT_PER_DROPPED = 3
DROPPED_LIMITS, LENGTHENING = (24, 3200), 1.6
# The standard deviation of the logs of a lopsided start.
LOPSIDEDNESS = 3.0
# This many numbers take 360 MB.
MOST_STORED = 45_000_000
PASS_CELLS, TRIAL_REPLICATES, LEAST_REPLICATES = 8000, (2, 24), 16
# In patches times years times replicates: about a tenth of a second, a minute and half an hour.
LEAST_WORK, MOST_WORK, MOST_PATIENT_WORK = 5e6, 1e9, 3e10
TRIAL, MEASURE, MIRROR = 201, 202, 208
LEAST_PAIRS = 2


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

    `is_window_fixed` once the dropped years have stopped growing. If it `is_paired`, each of its
    replicates is the mean of two with opposite years.
    """

    averages: Averages
    window: Window
    drift: Floats
    is_window_fixed: bool
    is_done: bool = False
    is_paired: bool = False

    @cached_property
    def elasticity(self) -> Estimates:
        return Estimates.of(self.averages.elasticity)

    @property
    def work(self) -> int:
        return len(self.drift) * self.runs * self.window.years

    @property
    def runs(self) -> int:
        return self.averages.replicates * (1 + self.is_paired)

    @property
    def forgets_start(self) -> bool:
        return bool(self.drift.max() <= TOLERANCE and self.drift.sum() / 2 <= NOTABLE_DRIFT)

    @property
    def is_sharp(self) -> bool:
        return bool(self.elasticity.errors.max() <= TARGET_ERROR)

    @property
    def times_needed(self) -> float:
        """The length of run that is worth having, over this one's.

        Figures sharper than their drift would be no truer.
        """
        aim = max(TOLERANCE, self.drift.max())
        return float(ERRORS_TO_LIMIT * self.elasticity.errors.max() / aim) ** 2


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


def elasticities(model: Model, seed: int, *, until_sharp: bool = False) -> Iterator[Elasticities]:
    """Ever better results. Callers with the same arguments share one run, and resume it."""
    most_work = MOST_PATIENT_WORK if until_sharp else MOST_WORK
    run, seen = _shared_run(stationary(model), seed, most_work), None
    while seen is None or not seen.is_done:
        seen = run.after(seen)
        yield seen


def improved(
    dynamics: Dynamics,
    seed: int,
    run: Elasticities | None,
    least_work: float,
    most_work: float = MOST_WORK,
) -> Elasticities:
    """One more step of a run, or its first."""
    if run is None or not run.is_window_fixed:
        return _trial(dynamics, seed, run)
    width = pass_width(dynamics.cells, run.window)
    if width >= 2 * LEAST_PAIRS and not dynamics.stages:
        return _with_pairs(dynamics, seed, run, width // 2, least_work, most_work)
    more = one_pass(dynamics, run.window, width, (seed, MEASURE, run.averages.replicates))
    depth = dynamics.cost / len(dynamics.model.patches)
    return extended(run, more, least_work / depth, most_work / depth)


def _with_pairs(
    dynamics: Dynamics, seed: int, run: Elasticities, pairs: int, *work_limits: float
) -> Elasticities:
    years = mirrored_years(dynamics, pairs, (seed, MIRROR, run.runs * run.is_paired))
    start = np.ones((len(run.drift), 2 * pairs))
    more = sweep(dynamics, years, run.window, start, start).paired()
    # The trials' single replicates are far noisier than pairs, and would only blur them.
    averages = run.averages.joined(more) if run.is_paired else more
    return _judged(replace(run, averages=averages, is_paired=True), *work_limits)


def extended(
    run: Elasticities, more: Averages, least_work: float, most_work: float = MOST_WORK
) -> Elasticities:
    """With more replicates, and done if they are enough."""
    return _judged(replace(run, averages=run.averages.joined(more)), least_work, most_work)


def _judged(run: Elasticities, least_work: float, most_work: float = MOST_WORK) -> Elasticities:
    needed = min(run.work * run.times_needed, most_work)
    goal = max(needed, least_work, LEAST_REPLICATES * run.work / run.averages.replicates)
    report_progress(min(run.work / goal, 1))
    return replace(run, is_done=bool(run.work >= goal))


def fixed_window(dynamics: Dynamics, seed: int) -> Elasticities:
    """A run, taken only as far as choosing its window."""
    run = _trial(dynamics, seed, None)
    while not run.is_window_fixed:
        run = _trial(dynamics, seed, run)
    return run


def one_pass(dynamics: Dynamics, window: Window, replicates: int, key: Key) -> Averages:
    return _pass_from(np.ones((len(dynamics.model.patches), replicates)), dynamics, window, key)


def _pass_from(start: Floats, dynamics: Dynamics, window: Window, key: Key) -> Averages:
    width = start.shape[1]
    if stages := dynamics.stages:
        draws = StageDraws(stages, dynamics.draws(width, key), width, key)
        return staged_sweep(stages, draws, window, start, start)
    return sweep(dynamics, random_years(dynamics, width, key), window, start, start)


def pass_width(patches: int, window: Window) -> int:
    """Enough replicates at once to hide Python, if memory allows."""
    cells = min(PASS_CELLS, MOST_STORED // window.stored)
    return max(cells // patches, 1)


def _window(dropped: int) -> Window:
    return Window(dropped, KEPT_PER_DROPPED * dropped)


def _longer(window: Window) -> Window:
    return _window(round(window.dropped * LENGTHENING))


def _even_and_lopsided(
    start: Floats, dynamics: Dynamics, window: Window, key: Key
) -> tuple[Averages, Averages]:
    """Through the same years, and in one pass where there is room for both."""
    width = start.shape[1]
    if dynamics.stages or 2 * width > pass_width(dynamics.cells, window):
        return one_pass(dynamics, window, width, key), _pass_from(start, dynamics, window, key)
    both = np.hstack([np.ones_like(start), start])
    return sweep(dynamics, repeated_years(dynamics, width, key), window, both, both).halves()


def _trial(dynamics: Dynamics, seed: int, last: Elasticities | None) -> Elasticities:
    window = _longer(last.window) if last else _window(DROPPED_LIMITS[0])
    count, longer = len(dynamics.model.patches), _longer(window)
    width = min(pass_width(dynamics.cells, window), TRIAL_REPLICATES[1])
    keys = [(seed, TRIAL, number) for number in range(math.ceil(TRIAL_REPLICATES[0] / width))]
    even, drift = None, np.zeros(count)
    for key in keys:
        start = generator((*key, 0), Stream.GROWTH).lognormal(0, LOPSIDEDNESS, (count, width))
        usual, lopsided = _even_and_lopsided(start, dynamics, window, key)
        drift += abs(lopsided.elasticity - usual.elasticity).mean(axis=1) / len(keys)
        even = even.joined(usual) if even else usual
    assert even is not None
    is_exact = dynamics.chance.is_absent
    # With stages it is time that runs out first, and not memory.
    cells = dynamics.cost * (STAGE_COST if dynamics.stages else 1)
    is_longest = longer.dropped > DROPPED_LIMITS[1] or longer.stored * cells > MOST_STORED
    agrees = drift.sum() / 2 <= (EXACT_DRIFT if is_exact else TARGET_DRIFT)
    is_fixed = bool(agrees or is_longest)
    return Elasticities(even, window, drift, is_fixed, is_done=is_fixed and is_exact)


@dataclass
class _SharedRun:
    dynamics: Dynamics
    seed: int
    most_work: float
    latest: Elasticities | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)

    def after(self, seen: Elasticities | None) -> Elasticities:
        """A later result than this one. Whoever holds the lock works, and the rest wait for it."""
        while self.latest is seen:
            report_progress()
            if self.lock.acquire(timeout=0.02):
                try:
                    if self.latest is seen:
                        self.latest = improved(
                            self.dynamics, self.seed, seen, LEAST_WORK, self.most_work
                        )
                finally:
                    self.lock.release()
        assert self.latest is not None
        return self.latest


@lru_cache(maxsize=2)
def _shared_run(model: Model, seed: int, most_work: float) -> _SharedRun:
    return _SharedRun(Dynamics(model), seed, most_work)
