"""The edits of a life cycle. Each returns a new model, with its patches kept in step."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.stages.life_cycle import LifeCycle, Rates, Stage
from metapva_engine.model.stages.rates import starting_stages
from metapva_engine.model.stages.reading import Matrices
from metapva_engine.model.stages.templates import sds_of
from metapva_engine.model.tables import Built
from metapva_engine.model.traits import Traits
from metapva_engine.notices import InputError, Notice, require_range

BY_STAGE = ("start", "survival", "births")


def with_life_cycle(model: Model | None, cycle: LifeCycle) -> Built:
    """The model with this life cycle in every patch. With no model yet, it has one patch."""
    model = model or Model(patches=Patches.named(["Population"], sigma2=0, dispersal=0))
    if model.life_cycle is None:
        return _with_first(model, cycle)
    if model.life_cycle.names == cycle.names:
        kept = replace(
            model.life_cycle, births=cycle.births, rates=cycle.rates, yearly=cycle.yearly
        )
        patches = model.patches.with_traits(lambda _, traits: replace(traits, rates=0))
        cycle = replace(kept, births_guessed=cycle.births_guessed)
        text = "The rates and their SDs were replaced, and every patch now uses the new ones."
        return Built(replace(model, patches=patches, life_cycle=cycle), (Notice(text, "note"),))
    bare = without_life_cycle(model)
    text = "These are other stages, so what the patches said of the old ones was dropped."
    notices = (Notice(text),) * (bare.patches != model.patches)
    return Built(replace(bare, life_cycle=cycle), notices)


def _with_first(model: Model, cycle: LifeCycle) -> Built:
    """The patches' own growth and variance would otherwise count a second time."""
    patches = model.patches
    patches = replace(
        patches, mu=np.round(patches.mu - patches.mu.mean(), 12), sigma2=0 * patches.mu
    )
    text = "Whole individuals are now born and die by chance."
    if patches != model.patches:
        text += (
            " The life cycle now sets growth and its variation: each patch's Variance became 0, "
            "and its Growth is how far it is from the average patch."
        )
    staged = replace(
        model, patches=patches, life_cycle=cycle, demographic_noise=True, estimate_errors=None
    )
    return Built(staged, (Notice(text, "note"),))


def without_life_cycle(model: Model) -> Model:
    def plain(_: int, traits: Traits) -> Traits:
        return replace(traits, rates=0, start=(), survival=(), births=(), exposures=())

    return replace(model, patches=model.patches.with_traits(plain), life_cycle=None)


def without_hazards(model: Model) -> Model:
    patches = model.patches.with_traits(lambda _, traits: replace(traits, exposures=()))
    return replace(model, patches=patches, life_cycle=replace(model.cycle, hazards=()))


def changed(model: Model, **changes: Any) -> Model:
    return replace(model, life_cycle=replace(model.cycle, **changes))


def change_rates(model: Model, index: int, **changes: Any) -> Model:
    rates = list(model.cycle.rates)
    rates[index] = replace(rates[index], **changes)
    return changed(model, rates=tuple(rates))


def set_cell(model: Model, index: int, part: str, cell: tuple[int, int], value: float) -> Model:
    """Of the "mean" or the "sd" of one of the matrices."""
    return change_rates(
        model, index, **{part: _with(getattr(model.cycle.rates[index], part), cell, value)}
    )


def set_births(model: Model, cell: tuple[int, int], share: float) -> Model:
    return changed(model, births=_with(model.cycle.births, cell, share))


def _with(matrix: Floats, cell: tuple[int, int], value: float) -> Floats:
    matrix = matrix.copy()
    matrix[cell] = value
    return matrix


def with_variation(model: Model, variation: float) -> Model:
    """Every SD in proportion to its rate."""
    cycle = model.cycle
    rates = (replace(each, sd=sds_of(each.mean, cycle.births, variation)) for each in cycle.rates)
    return changed(model, rates=tuple(rates))


def change_stage(model: Model, index: int, **changes: Any) -> Model:
    """The numbers at the start stay as they are when a stage is counted or left out."""
    stages = list(model.cycle.stages)
    old, new = stages[index], replace(stages[index], **changes)
    stages[index] = new
    schedule = tuple(
        replace(
            each,
            first_stage=new.name if each.first_stage == old.name else each.first_stage,
            last_stage=new.name if each.last_stage == old.name else each.last_stage,
        )
        for each in model.schedule
    )
    after = replace(changed(model, stages=tuple(stages)), schedule=schedule)
    if new.counted == old.counted:
        return after
    sizes = after.cycle.of_stages("counted") @ starting_numbers(model)
    return replace(after, patches=replace(after.patches, size=sizes))


def add_stage(model: Model) -> Model:
    """At the end, with no rates yet."""
    cycle, taken = model.cycle, {name.casefold() for name in model.cycle.names}
    name = next(f"Stage {n}" for n in count(len(cycle) + 1) if f"stage {n}" not in taken)
    longer = _restaged(model, [*range(len(cycle)), -1], (*cycle.stages, Stage(name=name)))
    return set_births(longer, (0, len(cycle)), 1)


def remove_stage(model: Model, index: int) -> Model:
    cycle = model.cycle
    if len(cycle) == 1:
        raise InputError("A life cycle needs a stage. To do without, press “Remove life cycle”.")
    kept = [each for each in range(len(cycle)) if each != index]
    return _restaged(model, kept, tuple(cycle.stages[each] for each in kept))


def _restaged(model: Model, order: list[int], stages: tuple[Stage, ...]) -> Model:
    """`order` has each stage's old place, or −1 for a new one."""

    def moved(values: Any, fill: float) -> Any:
        if values is None:
            return None
        return np.pad(values, (0, 1), constant_values=fill)[np.ix_(*[order] * np.ndim(values))]

    def follow(_: int, traits: Traits) -> Traits:
        given = {name: getattr(traits, name) for name in BY_STAGE if getattr(traits, name)}
        new: dict[str, Any] = {
            name: tuple(moved(values, name != "start").tolist()) for name, values in given.items()
        }
        return replace(traits, **new)

    cycle = model.cycle
    cycle = replace(
        cycle,
        stages=stages,
        births=moved(cycle.births, 0),
        rates=tuple(replace(r, mean=moved(r.mean, 0), sd=moved(r.sd, 0)) for r in cycle.rates),
        hazards=tuple(
            replace(h, numbers=moved(h.numbers, 1), rates=moved(h.rates, 1)) for h in cycle.hazards
        ),
    )
    return replace(model, life_cycle=cycle, patches=model.patches.with_traits(follow))


def add_rates(model: Model, rates: Sequence[Rates]) -> Model:
    """Names that are taken get a number."""
    found = list(model.cycle.rates)
    for each in rates:
        taken = {other.name for other in found}
        numbered = (f"Matrix {number}" for number in count(len(found) + 1))
        name = next(n for n in numbered if n not in taken) if each.name in taken else each.name
        found.append(replace(each, name=name))
    return changed(model, rates=tuple(found))


def remove_rates(model: Model, index: int) -> Model:
    """Patches that used it use the first."""
    rates = model.cycle.rates
    if len(rates) == 1:
        raise InputError("A life cycle needs one matrix at least.")

    def follow(_: int, traits: Traits) -> Traits:
        used = traits.rates
        return replace(traits, rates=0 if used == index else used - (used > index))

    cycle = replace(model.cycle, rates=rates[:index] + rates[index + 1 :])
    return replace(model, life_cycle=cycle, patches=model.patches.with_traits(follow))


def in_order(model: Model, matrices: Matrices) -> Floats:
    """Matrices that were read, with their stages in the life cycle's order."""
    names = model.cycle.names
    given = matrices.stages if matrices.is_named else names[: len(matrices.stages)]
    if len(matrices.stages) != len(names) or set(given) != set(names):
        raise InputError(
            f"That matrix has the stages {phrases.listing(matrices.stages)}, but the life cycle "
            f"has {phrases.listing(names)}. Give it the same ones."
        )
    order = [given.index(name) for name in names]
    return matrices.cells[:, order][:, :, order]


def change_traits(model: Model, patch: int, **changes: Any) -> Model:
    patches = model.patches.with_traits(
        lambda index, traits: replace(traits, **changes) if index == patch else traits
    )
    return replace(model, patches=patches)


def starting_numbers(model: Model) -> Floats:
    """Stages by patches."""
    return starting_stages(model) * model.patches.size


def set_start(model: Model, patch: int, stage: int, number: float) -> Model:
    """The patch's size follows."""
    require_range("A stage's starting number", number, 0, 1e15)
    numbers, sizes = starting_numbers(model)[:, patch], model.patches.size.copy()
    numbers[stage] = number
    sizes[patch] = numbers @ model.cycle.of_stages("counted")
    if numbers.any() and not sizes[patch]:
        raise InputError("A patch cannot start with uncounted stages alone. Give it some others.")
    model = replace(model, patches=replace(model.patches, size=sizes))
    return change_traits(model, patch, start=tuple(numbers.tolist()))
