"""Exact ways to the same likelihood, and the choice of the quickest.

The spectral route costs the cube of the blanks, the direct one the cube of the counts, and the
Kalman filter a step of Python for each year.
"""

import math
from collections.abc import Callable

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.estimation.state_space.exchangeable import (
    ExchangeableRoute,
    UnrelatedRoute,
    suits,
)
from metapva_engine.estimation.state_space.kalman import KalmanRoute
from metapva_engine.estimation.state_space.likelihood import (
    Gradients,
    Route,
    SingularError,
    Whitened,
    cholesky,
    linalg,
    log_determinant,
    time_axes,
)
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.estimation.state_space.padded import PaddedRoute
from metapva_engine.estimation.state_space.panel import Design, Panel
from metapva_engine.estimation.state_space.regression import FEW_TERMS

RouteKind = Callable[[Panel, Design], Route]


class SpectralRoute:
    """Differences have covariance T⊗Q + K⊗H, where T holds the years between surveys and K is
    tridiagonal (2, −1). One eigenproblem in time and one in sites make them all independent.
    Each blank takes any value, and a dummy regressor that is integrated out.
    """

    def __init__(self, panel: Panel, design: Design) -> None:
        surveyed = np.asarray(panel.seen.any(axis=0))
        self._frequencies, transform, constant = time_axes(surveyed)
        blank_sites, blank_years = np.nonzero(~panel.seen & surveyed)
        self.nuisance, self.differences = len(blank_sites), panel.differences
        self._loadings = np.vstack([np.eye(len(panel.sites))[blank_sites], design.loadings])
        self._courses = np.vstack([transform[blank_years], design.ramps @ transform])[:, :, None]
        self._data = (panel.interpolated @ transform).T
        self._bends = self._frequencies[:, None] - 1
        self._halves = np.array([np.ones_like(self._frequencies), self._frequencies]) / 2
        self._constant = len(panel.sites) * constant

    def whiten(self, process: Floats, observation: Floats) -> Whitened:
        total = process + observation
        shares, axes, failure = linalg().lapack.dsygv(observation, total)
        if failure:
            raise SingularError
        weights = np.reciprocal(self._bends * shares + 1.0)
        roots = np.sqrt(weights).ravel()
        terms = np.empty((len(self._loadings) + 1, *weights.shape))
        np.multiply(self._courses, self._loadings.dot(axes)[:, None], out=terms[:-1])
        self._data.dot(axes, out=terms[-1])
        columns = terms.reshape(len(terms), -1)
        columns *= roots
        of_waves = len(weights) * log_determinant(cholesky(total)) - float(np.log(weights).sum())

        def score(rows: Floats) -> Gradients:
            solved = rows.dot(columns)
            solved *= roots
            solved = solved.reshape(len(rows), *weights.shape)
            by_wave = solved.transpose(1, 2, 0) @ solved.transpose(1, 0, 2)
            by_wave = by_wave.reshape(len(weights), -1)
            by_wave[:, :: len(axes) + 1] -= weights
            both = self._halves.dot(by_wave).reshape(2, *axes.shape)
            return axes.dot(both[0]).dot(axes.T), axes.dot(both[1]).dot(axes.T)

        return Whitened(self._constant + of_waves, columns.dot(columns.T), score)


class DirectRoute:
    """Factorises the covariance of the observed differences itself."""

    def __init__(self, panel: Panel, design: Design) -> None:
        rows, times = np.nonzero(panel.seen)
        follows = rows[1:] == rows[:-1]
        sites, start, end = rows[1:][follows], times[:-1][follows], times[1:][follows]
        self.nuisance, self.differences = 0, panel.differences
        shared_years = np.minimum.outer(end, end) - np.maximum.outer(start, start)
        self._overlap = np.maximum(shared_years, 0.0)
        marks = np.eye(len(panel.years))
        steps = marks[end] - marks[start]
        self._touching = steps @ steps.T
        self._pairs = np.add.outer(sites * len(panel.sites), sites)
        self._owners = np.eye(len(panel.sites))[sites]
        terms = design.loadings[:, sites] * (design.ramps @ steps.T)
        self._columns = np.vstack([terms, panel.logs[sites, end] - panel.logs[sites, start]]).T
        # LAPACK fills one triangle, so sums take that triangle and half of the diagonal.
        half = np.triu(np.ones_like(self._overlap)) - np.eye(len(sites)) / 2
        self._halves = np.array([self._overlap * half, self._touching * half]) / 2

    def whiten(self, process: Floats, observation: Floats) -> Whitened:
        lapack, blas = linalg().lapack, linalg().blas
        covariance = process.take(self._pairs) * self._overlap
        covariance += observation.take(self._pairs) * self._touching
        root = cholesky(covariance)
        solved = lapack.dpotrs(root, self._columns, lower=1)[0]

        def score(rows: Floats) -> Gradients:
            inverse = lapack.dpotri(root, lower=1)[0]
            excess = blas.dsyrk(1.0, solved @ rows.T, beta=-1.0, c=inverse, lower=1, overwrite_c=1)
            of_process, of_error = self._owners.T @ (self._halves * excess.T) @ self._owners
            return of_process + of_process.T, of_error + of_error.T

        return Whitened(log_determinant(root), self._columns.T.dot(solved), score)


def route_costs(panel: Panel, design: Design, options: FitOptions) -> dict[RouteKind, float]:
    """Rough microseconds for a likelihood and its gradient. Only their proportions matter."""
    sites, counts = len(panel.sites), panel.differences
    years = int(panel.seen.any(axis=0).sum())
    cells = sites * years
    columns = cells - counts - sites + design.terms + 1
    costs: dict[RouteKind, float] = {
        DirectRoute: 35 + counts**2 * (counts + 4 * sites + 400) / 25_000,
        SpectralRoute: 55 + cells * (columns * (3 * columns + 2 * sites + 150) + 50 * sites) / 3e4,
        KalmanRoute: len(panel.years) * (55 + sites**2 * (sites + 60) / 2500),
    }
    if suits(design, options):
        terms = min(design.terms, FEW_TERMS)
        costs[ExchangeableRoute] = 60 + counts * (len(panel.years) + terms) ** 2 / 8000
        if options.process == "equal-diagonal":
            costs[UnrelatedRoute] = 30 + counts * terms**2 / 8000
    return costs


def quickest_route(panel: Panel, design: Design, options: FitOptions) -> RouteKind:
    costs = route_costs(panel, design, options)
    sites = len(panel.sites)
    costs[PaddedRoute] = 40 + len(panel.years) * (9 + sites**2 * (sites + 100) / 2700)
    return min(costs, key=costs.__getitem__)


def present_route(
    panel: Panel, design: Design, options: FitOptions
) -> ExchangeableRoute | KalmanRoute:
    """The quicker of the two that can give the last abundances."""
    costs = route_costs(panel, design, options)
    if costs.get(ExchangeableRoute, math.inf) < costs[KalmanRoute]:
        return ExchangeableRoute(panel, design)
    return KalmanRoute(panel, design)
