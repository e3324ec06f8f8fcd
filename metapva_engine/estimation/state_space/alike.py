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


class AlikeRoute:
    """Its gradients hold only for changes that keep the sites alike."""

    def __init__(self, panel: Panel, design: Design) -> None:
        self.nuisance, self.differences = 0, panel.differences
        self._frequencies, transform, owners, self._constant = _own_axes(panel)
        shocks = np.cumsum(transform[:, :0:-1], axis=1)
        terms = design.loadings.T[owners] * (transform @ design.ramps.T)
        data = (transform * panel.interpolated[owners]).sum(axis=1)
        self._columns = np.column_stack([shocks, terms, data])
        self._shocks = np.eye(shocks.shape[1])
        self._sites = np.eye(len(panel.sites))

    def whiten(self, process: Floats, observation: Floats) -> Whitened:
        shared, years, sites = float(process[0, 1]), len(self._shocks), len(process)
        variances = process[0, 0] - shared + observation[0, 0] * self._frequencies
        if variances.min() <= 0:
            raise SingularError
        weighted = self._columns / variances[:, None]
        products = weighted.T @ self._columns
        root = cholesky(self._shocks + shared * products[:years, :years])
        whitener = invert(root)
        explained = whitener @ products[:years, years:]
        gram = products[years:, years:] - shared * explained.T @ explained
        own = self._constant + np.log(variances).sum()

        def score(rows: Floats) -> Gradients:
            of_shocks = whitener.T @ (explained @ rows.T)
            solved = weighted @ np.vstack([-shared * of_shocks, rows.T])
            reach = weighted[:, :years] @ whitener.T
            excess = np.einsum("ij,ij->i", solved, solved) - 1 / variances
            excess += shared * np.einsum("ij,ij->i", reach, reach)
            known = np.vdot(whitener @ products[:years, :years], whitener)
            together, apart = np.vdot(of_shocks, of_shocks) - known, excess.sum()
            between = (together - apart) / (2 * sites * (sites - 1))
            of_process = between + (apart / (2 * sites) - between) * self._sites
            return of_process, excess @ self._frequencies / (2 * sites) * self._sites

        return Whitened(float(own + 2 * np.log(root.diagonal()).sum()), gram, score)


@lru_cache(maxsize=2)
def _own_axes(panel: Panel) -> tuple[Floats, Floats, Integers, float]:
    """Rows that take a site's years to independent values, for one site after another."""
    patterns = [seen.tobytes() for seen in panel.seen]
    distinct = dict(zip(patterns, panel.seen, strict=True))
    known = {pattern: time_axes(seen) for pattern, seen in distinct.items()}
    frequencies, transforms, constants = zip(*map(known.__getitem__, patterns), strict=True)
    owners = np.repeat(np.arange(len(patterns)), list(map(len, frequencies)))
    return np.concatenate(frequencies), np.hstack(transforms).T, owners, sum(constants)
