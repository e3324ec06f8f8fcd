"""The chance that a survey detects a decline, and the designs that make it high enough.

A decline is detected when the whole interval of the change lies below zero.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from metapva_engine.arrays import Flags, Floats, Integers
from metapva_engine.checks.survey_analysis import Analysis
from metapva_engine.checks.surveys import Design, Layout, Population
from metapva_engine.estimation.growth import estimate_batch
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.estimation.posterior import FEWEST_COUNTS, fit_posterior
from metapva_engine.progress import report_progress

BATCH = 250
# In batches.
ROUGH, FINE = 1, 8
ROUGH_ERROR = 0.1
FEWEST_YEARS = 3
SURVEYS = 209


@dataclass(frozen=True)
class Power:
    """The shares of the `surveys` that found a decline: when there was one, and when not.

    A batch of surveys shares one sample of SDs, so `power` is as sure as if from `effective` ones.
    """

    power: float
    false_alarms: float
    surveys: int
    effective: int


@dataclass(frozen=True)
class Study:
    """The total falls at the rate `mu`: in the long term, or else exactly so in the years counted.

    Batches are remembered, so asking for more of them only adds to the work done.
    """

    population: Population
    mu: float
    is_long_term: bool
    level: float
    seed: int
    _batches: dict[Design, list[Floats]] = field(default_factory=dict, init=False, compare=False)

    def power(self, design: Design, batches: int = FINE) -> Power:
        # Years after the last count add nothing.
        design = replace(design, years=design.span + 1)
        done = self._batches.setdefault(design, [])
        while len(done) < batches:
            report_progress()
            done.append(self._batch(design, np.random.default_rng([self.seed, SURVEYS, len(done)])))
        power, false_alarms = np.mean(done[:batches], axis=0).tolist()
        spread = np.var(done[:batches], axis=0, ddof=1)[0] if batches > 1 else 0
        worth = min(power * (1 - power) / spread, BATCH) if spread else BATCH
        return Power(power, false_alarms, batches * BATCH, math.ceil(batches * worth))

    def shortest(self, design: Design, goal: float, batches: int = FINE) -> Design | None:
        """The design, cut to the fewest years that reach the goal. None if all of them do not."""
        spans = {replace(design, years=years).span for years in range(1, design.years + 1)}
        designs = [replace(design, years=s + 1) for s in sorted(spans) if s + 1 >= FEWEST_YEARS]

        def reaches(place: int, batches: int) -> bool:
            return self.power(designs[place], batches).power >= goal

        low, place = 0, len(designs) - 1
        if not designs or not reaches(place, ROUGH):
            low = place
        while low < place:
            middle = (low + place) // 2
            low, place = (low, middle) if reaches(middle, ROUGH) else (middle + 1, place)
        while 0 <= place < len(designs) and not reaches(place, batches):
            place += 1
        while 0 < place < len(designs) and reaches(place - 1, batches):
            place -= 1
        return designs[place] if 0 <= place < len(designs) else None

    def cheapest(self, designs: Sequence[Design], goal: float) -> Design | None:
        """Of these designs and their shorter forms, the one with fewest visits that is enough."""
        best = None
        for design in sorted(designs, key=lambda each: each.visits):
            cheaper = next(_cut_below(design, best.visits if best else math.inf), None)
            # Most fail, and a rough look is enough to tell that.
            if cheaper and self.power(cheaper, ROUGH).power >= goal - ROUGH_ERROR:
                found = self.shortest(cheaper, goal)
                best = found if found and not self.cries_wolf(self.power(found)) else best
        return best

    def cries_wolf(self, found: Power) -> bool:
        """Whether false alarms come twice as often as the interval's level allows."""
        return found.false_alarms > 1 - self.level

    def _batch(self, design: Design, rng: np.random.Generator) -> Floats:
        layout = Layout(self.population, design)
        if not layout.panels:
            return np.zeros(2)
        # Drawn first, the sample of SDs is alike for all designs, which keeps a map smooth.
        analysis = None if self.is_long_term else Analysis(layout, rng)
        surveys, trends = layout.simulate(BATCH, rng), np.array([[self.mu], [0]])
        if analysis is None:
            logs, years = layout.log_totals(surveys)
            found = [_trend_is_down(logs + mu * years, years, self.level) for mu in trends]
            return np.asarray(np.mean(found, axis=1))
        added = trends - surveys.true_change / layout.span
        support = analysis.support_for_decline(surveys, added)
        return np.asarray(np.mean(support > (1 + self.level) / 2, axis=1))


def _cut_below(design: Design, visits: float) -> Iterator[Design]:
    shorter = (replace(design, years=years) for years in range(design.years, FEWEST_YEARS - 1, -1))
    return (each for each in shorter if each.visits < visits)


def _trend_is_down(logs: Floats, years: Integers, level: float) -> Flags:
    """By the default estimator of μ."""
    if len(years) >= FEWEST_COUNTS:
        return fit_posterior(logs, years).growth().cdf(np.zeros(len(logs))) > (1 + level) / 2
    options, counts = EstimateOptions(level=level), np.full((len(logs), years[-1] + 1), np.nan)
    if len(years) < options.estimator.fewest_counts(options):
        return np.zeros(len(logs), dtype=bool)
    counts[:, years] = np.exp(logs)
    return np.asarray(estimate_batch(counts, options).mu_limits[:, 1] < 0)
