"""The parameters that a map of risk can vary, and the values that it tries."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.changes import with_growth_changed
from metapva_engine.model.draws import mean_correlation
from metapva_engine.model.model import Model
from metapva_engine.model.patches import PATCH_FIELDS
from metapva_engine.model.sensitivity_options import Parameter


@dataclass(frozen=True)
class Dial:
    """`present` gives a model's own value, or its patches' mean. `values` are evenly spaced."""

    name: str
    label: str
    values: Callable[[Model], Floats]
    present: Callable[[Model], float]
    turned: Callable[[Model, float], Model]
    unit: str = ""


def _dispersal_values(model: Model) -> Floats:
    """From none to at least twice the model's own, where a share can go so high."""
    mean = model.patches.dispersal.mean()
    most = next((each for each in (0.006, 0.03, 0.12, 0.3, 0.6) if 0 < 2 * mean <= each), None)
    return np.linspace(0, 100 * (most or (0.9 if mean else 0.12)), 7)


def _with_dispersal(model: Model, percent: float) -> Model:
    leaving = np.full(len(model.patches), percent / 100)
    return replace(model, patches=replace(model.patches, dispersal=leaving))


def _with_correlation(model: Model, value: float) -> Model:
    return replace(model, environment=replace(model.environment, kind="uniform", correlation=value))


def _with_variance(model: Model, factor: float) -> Model:
    sigma2 = np.minimum(model.patches.sigma2 * factor, PATCH_FIELDS["sigma2"].high)
    if cycle := model.life_cycle:
        rates = tuple(replace(each, sd=each.sd * factor**0.5) for each in cycle.rates)
        cycle = replace(cycle, rates=rates)
    return replace(model, patches=replace(model.patches, sigma2=sigma2), life_cycle=cycle)


DIALS: dict[Parameter, Dial] = {
    "dispersal": Dial(
        "Dispersal",
        "Share leaving every patch (%)",
        _dispersal_values,
        lambda model: 100 * float(model.patches.dispersal.mean()),
        _with_dispersal,
        "%",
    ),
    "correlation": Dial(
        "Synchrony",
        "Correlation between all patches",
        lambda _: np.linspace(0, 1, 6),
        mean_correlation,
        _with_correlation,
    ),
    "variance": Dial(
        "Variance",
        "Variance, times the model's",
        lambda _: np.linspace(0.5, 3, 6),
        lambda _: 1,
        _with_variance,
        "×",
    ),
    "growth": Dial(
        "Growth",
        "Change in every patch's growth (%)",
        lambda _: np.linspace(-6, 6, 7),
        lambda _: 0,
        lambda model, percent: with_growth_changed(model, np.log1p(percent / 100)),
        "%",
    ),
    "mortality": Dial(
        "Death on the way",
        "Dispersers that die (%)",
        lambda _: np.linspace(0, 100, 6),
        lambda model: 100 * model.dispersal.mortality,
        lambda model, percent: replace(
            model, dispersal=replace(model.dispersal, mortality=percent / 100)
        ),
        "%",
    ),
    "autocorrelation": Dial(
        "Year-to-year link",
        "Correlation between years",
        lambda _: np.linspace(-0.4, 0.8, 7),
        lambda model: model.environment.autocorrelation,
        lambda model, value: replace(
            model, environment=replace(model.environment, autocorrelation=value)
        ),
    ),
}
