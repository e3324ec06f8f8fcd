"""What an estimator of μ and σ² must give, and what it may say of itself."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from metapva_engine.arrays import Floats, Integers, tail_probabilities
from metapva_engine.data.series import Series, is_filled
from metapva_engine.estimation.estimate import NEGLIGIBLE_VARIANCE, GrowthEstimate, MomentFit
from metapva_engine.estimation.student import StudentUncertainty
from metapva_engine.notices import InputError

VarianceRule = Literal["slope", "two-point"]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The fields of `EstimateOptions`, apart from it so that estimators need not know the table."""

    method: str = "state-space"
    level: float = 0.95
    sum_length: int = 4
    sum_variance: VarianceRule = "slope"


@dataclass(frozen=True)
class BatchEstimates:
    """A row for each series; limits have two columns, NaN where no interval can be given.

    A negative running-sum σ², which is refused for one series, stays negative here.
    """

    mu: Floats
    sigma2: Floats
    mu_limits: Floats
    sigma2_limits: Floats


class Estimator(ABC):
    """`estimate` and `methods_text` are enough. The batch methods are overridden only for speed.

    `name` labels its estimates, and `phrase` is that name within a sentence. `advice` says what
    it suits, and `trust` says so in a table's cell, as `assumes` says what it takes for granted.
    With `has_priors`, its uncertainty can be measured under other priors. `own_settings` are the
    fields that only it reads.
    """

    key: ClassVar[str]
    name: ClassVar[str]
    phrase: ClassVar[str]
    advice: ClassVar[str]
    trust: ClassVar[str]
    assumes: ClassVar[str] = ""
    allows_gaps: ClassVar[bool] = True
    takes_counts_as_exact: ClassVar[bool] = False
    has_priors: ClassVar[bool] = False
    own_settings: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def estimate(self, series: Series, settings: Settings) -> GrowthEstimate:
        """Or raise InputError saying why not. `series.table` holds the counts of its sites."""

    @abstractmethod
    def methods_text(self, series: Series, settings: Settings) -> str:
        """How μ and σ² were estimated from this series, with the credit, for a report."""

    def fewest_counts(self, settings: Settings) -> int:
        return 3

    def smoothed_logs(self, log_counts: Floats, settings: Settings) -> Floats | None:
        """The rows whose lag variances it relies on, if not the log counts themselves."""
        return None

    def batch(self, counts: Floats, years: Integers, settings: Settings) -> BatchEstimates:
        """For rows of positive counts in these years. A row that is refused is NaN."""
        found = np.full((len(counts), 6), np.nan)
        for row, estimate in self._each(counts, years, settings).items():
            limits = estimate.mu_interval(settings.level), estimate.sigma2_interval(settings.level)
            found[row, :2] = estimate.mu, estimate.sigma2
            found[row, 2:] = np.concatenate([each or (np.nan, np.nan) for each in limits])
        return BatchEstimates(found[:, 0], found[:, 1], found[:, 2:4], found[:, 4:])

    def batch_draws(
        self, counts: Floats, years: Integers, settings: Settings, uniforms: Floats
    ) -> tuple[Floats, Floats]:
        """Values of μ and σ² that each row supports, all drawn on the same `uniforms`."""
        mu, sigma2 = np.full((2, len(counts), len(uniforms)), np.nan)
        for row, estimate in self._each(counts, years, settings).items():
            mu[row], sigma2[row] = estimate.mu, estimate.sigma2
            if estimate.uncertainty:
                errors, sigma2[row], _ = estimate.uncertainty.draw(uniforms)
                mu[row] += errors
        return mu, sigma2

    def _each(
        self, counts: Floats, years: Integers, settings: Settings
    ) -> dict[int, GrowthEstimate]:
        spread, found = np.full((len(counts), years[-1] - years[0] + 1), np.nan), {}
        spread[:, years - years[0]] = counts
        for row, values in enumerate(spread):
            try:
                found[row] = self.estimate(Series(values), settings)
            except InputError:
                continue
        return found


class MomentEstimator(Estimator):
    """One in closed form, with t limits for μ and χ² limits for σ². Papers quote these."""

    has_priors = True
    credit: ClassVar[str]

    @abstractmethod
    def moments(self, counts: Floats, years: Integers, settings: Settings) -> MomentFit:
        """For rows of positive counts in these years."""

    @abstractmethod
    def precision(self, years: int, settings: Settings) -> tuple[float, float]:
        """The `df` and `span` of a `MomentFit` to this many unbroken years."""

    def batch(self, counts: Floats, years: Integers, settings: Settings) -> BatchEstimates:
        fit, tails = self.moments(counts, years, settings), tail_probabilities(settings.level)
        unit = StudentUncertainty(1.0, fit.df, fit.span)
        sigma2 = np.where(np.abs(fit.sigma2) < NEGLIGIBLE_VARIANCE, 0.0, fit.sigma2)
        scale2 = np.where(sigma2 > 0, sigma2, np.nan)[:, None]
        mu_limits = fit.mu[:, None] + np.sqrt(scale2) * unit.mu_error_quantile(tails)
        return BatchEstimates(fit.mu, sigma2, mu_limits, scale2 * unit.sigma2_quantile(tails))

    def batch_draws(
        self, counts: Floats, years: Integers, settings: Settings, uniforms: Floats
    ) -> tuple[Floats, Floats]:
        fit = self.moments(counts, years, settings)
        errors, factors, _ = StudentUncertainty(1.0, fit.df, fit.span).draw(uniforms)
        mu, sigma2 = fit.mu[:, None], fit.sigma2[:, None]
        return mu + np.sqrt(sigma2) * errors, sigma2 * factors

    def _imputation_text(self, series: Series) -> str:
        return (
            " With gaps filled, estimates are medians over the draws of the missing counts, and "
            "intervals come from the mixture of those distributions."
        ) * is_filled(series)
