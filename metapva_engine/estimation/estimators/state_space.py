"""The state-space estimator for one series: it tells real change from counting error."""

import math
from dataclasses import dataclass

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.data.series import Series, is_filled
from metapva_engine.data.zeros import zero_rule_notices
from metapva_engine.estimation.estimate import NEGLIGIBLE_VARIANCE, GrowthEstimate
from metapva_engine.estimation.estimators import dennis
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.estimation.posterior import FEWEST_COUNTS, fit_posterior
from metapva_engine.estimation.smoothing import SmoothedStates
from metapva_engine.notices import Notice

NAME = "State-space"
MEDIAN = np.array([0.5])


@dataclass(frozen=True)
class PosteriorUncertainty:
    """`mu` and `log_size` are the posterior medians, from which errors are measured."""

    states: SmoothedStates
    mu: float
    log_size: float

    @property
    def df(self) -> int:
        return self.states.posterior.design.df

    def mu_error_quantile(self, probabilities: Floats) -> Floats:
        return self.states.posterior.growth().quantiles(probabilities) - self.mu

    def mu_error_cdf(self, errors: Floats) -> Floats:
        return np.clip(self.states.posterior.growth().cdf(self.mu + errors), 0, 1)

    def mu_error_density(self, errors: Floats) -> Floats:
        return self.states.posterior.growth().density(self.mu + errors)

    def sigma2_quantile(self, probabilities: Floats) -> Floats:
        return self.states.posterior.sigma2_quantiles(probabilities)

    def draw(self, uniforms: Floats) -> tuple[Floats, Floats, Floats]:
        today = self.states.indicator(self.states.last_year)
        mu, sigma2, log_size = self.states.posterior.draw(uniforms, today)
        return mu - self.mu, sigma2, log_size - self.log_size


def smooth_series(series: Series) -> SmoothedStates | None:
    """None where the posterior is improper: with under 5 usable counts, or none off a line."""
    versions, years = dennis.usable_logs(series)
    if len(years) < FEWEST_COUNTS or dennis.fit(versions, years).sigma2.min() < NEGLIGIBLE_VARIANCE:
        return None
    if is_filled(series):
        return SmoothedStates(fit_posterior(versions, years).over_imputations(), int(years[0]))
    return SmoothedStates(fit_posterior(versions[0], years), int(years[0]))


def estimate_state_space(series: Series, options: EstimateOptions) -> GrowthEstimate:
    states = smooth_series(series)
    if states is None:
        return _fall_back(series, options)
    posterior = states.posterior
    mu = float(posterior.growth().median())
    log_size = float(posterior.states(states.indicator(states.last_year)[None]).median()[0])
    return GrowthEstimate(
        method=NAME,
        mu=mu,
        sigma2=float(posterior.sigma2_quantiles(MEDIAN)[0]),
        uncertainty=PosteriorUncertainty(states, mu, log_size),
        size=math.exp(log_size),
        year=series.last_year,
        notices=(
            *zero_rule_notices(series),
            *dennis.short_series_notices(len(posterior.design.years)),
        ),
    )


def _fall_back(series: Series, options: EstimateOptions) -> GrowthEstimate:
    estimate = dennis.estimate_dennis(series, options)
    needs = f"{FEWEST_COUNTS} usable counts" if estimate.sigma2 else "counts that vary"
    text = f"The state-space method needs {needs}, so the Dennis method is used instead."
    return estimate.with_notices(Notice(text, "note"))
