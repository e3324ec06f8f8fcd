"""Weber's curve of recruitment (NWFSC 2004): R = c·a·S·exp(−c·b·S), with a c for each period.

It is a Ricker curve whose peak keeps its height and moves along. It is fitted as
ln(R/S) = level − exp(level)·k·S, where each period has its level, ln(c·a), and all share k = b/a.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats, Integers
from metapva_engine.checks.recruitment import Recruitment, aicc_of
from metapva_engine.notices import InputError

NAME = "Weber"
FEWEST_IN_PERIOD = 4
_LEVELS, _PEAKS = np.linspace(-3, 6, 181), np.linspace(-3, 8, 111)


@dataclass(frozen=True)
class Weber:
    """A curve for each period, named by its years. Each has the AICc of the whole fit."""

    curves: tuple[Recruitment, ...]

    @property
    def stretches(self) -> list[float]:
        """Each period's c."""
        return [float(np.exp(each.level - self.curves[0].level)[0]) for each in self.curves]


def fit_weber(years: Integers, spawners: Floats, recruits: Floats, starts: Sequence[int]) -> Weber:
    """`starts` are the first brood years of the later periods. With none, there are two halves."""
    from scipy import optimize  # Slow to load.

    periods = _periods(years, starts or [int(years[len(years) // 2])])
    ratios, unit = np.log(recruits / spawners), float(np.median(recruits))

    def misses(values: Floats) -> Floats:
        levels = values[1:][periods]
        return np.asarray(ratios - levels + np.exp(levels) * values[0] * spawners / unit)

    start = _best_on_grid(periods, spawners / unit, ratios)
    lowest = np.append(0, np.full(len(start) - 1, -np.inf))
    best = optimize.least_squares(misses, start, bounds=(lowest, np.inf)).x
    count = len(best) + 1
    aicc = aicc_of(np.array([np.mean(misses(best) ** 2)]), len(years), count)
    curves = []
    for period, level in enumerate(best[1:, None]):
        span = phrases.year_span(*years[periods == period][[0, -1]].tolist())
        crowding = np.exp(level) * best[0] / unit
        curves.append(Recruitment(span, count, level, np.array([np.inf]), crowding, aicc))
    return Weber(tuple(curves))


def _periods(years: Integers, starts: Sequence[int]) -> Integers:
    periods = np.searchsorted(starts, years, side="right")
    if np.bincount(periods, minlength=len(starts) + 1).min() < FEWEST_IN_PERIOD:
        raise InputError(
            f"Weber's curve needs {FEWEST_IN_PERIOD} broods in each period, and the broods run "
            f"over {phrases.year_span(int(years[0]), int(years[-1]))}. Choose other periods."
        )
    return np.asarray(periods)


def _best_on_grid(periods: Integers, spawners: Floats, ratios: Floats) -> Floats:
    """A period can lie on either side of the peak, so a local search alone may miss the best."""
    ks, total, chosen = np.exp(-_PEAKS), np.zeros(len(_PEAKS)), []
    for period in range(periods.max() + 1):
        x, y = spawners[periods == period], ratios[periods == period]
        levels = (y.mean() + _LEVELS)[:, None]
        squares = np.sum((y - levels + ks[:, None, None] * np.exp(levels) * x) ** 2, axis=-1)
        total += squares.min(axis=1)
        chosen.append(levels[squares.argmin(axis=1), 0])
    return np.asarray(np.vstack([ks, *chosen])[:, total.argmin()])
