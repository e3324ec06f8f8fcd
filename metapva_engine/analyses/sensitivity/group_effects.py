"""The effect on λ of each local population of the model."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.sensitivity.effect_layers import error_text, share_text
from metapva_engine.analyses.sensitivity.patch_effects import (
    Effects,
    leaders_of,
    model_of,
    patch_effects,
)
from metapva_engine.data.density import ranks_of
from metapva_engine.findings import Column, Summary, Table
from metapva_engine.model.sensitivity import Estimates
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Uncertain

COLUMNS = (
    Column("Rank", phrases.year),
    Column("Population"),
    Column("Per habitat", phrases.number),
    Column("SE", error_text),
    Column("In all", phrases.parameter),
    Column("SE", error_text),
)
NOTE = (
    "“In all” is the effect on λ of all its patches, and “Per habitat” is that for each unit of "
    "its habitat. SE is the Monte Carlo standard error."
)


@dataclass(frozen=True)
class GroupEffects:
    """`ranked` holds each one's effect per unit of habitat, largest first."""

    ranked: tuple[tuple[str, Uncertain], ...]
    table: Table
    summary: Summary


def group_effects(project: Project) -> Iterator[GroupEffects]:
    if not model_of(project).patches.members:
        raise InputError(
            "No patch belongs to a local population yet.",
            Remedy("Give patches a group", place="model/map"),
        )
    for effects in patch_effects(project):
        yield effects_by_group(effects)


def effects_by_group(effects: Effects) -> GroupEffects:
    patches, averages = effects.model.patches, effects.run.averages
    names, members = list(patches.members), list(patches.members.values())
    sums = np.array([averages.elasticity[each].sum(axis=0) for each in members])
    samples = sums / np.array([[patches.habitat[each].sum()] for each in members])
    whole, per_unit = Estimates.of(sums), Estimates.of(samples)
    order, ranks = np.argsort(-per_unit.values, kind="stable"), ranks_of(per_unit.values)
    numbers = np.array([per_unit.values, per_unit.errors, whole.values, whole.errors]).T.tolist()
    rows = tuple((int(ranks[i]), names[i], *numbers[i]) for i in order)
    ranked = tuple((names[i], Uncertain(numbers[i][0], None)) for i in order)
    leaders = leaders_of(names, samples)
    first = phrases.listing(leaders, most=3)
    share = share_text(whole.values[order[0]])
    verdict = f"ranks first. In all it has {share} of the effect on λ"
    verdict = verdict if len(leaders) == 1 else "rank first, and are too close to tell apart"
    sentence = f"For each unit of habitat, {first} {verdict}."
    loose = patches.groups.count("")
    text = f"Left out, for want of a group: {phrases.counted(loose, 'patch', 'patches')}."
    summary = Summary(sentence, first, notices=(Notice(text, "note"),) * bool(loose))
    return GroupEffects(ranked, Table("Local populations", COLUMNS, rows, NOTE), summary)
