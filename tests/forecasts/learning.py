"""The fading outlook's prior, fitted to how well it forecasts real series.

Each case is fitted once under a wide prior. Another prior only reweighs those points, so the log
score of its forecasts and the gradient are sums over them.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from metapva_engine.estimation.fading.model import DIMENSIONS
from metapva_engine.estimation.fading.posterior import fit_logs
from metapva_engine.estimation.fading.prior import Prior
from tests.forecasts.cases import AHEAD, cut

LENGTHS, STRIDE, MOST_CASES = (10, 15, 25), 5, 40
POINTS = 400
# The fit to the counts seen weighs little against the forecasts, and a ridge steadies both.
PAST_WEIGHT, RIDGE = 0.03, 0.005
# Over a case's own scale. No one freak count can then rule the score.
LEAST_DENSITY = 1e-3

CENTRE = np.array([-3.0, -2.5, -1.2, -2.2, 0.2, 1.3, 0.0])
_SHARED_SCALE = np.array([1, 1, 1, 1, 0, 0, 0])
FACTOR = np.linalg.cholesky(
    np.diag([1, 1, 1, 1, 1, 1.1, 0.5]) ** 2 + np.outer(_SHARED_SCALE, _SHARED_SCALE) / 2
)
WIDE = Prior(np.ones(1), CENTRE[None], FACTOR[None])
# The two kinds start as smooth with a lasting trend, and as rough with a brief one.
KINDS = np.array([[0.3, -0.5, -1, -1, 0, 1, 0], [0, 0.2, 0.5, 0.5, 0, -0.5, 0]])
_LOWER = np.tril_indices(DIMENSIONS)


@dataclass(frozen=True)
class Lessons:
    """For each case: the terms of a quadratic at its points, and their forecasts' densities."""

    studies: np.ndarray
    weights: np.ndarray
    terms: np.ndarray
    densities: np.ndarray
    is_scored: np.ndarray

    def without(self, studies):
        kept = ~np.isin(self.studies, list(studies))
        return Lessons(*(each[kept] for each in vars(self).values()))


def lessons_from(everything):
    """Cuts from all through the series. A study weighs as the root of its number of cases."""
    by_study, rng = defaultdict(list), np.random.default_rng(1)
    for series in everything:
        starts = range(0, len(series.counts), STRIDE)
        cases = (cut(series, start, length) for length in LENGTHS for start in starts)
        by_study[series.study] += filter(None, cases)
    rows = []
    for study, cases in by_study.items():
        chosen = rng.permutation(len(cases))[:MOST_CASES]
        rows += [(study, len(chosen) ** -0.5, *_lesson(cases[index])) for index in chosen]
    return Lessons(*map(np.array, zip(*rows, strict=True)))


def learn(lessons):
    start = np.zeros((len(KINDS), 1 + DIMENSIONS + len(_LOWER[0])))
    start[:, 1 : 1 + DIMENSIONS] = np.linalg.solve(FACTOR, KINDS.T).T
    start = start.ravel()

    def loss(values):
        value, by_coefficient = _loss(lessons, _coefficients(values))
        chain = optimize.approx_fprime(values, lambda at: _coefficients(at).ravel())
        away = values - start
        return value + RIDGE * away @ away, by_coefficient.ravel() @ chain + 2 * RIDGE * away

    best = optimize.minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": 60})
    shares, means, precisions = _kinds(best.x)
    covariances = FACTOR @ np.linalg.inv(precisions) @ FACTOR.T
    return Prior(shares, CENTRE + means @ FACTOR.T, np.linalg.cholesky(covariances))


def _lesson(case):
    logs = np.log(case.counts[np.isfinite(case.counts).argmax() :])
    posterior = fit_logs(logs, np.zeros(len(logs)), WIDE).thinned(POINTS)
    mean, variance = posterior.log_counts(AHEAD)
    outcomes, scale = case.outcomes(), max(np.sqrt(np.nanmean(np.diff(logs) ** 2)), 0.1)
    misses = np.nan_to_num(outcomes)[:, None] - mean
    densities = np.exp(-(misses**2) / variance / 2) / np.sqrt(variance) + LEAST_DENSITY / scale
    scores = np.linalg.solve(FACTOR, (posterior.points - CENTRE).T).T
    terms = np.c_[np.ones(POINTS), scores, scores[:, _LOWER[0]] * scores[:, _LOWER[1]]]
    return terms.astype(np.float32), densities, np.isfinite(outcomes)


def _kinds(values):
    """Shares, means and precisions, in standard scores of the wide prior."""
    rows = values.reshape(len(KINDS), -1)
    roots, diagonal = np.zeros((len(KINDS), DIMENSIONS, DIMENSIONS)), np.arange(DIMENSIONS)
    roots[:, *_LOWER] = rows[:, 1 + DIMENSIONS :]
    roots[:, diagonal, diagonal] = np.exp(roots[:, diagonal, diagonal])
    return special.softmax(rows[:, 0]), rows[:, 1 : 1 + DIMENSIONS], roots @ roots.mT


def _coefficients(values):
    """The log of each kind's density over the wide prior's is a quadratic with these."""
    rows, unit = [], np.eye(DIMENSIONS)
    for share, mean, precision in zip(*_kinds(values), strict=True):
        constant = np.log(share) + (np.linalg.slogdet(precision)[1] - mean @ precision @ mean) / 2
        rows.append(
            np.r_[constant, precision @ mean, ((unit - precision) * (1 - unit / 2))[_LOWER]]
        )
    return np.array(rows)


def _loss(lessons, coefficients):
    terms = lessons.terms.reshape(-1, lessons.terms.shape[-1])
    odds = (coefficients.astype(np.float32) @ terms.T).reshape(len(KINDS), -1, POINTS).astype(float)
    evidence = special.logsumexp(odds, axis=(0, 2))
    shares = np.exp(odds - evidence[:, None])
    past = PAST_WEIGHT * lessons.weights / lessons.weights.sum()
    # Distant years are scored in fewer cases, which is partly made up for.
    ahead = lessons.is_scored * lessons.weights[:, None]
    ahead /= np.sqrt(ahead.sum(axis=0))
    ahead /= ahead.sum()
    forecasts = np.einsum("chp,cp->ch", lessons.densities, shares.sum(axis=0))
    pull = np.einsum("chp,ch->cp", lessons.densities, ahead / forecasts)
    slopes = shares * ((ahead.sum(axis=1) - past)[:, None] - pull)
    gradient = slopes.reshape(len(KINDS), -1).astype(np.float32) @ terms
    return -np.sum(ahead * np.log(forecasts)) - past @ evidence, gradient
