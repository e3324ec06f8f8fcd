"""Dennis and running-sum estimates, pooled over the versions of a series whose gaps are filled."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.estimation.estimate import NEGLIGIBLE_VARIANCE, GrowthEstimate, MomentFit
from metapva_engine.estimation.mixture import LogVarianceShape, Mixture, StudentShape
from metapva_engine.estimation.student import student_estimate
from metapva_engine.notices import Notice


@dataclass(frozen=True)
class ImputedUncertainty:
    """An equal mixture of each version's `StudentUncertainty`, about its own μ and size."""

    sigma2: Floats
    df: float
    span: float
    mu_offsets: Floats
    log_size_offsets: Floats

    def mu_error_quantile(self, probabilities: Floats) -> Floats:
        return self._growth().quantiles(probabilities)

    def mu_error_cdf(self, errors: Floats) -> Floats:
        return np.clip(self._growth().cdf(errors), 0, 1)

    def mu_error_density(self, errors: Floats) -> Floats:
        return self._growth().density(errors)

    def sigma2_quantile(self, probabilities: Floats) -> Floats:
        centres = np.log(self.df * self.sigma2)
        logs = Mixture(LogVarianceShape(self.df), self._weights(), centres, np.ones_like(centres))
        return np.asarray(np.exp(logs.quantiles(probabilities)))

    def draw(self, uniforms: Floats) -> tuple[Floats, Floats, Floats]:
        version = (uniforms[:, 2] * len(self.sigma2)).astype(int)
        sigma2 = self.df * self.sigma2[version] / special.chdtri(self.df, uniforms[:, 1])
        mu_error = np.sqrt(sigma2 / self.span) * special.ndtri(uniforms[:, 0])
        return self.mu_offsets[version] + mu_error, sigma2, self.log_size_offsets[version]

    def _growth(self) -> Mixture:
        scales = np.sqrt(self.sigma2 / self.span)
        return Mixture(StudentShape(self.df), self._weights(), self.mu_offsets, scales)

    def _weights(self) -> Floats:
        return np.full(len(self.sigma2), 1 / len(self.sigma2))


def combine_imputations(
    method: str, versions: MomentFit, log_size_offsets: Floats
) -> GrowthEstimate:
    """Medians over the versions, of which a series with no filled gaps has one."""
    mu, sigma2 = float(np.median(versions.mu)), float(np.median(versions.sigma2))
    if len(versions.mu) == 1 or sigma2 < NEGLIGIBLE_VARIANCE:
        return student_estimate(method, mu, sigma2, df=versions.df, span=versions.span)
    kept = versions.sigma2 >= NEGLIGIBLE_VARIANCE
    offsets = versions.mu[kept] - mu, log_size_offsets[kept]
    spread = ImputedUncertainty(versions.sigma2[kept], versions.df, versions.span, *offsets)
    text = (
        f"σ² is negative in {phrases.probability(1 - kept.mean())} of the ways to fill the gaps. "
        "The intervals leave those out."
    )
    notices = () if kept.all() else (Notice(text, "note"),)
    return GrowthEstimate(method=method, mu=mu, sigma2=sigma2, uncertainty=spread, notices=notices)
