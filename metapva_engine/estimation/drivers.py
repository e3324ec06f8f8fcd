"""The effect of a driver on growth: x[t] = x[t−1] + μ + effect·driver[t] + noise.

Log counts are x plus counting error. The changes between successive counts have a tridiagonal
covariance, so the fit is generalised least squares, with the two variances by restricted maximum
likelihood (REML). Several rows of counts share all four parameters, and are otherwise independent.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from metapva_engine.arrays import Flags, Floats, Integers, Interval
from metapva_engine.progress import report_progress

_STARTS = ((1.0, 0.05), (0.6, 0.5), (0.05, 0.7))
_LEAST_SD = 1e-4


@dataclass(frozen=True)
class Changes:
    """Each change in log count runs from the `start` column of a row to its `end` column.

    `known` has the known variances of the two counts.
    """

    row: Integers
    start: Integers
    end: Integers
    values: Floats
    known: Floats

    @classmethod
    def of(cls, logs: Floats, known: Floats) -> "Changes":
        rows, columns = np.nonzero(np.isfinite(logs))
        before = np.flatnonzero(np.diff(rows) == 0)
        row, start, end = rows[before], columns[before], columns[before + 1]
        variances = np.column_stack([known[row, start], known[row, end]])
        return cls(row, start, end, logs[row, end] - logs[row, start], variances)

    @property
    def waits(self) -> Floats:
        return (self.end - self.start).astype(float)

    def only(self, kept: Flags) -> "Changes":
        return Changes(*(each[kept] for each in vars(self).values()))

    def totals(self, driver: Floats) -> Floats:
        """The driver summed over the years of each change. NaN if it lacks any of them."""
        sums, gaps = np.nancumsum(driver, axis=0), np.cumsum(np.isnan(driver), axis=0)
        lacking = gaps[self.end] > gaps[self.start]
        return np.where(lacking, np.nan, sums[self.end] - sums[self.start])

    def whitened(self, variances: Floats, columns: Floats) -> tuple[Floats, Floats]:
        """Each column's errors of prediction one step ahead, over their SDs; and those SDs."""
        from scipy.linalg import lapack  # Slow to load.

        process, error = variances
        joined = (np.diff(self.row) == 0) & (self.start[1:] == self.end[:-1])
        diagonal = process * self.waits + 2 * error + self.known.sum(axis=1)
        beside = -np.append(joined, False).astype(float) * (error + self.known[:, 1])
        factor = lapack.dpbtrf(np.array([diagonal, beside]), lower=1)[0]
        return lapack.dtbtrs(factor, columns, uplo="L")[0], factor[0]


@dataclass(frozen=True)
class Effect:
    """The change in μ for one unit of the driver, with t limits. `mu` is at a driver of zero."""

    value: float
    standard_error: float
    df: int
    mu: float
    sigma2: float
    error_variance: float

    def interval(self, level: float) -> Interval:
        reach = self.standard_error * float(special.stdtrit(self.df, (1 + level) / 2))
        return Interval(self.value - reach, self.value + reach)

    @property
    def p_value(self) -> float:
        return float(2 * special.stdtr(self.df, -abs(self.value) / self.standard_error))

    def explained(self, value: float) -> float:
        """The share of the variation in growth that an effect of this size accounts for."""
        squared = (value / self.standard_error) ** 2
        return squared / (squared + self.df)


def fit_effect(changes: Changes, totals: Floats) -> Effect:
    """`totals` must be known for every change, and not in proportion to the waits."""
    centre = totals.sum() / changes.waits.sum()
    scale = float(np.std(totals - centre * changes.waits))
    design = np.column_stack([changes.waits, (totals - centre * changes.waits) / scale])
    variances = fit_variances(changes, design)
    whitened = changes.whitened(variances, np.column_stack([design, changes.values]))[0]
    covariance = np.linalg.inv(whitened[:, :2].T @ whitened[:, :2])
    mean, effect = covariance @ whitened[:, :2].T @ whitened[:, 2] / (1, scale)
    error = math.sqrt(covariance[1, 1]) / scale
    mu, df = float(mean - effect * centre), len(totals) - 2
    return Effect(float(effect), error, df, mu, *variances.tolist())


def fit_variances(changes: Changes, design: Floats) -> Floats:
    """Those of real change and of counting error, by REML."""
    from scipy import optimize  # Slow to load.

    report_progress()
    columns = np.asfortranarray(np.column_stack([design, changes.values]))
    unit = max(float(np.var(changes.values / np.sqrt(changes.waits))), 1e-12)

    def deviance(shares: Floats) -> float:
        whitened, sds = changes.whitened(unit * shares, columns)
        pivots = np.diag(np.linalg.qr(whitened, mode="r")) ** 2
        return float(2 * np.log(sds).sum() + np.log(pivots[:-1]).sum() + pivots[-1])

    start = min(np.square(_STARTS), key=deviance)
    bounds = [(_LEAST_SD**2, None), (0, None)]
    return np.asarray(unit * optimize.minimize(deviance, start, method="L-BFGS-B", bounds=bounds).x)
