"""A driver tried at several lags, with allowance for the search and a trial of its forecasts."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from metapva_engine.arrays import Flags, Floats, Interval
from metapva_engine.estimation.drivers import Changes, Effect, fit_effect, fit_variances

FEWEST_CHANGES = 8
IMITATIONS, _MOST_CELLS = 1000, 2_000_000
_LEAST_TAIL = 1e-12
FEWEST_TO_LEARN, FEWEST_FORECASTS, MOST_FORECASTS = 10, 5, 30


@dataclass(frozen=True)
class ForecastGain:
    """The squared error of forecasts with the driver, over that without it."""

    ratio: float
    limits: Interval
    years: int


def can_fit(changes: Changes, totals: Floats) -> bool:
    """Whether the driver is known for enough changes, and both it and they vary."""
    known = np.isfinite(totals)
    if known.sum() < FEWEST_CHANGES:
        return False
    rates = np.array([totals, changes.values])[:, known] / changes.waits[known]
    return bool((np.ptp(rates, axis=1) > 1e-9 * np.abs(rates).max(axis=1)).all())


def effects_by_lag(changes: Changes, totals: Mapping[int, Floats]) -> dict[int, Effect]:
    """Changes that span a year which the driver lacks are left out, and so are lags with few."""
    return {
        lag: fit_effect(changes.only(np.isfinite(each)), each[np.isfinite(each)])
        for lag, each in totals.items()
        if can_fit(changes, each)
    }


def level_for(level: float, tries: int) -> float:
    """Šidák's level for each of so many intervals, for all to hold together at `level`."""
    return float(level ** (1 / tries))


def level_by_imitation(
    changes: Changes, driver: Floats, effects: Mapping[int, Effect], level: float, seed: int
) -> float:
    """The level for each lag's interval that lets only 1 − `level` of false drivers seem clear.

    Real counts have runs and cycles that the model lacks, and any driver with like runs can seem
    to explain them. So the false ones keep this driver's spectrum, with random phases.
    `driver` starts as many years before the counts as the longest lag of the `effects`.
    """
    centred = np.nan_to_num(driver - np.nanmean(driver))
    spectrum = np.fft.rfft(centred)[:, None]
    count = min(IMITATIONS, max(_MOST_CELLS // len(changes.values), IMITATIONS // 10))
    turns = np.exp(2j * np.pi * np.random.default_rng(seed).random((len(spectrum), count)))
    drivers = np.column_stack([centred, np.fft.irfft(spectrum * turns, len(driver), axis=0)])
    variances, largest = fit_variances(changes, changes.waits[:, None]), np.zeros(count + 1)
    for lag in effects:
        first = max(effects) - lag
        kept = changes.only(np.isfinite(changes.totals(driver[first:])))
        growth, pushes, _ = _surprises(
            kept, kept.totals(drivers[first:]), variances, kept.waits > 0
        )
        largest = np.maximum(largest, _quick_fits(growth, pushes)[1])
    # A full fit moves the variances in the driver's favour, so the bar is raised as much.
    best = min(effects.values(), key=lambda each: each.p_value)
    favour = max(abs(best.value) / best.standard_error / max(largest[0], 1), 1)
    bar = favour * np.quantile(largest[1:], level)
    return 1 - max(float(2 * special.stdtr(best.df, -bar)), _LEAST_TAIL)


def pick(p_values: Sequence[float], level: float) -> int:
    """The clearest, if it is clear at this level. If none is, the first: picking would flatter."""
    return int(np.argmin(p_values)) if min(p_values) < 1 - level else 0


def forecast_gain(changes: Changes, totals: Sequence[Floats], level: float) -> ForecastGain | None:
    """Each recent count is forecast from earlier ones alone, which also choose among the lags."""
    known = np.asarray(np.isfinite(totals).all(axis=0))
    changes, drivers = changes.only(known), np.array(totals)[:, known]
    squares = [
        _squared_errors(changes, drivers, end, level)
        for end in np.unique(changes.end)[FEWEST_TO_LEARN:][-MOST_FORECASTS:].tolist()
    ]
    if len(squares) < FEWEST_FORECASTS:
        return None
    without, driven = np.array(squares).T
    ratio, count = float(driven.sum() / without.sum()), len(squares)
    error = np.std(driven - ratio * without, ddof=1) / without.mean() / math.sqrt(count) / ratio
    factor = math.exp(error * special.stdtrit(count - 1, (1 + level) / 2))
    return ForecastGain(ratio, Interval(ratio / factor, ratio * factor), count)


def _squared_errors(changes: Changes, drivers: Floats, end: int, level: float) -> Floats:
    """Without the driver and with it."""
    past, now = changes.end < end, changes.end == end
    variances = fit_variances(changes.only(past), changes.waits[past, None])
    growth, pushes, sds = _surprises(changes, drivers.T, variances, past)
    effects, scores = _quick_fits(growth[past], pushes[past])
    p_values = 2 * special.stdtr(past.sum() - 2, -scores)
    best = pick(p_values.tolist(), level_for(level, len(drivers)))
    misses = np.array([growth, growth - effects[best] * pushes[:, best]]) * sds
    return np.asarray(np.sum(misses[:, now] ** 2, axis=1))


def _surprises(
    changes: Changes, totals: Floats, variances: Floats, fitted: Flags
) -> tuple[Floats, Floats, Floats]:
    """What the model without a driver leaves of growth and of each column, with the SDs."""
    columns = np.column_stack([changes.waits, changes.values, totals])
    whitened, sds = changes.whitened(variances, columns)
    waits, rest = whitened[:, :1], whitened[:, 1:]
    rest = rest - waits * (waits[fitted].T @ rest[fitted]) / np.sum(waits[fitted] ** 2)
    return rest[:, 0], rest[:, 1:], sds


def _quick_fits(growth: Floats, pushes: Floats) -> tuple[Floats, Floats]:
    """Each column's effect and the size of its t, with the two variances held in proportion."""
    spreads, df = np.maximum(np.sum(pushes**2, axis=0), 1e-300), len(growth) - 2
    effects = growth @ pushes / spreads
    explained = effects**2 * spreads / max(growth @ growth, 1e-300)
    return effects, np.sqrt(df * explained / np.maximum(1 - explained, 1e-12))
