"""The inputs of a model that a user can give a range for, and how each is set."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from metapva_engine.arrays import Flags
from metapva_engine.model.changes import rates_of, with_growth_changed
from metapva_engine.model.growth import mean_log_growth
from metapva_engine.model.model import Model
from metapva_engine.model.risk_map import DIALS
from metapva_engine.notices import InputError

LARGEST = 1e15


@dataclass(frozen=True)
class Input:
    """`set_to` gives the model with another value, from `least` to `most`."""

    name: str
    value: float
    set_to: Callable[[float], Model]
    most: float = LARGEST
    least: float = 0.0


def inputs_of(model: Model) -> dict[str, Input]:
    return {each.name: each for each in (*_rates(model), *_numbers(model), *_chance(model))}


def _rates(model: Model) -> Iterator[Input]:
    """A stage's rate is the mean over the patches, and is changed alike in every matrix."""
    cycle = model.cycle
    used = np.bincount([each.rates for each in model.patches.all_traits])
    mean = sum(cycle.mean_matrix(index) * uses for index, uses in enumerate(used)) / used.sum()
    for name, (kind, stages) in rates_of(model).items():
        scaled = partial(_with_rate_scaled, model, kind, stages)
        share = cycle.births if kind == "births" else 1 - cycle.births
        if name == kind:
            yield Input(f"All {kind}, times", 1.0, scaled)
        elif value := float((mean * share).sum(axis=0)[stages].sum()):
            most = LARGEST if kind == "births" else 1
            yield Input(name, value, partial(_in_proportion, scaled, value), most)
    if not model.life_cycle:
        mu = float(mean_log_growth(model).mean())
        yield Input(
            "λ of the average patch",
            math.exp(mu),
            lambda factor: with_growth_changed(model, math.log(factor) - mu),
            least=1e-4,
        )


def _in_proportion(scaled: Callable[[float], Model], present: float, value: float) -> Model:
    return scaled(value / present)


def _with_rate_scaled(model: Model, kind: str, stages: Flags, factor: float) -> Model:
    cycle, factors = model.cycle, np.where(stages, factor, 1.0)
    births = cycle.births * (factors if kind == "births" else 1)
    survival = (1 - cycle.births) * (factors if kind == "survival" else 1)
    rates = []
    for each in cycle.rates:
        # A good year's or a good patch's survival stops at 1.
        kept = survival / np.maximum((each.mean * survival).sum(axis=0), 1)
        rates.append(replace(each, mean=each.mean * (births + kept)))
    whole = births + survival
    shares = np.divide(births, whole, out=cycle.births.copy(), where=whole > 0)
    return replace(model, life_cycle=replace(cycle, births=shares, rates=tuple(rates)))


def _numbers(model: Model) -> Iterator[Input]:
    patches, crowding = model.patches, model.crowding

    def with_crowding(field: str, scale: float, value: float) -> Model:
        return replace(model, crowding=replace(crowding, **{field: value / scale}))  # type: ignore[arg-type]

    def with_column(field: str, most: float, factor: float) -> Model:
        values = np.minimum(getattr(patches, field) * factor, most)
        return replace(model, patches=replace(patches, **{field: values}))

    if total := float(patches.size.sum()):
        sized = partial(_in_proportion, partial(with_column, "size", LARGEST), total)
        yield Input("Total at the start", total, sized, least=1e-6)
    if crowding.kind != "none":
        habitat = float(patches.habitat.sum())
        room = partial(with_crowding, "capacity", habitat)
        yield Input("Total capacity", crowding.capacity * habitat, room, least=1e-6 * habitat)
    if crowding.max_growth and crowding.kind in ("contest", "ricker"):
        best = partial(with_crowding, "max_growth", 1)
        yield Input("Uncrowded λ", crowding.max_growth, best, 1e6, 1e-6)
    if crowding.allee:
        yield Input("Allee effect", crowding.allee, partial(with_crowding, "allee", 1))
    if len(patches) > 1 and (leaving := float(patches.dispersal.mean())):
        moving = partial(_in_proportion, partial(with_column, "dispersal", 1), leaving)
        yield Input("Share that disperses", leaving, moving, 1)


def _chance(model: Model) -> Iterator[Input]:
    def with_blows(field: str, value: float) -> Model:
        return replace(model, catastrophes=replace(model.catastrophes, **{field: value}))

    cycle = model.cycle
    if model.patches.sigma2.any() or (cycle.varies and not cycle.yearly):
        turned = DIALS["variance"].turned
        yield Input("All SDs, times", 1.0, lambda times: turned(model, times**2), 100)
    if len(model.patches) > 1:
        dial = DIALS["correlation"]
        yield Input("Correlation", dial.present(model), partial(dial.turned, model), 1)
    for kind in ("local", "regional"):
        chance = getattr(model.catastrophes, f"{kind}_chance")
        yield Input(
            f"{kind.capitalize()} catastrophe", chance, partial(with_blows, f"{kind}_chance"), 1
        )
        if chance:
            loss = getattr(model.catastrophes, f"{kind}_loss")
            yield Input(f"Killed by a {kind} one", loss, partial(with_blows, f"{kind}_loss"), 1)


def require_within(doubted: Input, value: float) -> None:
    if not doubted.least <= value <= doubted.most:
        most = f" to {doubted.most:g}" if doubted.most < LARGEST else " up"
        raise InputError(
            f"“{doubted.name}” can run from {doubted.least:g}{most}, not to {value:g}."
        )
