"""What an outlook must give. Every risk figure is asked of one."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from metapva_engine.arrays import Floats
from metapva_engine.estimation.estimate import Draws, GrowthEstimate
from metapva_engine.estimation.estimators.state_space import counting_error_of
from metapva_engine.notices import Notice

FURTHEST_YEARS = 10_000.0
FORECAST_DRAWS = 512
_BISECTIONS = 30
_PATHS = 64


@dataclass(frozen=True)
class Outlook(ABC):
    """The future of log size, at one value of μ and σ² or at a row of draws of them.

    `distance` is ln(size/threshold). Arguments broadcast, with the draws on the last axis.
    `proviso` opens a sentence and `condition` ends one. `methods_text` tells a report where its
    risks come from.
    """

    key: ClassVar[str]
    name: ClassVar[str]
    proviso: ClassVar[str]
    methods_text: ClassVar[str]
    condition: ClassVar[str] = "in this outlook"
    is_simulated: ClassVar[bool] = False

    mu: Floats
    sigma2: Floats

    @classmethod
    def at_estimate(cls, estimate: GrowthEstimate) -> Self:
        return cls(np.array(estimate.mu), np.array(estimate.sigma2))

    @classmethod
    def at_draws(cls, estimate: GrowthEstimate, draws: Draws) -> Self:
        return cls(draws.mu, draws.sigma2)

    @classmethod
    def starting_from(cls, estimate: GrowthEstimate, draws: Draws) -> tuple[GrowthEstimate, Draws]:
        """With today's size and its errors as this outlook sees them."""
        return estimate, draws

    @classmethod
    def log_counts(
        cls, estimate: GrowthEstimate, draws: Draws, years: Floats
    ) -> tuple[Floats, Floats]:
        """The mean and variance of the log of a future count: years by equally likely cases."""
        outlooks = cls.at_draws(estimate, draws)
        middle, high = (outlooks.change(years[:, None], score) for score in (0.0, 1.0))
        today = math.log(estimate.size or 1.0) + draws.log_size_error
        return today + middle, (high - middle) ** 2 + outlooks.error_variance(estimate)

    @classmethod
    def notices(cls, estimate: GrowthEstimate) -> tuple[Notice, ...]:
        """What it has to assume about this estimate."""
        return ()

    def error_variance(self, estimate: GrowthEstimate) -> Floats:
        """That of the log of a future count about the true size."""
        return np.array(counting_error_of(estimate) or 0.0)

    def shifted(self, change_in_mu: ArrayLike) -> Self:
        return replace(self, mu=self.mu + np.asarray(change_in_mu))

    @abstractmethod
    def within(self, distance: ArrayLike, years: ArrayLike) -> Floats:
        """The probability of touching the threshold at any time within this many years."""

    @abstractmethod
    def at_end(self, distance: ArrayLike, years: ArrayLike) -> Floats:
        """The probability of being at or below the threshold after this many years."""

    @abstractmethod
    def change(self, years: ArrayLike, score: ArrayLike) -> Floats:
        """The quantile of the change in log size that lies at this standard normal score."""

    @abstractmethod
    def paths(self, years: Floats, count: int, rng: np.random.Generator) -> Floats:
        """Changes in log size by these rising years: years by `count` paths by draws."""

    def ever(self, distance: ArrayLike) -> Floats:
        return self.within(distance, FURTHEST_YEARS)

    def within_if_ever(self, distance: ArrayLike, years: ArrayLike) -> Floats:
        """Of the paths that ever touch the threshold, the share that have by then."""
        return self.within(distance, years) / np.maximum(self.ever(distance), 1e-300)

    def time_to(self, distance: ArrayLike, share: ArrayLike = 0.5) -> Floats:
        """The years by which that share is reached. Infinite if no path gets there."""
        shape = np.broadcast(self.mu, distance, share).shape
        low, high = np.zeros(shape), np.full(shape, FURTHEST_YEARS)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            reached = self.within_if_ever(distance, middle) >= np.asarray(share)
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        years = np.where(high == FURTHEST_YEARS, np.inf, high)
        return np.where(np.asarray(distance) <= 0, 0.0, years)

    def recovery(self, distance: Floats, years: int, mean_years: int) -> Floats:
        """The probability that the geometric mean of the last `mean_years` reaches a target."""
        ahead = np.arange(years - mean_years + 1, years + 1, dtype=float)
        count = max(_PATHS, _PATHS**2 // self.mu.size)
        means = self.paths(ahead, count, np.random.default_rng(0)).mean(axis=0)
        return np.asarray((distance + means >= 0).mean(axis=0)).reshape(self.mu.shape)
