"""Simulated futures of a fading trend, whose first passages have no formula.

The lows of the futures are kept, so that moving a threshold only compares and counts.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike, NDArray

from metapva_engine.arrays import Floats, Integers
from metapva_engine.estimation.fading.model import Parameters
from metapva_engine.progress import report_progress

Singles = NDArray[np.float32]

# Every year is simulated, but after the first century lows are kept only at steps of about 2%.
LAST_YEAR = 2000
STEPS = np.union1d(np.arange(100), np.geomspace(100, LAST_YEAR, 150).round()).astype(int)
_REACHES = (50, 100, 400, LAST_YEAR)
_SHOCKS = 2**19


@dataclass(frozen=True, eq=False)
class Futures:
    """Sets of parameters, each with today's state and with `paths` futures of its own."""

    parameters: Parameters
    log_size: Floats
    trend: Floats
    swing: Floats
    paths: int

    def mean(self, years: ArrayLike, sets: Integers) -> Floats:
        """Of the change in log size."""
        by_trend, by_swing = self.parameters.of(sets).reach(years)
        return np.asarray(by_trend * self.trend[sets] + by_swing * self.swing[sets])

    def each_year(self, paths: int, rng: np.random.Generator) -> Iterator[Singles]:
        """The change in log size after 1, 2, 3… years, as sets by paths."""
        p, shape = self.parameters, (len(self.trend), paths)
        steps = np.sqrt([p.trend_step, p.level_step, p.swing_step])
        columns = (*steps, p.trend_kept, p.swing_kept, self.trend, self.swing)
        by_trend, by_level, by_swing, trend_kept, swing_kept, trend, swing = (
            np.repeat(each, paths).astype(np.float32) for each in columns
        )
        level, size = -swing, len(swing)
        # Runs cut from one store at random places are as good as fresh shocks, and cost nothing.
        store = _shocks(_SHOCKS * (1 + 2 * size // _SHOCKS))
        while True:
            report_progress()
            one, two, three = (
                store[at : at + size] for at in rng.integers(len(store) - size, size=3)
            )
            trend = trend_kept * trend + by_trend * one
            level = level + trend + by_level * two
            swing = swing_kept * swing + by_swing * three
            yield (level + swing).reshape(shape)

    def share_below(self, sets: Integers, shift: Floats, distance: Floats, years: Floats) -> Floats:
        """The share of futures that fall so far within the years, with `shift` added to growth."""
        steps = np.searchsorted(STEPS, years, side="right") - 1
        reach = next(each for each in _REACHES if each >= STEPS[steps.max()])
        if (shift == shift.flat[0]).all():
            lows = _lows(self, reach, float(shift.flat[0]))[steps, sets + np.zeros_like(shift, int)]
        else:
            lows, rate = np.zeros(1, np.float32), shift.astype(np.float32)[..., None]
            for step, dips in enumerate(_dips(self, reach)[: steps.max() + 1]):
                counted = (step <= steps)[..., None]
                lows = np.minimum(lows, (dips[sets] + rate * int(STEPS[step])) * counted)
        below = lows <= -distance.astype(np.float32)[..., None]
        return np.asarray(np.count_nonzero(below, axis=-1) / self.paths)


@lru_cache(maxsize=6)
def _dips(futures: Futures, reach: int) -> Singles:
    """The lowest change in each step: steps by sets by paths."""
    waits = np.diff(STEPS[: np.searchsorted(STEPS, reach) + 1])
    years = futures.each_year(futures.paths, np.random.default_rng(0))
    dips = np.zeros((len(waits) + 1, len(futures.trend), futures.paths), np.float32)
    for step, wait in enumerate(waits.tolist(), 1):
        dips[step] = next(years)
        for changes in islice(years, wait - 1):
            np.minimum(dips[step], changes, out=dips[step])
    return dips


@lru_cache(maxsize=6)
def _lows(futures: Futures, reach: int, shift: float) -> Singles:
    dips = _dips(futures, reach)
    lows = dips + (shift * STEPS[: len(dips), None, None]).astype(np.float32)
    for step in range(1, len(lows)):
        np.minimum(lows[step], lows[step - 1], out=lows[step])
    return np.asarray(lows)


@cache
def _shocks(count: int) -> Singles:
    """With a mean of exactly zero, since any other would act as a lasting trend."""
    shocks = np.random.default_rng(0).standard_normal(count, dtype=np.float32)
    return np.asarray(shocks - shocks.mean())
