"""A damped trend (Gardner & McKenzie 1985) in a structural time-series model (Harvey 1989).

    log count = level + swing + error
    level grows by the trend, and takes a random step
    trend and swing each keep a share of last year's value, and take a random step

Every array has a value for each of many sets of parameters, which are worked on together.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from metapva_engine.arrays import Floats, Integers

# A point has the logs of four standard deviations (of the trend, the level's step, the swing and
# the error), the logit of the share that the swing keeps, the log of the trend's life in years, and
# the log of the factor by which the four will differ in the future, which only the prior can tell.
DIMENSIONS = 7
LIFE = 5
_LOWEST = np.array([-12.0, -12.0, -12.0, -8.0, -6.0, -1.0, -3.0])
_HIGHEST = np.array([4.0, 4.0, 4.0, 4.0, 5.0, 6.0, 3.0])


@dataclass(frozen=True)
class Parameters:
    """The variances of each year's steps and error, and the shares kept from year to year."""

    trend_step: Floats
    level_step: Floats
    swing_step: Floats
    error: Floats
    trend_kept: Floats
    swing_kept: Floats

    @classmethod
    def at(cls, points: Floats, *, future: bool) -> Self:
        values = np.ascontiguousarray(np.clip(points, _LOWEST, _HIGHEST).T)
        trend, level, swing, error = np.exp(2 * (values[:4] + future * values[-1]))
        swing_kept, trend_kept = special.expit(values[4]), np.exp(-np.exp(-values[LIFE]))
        trend_step, swing_step = trend * (1 - trend_kept**2), swing * (1 - swing_kept**2)
        return cls(trend_step, level, swing_step, error, trend_kept, swing_kept)

    def of(self, sets: Integers) -> Self:
        return type(self)(*(each[sets] for each in vars(self).values()))

    def reach(self, years: ArrayLike) -> tuple[Floats, Floats]:
        """What a unit of today's trend, and of today's swing, adds to log size by then."""
        kept, years = self.trend_kept, np.asarray(years)
        return kept * (1 - kept**years) / (1 - kept), self.swing_kept**years - 1

    def variance(self, years: ArrayLike) -> Floats:
        """That of the change in true log size, given today's trend and swing."""
        kept, years = self.trend_kept, np.asarray(years)
        by_trend, by_swing = self.reach(years)
        squares = years - 2 * by_trend + kept**2 * (1 - kept ** (2 * years)) / (1 - kept**2)
        trend = self.trend_step * np.maximum(squares, 0) / (1 - kept) ** 2
        swing = self.swing_step * (1 - (1 + by_swing) ** 2) / (1 - self.swing_kept**2)
        return np.asarray(trend + self.level_step * years + swing)


@dataclass(frozen=True)
class Today:
    """True log size, trend and swing in the last year: sets by 3, and sets by 3 by 3."""

    mean: Floats
    covariance: Floats
    log_likelihood: Floats


def filter_logs(logs: Floats, known: Floats, parameters: Parameters) -> Today:
    """A Kalman filter with a flat prior on the level. `logs` may be NaN, but not at first.

    `known` is the variance that each year's error has beyond the fitted one. The matrices are
    written out, which is several times as fast: x is the level, v the trend and s the swing.
    """
    p, a, b = parameters, parameters.trend_kept, parameters.swing_kept
    aa, ab, bb = a * a, a * b, b * b
    v = s = xv = vs = deviance = np.zeros(len(a))
    vv, ss = p.trend_step / (1 - aa), p.swing_step / (1 - bb)
    x, xx, xs = v + logs[0], ss + p.error + known[0], -ss
    for value, extra in zip(logs[1:].tolist(), known[1:].tolist(), strict=True):
        v, s, xv = a * v, b * s, a * xv
        vv, vs, ss = aa * vv + p.trend_step, ab * vs, bb * ss + p.swing_step
        x, xx, xv, xs = x + v, xx + 2 * xv + vv + p.level_step, xv + vv, b * xs + vs
        if value != value:
            continue
        with_x, with_v, with_s = xx + xs, xv + vs, xs + ss
        spread, miss = with_x + with_s + p.error + extra, value - x - s
        gain_x, gain_v, gain_s = with_x / spread, with_v / spread, with_s / spread
        x, v, s = x + gain_x * miss, v + gain_v * miss, s + gain_s * miss
        xx, xv, xs = xx - gain_x * with_x, xv - gain_x * with_v, xs - gain_x * with_s
        vv, vs, ss = vv - gain_v * with_v, vs - gain_v * with_s, ss - gain_s * with_s
        deviance = deviance + np.log(spread) + miss * miss / spread
    rows = ((xx + 2 * xs + ss, xv + vs, xs + ss), (xv + vs, vv, vs), (xs + ss, vs, ss))
    return Today(np.array([x + s, v, s]).T, np.array(rows).transpose(2, 0, 1), -deviance / 2)


def forecast_moments(parameters: Parameters, today: Today, years: Floats) -> tuple[Floats, Floats]:
    """The mean and variance of true log size after each of these years: years by sets."""
    by_trend, by_swing = parameters.reach(years[:, None])
    loads = np.stack([np.ones_like(by_trend), by_trend, by_swing], axis=-1)
    doubt = np.einsum("yki,kij,ykj->yk", loads, today.covariance, loads)
    return (loads * today.mean).sum(axis=-1), doubt + parameters.variance(years[:, None])
