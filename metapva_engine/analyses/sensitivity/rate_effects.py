"""Which rate of the life cycle, and in which patches, does most for λ?"""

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
from metapva_engine.arrays import Floats
from metapva_engine.findings import Column, Summary, Table
from metapva_engine.model.changes import GROWTH, KINDS, rates_of
from metapva_engine.model.sensitivity import Estimates
from metapva_engine.notices import InputError, Remedy
from metapva_engine.project.project import Project

MOST_ROWS, MOST_NAMED = 500, 3
NOTE = (
    "At 0.2, a rate that is 1% higher there makes λ about 0.2% higher. The effects add up to 1. "
    "SE is the Monte Carlo standard error."
)


@dataclass(frozen=True)
class RateEffects:
    """`ranked` has each stage's survival and births, with their effect over all the patches."""

    ranked: tuple[tuple[str, float], ...]
    table: Table
    summary: Summary


def rate_samples(effects: Effects, rate: str) -> Floats:
    """The elasticity of one of `rate_names`: a row for each patch, and a column for each run."""
    averages, model = effects.run.averages, effects.model
    if rate == GROWTH or averages.rates is None:
        return averages.elasticity
    kind, stages = rates_of(model)[rate]
    by_stage = averages.rates.reshape(len(KINDS), len(model.cycle), len(model.patches), -1)
    return np.asarray(by_stage[KINDS.index(kind), stages].sum(axis=0))


def rate_effects(project: Project) -> Iterator[RateEffects]:
    if model_of(project).life_cycle is None:
        raise InputError(
            "This model has no life cycle, so growth is its only rate.",
            Remedy("Give it one", place="model/life-cycle"),
        )
    yield from map(effects_by_rate, patch_effects(project))


def effects_by_rate(effects: Effects) -> RateEffects:
    patches = effects.model.patches.names
    names = [name for name in rates_of(effects.model) if name not in KINDS]
    samples = np.array([rate_samples(effects, name) for name in names])
    found, totals = Estimates.of(samples), samples.sum(axis=1)
    ranked = sorted(zip(names, totals.mean(axis=1).tolist(), strict=True), key=lambda row: -row[1])
    largest = np.argsort(-found.values, axis=None, kind="stable")
    rows = tuple(
        (
            names[rate],
            patches[patch],
            round(float(found.values[rate, patch]), 7),
            float(found.errors[rate, patch]),
        )
        for rate, patch in zip(
            *np.unravel_index(largest[:MOST_ROWS], found.values.shape), strict=True
        )
    )
    columns = (
        *(Column("Rate"), Column("Patch")),
        *(Column("Effect on λ", phrases.parameter), Column("SE", error_text)),
    )
    note = NOTE + f" Only the largest {MOST_ROWS} are listed." * (len(largest) > MOST_ROWS)
    leaders = leaders_of(names, totals)
    first, share = phrases.listing(leaders, MOST_NAMED), share_text(ranked[0][1])
    sentence = f"{first} matter most, with about {share} of the effect on λ each."
    if len(leaders) == 1:
        sentence = f"{first} matters most, with {share} of the effect on λ."
        sentence += _where(patches, samples[names.index(ranked[0][0])])
    summary = Summary(sentence + " Not yet final." * (not effects.run.is_done), first)
    return RateEffects(tuple(ranked), Table("Rates in each patch", columns, rows, note), summary)


def _where(patches: tuple[str, ...], samples: Floats) -> str:
    if len(patches) == 1:
        return ""
    if len(leaders_of(patches, samples)) > max(len(patches) / 2, 1):
        return " No patch is clearly first."
    means = samples.mean(axis=1)
    order = np.argsort(-means, kind="stable")
    count = min(int(np.searchsorted(means[order].cumsum(), means.sum() / 2)) + 1, MOST_NAMED)
    names = phrases.listing([f"“{patches[index]}”" for index in order[:count]])
    return f" Of that, {share_text(means[order[:count]].sum() / means.sum())} is in {names}."
