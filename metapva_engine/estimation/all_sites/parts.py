"""The parts of a site's log counts: level + shared course + own course + counting error."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from metapva_engine.arrays import Flags, Floats

# The SDs are those of: the shared drift, walk, swing, cycle and white; a site's own first four, and
# its response to the shared course; and the error.
SHARED, OWN, WHITE, RESPONSE, ERROR = slice(0, 5), slice(5, 10), 4, 9, 10
PARTS = 11
CYCLE, PASSING = 3, slice(3, 5)
CYCLE_YEARS, CYCLE_KEPT, USUAL_CYCLE = 8.0, 0.85, 0.07
DRIFT_YEARS, SWING_KEPT = 12.0, 0.7
# Each SD is that of a change over this many years.
STEP_YEARS = 5.0
# The SD of a yearly trend that never bends, which all sites share.
STEADY_TREND = 0.05
USUAL_SD, PRIOR_SPREAD = 0.15, 1.2
# The followed course comes from the same counts. Left free, the responses of a few well-counted
# sites would take all of it, and leave none for the sites that are seldom counted.
USUAL_RESPONSE, RESPONSE_SPREAD = 0.3, 0.15
# What passes at all sites at once is left out of the true total, and so widens every interval.
# Its prior is low and broad, to leave it near nothing unless the counts show it.
USUAL_PASSING, PASSING_SPREAD = 0.015, 1.8
# Indices of one population drift apart only on clear evidence.
INDEX_DRIFT = 0.01
# What is usually left of the error where the counts come with errors of their own.
UNSTATED_ERROR = 0.05
ABSENT_SD, ABSENT_SPREAD = 1e-4, 1e-3


@dataclass(frozen=True)
class LogCounts:
    """Sites by years. `values` are 0 where not `counted`; `known` is each cell's known variance.

    `followed` is a first estimate of the shared course, which some sites follow more than others.
    """

    values: Floats
    counted: Flags
    known: Floats
    are_indices: bool = False
    has_stated_errors: bool = False
    followed: Floats | None = None

    def prior(self) -> tuple[Floats, Floats]:
        """The mean and SD of each part's log SD. One site has nothing to share a course with."""
        usual, spread = np.full(PARTS, USUAL_SD), np.full(PARTS, PRIOR_SPREAD)
        usual[RESPONSE], spread[RESPONSE], absent = USUAL_RESPONSE, RESPONSE_SPREAD, []
        usual[[CYCLE, OWN.start + CYCLE]] = USUAL_CYCLE
        if len(self.values) > 1:
            usual[PASSING], spread[PASSING] = USUAL_PASSING, PASSING_SPREAD
        if self.has_stated_errors:
            usual[ERROR] = UNSTATED_ERROR
        if len(self.values) == 1:
            absent = [WHITE, *range(OWN.start, OWN.stop)]
        elif self.are_indices:
            usual[OWN.start], absent = INDEX_DRIFT, [OWN.start + 1, RESPONSE]
        usual[absent], spread[absent] = ABSENT_SD, ABSENT_SPREAD
        return np.log(usual), spread

    @cached_property
    def own_shapes(self) -> Floats:
        years = self.values.shape[1]
        course = np.zeros(years) if self.followed is None else self.followed - self.followed.mean()
        return np.concatenate([shapes(years)[:WHITE], np.outer(course, course)[None]])

    def own_covariance(self, log_sds: Floats) -> Floats:
        return np.tensordot(np.exp(2 * log_sds[:, OWN]), self.own_shapes, 1)


@dataclass(frozen=True)
class Variation:
    """How much each site departs from the usual variances, and the extra variance of each slip."""

    own: Floats
    error: Floats
    slips: Floats


@lru_cache(maxsize=8)
def shapes(years: int) -> Floats:
    """The covariances of the drift, the walk, the swing, the cycle and the white, at an SD of 1."""

    def semivariograms(gaps: Floats) -> Floats:
        drift = gaps / DRIFT_YEARS + np.expm1(-gaps / DRIFT_YEARS)
        cycle = 1 - CYCLE_KEPT**gaps * np.cos(2 * np.pi * gaps / CYCLE_YEARS)
        return np.array([drift, gaps, 1 - SWING_KEPT**gaps, cycle])

    # Levels are unknown, so courses may be measured from any year: here, the one before the first.
    times = np.arange(1.0, years + 1)
    out, apart = semivariograms(times), semivariograms(np.abs(times[:, None] - times))
    covariances = out[:, :, None] + out[:, None] - apart
    covariances /= 2 * semivariograms(np.array([[STEP_YEARS]]))
    return np.concatenate([covariances, np.eye(years)[None] / 2])


def shared_covariance(log_sds: Floats, years: int) -> Floats:
    """`log_sds` has a row for each set of SDs, and so has the result."""
    times = STEADY_TREND * np.arange(1.0, years + 1)
    varying = np.tensordot(np.exp(2 * log_sds[:, SHARED]), shapes(years), 1)
    return np.asarray(varying + np.outer(times, times))
