"""The Kalman filter and smoother, with starting levels and growth carried as regressors
(de Jong's augmented filter).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.estimation.state_space.likelihood import (
    Evaluation,
    Gradients,
    Whitened,
    cholesky,
    evaluate,
    invert,
)
from metapva_engine.estimation.state_space.panel import Design, Panel
from metapva_engine.progress import report_progress


class _Step(NamedTuple):
    """One year, after its counts are taken in. `walk` is the filtered state of each column."""

    walk: Floats
    variance: Floats
    whitener: Floats
    surprises: Floats
    reach: Floats


class _Hindsight(NamedTuple):
    """What later counts say of a year's filtered state (r and N in the textbooks), and that
    year's share of the derivative in H.
    """

    year: int
    pull: Floats
    information: Floats
    of_error: Floats


@dataclass(frozen=True)
class Smoothed:
    """Log abundances, sites by years, given all counts. `covariances` has a matrix for each year,
    which includes the uncertainty of growth but takes Q and H as known.

    `shared_growth` is the mean over sites of each year's departure from trend, for the steps
    that end in the second year onwards.
    """

    states: Floats
    covariances: Floats
    shared_growth: Floats
    shared_variances: Floats

    @property
    def variances(self) -> Floats:
        return np.maximum(self.covariances.diagonal(axis1=1, axis2=2).T, 0)


@dataclass(frozen=True)
class Present:
    """The growth terms followed by the last log abundances: their mean and joint covariance.
    `squares` is the generalised residual sum of squares.
    """

    mean: Floats
    covariance: Floats
    squares: float


def present_of(fitted: Evaluation, states: Floats, variance: Floats) -> Present:
    """Were growth known, the last log abundances would be the combinations of columns in `states`,
    give or take this variance.
    """
    picks, sites = -np.eye(len(fitted.residual))[fitted.nuisance : -1], len(states)
    combinations = np.vstack([picks, states])
    errors = combinations @ fitted.error_root.T
    covariance = errors @ errors.T
    covariance[-sites:, -sites:] += variance
    return Present(combinations @ fitted.residual, covariance, fitted.squares)


class KalmanRoute:
    def __init__(self, panel: Panel, design: Design) -> None:
        sites, years = panel.logs.shape
        self.nuisance, self.differences = sites, panel.differences
        self._centres = np.nanmean(panel.logs, axis=1)
        self._terms = np.zeros((years, sites, sites + design.terms + 1))
        self._terms[:, :, :sites] = np.eye(sites)
        self._terms[:, :, sites:-1] = design.loadings.T * design.ramps.T[:, None]
        columns = self._terms.copy()
        columns[:, :, -1] = panel.logs.T - self._centres
        self._counted = [np.flatnonzero(seen) for seen in panel.seen.T]
        self._blocks = [np.add.outer(rows * sites, rows) for rows in self._counted]
        self._columns = [each[rows] for each, rows in zip(columns, self._counted, strict=True)]
        self._steps: list[_Step] = []

    def whiten(self, process: Floats, observation: Floats) -> Whitened:
        steps = self._steps = list(self._filter(process, observation))
        surprises = np.vstack([step.surprises for step in steps])
        pivots = np.concatenate([step.whitener.diagonal() for step in steps])

        def score(rows: Floats) -> Gradients:
            of_process, of_error = np.zeros_like(process), np.zeros(process.size)
            for each in self._look_back(steps, rows):
                of_process += each.pull @ each.pull.T - each.information
                of_error[self._blocks[each.year]] += each.of_error
            return of_process / 2, of_error.reshape(process.shape) / 2

        return Whitened(-2 * float(np.log(pivots).sum()), surprises.T @ surprises, score)

    def present(self, process: Floats, observation: Floats) -> Present:
        fitted = evaluate(self, process, observation, restricted=True)
        states = self._steps[-1].walk - self._terms[-1]
        states[:, -1] += self._centres
        return present_of(fitted, states, self._steps[-1].variance)

    def smooth(self, process: Floats, observation: Floats) -> Smoothed:
        fitted = evaluate(self, process, observation, restricted=True)
        steps, rows = self._steps, np.vstack([fitted.error_root, fitted.residual])
        states = np.empty((self.nuisance, len(steps)))
        covariances = np.empty((len(steps), *process.shape))
        shared, shared_variances = np.empty((2, len(steps)))
        average = process.mean(axis=0)
        for year, pull, information, _ in self._look_back(steps, rows):
            walk, variance = steps[year][:2]
            combined = (walk - self._terms[year]) @ rows.T + variance @ pull
            errors = combined[:, :-1]
            covariance = variance - variance @ information @ variance + errors @ errors.T
            states[:, year] = combined[:, -1] + self._centres
            covariances[year] = (covariance + covariance.T) / 2
            shock = average @ pull
            explained = average @ information @ average - shock[:-1] @ shock[:-1]
            shared[year], shared_variances[year] = shock[-1], average.mean() - explained
        return Smoothed(states, covariances, shared[:-1], np.maximum(shared_variances[:-1], 0))

    def _filter(self, process: Floats, observation: Floats) -> Iterator[_Step]:
        # Starting levels are integrated out, so any first variance gives the same answer. One
        # above zero lets H be singular.
        variance = np.diag((process + observation).diagonal())
        walk = np.zeros(self._terms.shape[1:])
        for rows, block, columns in zip(self._counted, self._blocks, self._columns, strict=True):
            report_progress()
            variance = variance + process
            whitener = (variance + observation).take(block)
            if len(rows):
                whitener = invert(cholesky(whitener))
            surprises = whitener @ (columns - walk.take(rows, axis=0))
            reach = whitener @ variance.take(rows, axis=0)
            walk = walk + reach.T @ surprises
            variance -= reach.T @ reach
            yield _Step(walk, variance, whitener, surprises, reach)

    def _look_back(self, steps: list[_Step], rows: Floats) -> Iterator[_Hindsight]:
        """From the last year to the first. The arrays are reused from one year to the next."""
        pull = np.zeros((self.nuisance, len(rows)))
        information = np.zeros((self.nuisance, self.nuisance))
        for year in reversed(range(len(steps))):
            report_progress()
            whitener, surprises, reach = steps[year][2:]
            counted, gain = self._counted[year], whitener.T @ reach
            errors = whitener.T @ (surprises @ rows.T - reach @ pull)
            carried = gain @ information
            precision = whitener.T @ whitener + carried @ gain.T
            yield _Hindsight(year, pull, information, errors @ errors.T - precision)
            pull[counted] += errors
            information[counted] -= carried
            information[:, counted] -= carried.T
            information.reshape(-1)[self._blocks[year]] += precision
            # Rounding that breaks the symmetry would grow from year to year.
            information = (information + information.T) / 2
