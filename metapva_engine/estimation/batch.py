"""Estimates for many series at once, as simulation studies need them."""

from dataclasses import dataclass

import numpy as np

from metapva_engine.arrays import Floats, Integers, tail_probabilities
from metapva_engine.estimation.estimate import NEGLIGIBLE_VARIANCE, MomentFit
from metapva_engine.estimation.estimators import dennis, running_sum
from metapva_engine.estimation.mixture import median_and_limits
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.estimation.posterior import FEWEST_COUNTS, fit_posterior
from metapva_engine.estimation.student import StudentUncertainty
from metapva_engine.notices import InputError


@dataclass(frozen=True)
class BatchEstimates:
    """A row for each series; limits have two columns, NaN where no interval can be given.

    A negative running-sum σ², which is refused for one series, stays negative here.
    """

    mu: Floats
    sigma2: Floats
    mu_limits: Floats
    sigma2_limits: Floats


def estimate_batch(counts: Floats, options: EstimateOptions) -> BatchEstimates:
    """What `estimate_growth` gives for each row of positive counts. All share the same blanks."""
    counted = np.isfinite(counts[0])
    if not np.all(np.where(counted, counts > 0, np.isnan(counts))):
        raise ValueError("The series of a batch must be positive, with the same blank years.")
    years, counts = np.flatnonzero(counted), counts[:, counted]
    _require_enough(years, options)
    tails = tail_probabilities(options.level)
    if options.method == "running-sum":
        log_sums = np.log(running_sum.running_sums(counts, options.sum_length))
        return _with_student_limits(running_sum.fit(log_sums, options), tails)
    log_counts = np.log(counts)
    found = _with_student_limits(dennis.fit(log_counts, years), tails)
    proper = found.sigma2 > 0
    if options.method == "state-space" and len(years) >= FEWEST_COUNTS and proper.any():
        posterior, points = (
            fit_posterior(log_counts[proper], years),
            median_and_limits(options.level),
        )
        mu, sigma2 = posterior.growth().quantiles(points), posterior.sigma2_quantiles(points)
        found.mu[proper], found.mu_limits[proper] = mu[:, 0], mu[:, 1:]
        found.sigma2[proper], found.sigma2_limits[proper] = sigma2[:, 0], sigma2[:, 1:]
    return found


def _require_enough(years: Integers, options: EstimateOptions) -> None:
    summed = options.method == "running-sum"
    needed = running_sum.fewest_years(options.sum_length) if summed else dennis.FEWEST_COUNTS
    if len(years) < needed:
        raise InputError(f"This method needs at least {needed} counts, and there are {len(years)}.")
    if summed and np.diff(years).max() > 1:
        raise InputError("The running sum needs a count in every year.")


def _with_student_limits(fit: MomentFit, tails: Floats) -> BatchEstimates:
    unit = StudentUncertainty(1.0, fit.df, fit.span)
    sigma2 = np.where(np.abs(fit.sigma2) < NEGLIGIBLE_VARIANCE, 0.0, fit.sigma2)
    scale2 = np.where(sigma2 > 0, sigma2, np.nan)[:, None]
    mu_limits = fit.mu[:, None] + np.sqrt(scale2) * unit.mu_error_quantile(tails)
    return BatchEstimates(fit.mu, sigma2, mu_limits, scale2 * unit.sigma2_quantile(tails))
