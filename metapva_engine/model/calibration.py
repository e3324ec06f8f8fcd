"""Local growth rates that agree with observed shares and an overall trend."""

from dataclasses import replace

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.dispersal import mixing
from metapva_engine.model.dynamics import Dynamics
from metapva_engine.model.equilibrium import long_run, settling
from metapva_engine.model.model import Model
from metapva_engine.notices import InputError
from metapva_engine.progress import report_progress

LEAST_PLAUSIBLE_FACTOR = 0.5


def steady_factors(model: Model, shares: Floats, growth_rate: float) -> Floats:
    """The local growth factors that would hold these shares steady under the model's dispersal.

    Trends seen at sites already include dispersal, so they cannot serve as local rates.
    A factor of zero or less means that no growth would do.
    """
    moves = mixing(model).matrix().T
    try:
        with np.errstate(divide="ignore"):
            if model.order == "dispersal-first":
                return np.nan_to_num(growth_rate * shares / (moves @ shares), posinf=0)
            return np.asarray(growth_rate * np.linalg.solve(moves, shares) / shares)
    except np.linalg.LinAlgError:
        return np.zeros(len(shares))


def least_plausible_factor(growth_rate: float) -> float:
    """Lower for a population that is itself about halving each year, as its patches must too."""
    return min(LEAST_PLAUSIBLE_FACTOR, 0.8 * growth_rate)


def with_plausible_dispersal(model: Model, shares: Floats, growth_rate: float) -> Model:
    """With all dispersal cut alike, if need be, until no local growth factor is implausibly low."""
    least = least_plausible_factor(growth_rate)
    largest = model.patches.dispersal.max()
    rounds = [digit * 10.0**-power for power in range(1, 9) for digit in (5, 3, 2, 1)]
    for most in [largest, *(each for each in rounds if each < largest), 0.0]:
        report_progress()
        leaving = model.patches.dispersal * most / (largest or 1)
        gentler = replace(model, patches=replace(model.patches, dispersal=leaving))
        if steady_factors(gentler, shares, growth_rate).min() >= least:
            break
    return gentler


def calibrated(model: Model, factors: Floats, mu: float, seed: int) -> tuple[Model, float]:
    """The model with these local factors, all moved alike so that its long-run growth is `mu`.

    The second value is its long-run σ².
    """
    trial = replace(model, patches=replace(model.patches, mu=np.log(factors)))
    dynamics = Dynamics(trial.without_extras())
    growth = long_run(dynamics, settling(dynamics, seed).years, seed)
    if growth is None:
        raise InputError("This model can lose every individual at once, so no trend fits it.")
    shifted = replace(trial.patches, mu=trial.patches.mu + mu - growth.mu)
    return replace(trial, patches=shifted), growth.sigma2
