"""Each site's changes as independent values, regressed on shared shocks and on growth.

The columns are a shock for each year, if wanted, then the growth terms, then the data.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from metapva_engine.arrays import Floats, Integers
from metapva_engine.estimation.state_space.likelihood import time_axes
from metapva_engine.estimation.state_space.panel import Design, Panel

# Only a trend for each site gives more growth terms than this.
FEW_TERMS = 12


class Axes(NamedTuple):
    """Rows that take a site's years to independent values, for one site after another. A value
    has variance q + κh, where κ is its frequency. `constant` is a log-determinant.
    """

    frequencies: Floats
    transform: Floats
    owners: Integers
    constant: float


class Regression:
    def __init__(self, panel: Panel, loadings: Floats, ramps: Floats, *, shocks: bool) -> None:
        self.axes = _, transform, owners, _ = _own_axes(panel)
        self.shocks = len(panel.years) - 1 if shocks else 0
        after = np.cumsum(transform.T[::-1][: self.shocks], axis=0)[::-1]
        terms = loadings[:, owners] * (ramps @ transform.T)
        data = (transform * panel.interpolated[owners]).sum(axis=1)
        self._columns = np.ascontiguousarray(np.vstack([after, terms, data]))
        self._sites, self._starts = np.unique(owners, return_index=True)
        self._site_count = len(panel.sites)

    def products(self, weights: Floats) -> Floats:
        """The weighted sums of products of the columns."""
        columns = self._columns * np.sqrt(weights)
        return np.asarray(columns.dot(columns.T))

    def quadratic(self, matrix: Floats) -> Floats:
        """For each value, c′·matrix·c, where c is its entries in the columns."""
        return np.asarray(np.einsum("ij,ij->j", matrix.dot(self._columns), self._columns))

    def sums_by_site(self, weights: Floats) -> Floats:
        """Sites by columns."""
        return self.by_site(self._columns * weights).T

    def by_site(self, values: Floats) -> Floats:
        sums = np.zeros((*values.shape[:-1], self._site_count))
        sums[..., self._sites] = np.add.reduceat(values, self._starts, axis=-1)
        return sums


class OwnTrends(Regression):
    """A site's own trend is zero at all other sites, so one row can hold them all."""

    def __init__(self, panel: Panel, loadings: Floats, ramps: Floats, *, shocks: bool) -> None:
        sites = len(panel.sites)
        super().__init__(panel, loadings[sites:], ramps[sites:], shocks=shocks)
        self._trends = self.axes.transform @ ramps[0]
        self._own = slice(self.shocks, self.shocks + sites)
        self._size = len(self._columns) + sites
        self._others = np.delete(np.arange(self._size), self._own)
        self._among_others = np.ix_(self._others, self._others)

    def products(self, weights: Floats) -> Floats:
        products = np.empty((self._size, self._size))
        products[self._among_others] = super().products(weights)
        products[self._own] = self.sums_by_site(weights * self._trends)
        products[:, self._own] = products[self._own].T
        return products

    def quadratic(self, matrix: Floats) -> Floats:
        owners, own = self.axes.owners, matrix[self._own]
        across = np.einsum("ij,ij->j", own.T[self._others].take(owners, axis=1), self._columns)
        alone = own[:, self._own].diagonal()[owners] * self._trends
        others = super().quadratic(matrix[self._among_others])
        return np.asarray(others + self._trends * (2 * across + alone))

    def sums_by_site(self, weights: Floats) -> Floats:
        sums = np.empty((self._site_count, self._size))
        sums[:, self._others] = super().sums_by_site(weights)
        sums[:, self._own] = np.diag(self.by_site(weights * self._trends))
        return sums


def regression_of(panel: Panel, design: Design, *, shocks: bool) -> Regression:
    kind = OwnTrends if design.terms > FEW_TERMS else Regression
    return kind(panel, design.loadings, design.ramps, shocks=shocks)


@lru_cache(maxsize=2)
def _own_axes(panel: Panel) -> Axes:
    patterns = [seen.tobytes() for seen in panel.seen]
    distinct = dict(zip(patterns, panel.seen, strict=True))
    known = {pattern: time_axes(seen) for pattern, seen in distinct.items()}
    frequencies, transforms, constants = zip(*map(known.__getitem__, patterns), strict=True)
    owners = np.repeat(np.arange(len(patterns)), list(map(len, frequencies)))
    return Axes(np.concatenate(frequencies), np.hstack(transforms).T, owners, sum(constants))
