"""The probability of each Red List category (IUCN version 3.1) under A1 to A4, C1, D and E.

Each function gives the probabilities of `CATEGORIES`, which sum to 1.
"""

import numpy as np

from metapva_engine.arrays import Flags, Floats
from metapva_engine.risk.outlooks.outlook import Outlook

CODES = ("CR", "EN", "VU")
CATEGORIES = ("Critically Endangered", "Endangered", "Vulnerable", "None of these")
LONGEST_AHEAD = 100.0

# Each of these has a value for CR, EN and VU.
A1_DECLINES = np.array([0.9, 0.7, 0.5])
A_DECLINES = np.array([0.8, 0.5, 0.3])
C_SIZES = np.array([250, 2_500, 10_000])
C_DECLINES = np.array([0.25, 0.2, 0.1])
D_SIZES = np.array([50, 250, 1_000])
E_RISKS = np.array([0.5, 0.2, 0.1])

_PATHS_PER_DRAW = 8


def past_window(generation_time: float) -> float:
    return max(10.0, 3 * generation_time)


def future_window(generation_time: float) -> float:
    return min(past_window(generation_time), LONGEST_AHEAD)


def c1_windows(generation_time: float) -> Floats:
    return _windows([3, 5, 10], [1, 2, 3], generation_time)


def c1_past_windows(generation_time: float) -> Floats:
    return _windows([3, 5, 10], [1, 2, 3], generation_time, np.inf)


def e_windows(generation_time: float) -> Floats:
    return _windows([10, 20, 100], [3, 5, 0], generation_time)


def past_decline(log_changes: Floats, declines: Floats = A_DECLINES) -> Floats:
    """A1, A2 or A4, from draws of the change in log size over the window."""
    return _shares(log_changes <= np.log1p(-declines)[:, None])


def very_small(sizes: Floats) -> Floats:
    """D, from draws of the number of mature individuals."""
    return _shares(sizes < D_SIZES[:, None])


def future_decline(outlooks: Outlook, generation_time: float) -> Floats:
    """A3, over both the uncertainty of the parameters and good and bad years."""
    distances, years = -np.log1p(-A_DECLINES)[:, None], future_window(generation_time)
    at_least = outlooks.at_end(distances, years).mean(axis=1)
    return np.asarray(np.diff(at_least, prepend=0.0, append=1.0))


def small_and_declining(
    outlooks: Outlook, sizes: Floats, generation_time: float, rng: np.random.Generator
) -> Floats:
    """C1 by the projected decline. One path runs through all three windows."""
    changes = outlooks.paths(c1_windows(generation_time), _PATHS_PER_DRAW, rng)
    return small_and_changed(sizes, changes)


def small_and_changed(sizes: Floats, log_changes: Floats) -> Floats:
    """C1, from changes in log size over its windows: categories by paths by draws."""
    small = sizes < C_SIZES[:, None, None]
    declining = log_changes <= np.log1p(-C_DECLINES)[:, None, None]
    return _shares((small & declining).reshape(len(C_SIZES), -1))


def extinction(outlooks: Outlook, distances: Floats, generation_time: float) -> Floats:
    """E: the support for an extinction risk as high as each category asks."""
    years = e_windows(generation_time)[:, None]
    risks = outlooks.within(distances, years)
    return _shares(risks >= E_RISKS[:, None])


def median_category(probabilities: Floats) -> int:
    """The highest category that is at least as likely as not to be met or exceeded."""
    return int(np.argmax(np.cumsum(probabilities) >= 0.5))


def _windows(
    years: list[int], generations: list[int], generation: float, longest: float = LONGEST_AHEAD
) -> Floats:
    return np.asarray(np.clip(np.multiply(generations, generation), years, longest), float)


def _shares(met: Flags) -> Floats:
    """From a row of draws for each category, the share in which it is the highest one met."""
    at_least = np.logical_or.accumulate(met, axis=0).mean(axis=1)
    return np.asarray(np.diff(at_least, prepend=0.0, append=1.0))
