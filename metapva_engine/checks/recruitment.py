"""Curves of recruits against spawners, fitted by least squares on logs and ranked by AICc.

Arguments have a row for each series of a batch and a column for each brood.
"""

from dataclasses import dataclass

import numpy as np

from metapva_engine.arrays import Floats

FEWEST_BROODS = 8
PROPORTIONAL = "Proportional"


@dataclass(frozen=True)
class Recruitment:
    """ln R = `level` + min(ln S, `log_ceiling`) − `crowding`·S.

    `parameters` includes the variance.
    """

    name: str
    parameters: int
    level: Floats
    log_ceiling: Floats
    crowding: Floats
    aicc: Floats

    def log_recruits(self, log_spawners: Floats) -> Floats:
        """By the curve of the first series."""
        rising = np.minimum(log_spawners, self.log_ceiling[0])
        return np.asarray(self.level[0] + rising - self.crowding[0] * np.exp(log_spawners))


def fit_recruitment(log_spawners: Floats, log_recruits: Floats) -> tuple[Recruitment, ...]:
    """The proportional curve comes first: it is the only one with no density dependence."""
    none, endless = np.zeros(len(log_spawners)), np.full(len(log_spawners), np.inf)
    # A ceiling far below every count makes recruits constant.
    lowest = log_spawners.min(axis=1) - 100
    shapes = (
        (PROPORTIONAL, 2, endless, none),
        ("Constant", 2, lowest, none),
        ("Ricker", 3, endless, _ricker_crowding(log_spawners, log_recruits)),
        ("Hockey stick", 3, _best_ceiling(log_spawners, log_recruits), none),
    )
    broods, fits = log_spawners.shape[1], []
    for name, k, ceiling, crowding in shapes:
        shape = np.minimum(log_spawners, ceiling[:, None]) - crowding[:, None] * np.exp(
            log_spawners
        )
        rest = log_recruits - shape
        aicc = aicc_of(rest.var(axis=1), broods, k)
        fits.append(Recruitment(name, k, rest.mean(axis=1), ceiling, crowding, aicc))
    return tuple(fits)


def aicc_of(variance: Floats, broods: int, parameters: int) -> Floats:
    deviance = broods * (np.log(2 * np.pi * np.maximum(variance, 1e-20)) + 1)
    return np.asarray(deviance + 2 * parameters * broods / (broods - parameters - 1))


def lead_over_proportional(fits: tuple[Recruitment, ...]) -> Floats:
    """By how much AICc prefers the best density-dependent curve."""
    return np.asarray(fits[0].aicc - np.min([each.aicc for each in fits[1:]], axis=0))


def _ricker_crowding(log_spawners: Floats, log_recruits: Floats) -> Floats:
    spawners = np.exp(log_spawners)
    spawners -= spawners.mean(axis=1, keepdims=True)
    products = np.sum(spawners * (log_recruits - log_spawners), axis=1)
    return np.asarray(np.maximum(-products / np.maximum(np.sum(spawners**2, axis=1), 1e-300), 0))


def _best_ceiling(log_spawners: Floats, log_recruits: Floats) -> Floats:
    """Exact: between two successive sizes the sum of squares is a parabola in the ceiling."""
    order = np.argsort(log_spawners, axis=1)
    x, y = (np.take_along_axis(each, order, axis=1) for each in (log_spawners, log_recruits))
    broods = x.shape[1]
    below = np.arange(1, broods)
    above = broods - below
    ratios, ratios2 = (np.cumsum((y - x) ** power, axis=1)[:, :-1] for power in (1, 2))
    tops, tops2 = (np.cumsum(y[:, ::-1] ** power, axis=1)[:, -2::-1] for power in (1, 2))
    ceilings = np.clip(tops / above - ratios / below, x[:, :-1], x[:, 1:])
    total = ratios + tops - above * ceilings
    squares = ratios2 + tops2 - 2 * ceilings * tops + above * ceilings**2 - total**2 / broods
    return np.asarray(ceilings[np.arange(len(x)), squares.argmin(axis=1)])
