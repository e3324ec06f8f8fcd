"""Correlated random walks of the log sizes of many sites."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from metapva_engine.arrays import Floats
from metapva_engine.progress import report_progress

# About as many as the processor's cache holds.
CELLS_AT_ONCE = 90_000
# Standard deviations that differ by this share of the largest are the same but for rounding.
SAME_SPREAD = 1e-6
NORMAL_QUANTILES = 2**16

# Single precision, in arrays of years by sites by paths, makes the sums several times faster.
Singles = NDArray[np.float32]


@dataclass(frozen=True)
class Root:
    """The symmetric root of a covariance, as diag(`own`) + `axes`·diag(`extra`)·`axes`′.

    Most models need one axis or none, which is far quicker than a full matrix. Where there are
    axes, they are orthonormal and `own` is the same for all sites.
    """

    own: Floats
    axes: Floats
    extra: Floats

    @classmethod
    def unrelated(cls, variances: Floats) -> "Root":
        return cls(np.sqrt(variances), np.zeros((len(variances), 0)), np.zeros(0))

    @classmethod
    def of(cls, covariance: Floats) -> "Root":
        if not np.triu(covariance, 1).any():
            return cls.unrelated(covariance.diagonal())
        values, axes = np.linalg.eigh(covariance)
        spreads = np.sqrt(np.maximum(values, 0))
        usual = spreads[(len(spreads) - 1) // 2]
        differs = np.abs(spreads - usual) > SAME_SPREAD * spreads[-1]
        return cls(np.full(len(values), usual), axes[:, differs], spreads[differs] - usual)

    @property
    def variances(self) -> Floats:
        return self.own**2 + self.axes**2 @ self._extra_variances

    @property
    def _extra_variances(self) -> Floats:
        return np.asarray(self.extra * (self.extra + 2 * self.own[0]))

    def scaled(self, factor: float) -> "Root":
        return Root(factor * self.own, self.axes, factor * self.extra)

    def times(self, values: Singles) -> Singles:
        if not self.extra.size:
            return _singles(self.own)[:, None] * values
        along, loadings = _singles(self.axes.T) @ values, _singles(self.axes * self.extra)
        # numpy's matmul is slow where it has a single term to sum.
        product = loadings * along if self.extra.size == 1 else loadings @ along
        product += _singles(self.own[0]) * values
        return product

    def variance_of_sums(self, weights: Singles) -> Singles:
        """Of the sites' growth, summed with each column of weights."""
        along = _singles(self.axes.T) @ weights
        return _singles(self.own**2) @ weights**2 + _singles(self._extra_variances) @ along**2


@dataclass(frozen=True)
class Walk:
    """`start` is the sites' log sizes, and `root` that of the covariance of their growth."""

    start: Floats
    growth: Floats
    root: Root

    def stretches(self, horizon: int, paths: int, rng: np.random.Generator) -> Iterator[Singles]:
        """Log sizes in stretches of years, each beginning with the year that ended the last."""
        states = _singles(self.start)[:, None].repeat(paths, axis=1)
        drift = _singles(self.growth)[:, None].repeat(paths, axis=1)
        at_once = max(CELLS_AT_ONCE // states.size, 1)
        for first in range(0, max(horizon, 1), at_once):
            report_progress()
            shape = (min(at_once, horizon - first) + 1, *states.shape)
            logs = self.root.times(_normals(shape, rng))
            logs += drift
            logs[0] = states
            for year in range(1, len(logs)):
                logs[year] += logs[year - 1]
            states = logs[-1]
            yield logs


def _normals(shape: tuple[int, ...], rng: np.random.Generator) -> Singles:
    """Picking among quantiles is several times as quick as numpy's way, and stops at 4.3 SD."""
    count = int(np.prod(shape))
    picks = rng.bit_generator.random_raw(count // 4 + 1).view(np.uint16)[:count]
    return _quantiles().take(picks, mode="wrap").reshape(shape)


@cache
def _quantiles() -> Singles:
    return _singles(special.ndtri((np.arange(NORMAL_QUANTILES) + 0.5) / NORMAL_QUANTILES))


def _singles(values: Floats) -> Singles:
    return values.astype(np.float32)
