"""Values at the estimate, with limits taken over draws of the parameters."""

from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats, Interval, tail_probabilities

INNER_LEVEL = 0.5


@dataclass(frozen=True)
class Uncertain:
    value: float
    limits: Interval | None


@dataclass(frozen=True)
class Band:
    level: float
    low: Floats
    high: Floats


@dataclass(frozen=True)
class Curve:
    """`bands` run from widest to narrowest, and are absent when uncertainty is unknown.

    `average` is the mean over the draws.
    """

    x: Floats
    y: Floats
    bands: tuple[Band, ...] = ()
    average: Floats | None = None

    def at(self, x: float) -> Uncertain:
        """The point at `x`, which must be one of the curve's own, with its widest limits."""
        index = self.x.tolist().index(x)
        limits = [Interval(float(band.low[index]), float(band.high[index])) for band in self.bands]
        return Uncertain(float(self.y[index]), limits[0] if limits else None)

    def averaged(self) -> "Curve":
        """With the average, where there is one, in place of the value at the estimate."""
        return self if self.average is None else replace(self, y=self.average)


def cells_of(figure: Uncertain) -> tuple[float | None, ...]:
    """The value and its two limits, for a row of a table."""
    return (figure.value, *(figure.limits or (None, None)))


def span_text(limits: Interval | None, show: phrases.Format) -> str:
    """Limits in one cell of a table, such as "(0.87 to 1.03)"."""
    return f"({' to '.join(dict.fromkeys(map(show, limits)))})" if limits else ""


def limits_of(draws: Floats, level: float) -> Interval:
    return Interval(*_pick(np.sort(draws), level).tolist())


def bands_of(draws: Floats, level: float) -> tuple[Band, ...]:
    """Bands at this level and at 50%, from a row of draws for each point of a curve."""
    ordered = np.sort(draws, axis=-1)
    levels = dict.fromkeys((level, INNER_LEVEL))
    return tuple(Band(each, *_pick(ordered, each).T) for each in levels)


def _pick(ordered: Floats, level: float) -> Floats:
    # Order statistics, not interpolation, since a time to threshold can be infinite.
    return ordered[..., (tail_probabilities(level) * ordered.shape[-1]).astype(int)]
