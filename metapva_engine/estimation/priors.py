"""Other ways to measure the uncertainty of Dennis, running-sum and typed-in estimates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats
from metapva_engine.estimation.estimate import GrowthEstimate, Uncertainty
from metapva_engine.estimation.imputation import ImputedUncertainty
from metapva_engine.estimation.student import StudentUncertainty
from metapva_engine.notices import InputError, require_choices, require_range

SupportMethod = Literal["standard", "flat", "informative", "bootstrap"]
SUPPORT_METHODS: dict[SupportMethod, str] = {
    "standard": "Standard prior",
    "flat": "Flat prior",
    "informative": "Informative prior",
    "bootstrap": "Bootstrap",
}
FEWEST_PRIOR_SITES = 3
# With fewer degrees of freedom than this, draws of σ² overflow.
FEWEST_DF = 0.2

Spread = StudentUncertainty | ImputedUncertainty


@dataclass(frozen=True, kw_only=True)
class SupportOptions:
    """The informative prior is `prior_sigma2` with `prior_df`, or else comes from other sites."""

    method: SupportMethod = "standard"
    prior_sigma2: float | None = None
    prior_df: float = 10.0

    def __post_init__(self) -> None:
        require_choices(self)
        require_range("The prior's σ²", self.prior_sigma2, 1e-9, 100)
        require_range("The prior's weight", self.prior_df, 0.1, 10_000)


@dataclass(frozen=True)
class VariancePrior:
    """Scaled inverse χ²: as if `sigma2` had been measured with `df` degrees of freedom."""

    sigma2: float
    df: float


def priors_apply(estimate: GrowthEstimate) -> bool:
    return isinstance(estimate.uncertainty, Spread)


def with_support(
    estimate: GrowthEstimate, options: SupportOptions, other_sites: Sequence[GrowthEstimate] = ()
) -> GrowthEstimate:
    """The same μ and σ² with the chosen uncertainty. Unchanged where priors do not apply."""
    spread = estimate.uncertainty
    if not isinstance(spread, Spread) or options.method == "standard":
        return estimate
    chosen: Uncertainty
    if options.method == "flat":
        chosen = with_flat_prior(spread)
    elif options.method == "informative":
        chosen = with_prior(spread, informative_prior(options, other_sites))
    elif isinstance(spread, StudentUncertainty):
        chosen = BootstrapUncertainty(spread)
    else:
        raise InputError("The bootstrap cannot allow for filled gaps. Use one of the priors.")
    return replace(estimate, uncertainty=chosen)


def informative_prior(options: SupportOptions, sites: Sequence[GrowthEstimate]) -> VariancePrior:
    if options.prior_sigma2 is not None:
        return VariancePrior(options.prior_sigma2, options.prior_df)
    spreads = (site.uncertainty for site in sites)
    return prior_from_sites([each for each in spreads if isinstance(each, StudentUncertainty)])


def with_flat_prior(spread: Spread) -> Spread:
    """The prior of Holmes & Semmens (2004), which costs two degrees of freedom."""
    df = spread.df - 2
    if df < FEWEST_DF:
        raise InputError(
            f"A flat prior needs at least {2 + FEWEST_DF:g} degrees of freedom, and this "
            f"estimate has {spread.df:.3g}. Use another prior, or more years."
        )
    return _updated(spread, df, 0.0)


def with_prior(spread: Spread, prior: VariancePrior) -> Spread:
    return _updated(spread, spread.df + prior.df, prior.df * prior.sigma2)


def _updated(spread: Spread, df: float, added_squares: float) -> Spread:
    sigma2: Any = (spread.df * spread.sigma2 + added_squares) / df
    return replace(spread, sigma2=sigma2, df=df)


def prior_from_sites(sites: Sequence[StudentUncertainty]) -> VariancePrior:
    """Match the mean and variance of ln σ² over sites, less its sampling error (Smyth 2004).

    Sites that differ make a weak prior. It never outweighs their pooled degrees of freedom.
    """
    if len(sites) < FEWEST_PRIOR_SITES:
        raise InputError(
            f"An informative prior needs estimates from {FEWEST_PRIOR_SITES} other sites, or a "
            "typical σ² typed in."
        )
    halves = np.array([site.df for site in sites]) / 2
    logs = np.log([site.sigma2 for site in sites]) - special.digamma(halves) + np.log(halves)
    between_sites = logs.var(ddof=1) - special.polygamma(1, halves).mean()
    candidates = np.geomspace(halves.sum(), 0.05, 400)
    half = float(np.interp(between_sites, special.polygamma(1, candidates), candidates))
    return VariancePrior(math.exp(logs.mean() + special.digamma(half)) / half, 2 * half)


@dataclass(frozen=True)
class BootstrapUncertainty:
    """How the estimates would vary if they were the truth: μ normal, and σ² gamma."""

    fitted: StudentUncertainty

    @property
    def df(self) -> float:
        return self.fitted.df

    def mu_error_quantile(self, probabilities: Floats) -> Floats:
        return np.asarray(self.fitted.standard_error * special.ndtri(probabilities))

    def mu_error_cdf(self, errors: Floats) -> Floats:
        return np.asarray(special.ndtr(errors / self.fitted.standard_error))

    def mu_error_density(self, errors: Floats) -> Floats:
        error = self.fitted.standard_error
        return np.asarray(np.exp(-((errors / error) ** 2) / 2) / (error * math.sqrt(2 * math.pi)))

    def sigma2_quantile(self, probabilities: Floats) -> Floats:
        shape = self.fitted.df / 2
        return np.asarray(special.gammaincinv(shape, probabilities) * self.fitted.sigma2 / shape)

    def draw(self, uniforms: Floats) -> tuple[Floats, Floats, Floats]:
        mu_error = self.mu_error_quantile(uniforms[:, 0])
        return mu_error, self.sigma2_quantile(uniforms[:, 1]), np.zeros(len(uniforms))
