"""A quick route for the usual model, in which all sites are alike, however ragged their years.

The sites are then independent but for one shock a year that they all share. Each site's own
covariance is diagonalised once and for all, and the shared shocks enter by Woodbury's identity.
"""

from functools import cached_property

import numpy as np

from metapva_engine.arrays import Floats, Integers
from metapva_engine.estimation.state_space.kalman import Present, present_of
from metapva_engine.estimation.state_space.likelihood import (
    Gradients,
    SingularError,
    Whitened,
    cholesky,
    invert,
    log_determinant,
    read_likelihood,
)
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.estimation.state_space.panel import Design, Panel
from metapva_engine.estimation.state_space.regression import regression_of


def suits(design: Design, options: FitOptions) -> bool:
    return (
        design.populations == len(design.membership) > 1
        and options.process in ("equal-diagonal", "equal-covariance")
        and options.observation in ("none", "equal-diagonal")
    )


class UnrelatedRoute:
    """For sites that share no shocks. Its gradients hold only for changes that keep them so."""

    has_shocks = False

    def __init__(self, panel: Panel, design: Design) -> None:
        self.nuisance, self.differences = 0, panel.differences
        self.panel, self.design = panel, design
        self.regression = regression_of(panel, design, shocks=self.has_shocks)
        self._frequencies, self._sites = self.regression.axes.frequencies, np.eye(len(panel.sites))
        ones = np.ones_like(self._frequencies)
        self._totalling = np.array([ones, self._frequencies]) / (2 * len(panel.sites))
        self._extremes = float(self._frequencies.min()), float(self._frequencies.max())

    def whiten(self, process: Floats, observation: Floats) -> Whitened:
        weights, products, of_sites = self.weigh(process.item(0, 0), observation.item(0, 0))

        def score(rows: Floats) -> Gradients:
            of_process, of_error = self._slopes(weights, rows.T.dot(rows))
            return of_process * self._sites, of_error * self._sites

        return Whitened(of_sites, products, score)

    def weigh(self, own: float, error: float) -> tuple[Floats, Floats, float]:
        """Each value's precision, the columns' products, and the log-determinant."""
        if any(own + error * frequency <= 0 for frequency in self._extremes):
            raise SingularError
        weights = np.reciprocal(error * self._frequencies + own)
        of_sites = self.regression.axes.constant - float(np.log(weights).sum())
        return weights, self.regression.products(weights), of_sites

    def _slopes(self, weights: Floats, spread: Floats) -> list[float]:
        """In one site's own variance and in its error's. `spread` is the expected square of the
        combination of columns that leaves the residuals.
        """
        excess = self.regression.quadratic(spread) * weights - 1.0
        slopes: list[float] = self._totalling.dot(excess * weights).tolist()
        return slopes


class ExchangeableRoute(UnrelatedRoute):
    """Its gradients hold only for changes that keep the sites alike."""

    has_shocks = True

    def __init__(self, panel: Panel, design: Design) -> None:
        super().__init__(panel, design)
        self._shocks = np.eye(self.regression.shocks)

    def whiten(self, process: Floats, observation: Floats) -> Whitened:
        return self._solve(process, observation)[0]

    def present(self, process: Floats, observation: Floats) -> Present:
        """A site's last abundance is its last count, less that count's error, plus all that has
        happened since. Of the site's own part in this, only its residuals tell.
        """
        whitened, weights, whitener, reached = self._solve(process, observation)
        fitted = read_likelihood(self, whitened, restricted=True)
        shared, error, years = process.item(0, 1), observation.item(0, 0), len(self._shocks)
        gaps, since = self._since_last_counts
        _, transform, owners, _ = self.regression.axes
        told = -error * transform[np.arange(len(owners)), years - gaps[owners]]
        states = since + self.regression.sums_by_site(told * weights)
        of_shocks = -states[:, :years].dot(whitener.T)
        states = states[:, years:] + shared * of_shocks.dot(reached)
        own = (process.item(0, 0) - shared) * gaps + error
        own -= self.regression.by_site(told**2 * weights)
        return present_of(fitted, states, np.diag(own) + shared * of_shocks.dot(of_shocks.T))

    @cached_property
    def _since_last_counts(self) -> tuple[Integers, Floats]:
        """The years since each site's last count, and the combination of columns that is the
        count with the shocks and growth of those years.
        """
        gaps, years = self.panel.seen[:, ::-1].argmax(axis=1), len(self._shocks)
        lasts, ramps = years - gaps, self.design.ramps
        growth = self.design.loadings * (ramps[:, -1:] - ramps[:, lasts])
        counts = self.panel.logs[np.arange(len(gaps)), lasts]
        shocks = np.arange(years) >= lasts[:, None]
        return gaps, np.column_stack([-1.0 * shocks, -growth.T, counts])

    def _solve(
        self, process: Floats, observation: Floats
    ) -> tuple[Whitened, Floats, Floats, Floats]:
        """With the weights, the shocks' whitener, and what that makes of the other columns."""
        shared, years, sites = process.item(0, 1), len(self._shocks), len(process)
        weights, products, of_sites = self.weigh(
            process.item(0, 0) - shared, observation.item(0, 0)
        )
        root = cholesky(self._shocks + shared * products[:years, :years])
        whitener = invert(root)
        explained = whitener.dot(products[:years])
        reached = explained[:, years:]
        gram = products[years:, years:] - shared * reached.T.dot(reached)

        def score(rows: Floats) -> Gradients:
            of_shocks = rows.dot(reached.T).dot(whitener)
            combined = np.concatenate([-shared * of_shocks, rows], axis=1)
            spread = combined.T.dot(combined)
            spread[:years, :years] += shared * whitener.T.dot(whitener)
            apart, of_error = self._slopes(weights, spread)
            together = np.vdot(of_shocks, of_shocks) - np.vdot(explained[:, :years], whitener)
            between = (float(together) / (2 * sites) - apart) / (sites - 1)
            return between + (apart - between) * self._sites, of_error * self._sites

        return Whitened(of_sites + log_determinant(root), gram, score), weights, whitener, reached
