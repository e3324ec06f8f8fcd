"""The whole likelihood of sites that are alike, on a grid.

With its scale solved for, it has two dimensions at most: the split of a site's own variance
between real change and counting error, and the size of the shared shocks. For each split, one
eigenproblem gives every size.
"""

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.estimation.state_space.exchangeable import UnrelatedRoute
from metapva_engine.estimation.state_space.likelihood import (
    LOG_TWO_PI,
    cholesky,
    invert,
    linalg,
    log_determinant,
)
from metapva_engine.estimation.state_space.optimise import Peak
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.progress import report_progress

# Real change's share of the variance of a site's own yearly changes.
SHARES = np.array([0, 0.002, 0.01, 0.04, 0.12, 0.3, 0.55, 0.8, 1])
# The variance of real change along the sites' mean, in units of that variance.
TOGETHER = np.geomspace(1e-4, 1e4, 81)
# A summit of the grid this far below its highest is not worth a climb.
DEPTH = 3.0


def survey(route: UnrelatedRoute, options: FitOptions) -> list[Peak]:
    """The summits of the grid, highest first."""
    shares = SHARES[-1:] if options.observation == "none" else SHARES
    unit = np.eye(len(route.panel.sites))
    shared = np.zeros((len(shares), 1))
    if route.has_shocks:
        shared = (TOGETHER - shares[:, None]) / len(unit)
    heights, scales = _heights(route, shares, shared, restricted=options.likelihood == "reml")
    ridge = np.r_[-np.inf, heights.max(axis=1), -np.inf]
    floor = np.maximum(np.maximum(ridge[:-2], ridge[2:]), ridge.max() - DEPTH)
    summits = []
    for row in np.flatnonzero(ridge[1:-1] >= floor):
        cell, share = (row, heights[row].argmax()), shares[row]
        process, observation = share * unit + shared[cell], (1 - share) / 2 * unit
        summits.append(Peak(scales[cell] * process, scales[cell] * observation, heights[cell]))
    return sorted(summits, key=lambda each: -each.log_likelihood)


def _heights(
    route: UnrelatedRoute, shares: Floats, shared: Floats, *, restricted: bool
) -> tuple[Floats, Floats]:
    """The log-likelihood and the best scale, with a row for each share."""
    years, terms = route.regression.shocks, route.design.terms
    rows = [
        _row(*route.weigh(share, (1 - share) / 2)[1:], years, sizes, restricted=restricted)
        for share, sizes in zip(shares.tolist(), shared, strict=True)
    ]
    determinants, squares = np.array(rows).transpose(1, 0, 2)
    size = route.differences - restricted * terms
    scales = np.maximum(squares, np.finfo(float).tiny) / size
    return -(size * (LOG_TWO_PI + np.log(scales) + 1) + determinants) / 2, scales


def _row(
    products: Floats, determinant: float, years: int, sizes: Floats, *, restricted: bool
) -> tuple[Floats, Floats]:
    """The log-determinant and the residual sum of squares for each size of the shared shocks."""
    report_progress()
    growth = products[years:-1]
    root = cholesky(growth[:, years:-1].copy())
    explained = invert(root).dot(growth)
    left = products - explained.T.dot(explained)
    if restricted:
        determinant += log_determinant(root)
    if not years:
        return np.full(1, determinant), left[-1, -1:]
    values, axes, _ = linalg().lapack.dsyevd(left[:years, :years])
    gains = sizes[:, None] / (1 + np.outer(sizes, values))
    squares = left[-1, -1] - gains.dot(left[-1, :years].dot(axes) ** 2)
    if not restricted:
        values = linalg().lapack.dsyevd(products[:years, :years], compute_v=0)[0]
    return determinant + np.log1p(np.outer(sizes, values)).sum(axis=1), squares
