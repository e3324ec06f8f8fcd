"""A quick route for the usual model, in which all sites are alike, however ragged their years.

The sites are then independent but for one shock a year that they all share. Each site's own
covariance is diagonalised once and for all, and the shared shocks enter by Woodbury's identity.
"""

from functools import lru_cache

import numpy as np

from metapva_engine.arrays import Floats, Integers
from metapva_engine.estimation.state_space.likelihood import (
    Gradients,
    SingularError,
    Whitened,
    cholesky,
    invert,
    linalg,
    log_determinant,
    time_axes,
)
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.estimation.state_space.panel import Design, Panel


def suits(design: Design, options: FitOptions) -> bool:
    return (
        design.populations == len(design.membership) > 1
        and options.process in ("equal-diagonal", "equal-covariance")
        and options.observation in ("none", "equal-diagonal")
    )


class UnrelatedRoute:
    """For sites that share no shocks. Its gradients hold only for changes that keep them so."""

    def __init__(self, panel: Panel, design: Design) -> None:
        self.nuisance, self.differences = 0, panel.differences
        self._frequencies, self._columns, self._constant = _regression(panel, design)
        self._sites = np.eye(len(panel.sites))
        ones = np.ones_like(self._frequencies)
        self._totalling = np.array([ones, self._frequencies]) / (2 * len(panel.sites))
        self._extremes = float(self._frequencies.min()), float(self._frequencies.max())

    def whiten(self, process: Floats, observation: Floats) -> Whitened:
        weights, columns, of_sites = self._weigh(process.item(0, 0), observation.item(0, 0))

        def score(rows: Floats) -> Gradients:
            excess = _column_squares(rows.dot(columns)) - 1.0
            of_process, of_error = self._totalling.dot(excess * weights).tolist()
            return of_process * self._sites, of_error * self._sites

        return Whitened(of_sites, columns.dot(columns.T), score)

    def _weigh(self, own: float, error: float) -> tuple[Floats, Floats, float]:
        """Each value's precision, the whitened columns, and the log-determinant."""
        if any(own + error * frequency <= 0 for frequency in self._extremes):
            raise SingularError
        weights = np.reciprocal(error * self._frequencies + own)
        of_sites = self._constant - float(np.log(weights).sum())
        return weights, self._columns * np.sqrt(weights), of_sites


class ExchangeableRoute(UnrelatedRoute):
    """Its gradients hold only for changes that keep the sites alike."""

    def __init__(self, panel: Panel, design: Design) -> None:
        super().__init__(panel, design)
        shocks = np.cumsum(_own_axes(panel)[1].T[:0:-1], axis=0)
        self._columns = np.ascontiguousarray(np.vstack([shocks, self._columns]))
        self._shocks = np.eye(len(shocks))

    def whiten(self, process: Floats, observation: Floats) -> Whitened:
        shared, years, sites = process.item(0, 1), len(self._shocks), len(process)
        weights, columns, of_sites = self._weigh(
            process.item(0, 0) - shared, observation.item(0, 0)
        )
        products = columns.dot(columns.T)
        root = cholesky(self._shocks + shared * products[:years, :years])
        whitener = invert(root)
        explained = whitener.dot(products[:years])
        reached = explained[:, years:]
        gram = products[years:, years:] - shared * reached.T.dot(reached)

        def score(rows: Floats) -> Gradients:
            of_shocks = rows.dot(reached.T).dot(whitener)
            solved = np.concatenate([-shared * of_shocks, rows], axis=1).dot(columns)
            reach = linalg().blas.dtrmm(1.0, whitener.T, columns[:years].T, side=1)
            excess = _column_squares(solved) + shared * _column_squares(reach.T) - 1.0
            apart, of_error = self._totalling.dot(excess * weights).tolist()
            together = np.vdot(of_shocks, of_shocks) - np.vdot(explained[:, :years], whitener)
            between = (float(together) / (2 * sites) - apart) / (sites - 1)
            return between + (apart - between) * self._sites, of_error * self._sites

        return Whitened(of_sites + log_determinant(root), gram, score)


@lru_cache(maxsize=2)
def _regression(panel: Panel, design: Design) -> tuple[Floats, Floats, float]:
    """The frequencies, a row for each growth term and for the data, and a log-determinant."""
    frequencies, transform, owners, constant = _own_axes(panel)
    terms = design.loadings[:, owners] * (design.ramps @ transform.T)
    data = (transform * panel.interpolated[owners]).sum(axis=1)
    return frequencies, np.ascontiguousarray(np.vstack([terms, data])), constant


def _column_squares(matrix: Floats) -> Floats:
    squares: Floats = np.einsum("ij,ij->j", matrix, matrix)
    return squares


@lru_cache(maxsize=2)
def _own_axes(panel: Panel) -> tuple[Floats, Floats, Integers, float]:
    """Rows that take a site's years to independent values, for one site after another."""
    patterns = [seen.tobytes() for seen in panel.seen]
    distinct = dict(zip(patterns, panel.seen, strict=True))
    known = {pattern: time_axes(seen) for pattern, seen in distinct.items()}
    frequencies, transforms, constants = zip(*map(known.__getitem__, patterns), strict=True)
    owners = np.repeat(np.arange(len(patterns)), list(map(len, frequencies)))
    return np.concatenate(frequencies), np.hstack(transforms).T, owners, sum(constants)
