"""Risk against the threshold, and the map of what the data can say (Ellner & Holmes 2008)."""

import math
from dataclasses import dataclass

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.progress import report_progress
from metapva_engine.risk.assessment import curve_years
from metapva_engine.risk.bands import Curve, bands_of
from metapva_engine.risk.exposure import Exposure
from metapva_engine.risk.outlooks.outlook import Outlook

POINTS = 36
UNLIKELY, LIKELY = 0.05, 0.95
_BISECTIONS = 9


@dataclass(frozen=True)
class ThresholdCurves:
    """x is a decline or a count, as the options say. Only `within` has bands."""

    within: Curve
    at_end: Floats
    ever: Floats


@dataclass(frozen=True)
class CertaintyMap:
    """Within each of `years`, declines up to `likely` are all but sure, and those beyond
    `unlikely` all but ruled out, right across the interval of the risk.
    """

    years: Floats
    likely: Floats
    unlikely: Floats


def threshold_curves(exposure: Exposure) -> ThresholdCurves:
    options, start = exposure.options, exposure.start
    if options.kind == "decline":
        spaced = np.sin(np.linspace(0.01, 0.99, POINTS) * math.pi / 2) ** 2
        x = np.union1d(spaced, [options.decline])
        thresholds = start * (1 - x)
    else:
        lowest = min(1.0, start / 100, options.threshold)
        x = thresholds = np.union1d(np.geomspace(lowest, start, POINTS), [options.threshold])
    further = np.log(exposure.threshold / thresholds)
    within = exposure.curve(x, lambda outlook, d: exposure.within(outlook, d + further[:, None]))
    if options.is_averaged and within.average is not None:
        distances = exposure.distances + further[:, None]
        others = (each(exposure.outlooks, distances) for each in (exposure.at_end, exposure.ever))
        return ThresholdCurves(within.averaged(), *(each.mean(axis=1) for each in others))
    outlook, distances = exposure.outlook, exposure.distance + further
    return ThresholdCurves(
        within, outlook.at_end(distances, options.horizon), outlook.ever(distances)
    )


def certainty_map(outlooks: Outlook, level: float, last_year: int) -> CertaintyMap:
    years = curve_years(last_year, last_year)[::-2][::-1]
    years = np.union1d(years, [0])

    def decline_at(risk: float, side: str) -> Floats:
        low, high = np.zeros(len(years)), np.ones(len(years))
        for _ in range(_BISECTIONS):
            report_progress()
            middle = (low + high) / 2
            distances = -np.log1p(-middle[:, None])
            drawn = outlooks.within(distances, years[:, None])
            band = bands_of(drawn, level)[0]
            above = (band.low if side == "low" else band.high) > risk
            low, high = np.where(above, middle, low), np.where(above, high, middle)
        # Rounding goes towards "cannot say".
        return low if side == "low" else high

    return CertaintyMap(years, decline_at(LIKELY, "low"), decline_at(UNLIKELY, "high"))
