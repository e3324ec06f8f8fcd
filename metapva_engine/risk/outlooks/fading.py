"""The recent trend fades, and good or bad runs pass."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from metapva_engine.arrays import Floats, Integers
from metapva_engine.data.series import Series, known_log_variances
from metapva_engine.estimation.estimate import Draws, GrowthEstimate, even_uniforms
from metapva_engine.estimation.fading.learned import PRIOR
from metapva_engine.estimation.fading.model import LIFE, Parameters
from metapva_engine.estimation.fading.posterior import RANKED_AT_YEARS
from metapva_engine.estimation.fading.series import fit_series, zero_notices
from metapva_engine.notices import Notice
from metapva_engine.risk import passage
from metapva_engine.risk.outlooks.futures import LAST_YEAR, Futures
from metapva_engine.risk.outlooks.outlook import FORECAST_DRAWS, Outlook

SETS, PATHS, PATHS_AT_ESTIMATE = 256, 64, 8192
# With no counts to tell, a trend is given the life of the kind of population that keeps it longer.
TYPED_LIFE = round(math.exp(PRIOR.means[:, LIFE].max()))
TYPED = Notice(
    "A typed-in estimate has no counts to show how its trend fades. So μ shrinks by a factor of e "
    f"every {TYPED_LIFE} years, as in steady populations, and all of σ² lasts. That is untested.",
    "note",
)


@dataclass(frozen=True)
class Fading(Outlook):
    """`mu` is only the growth that lasts: that of actions, or of correcting for hatchery fish.

    Neighbouring draws share a set of the `futures`, and `sets` says which.
    """

    key, name, proviso = "fades", "The trend fades", "If that fades"
    condition = "if the trend fades"
    methods_text = (
        "simulated futures, watched once a year, of a model in which the trend is damped and good "
        "or bad runs pass. That model is fitted to the counts under a prior learned from series in "
        "the Global Population Dynamics Database and from NOAA's counts of salmon"
    )
    is_simulated = True

    futures: Futures
    sets: Integers

    @classmethod
    def at_estimate(cls, estimate: GrowthEstimate) -> Self:
        if estimate.series is None:
            futures = _typed((_fading_mu(estimate),), (estimate.sigma2,), PATHS_AT_ESTIMATE)
        else:
            futures = _typical(estimate.series)
        return cls(np.array(estimate.shift), np.array(estimate.sigma2), futures, np.array(0))

    @classmethod
    def at_draws(cls, estimate: GrowthEstimate, draws: Draws) -> Self:
        count = len(draws.mu)
        sets = np.arange(count) * min(SETS, count) // count
        if estimate.series is None:
            firsts = _firsts(sets)
            mu = (draws.mu[firsts] - estimate.shift).round(10)
            futures = _typed(tuple(mu), tuple(draws.sigma2[firsts]), PATHS)
        else:
            futures = _drawn(estimate.series, min(SETS, count))
        return cls(np.full(count, estimate.shift), draws.sigma2, futures, sets)

    @classmethod
    def starting_from(cls, estimate: GrowthEstimate, draws: Draws) -> tuple[GrowthEstimate, Draws]:
        # A rebound from a bad run must start at the size that this model takes to be low.
        series = estimate.series
        if series is None or not estimate.size or estimate.size == series.living_size:
            return estimate, draws
        outlooks, log_size = cls.at_draws(estimate, draws), float(_typical(series).log_size[0])
        errors = outlooks.futures.log_size[outlooks.sets] - log_size
        return replace(estimate, size=math.exp(log_size)), replace(draws, log_size_error=errors)

    @classmethod
    def log_counts(
        cls, estimate: GrowthEstimate, draws: Draws, years: Floats
    ) -> tuple[Floats, Floats]:
        if (series := estimate.series) is None:
            return super().log_counts(estimate, draws, years)
        mean, variance = fit_series(series).thinned(FORECAST_DRAWS).log_counts(years)
        return mean + estimate.shift * years[:, None], variance + _stated_variance(series)

    @classmethod
    def notices(cls, estimate: GrowthEstimate) -> tuple[Notice, ...]:
        return (TYPED,) if estimate.series is None else zero_notices(estimate.series)

    def error_variance(self, estimate: GrowthEstimate) -> Floats:
        return self.futures.parameters.error[self.sets] + _stated_variance(estimate.series)

    def within(self, distance: ArrayLike, years: ArrayLike) -> Floats:
        arguments = [np.asarray(each, dtype=float) for each in (self.mu, distance, years)]
        if self.sets.ndim == 0:
            return self.futures.share_below(self.sets, *arguments)
        firsts = _firsts(self.sets)
        folded = [each[..., firsts] if _is_by_draw(each) else each for each in arguments]
        pairs = zip(folded, arguments, strict=True)
        if all(one is each or (one[..., self.sets] == each).all() for one, each in pairs):
            return self.futures.share_below(self.sets[firsts], *folded)[..., self.sets]
        return self.futures.share_below(self.sets, *arguments)

    def at_end(self, distance: ArrayLike, years: ArrayLike) -> Floats:
        return passage.probability_at_end(*self._moments(years), distance, 1)

    def change(self, years: ArrayLike, score: ArrayLike) -> Floats:
        mean, variance = self._moments(years)
        return np.asarray(mean + np.sqrt(variance) * np.asarray(score))

    def paths(self, years: Floats, count: int, rng: np.random.Generator) -> Floats:
        sets = np.atleast_1d(self.sets)
        places = np.arange(len(sets)) - _firsts(sets)[sets]
        columns = places * count + np.arange(count)[:, None]
        each_year = self.futures.each_year(int(columns.max()) + 1, rng)
        changes, found = np.zeros(columns.shape), []
        for wait in np.diff(years.round(), prepend=0).astype(int).tolist():
            if wait > 0:
                changes = next(islice(each_year, wait - 1, None))[sets, columns].astype(float)
            found.append(changes)
        return np.asarray(found + self.mu * years[:, None, None])

    def ever(self, distance: ArrayLike) -> Floats:
        # With no growth that lasts, a level that wanders gets anywhere in the end.
        is_sure = (self.mu <= 0) & (self.futures.parameters.level_step[self.sets] > 0)
        return np.where(is_sure, 1.0, self.within(distance, 0 if is_sure.all() else LAST_YEAR))

    def _moments(self, years: ArrayLike) -> tuple[Floats, Floats]:
        years, futures = np.asarray(years), self.futures
        is_shared = self.sets.ndim > 0 and not _is_by_draw(years)
        sets = np.arange(len(futures.trend)) if is_shared else self.sets
        mean, variance = futures.mean(years, sets), futures.parameters.of(sets).variance(years)
        if is_shared:
            mean, variance = mean[..., self.sets], variance[..., self.sets]
        return mean + self.mu * years, variance


def _fading_mu(estimate: GrowthEstimate) -> float:
    return round(estimate.mu - estimate.shift, 10)


def _stated_variance(series: Series | None) -> float:
    """Future counts are taken to have the usual stated error, and no gaps to fill."""
    if series is None:
        return 0.0
    return float(
        np.nanmedian(known_log_variances(replace(series, filling=None))[series.counts > 0])
    )


def _is_by_draw(values: Floats) -> bool:
    return values.ndim > 0 and values.shape[-1] > 1


def _firsts(sets: Integers) -> Integers:
    return np.flatnonzero(np.diff(sets, prepend=-1))


@lru_cache(maxsize=4)
def _drawn(series: Series, count: int) -> Futures:
    posterior = fit_series(series).thinned(count)
    # The lattice's first column rises with the rank of the points, so it is not used.
    scores = special.ndtri(even_uniforms(count, 4, np.random.default_rng(0))[:, 1:])
    variances, axes = np.linalg.eigh(posterior.today.covariance)
    offsets = np.einsum("kij,kj->ki", axes, np.sqrt(np.maximum(variances, 0)) * scores)
    log_size, trend, swing = (posterior.today.mean + offsets).T
    return Futures(posterior.future, log_size, trend, swing, PATHS)


@lru_cache(maxsize=4)
def _typical(series: Series) -> Futures:
    """At the posterior mean of the state, and of the parameters on their log scales.

    Where two parts could each be the large one, that mean makes both small. So it is scaled to
    have the median variance.
    """
    posterior = fit_series(series)
    point = posterior.weights[None] @ posterior.points
    median, own = (
        each.variance(RANKED_AT_YEARS)
        for each in (posterior.thinned(1).future, Parameters.at(point, future=True))
    )
    point[:, -1] += np.log(median / own) / 2
    parameters = Parameters.at(point, future=True)
    log_size, trend, swing = (posterior.weights @ posterior.today.mean)[:, None]
    return Futures(parameters, log_size, trend, swing, PATHS_AT_ESTIMATE)


@lru_cache(maxsize=4)
def _typed(mu: tuple[float, ...], sigma2: tuple[float, ...], paths: int) -> Futures:
    none = np.zeros(len(mu))
    kept = none + math.exp(-1 / TYPED_LIFE)
    parameters = Parameters(none, np.array(sigma2), none, none, kept, none)
    return Futures(parameters, none, np.array(mu), none, paths)
