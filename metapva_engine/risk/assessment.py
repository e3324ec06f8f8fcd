"""The risk that one estimate implies, with limits from the uncertainty of its parameters."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.estimation.estimate import Draws, GrowthEstimate
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.risk import passage
from metapva_engine.risk.bands import Curve, Uncertain, bands_of, limits_of
from metapva_engine.risk.options import RiskOptions

DRAWS = 4096
CURVE_STEPS = 50
SHORTEST_CURVE = 10

# A risk figure as a function of μ, σ² and the distance to the threshold.
Measure = Callable[[Floats, Floats, Floats], Floats]


@dataclass(frozen=True)
class RiskAssessment:
    """`curve` is the probability of falling within x years; `projection` is size after x years.

    Sizes are shares of today's when that is not known. `median_years` is the time to the
    threshold, given that it is reached.
    """

    estimate: GrowthEstimate
    options: RiskOptions
    level: float
    size: float | None
    threshold: float
    within: Uncertain
    at_end: Uncertain
    ever: Uncertain
    median_years: Uncertain
    curve: Curve
    projection: Curve
    notices: tuple[Notice, ...]

    @property
    def event(self) -> str:
        """Such as "90% decline" or "fall to 50"."""
        if self.options.kind == "decline":
            return f"{phrases.percent(self.options.decline)} decline"
        return f"fall to {self.threshold:,.12g}"


def assess_risk(
    estimate: GrowthEstimate,
    options: RiskOptions = RiskOptions(),
    *,
    level: float = 0.95,
    seed: int = 1,
) -> RiskAssessment:
    """Each figure is the risk at the estimate; its limits are percentiles over seeded draws."""
    size = _todays_size(estimate, options)
    start = size or 1.0
    threshold = options.threshold if options.kind == "count" else start * (1 - options.decline)
    distance = math.log(start / threshold)
    draws = estimate.draws(DRAWS, np.random.default_rng(seed))
    if options.size is not None:
        draws = replace(draws, log_size_error=np.zeros(DRAWS))
    # A decline is measured from wherever the population truly is, so size does not enter it.
    distances = distance + draws.log_size_error * (options.kind == "count")
    at_estimate = (np.array(estimate.mu), np.array(estimate.sigma2), np.array(distance))
    known = estimate.uncertainty is not None

    def figure(measure: Measure) -> Uncertain:
        limits = limits_of(measure(draws.mu, draws.sigma2, distances), level) if known else None
        return Uncertain(float(measure(*at_estimate)), limits)

    years = curve_years(options.horizon, 2 * options.horizon)
    drawn = passage.probability_within(draws.mu, draws.sigma2, distances, years[:, None])
    bands = bands_of(drawn, level) if known else ()
    curve = Curve(years, passage.probability_within(*at_estimate, years), bands)
    return RiskAssessment(
        estimate=estimate,
        options=options,
        level=level,
        size=size,
        threshold=threshold,
        within=curve.at(options.horizon),
        at_end=figure(partial(passage.probability_at_end, years=options.horizon)),
        ever=figure(passage.probability_ever),
        median_years=figure(passage.time_to_threshold),
        curve=curve,
        projection=_project(estimate, draws, start, options.horizon, level),
        notices=threshold_notices(start, threshold) if options.kind == "count" else (),
    )


def threshold_notices(size: float, threshold: float) -> tuple[Notice, ...]:
    if size <= threshold:
        sizes = f"Today's size of {phrases.number(size)} is already at or below the threshold"
        return (Notice(f"{sizes} of {phrases.number(threshold)}, so the probability is 1."),)
    if threshold <= 1:
        text = "A threshold of one individual understates risk: small populations fail sooner."
        return (Notice(text),)
    return ()


def _todays_size(estimate: GrowthEstimate, options: RiskOptions) -> float | None:
    size = options.size or estimate.size
    if size == 0:
        raise InputError(
            f"The counts end at zero in {estimate.year}, so there is no population to project. "
            "If it is still there, enter today's size.",
            Remedy("Enter today's size", replace(options, size=1.0)),
        )
    if size is None and options.kind == "count":
        raise InputError(
            "A threshold count needs today's size. Enter it, or use a decline from today.",
            Remedy("Use a decline from today", replace(options, kind="decline")),
        )
    return size


def curve_years(horizon: int, end: int) -> Floats:
    """Whole years out to `end`, closer together early on, where curves bend."""
    steps = max(end, SHORTEST_CURVE) * np.linspace(0, 1, CURVE_STEPS + 1) ** 1.5
    return np.union1d(np.round(steps), [horizon])


def _project(
    estimate: GrowthEstimate, draws: Draws, size: float, horizon: int, level: float
) -> Curve:
    """The spread of future sizes, from both good and bad years and uncertain parameters."""
    years = curve_years(horizon, horizon)
    ahead = years[:, None]
    changes = draws.log_size_error + draws.mu * ahead + np.sqrt(draws.sigma2 * ahead) * draws.shock

    def sizes(log_changes: Floats) -> Floats:
        return np.asarray(size * np.exp(np.clip(log_changes, -600, 600)))

    bands = bands_of(sizes(changes), level) if estimate.uncertainty else ()
    return Curve(years, sizes(estimate.mu * years), bands)
