"""An estimate set against a threshold: what every risk figure is computed from."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.estimation.estimate import Draws, GrowthEstimate
from metapva_engine.notices import InputError, Remedy
from metapva_engine.progress import report_progress
from metapva_engine.risk.bands import Curve, Uncertain, bands_of, limits_of
from metapva_engine.risk.options import RiskOptions
from metapva_engine.risk.outlooks.outlook import Outlook
from metapva_engine.risk.outlooks.table import OUTLOOKS

DRAWS = 4096

# A risk figure as a function of an outlook and the distance to the threshold.
Measure = Callable[[Outlook, Floats], Floats]


@dataclass(frozen=True)
class Exposure:
    """Sizes are shares of today's when `size` is not known."""

    estimate: GrowthEstimate
    options: RiskOptions
    level: float
    size: float | None
    draws: Draws

    @property
    def start(self) -> float:
        return self.size or 1.0

    @property
    def sizes(self) -> Floats:
        """Today's size at every draw."""
        return self.start * np.exp(np.minimum(self.draws.log_size_error, 600))

    @property
    def threshold(self) -> float:
        options = self.options
        return options.threshold if options.kind == "count" else self.start * (1 - options.decline)

    @property
    def distance(self) -> float:
        return math.log(self.start / self.threshold)

    @property
    def distances(self) -> Floats:
        # A decline is measured from wherever the population truly is, so size does not enter it.
        return self.distance + self.draws.log_size_error * (self.options.kind == "count")

    @property
    def outlook(self) -> Outlook:
        """At the estimate."""
        return OUTLOOKS[self.options.outlook].at_estimate(self.estimate)

    @property
    def outlooks(self) -> Outlook:
        """At every draw."""
        return OUTLOOKS[self.options.outlook].at_draws(self.estimate, self.draws)

    def within(self, outlook: Outlook, distance: Floats) -> Floats:
        """The headline measure."""
        return outlook.within(distance, self.options.horizon)

    def at_end(self, outlook: Outlook, distance: Floats) -> Floats:
        return outlook.at_end(distance, self.options.horizon)

    def ever(self, outlook: Outlook, distance: Floats) -> Floats:
        return outlook.ever(distance)

    def at_estimate(self, measure: Measure) -> Floats:
        return measure(self.outlook, np.array(self.distance))

    def drawn(self, measure: Measure) -> Floats:
        report_progress()
        return measure(self.outlooks, self.distances)

    def figure(self, measure: Measure) -> Uncertain:
        value = float(self.at_estimate(measure))
        if self.estimate.uncertainty is None:
            return Uncertain(value, None)
        return Uncertain(value, limits_of(self.drawn(measure), self.level))

    def averaged(self, measure: Measure) -> Uncertain:
        """A probability averaged over the draws, with the same limits as its `figure`."""
        if self.estimate.uncertainty is None:
            return self.figure(measure)
        drawn = self.drawn(measure)
        return Uncertain(float(drawn.mean()), limits_of(drawn, self.level))

    def quoted(self, measure: Measure) -> Uncertain:
        """A probability in the form that the project leads with."""
        return self.averaged(measure) if self.options.is_averaged else self.figure(measure)

    def curve(self, x: Floats, measure: Measure) -> Curve:
        """`measure` must give a row for each x."""
        values = self.at_estimate(measure)[:, 0]
        if self.estimate.uncertainty is None:
            return Curve(x, values)
        drawn = self.drawn(measure)
        return Curve(x, values, bands_of(drawn, self.level), drawn.mean(axis=1))

    def shifted(self, change_in_mu: float) -> "Exposure":
        """With faster or slower growth, on the same draws."""
        draws = replace(self.draws, mu=self.draws.mu + change_in_mu)
        return replace(self, estimate=self.estimate.shifted(change_in_mu), draws=draws)


def seeded_draws(estimate: GrowthEstimate, seed: int) -> Draws:
    return estimate.draws(DRAWS, np.random.default_rng(seed))


def expose(estimate: GrowthEstimate, draws: Draws, options: RiskOptions, level: float) -> Exposure:
    estimate, draws = OUTLOOKS[options.outlook].starting_from(estimate, draws)
    if options.size is not None:
        draws = replace(draws, log_size_error=np.zeros(len(draws.mu)))
    return Exposure(estimate, options, level, _todays_size(estimate, options), draws)


def event_name(options: RiskOptions) -> str:
    """Such as "90% decline" or "fall to 50"."""
    if options.kind == "decline":
        return f"{phrases.percent(options.decline)} decline"
    return f"fall to {options.threshold:,.12g}"


def timed_event(options: RiskOptions) -> str:
    """Such as "a 90% decline within 50 years"."""
    event = phrases.with_article(event_name(options))
    return f"{event} within {phrases.counted(options.horizon, 'year')}"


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
