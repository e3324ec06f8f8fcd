"""The state-space estimator for one series: it tells real change from counting error."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats, Integers
from metapva_engine.data.series import Series, is_filled
from metapva_engine.data.zeros import zero_rule_notices
from metapva_engine.estimation.estimate import NEGLIGIBLE_VARIANCE, GrowthEstimate
from metapva_engine.estimation.estimators import dennis
from metapva_engine.estimation.estimators.estimator import (
    BatchEstimates,
    Estimator,
    Settings,
)
from metapva_engine.estimation.mixture import median_and_limits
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


class StateSpace(Estimator):
    key, name, phrase = "state-space", NAME, "state-space"
    advice = (
        "Suits most counts: it allows for gaps and counting error, and its intervals hold best."
    )
    trust = "Usually: it allows for gaps and errors"
    assumes = "Counts have independent errors"

    def estimate(self, series: Series, settings: Settings) -> GrowthEstimate:
        return estimate_state_space(series)

    def methods_text(self, series: Series, settings: Settings) -> str:
        if smooth_series(series) is None:
            instead = " The state-space model was asked for, but these counts cannot support it."
            return dennis.Dennis().methods_text(series, settings) + instead
        return (
            "Both were estimated by a state-space model, in which each log count is the true log "
            "size plus an independent normal error. Priors were flat on μ and on both standard "
            "deviations. Estimates are posterior medians, and intervals are central posterior "
            "intervals, found by numerical integration."
        )

    def batch(self, counts: Floats, years: Integers, settings: Settings) -> BatchEstimates:
        found = dennis.Dennis().batch(counts, years, settings)
        if len(years) >= FEWEST_COUNTS and (proper := found.sigma2 > 0).any():
            posterior = fit_posterior(np.log(counts[proper]), years)
            points = median_and_limits(settings.level)
            mu, sigma2 = posterior.growth().quantiles(points), posterior.sigma2_quantiles(points)
            found.mu[proper], found.mu_limits[proper] = mu[:, 0], mu[:, 1:]
            found.sigma2[proper], found.sigma2_limits[proper] = sigma2[:, 0], sigma2[:, 1:]
        return found

    def batch_draws(
        self, counts: Floats, years: Integers, settings: Settings, uniforms: Floats
    ) -> tuple[Floats, Floats]:
        if len(years) < FEWEST_COUNTS:
            return dennis.Dennis().batch_draws(counts, years, settings, uniforms)
        posterior = fit_posterior(np.log(counts), years)
        design, rows = posterior.design, np.arange(len(counts))[:, None]
        bounds = np.cumsum(posterior.weights, axis=1)[:, :-1]
        node = np.array([np.searchsorted(each, uniforms[:, 2]) for each in bounds])
        scale2 = posterior.squares[rows, node] / special.chdtri(design.df, uniforms[:, 1])
        errors = np.sqrt(scale2 / design.information[node]) * special.ndtri(uniforms[:, 0])
        return posterior.mu[rows, node] + errors, scale2 * design.process_share[node]


def smooth_series(series: Series) -> SmoothedStates | None:
    """None where the posterior is improper: with under 5 usable counts, or none off a line."""
    versions, years = dennis.usable_logs(series)
    if len(years) < FEWEST_COUNTS or dennis.fit(versions, years).sigma2.min() < NEGLIGIBLE_VARIANCE:
        return None
    if is_filled(series):
        return SmoothedStates(fit_posterior(versions, years).over_imputations(), int(years[0]))
    return SmoothedStates(fit_posterior(versions[0], years), int(years[0]))


def estimate_state_space(series: Series) -> GrowthEstimate:
    states = smooth_series(series)
    if states is None:
        return _fall_back(series)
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


def counting_error_of(estimate: GrowthEstimate) -> float | None:
    """Its variance, which only a state-space estimate has."""
    if not isinstance(estimate.uncertainty, PosteriorUncertainty):
        return None
    return float(estimate.uncertainty.states.posterior.error_variance_quantiles(MEDIAN).item())


def _fall_back(series: Series) -> GrowthEstimate:
    estimate = dennis.estimate_dennis(series)
    needs = f"{FEWEST_COUNTS} usable counts" if estimate.sigma2 else "counts that vary"
    text = f"The state-space method needs {needs}, so the Dennis method is used instead."
    return estimate.with_notices(Notice(text, "note"))
