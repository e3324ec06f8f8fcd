"""The random part of each year, for many replicates at once.

Arrays here and in the rest of the simulator have a row for each patch and a column for each
replicate.
"""

import math
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.geometry import closeness
from metapva_engine.model.model import Model
from metapva_engine.model.provenance import EstimateErrors
from metapva_engine.notices import InputError
from metapva_engine.progress import report_progress

# Heavy tails now and then give a log growth whose exponential would overflow.
WILDEST_LOG_GROWTH = 100.0
# Lets a singular correlation matrix, as fits often give, be factorised.
JITTER = 1e-8
FACTOR_COLUMNS = 128

# The project's seed, followed by whatever tells one use of it from another.
Key = tuple[int, ...]


class Stream(IntEnum):
    """Each kind of chance has its own numbers, so that switching one on leaves the rest alone."""

    GROWTH = 0
    DISPERSAL = 1
    LOCAL = 2
    REGIONAL = 3
    BIRTHS = 4
    TAILS = 5
    COUNTING = 6
    ESTIMATE = 7


def generator(key: Key, stream: Stream) -> np.random.Generator:
    sequence = np.random.SeedSequence(key[0], spawn_key=(*key[1:], stream))
    return np.random.Generator(np.random.SFC64(sequence))


@dataclass(frozen=True)
class Year:
    """`growth` is the factor e^z, catastrophes included. `leaving` is None if d is fixed."""

    growth: Floats
    leaving: Floats | None


class Chance:
    """What `YearlyDraws` needs of a model, worked out once. Threads may share it."""

    def __init__(self, model: Model) -> None:
        self.model = model
        patches, environment = model.patches, model.environment
        shared = environment.correlation if environment.kind == "uniform" else 0
        self.deviation = column(np.sqrt(patches.sigma2 * (1 - shared if shared < 1 else 1)))
        spread = model.dispersal.variation * np.minimum(patches.dispersal, 1 - patches.dispersal)
        self.least_leaving = column(patches.dispersal - spread)
        self.leaving_range = column(2 * spread)
        self.dispersal_varies = bool(spread.any())
        self.growth_varies = bool(patches.sigma2.any())
        self._factor = None if environment.kind == "uniform" else _correlation_factor(model)

    @property
    def is_absent(self) -> bool:
        """Whether every replicate would come out the same."""
        model = self.model
        others = (model.catastrophes.possible, model.demographic_noise, model.counting_error)
        by_stage = (model.cycle.varies, model.cycle.hazards)
        capacity = (each.capacity_cv for each in model.patches.traits)
        return not any((self.growth_varies, self.dispersal_varies, *others, *by_stage, *capacity))

    def correlate(self, shocks: Floats) -> Floats:
        """From independent shocks with one spare row, which are overwritten, to correlated ones.

        They have the patches' variances once multiplied by `deviation`.
        """
        own, shared = shocks[:-1], shocks[-1]
        correlation = self.model.environment.correlation
        if self._factor is not None:
            return self._factor @ own
        if correlation == 1:
            own[:] = shared
        elif correlation > 0:
            own += math.sqrt(correlation / (1 - correlation)) * shared
        elif correlation < 0:
            # No shared shock can push patches apart, but taking away part of their mean does.
            kept = math.sqrt(max(1 + (len(own) - 1) * correlation, 0) / (1 - correlation))
            own -= (1 - kept) * own.mean(axis=0)
        return own


class _Generators(dict[Stream, np.random.Generator]):
    """Each is made when it is first needed."""

    def __init__(self, key: Key) -> None:
        self._key = key

    def __missing__(self, stream: Stream) -> np.random.Generator:
        return self.setdefault(stream, generator(self._key, stream))


class YearlyDraws:
    """One random sequence for each replicate, fixed by the `key` and the number of replicates.

    `memory` is the last year's shocks, which autocorrelation carries on from.
    """

    def __init__(self, chance: Chance, replicates: int, key: Key) -> None:
        self.memory: Floats | None = None
        self._chance, self._model = chance, chance.model
        self._shape = (len(chance.model.patches), replicates)
        self._rngs = _Generators(key)
        self._mu_error: Floats | None = None
        self._deviation = widened(chance.deviation, replicates)

    def doubt(self, errors: EstimateErrors) -> None:
        """From now on each replicate has its own μ and σ, from those that the counts allow."""
        count, rng = len(errors.mu), self._rngs[Stream.ESTIMATE]
        chosen = np.resize(rng.permutation(count), self._shape[1])
        self._mu_error, self._deviation = errors.mu[chosen], self._deviation * errors.sigma[chosen]

    def draw(self, mu: Floats, *, with_catastrophes: bool = True) -> Year:
        """The next year, about this mean log growth for each patch. Its arrays are new."""
        log_growth = self.deviations()
        log_growth += mu
        if self._mu_error is not None:
            log_growth += self._mu_error
        if self._model.environment.tails == "heavy" or self._mu_error is not None:
            np.clip(log_growth, -WILDEST_LOG_GROWTH, WILDEST_LOG_GROWTH, out=log_growth)
        growth = np.exp(log_growth, out=log_growth)
        if with_catastrophes and self._model.catastrophes.possible:
            self._strike(growth)
        return Year(growth, self._leaving() if self._chance.dispersal_varies else None)

    def survivors(self, expected: Floats) -> Floats:
        """Poisson numbers about these."""
        return np.asarray(self._rngs[Stream.BIRTHS].poisson(expected), dtype=float)

    def spared(self) -> Floats | None:
        """The share that catastrophes leave, for a year that was drawn without them."""
        if not self._model.catastrophes.possible:
            return None
        self._strike(shares := np.ones(self._shape))
        return shares

    def miscounted(self, totals: Floats) -> Floats:
        """As they are seen, with the model's counting error."""
        variance = math.log1p(self._model.counting_error**2)
        errors = self._rngs[Stream.COUNTING].normal(-variance / 2, variance**0.5, len(totals))
        return np.asarray(totals * np.exp(errors))

    def deviations(self) -> Floats:
        """Of the next year's log growth from its mean."""
        if not self._chance.growth_varies:
            return np.zeros(self._shape)
        shocks = self._chance.correlate(self._shocks())
        if link := self._model.environment.autocorrelation:
            if self.memory is not None:
                shocks *= math.sqrt(1 - link**2)
                shocks += link * self.memory
            self.memory = shocks.copy()
        shocks *= self._deviation
        return shocks

    def _shocks(self) -> Floats:
        rng, environment = self._rngs[Stream.GROWTH], self._model.environment
        shape = (self._shape[0] + 1, self._shape[1])
        shocks = rng.standard_normal(shape)
        if environment.tails == "heavy":
            df = environment.tail_df
            shocks *= np.sqrt((df - 2) / self._rngs[Stream.TAILS].chisquare(df, shape))
        return shocks

    def _leaving(self) -> Floats:
        leaving = self._rngs[Stream.DISPERSAL].random(self._shape)
        least, spread = self._leaving_limits
        leaving *= spread
        leaving += least
        return leaving

    @cached_property
    def _leaving_limits(self) -> tuple[Floats, Floats]:
        chance, replicates = self._chance, self._shape[1]
        return widened(chance.least_leaving, replicates), widened(chance.leaving_range, replicates)

    def _strike(self, growth: Floats) -> None:
        catastrophes = self._model.catastrophes
        if catastrophes.local_chance:
            struck = self._rngs[Stream.LOCAL].random(self._shape) < catastrophes.local_chance
            growth[struck] *= 1 - catastrophes.local_loss
        if catastrophes.regional_chance:
            struck = (
                self._rngs[Stream.REGIONAL].random(self._shape[1]) < catastrophes.regional_chance
            )
            growth[:, struck] *= 1 - catastrophes.regional_loss


def column(values: Floats) -> Floats:
    """A value for each patch, shaped to broadcast. One value for all of them is quicker."""
    return np.array(values[0]) if (values == values[0]).all() else values[:, None]


def widened(values: Floats, replicates: int) -> Floats:
    """A `column` repeated for each replicate, which numpy works through three times as fast."""
    return np.repeat(values, replicates, axis=1) if values.ndim else values


def correlation_matrix(model: Model) -> Floats:
    """The correlations of the patches' log growth, in full."""
    environment, count = model.environment, len(model.patches)
    if environment.kind == "matrix" and environment.matrix is not None:
        return environment.matrix
    if environment.kind == "distance":
        return closeness(model, environment.reach)
    return np.where(np.eye(count, dtype=bool), 1.0, environment.correlation)


def mean_correlation(model: Model) -> float:
    count = len(model.patches)
    if model.environment.kind == "uniform" or count == 1:
        return model.environment.correlation
    return float((correlation_matrix(model).sum() - count) / (count * (count - 1)))


def _correlation_factor(model: Model) -> Floats:
    """Cholesky's factor, a few columns at a time so that a large one can be cancelled."""
    from scipy import linalg

    matrix = correlation_matrix(model)
    factor = np.zeros(matrix.shape)
    for first in range(0, len(matrix), FACTOR_COLUMNS):
        report_progress()
        some = slice(first, first + FACTOR_COLUMNS)
        rest = matrix[first:, some] - factor[first:, :first] @ factor[some, :first].T
        width = rest.shape[1]
        rest[np.diag_indices(width)] += JITTER
        corner, failed_at = linalg.lapack.dpotrf(rest[:width], lower=True, clean=True)
        if failed_at:
            raise InputError(
                f"The correlations of patch “{model.patches.names[first + failed_at - 1]}” with "
                "the patches before it cannot all hold at once. Weaken them, or give more digits."
            )
        factor[first:, some] = linalg.solve_triangular(corner, rest.T, lower=True).T
    return factor
