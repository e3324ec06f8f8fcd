"""The ML and REML log-likelihoods and their gradients, by whichever route whitens the data.

A fit is mostly numpy's overhead on small arrays. So code that runs at every step of the optimiser
uses `dot`, which costs half of what `@` does.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, Protocol

import numpy as np

from metapva_engine.arrays import Flags, Floats

LOG_TWO_PI = math.log(2 * math.pi)
# LAPACK's plainest eigensolver is the quickest on short series, but takes a second on 1,000 years.
MOST_FOR_PLAIN_QR = 60
Gradients = tuple[Floats, Floats]


class SingularError(ArithmeticError):
    """The covariances, or the data, leave some combination of counts with no variance."""


class Whitened(NamedTuple):
    """`gram` is C′Σ⁻¹C, where C holds the nuisance terms, the growth terms and the data, in order.

    `score` takes rows Γ that combine those columns, and gives the derivatives in Q and in H of
    −½ ln|Σ| − ½ tr(Γ·gram·Γ′).
    """

    log_determinant: float
    gram: Floats
    score: Callable[[Floats], Gradients]


class Route(Protocol):
    """`nuisance` counts the leading terms that ML integrates out as well as REML."""

    nuisance: int
    differences: int

    def whiten(self, process: Floats, observation: Floats) -> Whitened: ...


class Evaluation(NamedTuple):
    """The likelihood at `scale` times the covariances given, with growth at its best value."""

    log_likelihood: float
    scale: float
    squares: float
    whitened: Whitened
    inverse_root: Floats
    nuisance: int
    integrated: int

    @property
    def residual(self) -> Floats:
        """The combination of columns that is the data less their fitted terms."""
        return np.asarray(self.inverse_root[-1] / self.inverse_root[-1, -1])

    @property
    def error_root(self) -> Floats:
        """Rows whose cross-product is the covariance of `residual`, at unit scale."""
        return self.inverse_root[:-1]

    @property
    def coefficients(self) -> Floats:
        return -self.residual[self.nuisance : -1]

    @property
    def coefficient_covariance(self) -> Floats:
        root = self.error_root[self.nuisance :, self.nuisance : -1]
        return self.scale * root.T @ root

    def gradients(self) -> Gradients:
        """With respect to the covariances as given."""
        rows = self.inverse_root[: self.integrated + 1].copy()
        rows[-1] = self.inverse_root[-1] * math.sqrt(self.squares / self.scale)
        return self.whitened.score(rows)


def evaluate(
    route: Route, process: Floats, observation: Floats, *, restricted: bool, rescale: bool = False
) -> Evaluation:
    """With `rescale`, both covariances are first multiplied by the factor that fits best."""
    whitened = route.whiten(process, observation)
    return read_likelihood(route, whitened, restricted=restricted, rescale=rescale)


def read_likelihood(
    route: Route, whitened: Whitened, *, restricted: bool, rescale: bool = False
) -> Evaluation:
    root = cholesky(whitened.gram)
    pivots = root.diagonal().tolist()
    integrated = len(root) - 1 if restricted else route.nuisance
    size = route.differences + route.nuisance - integrated
    squares = pivots[-1] ** 2
    scale = squares / size if rescale else 1.0
    determinants = whitened.log_determinant + 2 * sum(map(math.log, pivots[:integrated]))
    value = -(size * (LOG_TWO_PI + math.log(scale)) + determinants + squares / scale) / 2
    return Evaluation(value, scale, squares, whitened, invert(root), route.nuisance, integrated)


@cache
def linalg() -> Any:
    """scipy.linalg is slow to load. Its bare LAPACK calls are several times quicker than numpy's
    on matrices this small.
    """
    import scipy.linalg

    return scipy.linalg


def cholesky(matrix: Floats) -> Floats:
    """The lower factor. The matrix is overwritten."""
    found: tuple[Floats, int] = linalg().lapack.dpotrf(matrix.T, lower=1, overwrite_a=1)
    root, failure = found
    if failure:
        raise SingularError
    return root


def log_determinant(root: Floats) -> float:
    """Of the matrix that has this triangular factor."""
    return 2 * sum(map(math.log, root.diagonal().tolist()))


def invert(root: Floats) -> Floats:
    inverse: Floats = linalg().lapack.dtrtri(root, lower=1)[0]
    return inverse


def time_axes(seen: Flags) -> tuple[Floats, Floats, float]:
    """Columns that turn values in the years `seen` into independent ones, of variance q + κh.

    Gives κ, the columns, and the log-determinant that this takes out of the differences.
    """
    years = np.flatnonzero(seen)
    if len(years) < 2:
        return np.zeros(0), np.zeros((len(seen), 0)), 0.0
    spans = np.diff(years)
    roots = 1 / np.sqrt(spans)
    # LAPACK wants at least one value beside the diagonal, even for a single difference.
    beside = -roots[1:] * roots[:-1] if len(spans) > 1 else np.zeros(1)
    if len(spans) > MOST_FOR_PLAIN_QR:
        frequencies, waves = linalg().eigh_tridiagonal(2 / spans, beside)
    else:
        frequencies, waves, _ = linalg().lapack.dstev(2 / spans, beside)
    waves *= roots[:, None]
    transform = np.zeros((len(seen), len(spans)))
    transform[years[1:]] = waves
    transform[years[:-1]] -= waves
    return frequencies, transform, float(np.log(spans).sum())


def square_root(matrix: Floats) -> Floats:
    """The symmetric root of a covariance, which may be singular."""
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray(vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T)
