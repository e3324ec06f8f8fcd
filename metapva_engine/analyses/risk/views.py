"""The headline risk from other angles: against the threshold, and through time."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.risk.basis import estimate_inputs, project_exposure, risk_basis
from metapva_engine.analyses.risk.outlooks import outlook_notices
from metapva_engine.arrays import Floats
from metapva_engine.estimation.priors import SupportOptions
from metapva_engine.findings import WORDS_LEVEL, Summary
from metapva_engine.project.project import Project
from metapva_engine.risk.assessment import risk_curve
from metapva_engine.risk.bands import Curve, Uncertain
from metapva_engine.risk.exposure import Exposure, timed_event
from metapva_engine.risk.options import RiskOptions
from metapva_engine.risk.outlooks.table import OUTLOOKS
from metapva_engine.risk.thresholds import (
    LIKELY,
    UNLIKELY,
    CertaintyMap,
    ThresholdCurves,
    certainty_map,
    threshold_curves,
)

CENTURY = 100
MIDDLE_SHARES = (0.05, 0.95)


@dataclass(frozen=True)
class ByThreshold:
    """There is no `map` when uncertainty cannot be measured."""

    exposure: Exposure
    within: Uncertain
    curves: ThresholdCurves
    map: CertaintyMap | None
    summary: Summary


@dataclass(frozen=True)
class Timing:
    """`arrivals` is the share of all falls to the threshold that come in each year."""

    exposure: Exposure
    within: Curve
    at_end: Curve
    ever: Uncertain
    arrivals: Curve | None
    median_years: Uncertain
    summary: Summary


def analyse_thresholds(project: Project) -> ByThreshold:
    exposure = project_exposure(project)
    last_year = CENTURY * max(math.ceil(project.risk.horizon / CENTURY), 1)
    inputs, within = estimate_inputs(project), exposure.quoted(exposure.within)
    certainty = _map(inputs, project.risk.support, project.risk.outlook, last_year)
    curves = _curves(inputs.updated(_whatever_the_threshold(exposure)))
    worded = replace(exposure, level=WORDS_LEVEL)
    verdict = _verdict(worded.quoted(worded.within), project.risk)
    return ByThreshold(exposure, within, curves, certainty, verdict)


def analyse_timing(project: Project) -> Timing:
    exposure = project_exposure(project)
    within, median = risk_curve(exposure), exposure.figure(lambda outlook, d: outlook.time_to(d))
    years = within.x
    at_end = exposure.curve(years, lambda outlook, d: outlook.at_end(d, years[:, None]))
    if project.risk.is_averaged:
        within, at_end = within.averaged(), at_end.averaged()
    ever = exposure.quoted(exposure.ever)
    middle = exposure.outlook.time_to(exposure.distance, MIDDLE_SHARES)
    summary = _timing_summary(median, middle, exposure)
    return Timing(exposure, within, at_end, ever, _arrivals(exposure, middle), median, summary)


def _whatever_the_threshold(exposure: Exposure) -> RiskOptions:
    """A threshold within the curves' usual range leaves them as they are, which spares a drag."""
    options = replace(exposure.options, decline=RiskOptions.decline)
    return replace(options, threshold=1.0) if 1 <= options.threshold <= exposure.start else options


@lru_cache(maxsize=2)
def _curves(project: Project) -> ThresholdCurves:
    return threshold_curves(project_exposure(project))


@lru_cache(maxsize=2)
def _map(
    project: Project, support: SupportOptions, outlook: str, last_year: int
) -> CertaintyMap | None:
    basis = risk_basis(project.updated(RiskOptions(support=support)))
    if basis.estimate.uncertainty is None:
        return None
    return certainty_map(basis.outlooks(outlook), basis.trend.level, last_year)


def _verdict(within: Uncertain, options: RiskOptions) -> Summary:
    limits, event = within.limits, timed_event(options)
    condition = OUTLOOKS[options.outlook].condition
    if limits is not None and limits.high < UNLIKELY:
        verdict = "all but rule out"
    elif limits is not None and limits.low > LIKELY:
        verdict = "make all but sure"
    else:
        verdict = "can neither confirm nor rule out"
    return Summary(
        f"The data {verdict} {event}, {condition}.", verdict, notices=outlook_notices(options)
    )


def _arrivals(exposure: Exposure, middle: Floats) -> Curve | None:
    outlook, last = exposure.outlook, min(max(1.3 * float(middle[-1]), 10), 1000)
    if middle[-1] == 0 or math.isinf(middle[0 if outlook.is_simulated else -1]):
        return None
    years = np.unique(np.linspace(1, last, 120).round())
    # Too few simulated futures arrive in any one year to draw a smooth curve.
    waits = np.ceil(years / 4) if outlook.is_simulated else 1
    reached = outlook.within_if_ever(exposure.distance, np.array([years - waits, years]))
    return Curve(years, (reached[1] - reached[0]) / waits)


def _timing_summary(median: Uncertain, middle: Floats, exposure: Exposure) -> Summary:
    if median.value == 0:
        return Summary("The population is already at or below the threshold.")
    if math.isinf(median.value) and not exposure.outlook.is_simulated:
        return Summary("With no decline and no variation, the threshold is never reached.")
    typical = phrases.duration(median.value)
    limits = phrases.interval(median.limits, exposure.level, phrases.duration)
    early, late = map(phrases.duration, middle.tolist())
    return Summary(
        f"If the population does reach the threshold, that typically takes {typical} ({limits}) "
        f"{exposure.outlook.condition}. At the estimate, nine such falls in ten take from {early} "
        f"to {late}.",
        f"typically takes {typical}",
        notices=outlook_notices(exposure.options),
    )
