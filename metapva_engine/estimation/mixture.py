"""Mixtures of one distribution at many centres and scales, with exact quantiles."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats, tail_probabilities
from metapva_engine.estimation.student import student_density
from metapva_engine.progress import report_progress

MOST_STEPS = 100
# One more Newton step follows, which squares this relative error in the tail probability.
TOLERANCE = 1e-5
ROWS_AT_ONCE = 256


def median_and_limits(level: float) -> Floats:
    """The probabilities at which an estimate and its central interval lie."""
    return np.append(0.5, tail_probabilities(level))


class Shape(Protocol):
    def cdf(self, values: Floats) -> Floats: ...

    def density(self, values: Floats) -> Floats: ...

    def quantile(self, probability: float) -> float: ...


@dataclass(frozen=True)
class StudentShape:
    df: float

    def cdf(self, values: Floats) -> Floats:
        return np.asarray(special.stdtr(self.df, values))

    def density(self, values: Floats) -> Floats:
        return student_density(values, self.df)

    def quantile(self, probability: float) -> float:
        return float(special.stdtrit(self.df, probability))


@dataclass(frozen=True)
class LogVarianceShape:
    """The distribution of −ln χ²."""

    df: float

    def cdf(self, values: Floats) -> Floats:
        return np.asarray(special.chdtrc(self.df, np.exp(-values)))

    def density(self, values: Floats) -> Floats:
        half, power = np.exp(-values) / 2, self.df / 2
        return np.asarray(np.exp(special.xlogy(power, half) - half - special.gammaln(power)))

    def quantile(self, probability: float) -> float:
        return float(-np.log(special.chdtri(self.df, probability)))


@dataclass(frozen=True)
class Mixture:
    """Components lie along the last axis. Any axes before it hold separate mixtures."""

    shape: Shape
    weights: Floats
    centres: Floats
    scales: Floats

    def cdf(self, values: Floats) -> Floats:
        return np.asarray(np.sum(self.weights * self.shape.cdf(self._standard(values)), axis=-1))

    def density(self, values: Floats) -> Floats:
        heights = self.shape.density(self._standard(values)) / self.scales
        return np.asarray(np.sum(self.weights * heights, axis=-1))

    def median(self) -> Floats:
        return self.quantiles(np.array([0.5]))[..., 0]

    def quantiles(self, probabilities: Floats) -> Floats:
        """The last axis of the result runs over the probabilities."""
        parts = np.broadcast_arrays(self.weights, self.centres, self.scales)
        rows = [part.reshape(-1, part.shape[-1]) for part in parts]
        found = np.empty((len(rows[0]), len(probabilities)))
        for start in range(0, len(found), ROWS_AT_ONCE):
            chunk = slice(start, start + ROWS_AT_ONCE)
            some = Mixture(self.shape, *(each[chunk] for each in rows))
            for column, probability in enumerate(probabilities):
                found[chunk, column] = some._solve(float(probability))
        return found.reshape(*parts[0].shape[:-1], -1)

    def _standard(self, values: Floats) -> Floats:
        return (values[..., None] - self.centres) / self.scales

    def _solve(self, probability: float) -> Floats:
        """Newton's method, bisecting wherever a step would leave the bracket."""
        own = self.centres + self.scales * self.shape.quantile(probability)
        low, high, guess = own.min(axis=1), own.max(axis=1), np.sum(self.weights * own, axis=1)
        tolerance = TOLERANCE * min(probability, 1 - probability)
        rows = np.arange(len(own))
        for _ in range(MOST_STEPS):
            report_progress()
            unsettled = Mixture(
                self.shape, self.weights[rows], self.centres[rows], self.scales[rows]
            )
            at = guess[rows]
            excess = unsettled.cdf(at) - probability
            low[rows] = np.where(excess < 0, at, low[rows])
            high[rows] = np.where(excess > 0, at, high[rows])
            step = at - excess / np.maximum(unsettled.density(at), 1e-300)
            settled = np.abs(excess) <= tolerance
            trusted = settled | ((step > low[rows]) & (step < high[rows]))
            guess[rows] = np.where(trusted, step, (low[rows] + high[rows]) / 2)
            if not (rows := rows[~settled]).size:
                break
        return np.asarray(guess)
