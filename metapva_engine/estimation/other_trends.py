"""Other measures of trend (NWFSC 2004). They are for comparison, and no risk rests on them."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats, Interval
from metapva_engine.data.series import Series
from metapva_engine.data.zeros import logs
from metapva_engine.estimation.estimate import NEGLIGIBLE_VARIANCE
from metapva_engine.estimation.estimators import dennis, running_sum
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.estimation.state_space.fit import fit_logs
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.notices import InputError

TRIMMED_SHARE = 0.1
FEWEST_BROODS = 5
RECENT_BROODS = 8


@dataclass(frozen=True)
class Slope:
    """An estimate of μ with t limits, and of the two variances where the method has them."""

    mu: float
    standard_error: float
    df: float
    sigma2: float | None = None
    error_variance: float | None = None

    def interval(self, level: float) -> Interval | None:
        if self.standard_error**2 < NEGLIGIBLE_VARIANCE:
            return None
        reach = self.standard_error * float(special.stdtrit(self.df, (1 + level) / 2))
        return Interval(self.mu - reach, self.mu + reach)


def reml_slope(series: Series) -> Slope:
    """The state-space model at its best fit, where the posterior averages over all fits."""
    log_counts = logs(series.counts, series.options.zero_value)
    used = int(_usable(log_counts).sum())
    fit = fit_logs(log_counts[None], FitOptions(likelihood="reml"))
    if fit.degenerate or not fit.converged:
        raise InputError("The REML fit did not converge.")
    mu, error = float(fit.growth[0]) + series.mu_correction, float(fit.growth_errors[0])
    process, observation = fit.process.item(), fit.observation.item()
    return Slope(mu, error, used - 2, process, observation)


def regression_slope(series: Series) -> Slope:
    log_counts = logs(series.counts, series.options.zero_value)
    usable = _usable(log_counts)
    x, y = (each[usable] - each[usable].mean() for each in (series.years, log_counts))
    slope, df = float(x @ y / (x @ x)), len(x) - 2
    error = math.sqrt(np.sum((y - slope * x) ** 2) / df / (x @ x))
    return Slope(slope + series.mu_correction, error, df)


def trimmed_slope(series: Series, options: EstimateOptions) -> Slope:
    """The running sum's μ without its extreme ratios. It borrows that method's standard error."""
    sigma2 = running_sum.estimate_running_sum(series, options).sigma2
    sums = running_sum.running_sums(series.counts, options.sum_length)
    ratios = np.sort(np.diff(logs(sums, series.options.zero_value)))
    cut = max(int(TRIMMED_SHARE * len(ratios)), 1)
    df = running_sum.running_sum_df(len(series.counts), options.sum_length)
    mu = float(ratios[cut:-cut].mean()) + series.mu_correction
    return Slope(mu, math.sqrt(sigma2 / len(ratios)), df)


def brood_recruits(returns: Floats, age_shares: Floats) -> Floats:
    """The young of each year's spawners, NaN until all have been counted.

    `age_shares` has a row for each year of `returns`, and a column for ages 1, 2 and so on.
    """
    recruits = np.zeros(len(returns))
    for column in np.flatnonzero(age_shares.any(axis=0)):
        age = int(column) + 1
        recruits += np.append(returns * age_shares[:, column], np.full(age, np.nan))[age:]
    return recruits


def recruit_slope(log_ratios: Floats, generation: float, *, last: int | None = None) -> Slope:
    """Mean ln(recruits/spawner) for a year, over all broods or the `last` few calendar years'.

    Broods less than a generation apart live through the same years, so only one in each
    generation counts as independent.
    """
    broods = np.flatnonzero(np.isfinite(log_ratios))
    require_broods(len(broods), last or FEWEST_BROODS)
    used = broods if last is None else broods[broods > broods[-1] - last]
    if len(used) < FEWEST_BROODS:
        raise InputError(f"Only {len(used)} of the last {last} brood years have all their young.")
    overlap = max(generation, 1)
    error = log_ratios[broods].std(ddof=1) * math.sqrt(min(overlap / len(used), 1))
    df = max(len(broods) / overlap - 1, 1)
    return Slope(float(log_ratios[used].mean()) / generation, float(error) / generation, df)


def require_broods(count: int, needed: int = FEWEST_BROODS) -> None:
    if count < needed:
        found = phrases.counted(count, "brood year")
        raise InputError(
            f"This needs {needed} brood years with all their young; there are {found}."
        )


def _usable(log_counts: Floats) -> Flags:
    usable = np.isfinite(log_counts)
    if usable.sum() < dennis.FEWEST_COUNTS:
        raise InputError(f"A trend needs at least {dennis.FEWEST_COUNTS} counts above zero.")
    return usable
