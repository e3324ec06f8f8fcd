"""The uncertainty of Dennis, running-sum and typed-in estimates (Holmes & Semmens 2004)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats
from metapva_engine.estimation.estimate import NEGLIGIBLE_VARIANCE, GrowthEstimate
from metapva_engine.notices import Notice

NO_VARIANCE = Notice(
    "σ² is 0: the series changes by exactly the same factor every year. No interval can be "
    "given, and that is not certainty. Check whether these are real counts or filled-in values."
)


@dataclass(frozen=True)
class StudentUncertainty:
    """σ² is scaled inverse χ², and μ given σ² is normal with variance σ²/`span`.

    This is the posterior under a 1/σ² prior; its limits are the usual t and χ² ones.
    """

    sigma2: float
    df: float
    span: float

    @property
    def standard_error(self) -> float:
        return math.sqrt(self.sigma2 / self.span)

    def mu_error_quantile(self, probabilities: Floats) -> Floats:
        return np.asarray(self.standard_error * special.stdtrit(self.df, probabilities))

    def mu_error_cdf(self, errors: Floats) -> Floats:
        return np.asarray(special.stdtr(self.df, errors / self.standard_error))

    def mu_error_density(self, errors: Floats) -> Floats:
        return student_density(errors / self.standard_error, self.df) / self.standard_error

    def sigma2_quantile(self, probabilities: Floats) -> Floats:
        return np.asarray(self.df * self.sigma2 / special.chdtri(self.df, probabilities))

    def draw(self, uniforms: Floats) -> tuple[Floats, Floats, Floats]:
        sigma2 = self.sigma2_quantile(uniforms[:, 1])
        mu_error = np.sqrt(sigma2 / self.span) * special.ndtri(uniforms[:, 0])
        return mu_error, sigma2, np.zeros(len(uniforms))


def student_density(values: Floats, df: float) -> Floats:
    log_kernel = -(df + 1) / 2 * np.log1p(values**2 / df)
    return np.asarray(np.exp(log_kernel - special.betaln(df / 2, 0.5)) / math.sqrt(df))


def student_estimate(
    method: str, mu: float, sigma2: float, *, df: float, span: float
) -> GrowthEstimate:
    if sigma2 < NEGLIGIBLE_VARIANCE:
        return GrowthEstimate(
            method=method, mu=mu, sigma2=0.0, uncertainty=None, notices=(NO_VARIANCE,)
        )
    uncertainty = StudentUncertainty(sigma2, df, span)
    return GrowthEstimate(method=method, mu=mu, sigma2=sigma2, uncertainty=uncertainty)


def unbiased_growth_rate(estimate: GrowthEstimate) -> float | None:
    """λ without the upward bias of exp(μ) (Dennis et al. 1991), where that form applies."""
    spread = estimate.uncertainty
    if not isinstance(spread, StudentUncertainty):
        return None
    correction = special.hyp0f1(spread.df / 2, -spread.df * spread.sigma2 / (4 * spread.span))
    # Very noisy series make the correction negative, which no growth rate can be.
    return float(estimate.growth_rate * correction) if correction > 0 else None
