"""The posterior of the fading model, by adaptive importance sampling on a fixed lattice.

Given the parameters the likelihood is exact, so a forecast is a mixture of normal distributions.
Nothing is random: the same counts give the same posterior.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats
from metapva_engine.estimation.estimate import even_uniforms
from metapva_engine.estimation.fading.model import (
    DIMENSIONS,
    Parameters,
    Today,
    filter_logs,
    forecast_moments,
)
from metapva_engine.estimation.fading.prior import Prior, normal_log_density
from metapva_engine.progress import report_progress

SCOUTS, POINTS = 768, 3072
# A proposal is fitted to at least this many effective points, and is then widened.
_FEWEST_EFFECTIVE = 40
_WIDENING = 1.2
_MOST_ROUNDS = 8
RANKED_AT_YEARS = 20


@dataclass(frozen=True, eq=False)
class Posterior:
    """Weighted points, and the last year's state at each."""

    points: Floats
    weights: Floats
    today: Today

    @property
    def future(self) -> Parameters:
        return Parameters.at(self.points, future=True)

    def thinned(self, count: int) -> "Posterior":
        """Equally likely points, taken evenly from the steadiest future to the wildest."""
        ranked, today = np.argsort(self.future.variance(RANKED_AT_YEARS)), self.today
        shares = (np.arange(count) + 0.5) / count
        picks = ranked[np.searchsorted(np.cumsum(self.weights[ranked]), shares)]
        today = Today(today.mean[picks], today.covariance[picks], today.log_likelihood[picks])
        return Posterior(self.points[picks], np.full(count, 1 / count), today)

    def log_counts(self, years: Floats) -> tuple[Floats, Floats]:
        """The mean and variance of a log count after each of these years: years by points."""
        parameters = self.future
        mean, variance = forecast_moments(parameters, self.today, years)
        return mean, variance + parameters.error


def fit_logs(logs: Floats, known: Floats, prior: Prior) -> Posterior:
    """For log counts in consecutive years, with the `known` variance of each."""

    def weigh(mean: Floats, covariance: Floats, count: int) -> tuple[Floats, Floats, Today]:
        report_progress()
        factor = _WIDENING * np.linalg.cholesky(covariance)
        points = mean + _scores(count) @ factor.T
        today = filter_logs(logs, known, Parameters.at(points, future=False))
        odds = prior.log_density(points) - normal_log_density(points, mean, factor)
        return points, today.log_likelihood + odds, today

    mean, covariance = prior.moments()
    for _ in range(_MOST_ROUNDS):
        points, log_weights, _ = weigh(mean, covariance, SCOUTS)
        weights, power = _tempered(log_weights)
        mean, covariance = weights @ points, np.cov(points.T, aweights=weights)
        if power == 1:
            break
    points, log_weights, today = weigh(mean, covariance, POINTS)
    return Posterior(points, special.softmax(log_weights), today)


def _tempered(log_weights: Floats) -> tuple[Floats, float]:
    """Weights flattened by a power, until enough points share them."""
    power = 1.0
    while np.sum((weights := special.softmax(power * log_weights)) ** 2) > 1 / _FEWEST_EFFECTIVE:
        power *= 0.7
    return weights, power


@cache
def _scores(count: int) -> Floats:
    return np.asarray(special.ndtri(even_uniforms(count, DIMENSIONS, np.random.default_rng(0))))
