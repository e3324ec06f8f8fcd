"""A Kalman filter for tables that are mostly full, in which every year has the same shape.

The time of a filter goes on its step of Python for each year. Here that step is a few calls of
BLAS that work in place, and the rest is done for all years at once. BLAS sees each of these
arrays as its transpose.
"""

import numpy as np

from metapva_engine.arrays import Floats, Integers
from metapva_engine.estimation.state_space.likelihood import (
    Gradients,
    SingularError,
    Whitened,
    linalg,
)
from metapva_engine.estimation.state_space.panel import Design, Panel
from metapva_engine.progress import report_progress

# A blank is padded with a count that has so much error that its weight is lost in rounding.
BLANK_VARIANCE = 1e30


class PaddedRoute:
    """Growth rides along as regressors. A site's first count only fixes its level, as in the
    limit of an infinite first variance.
    """

    def __init__(self, panel: Panel, design: Design) -> None:
        self.nuisance, self.differences = 0, panel.differences
        terms = design.loadings * design.ramps.T[:, :, None]
        columns = np.hstack([terms, panel.interpolated.T[:, None]])
        self._changes = np.diff(columns, axis=0, prepend=0)
        firsts = (panel.seen & (panel.seen.cumsum(axis=1) == 1)).T
        self._counted = panel.seen.T & ~firsts
        years = np.flatnonzero(firsts.any(axis=1)).tolist()
        self._firsts = {year: np.flatnonzero(firsts[year]) for year in years}

    def whiten(self, process: Floats, observation: Floats) -> Whitened:
        years, columns, sites = self._changes.shape
        # Smaller blocks would go back to the system after each call, and be slow to get again.
        space = np.empty((4, years + 1, sites + columns, sites))
        whitened, spare = space[0, :-1], space[1]
        whiteners = np.tile(observation, (years, 1, 1))
        whiteners.reshape(years, -1)[:, :: sites + 1] += BLANK_VARIANCE * ~self._counted
        self._filter(process, observation, whiteners, whitened)
        pivots = whiteners.diagonal(0, 1, 2)[self._counted]
        surprises = whitened[:, sites:].transpose(1, 0, 2).reshape(columns, -1)

        def score(rows: Floats) -> Gradients:
            hindsight, turned = spare[:, : sites + len(rows)], whiteners.transpose(0, 2, 1)
            np.matmul(whiteners, turned, out=hindsight[:-1, :sites])
            np.matmul(rows @ whitened[:, sites:], turned, out=hindsight[:-1, sites:])
            # L in the textbooks: the share of a year's misfit that remains after its counts.
            kept = whitened[:, :sites] @ turned
            np.subtract(np.eye(sites), kept, out=kept)
            for year, new in self._firsts.items():
                kept[year, new] = observation[new].dot(hindsight[year, :sites])
            return _look_back(hindsight, kept)

        return Whitened(-2 * float(np.log(pivots).sum()), surprises.dot(surprises.T), score)

    def _filter(
        self, process: Floats, observation: Floats, whiteners: Floats, whitened: Floats
    ) -> None:
        """Turns each year's H into its whitener, and fills in the state so whitened. The state
        stacks its variance on the columns' misfits.
        """
        lapack, gemm, sites = linalg().lapack, linalg().blas.dgemm, len(process)
        state = np.zeros_like(whitened[0])
        variance = state[:sites]
        whitened[:, :sites], whitened[:, sites:] = process, self._changes
        for year, (whitener, own) in enumerate(zip(whiteners, whitened, strict=True)):
            report_progress()
            state += own
            whitener += variance
            if lapack.dpotrf(whitener.T, 1, 1, 1)[1]:
                raise SingularError
            lapack.dtrtri(whitener.T, 1, 0, 1)
            state.dot(whitener, own)
            gemm(-1.0, own[:sites].T, own.T, 1.0, state.T, 1, 0, 1)
            if year in self._firsts:
                _fix_levels(state, self._firsts[year], observation, whitener, own)


def _fix_levels(
    state: Floats, new: Integers, observation: Floats, whitener: Floats, whitened: Floats
) -> None:
    """A new site's state is its count less its error, of which the year's other counts tell."""
    errors = observation[new]
    told = errors.dot(whitener)
    found = whitened.dot(told.T)
    found[new] = errors[:, new] - told.dot(told.T)
    state[:, new], state[new] = found, found[: len(observation)].T


def _look_back(hindsight: Floats, kept: Floats) -> Gradients:
    """`hindsight` stacks what each year's counts say of its state (N and r in the textbooks), and
    comes to include what all later years say.
    """
    sites, gemm = kept.shape[1], linalg().blas.dgemm
    information, pulls, hindsight[-1] = hindsight[:, :sites], hindsight[:, sites:], 0
    product, carried = np.empty_like(hindsight[0]), np.zeros((sites, sites))
    half, pulled = product[:sites], product[sites:]
    steps = zip(kept[::-1], hindsight[:0:-1], information[-2::-1], pulls[-2::-1], strict=True)
    for share, later, own, pull in steps:
        report_progress()
        later.dot(share, product)
        pull += pulled
        carried += half
        gemm(1.0, half.T, share.T, 1.0, own.T, 0, 1, 1)
    # No shock leads to the first year, so its N and r do not count for Q.
    shocks = pulls[1:].reshape(-1, sites)
    errors = (pulls[:-1] - pulls[1:]).reshape(shocks.shape)
    total = information[1:].sum(axis=0)
    precision = information[0] + 2 * total - carried - carried.T
    return (shocks.T.dot(shocks) - total) / 2, (errors.T.dot(errors) - precision) / 2
