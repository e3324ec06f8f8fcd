"""Models and simulations in which some patches grow better or worse."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats, Integers
from metapva_engine.model.dynamics import Dynamics
from metapva_engine.model.equilibrium import Settling
from metapva_engine.model.model import Model
from metapva_engine.model.patches import PATCH_FIELDS
from metapva_engine.model.simulation import Simulation
from metapva_engine.model.traits import Traits
from metapva_engine.notices import InputError, require_range

GROWTH = "growth"
KINDS = ("survival", "births")


@dataclass(frozen=True, kw_only=True)
class _ChangedHabitat(Model):
    """Habitat sets growth and may degrade, and the change comes on top in every year."""

    change_in_mu: tuple[float, ...]

    @cached_property
    def added_mu(self) -> Floats:
        return np.array(self.change_in_mu)


def with_growth_changed(model: Model, change_in_mu: Floats | float) -> Model:
    """A change of −∞ leaves a patch in place, but next to nothing in it survives a year.

    It stays so that every patch keeps its random numbers.
    """
    limits = PATCH_FIELDS["mu"].low, PATCH_FIELDS["mu"].high
    if not model.habitat_growth.enabled:
        mu = np.clip(model.patches.mu + change_in_mu, *limits)
        return replace(model, patches=replace(model.patches, mu=mu))
    added = np.clip(np.zeros(len(model.patches)) + model.added_mu + change_in_mu, *limits)
    settings = {field.name: getattr(model, field.name) for field in fields(Model)}
    return _ChangedHabitat(**settings, change_in_mu=tuple(added.tolist()))


def rates_of(model: Model) -> dict[str, tuple[str, Flags]]:
    """For each rate of the life cycle: whether it is survival or births, and of which stages."""
    if (cycle := model.life_cycle) is None:
        return {}
    present = np.any([each.mean for each in cycle.rates], axis=0)
    found: dict[str, tuple[str, Flags]] = {}
    for kind, share in zip(KINDS, (1 - cycle.births, cycle.births), strict=True):
        having = (present * share).any(axis=0)
        found |= {kind: (kind, having)} if having.any() else {}
        for stage in np.flatnonzero(having):
            found[f"{cycle.names[stage]} {kind}"] = (kind, np.arange(len(cycle)) == stage)
    return found


def rate_names(model: Model) -> tuple[str, ...]:
    """What can be improved: "growth"; and with stages "survival", "Adult survival" and so on."""
    return (GROWTH, *rates_of(model))


def with_rate_gain(
    model: Model,
    patches: Flags | Integers | Sequence[int] | Sequence[str],
    rate: str,
    factor: float,
) -> Model:
    """With one of `rate_names` multiplied in these patches, given by flags, indices or names.

    No stage's survival passes 1 in any year. Every patch keeps its random numbers.
    """
    chosen = np.zeros(len(model.patches), dtype=bool)
    if len(patches) and isinstance(patches[0], str):
        for unknown in sorted(set(map(str, patches)) - set(model.patches.names)):
            raise InputError(f"The model has no patch named “{unknown}”.")
        chosen = np.isin(model.patches.names, patches)
    elif len(patches):
        chosen[np.asarray(patches)] = True
    names = {name.casefold(): name for name in rate_names(model)}
    if (name := names.get(rate.strip().casefold())) is None:
        offered = phrases.listing([f"“{each}”" for each in names.values()], most=12)
        raise InputError(f"The model has no rate named “{rate}”. It has {offered}.")
    require_range(f"The multiplier of {name}", factor, 0, 1e6)
    if name == GROWTH:
        step = math.log(factor) if factor else -math.inf
        return with_growth_changed(model, np.where(chosen, step, 0))
    kind, stages = rates_of(model)[name]

    def gained(index: int, traits: Traits) -> Traits:
        if not chosen[index]:
            return traits
        factors = np.array(getattr(traits, kind) or 1.0) * np.where(stages, factor, 1.0)
        changes: dict[str, Any] = {kind: tuple(factors.tolist())}
        return replace(traits, **changes)

    return replace(model, patches=model.patches.with_traits(gained))


@dataclass(frozen=True, kw_only=True)
class ChangedSimulation(Simulation):
    """Futures of a changed model, which start just as those of the model `before` the change."""

    before: Simulation

    @classmethod
    def of(cls, before: Simulation, change_in_mu: Floats | float) -> "ChangedSimulation":
        return cls.to(before, with_growth_changed(before.model, change_in_mu))

    @classmethod
    def to(cls, before: Simulation, model: Model) -> "ChangedSimulation":
        settings = (before.options, before.horizon, before.seed, before.threshold)
        return cls(model, *settings, by_patch=False, before=before)

    @cached_property
    def stationary(self) -> Dynamics:
        return self.before.stationary

    @cached_property
    def settling(self) -> Settling:
        return self.before.settling
