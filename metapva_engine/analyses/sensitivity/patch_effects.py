"""Where in the model does effort buy the most? Each patch's effect on λ."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.model.from_data import ONE_OF_MANY
from metapva_engine.analyses.sensitivity.effect_layers import (
    error_text,
    layer_of,
    patch_table,
    share_text,
)
from metapva_engine.arrays import Flags, Floats
from metapva_engine.findings import KeyFigure, Summary, Table
from metapva_engine.model.dynamics import Dynamics
from metapva_engine.model.equilibrium import Growth, long_run, settling
from metapva_engine.model.model import Model
from metapva_engine.model.sensitivity import (
    ERRORS_TO_LIMIT,
    TARGET_ERROR,
    TOLERANCE,
    Elasticities,
    Estimates,
    elasticities,
    never_occupied,
)
from metapva_engine.model.sensitivity_options import Layer, SensitivityOptions
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import Project

# Differences within this many standard errors may be chance.
CHANCE = 3


@dataclass(frozen=True)
class Effects:
    """A run so far, with the model's λ and that figure's Monte Carlo error."""

    model: Model
    run: Elasticities
    elasticity: Estimates
    rate: float
    rate_error: float
    never_occupied: Flags
    options: SensitivityOptions

    def layer(self, layer: Layer) -> Estimates:
        return layer_of(layer, self.model, self.run.averages, self.rate)

    @property
    def leader(self) -> int:
        return int(self.elasticity.values.argmax())

    @property
    def headline(self) -> Summary:
        count, notices = len(self.model.patches), self.notices
        if count == 1:
            return Summary("The model has one patch, so λ depends on it alone.", notices=notices)
        leaders = clear_leaders(self.model.patches.names, self.run)
        share = share_text(self.elasticity.values[self.leader])
        names = phrases.listing(leaders, most=3)
        if len(leaders) == 1:
            sentence = f"Better growth does most for λ in {names}, which has {share} of the effect."
        elif not leaders:
            names = "No patch is clearly first"
            sentence = f"{names}: none has more than {share} of the effect on λ."
        else:
            sentence = (
                f"Better growth does most for λ in {names}, which are too close to tell apart, "
                f"with up to {share} of the effect each."
            )
        return Summary(sentence + " Not yet final." * (not self.run.is_done), names, (), notices)

    @property
    def notices(self) -> tuple[Notice, ...]:
        own = (*self._empty_notices(), *self._chance_notices(), *self._drift_notices())
        return (*own, *extras_notices(self.model), *_origin_notices(self.model))

    def _empty_notices(self) -> Iterator[Notice]:
        if self.elasticity.values[self.never_occupied].sum() > TOLERANCE:
            names = [
                f"“{self.model.patches.names[i]}”" for i in np.flatnonzero(self.never_occupied)
            ]
            yield Notice(
                f"No individual starts in or can reach {phrases.listing(names, most=3)}. λ and the "
                "effects are those of a landscape in which every patch has been stocked.",
                remedies=(Remedy("Change the model", place="model/map"),),
            )

    def _drift_notices(self) -> Iterator[Notice]:
        run = self.run
        if not run.is_window_fixed or run.forgets_start:
            return
        moved = (
            f"after {run.window.dropped:,} years, another start still moves "
            f"{share_text(run.drift.sum() / 2)} of the effect to other patches"
        )
        if run.drift.max() <= TOLERANCE:
            text = f"Sums over many patches are less sure than their errors say: {moved}."
            yield Notice(text)
        else:
            yield Notice(
                f"Dispersal ties the patches together too weakly, or not at all: {moved}. These "
                "effects are not long-term limits, and their errors leave that out.",
                remedies=(Remedy("Change dispersal", place="model/map"),),
            )

    def _chance_notices(self) -> Iterator[Notice]:
        run, errors = self.run, self.elasticity.errors
        if run.is_done and run.times_needed > 1:
            label = f"Run about {max(round(run.times_needed), 2):,} times as long"
            remedy = Remedy(label, replace(self.options, until_sharp=True))
            yield Notice(
                "The run was ended to save time. Chance still leaves "
                f"{(errors > TARGET_ERROR).sum():,} of the {len(errors):,} effects unsure by more "
                f"than {TOLERANCE}, and by up to about {ERRORS_TO_LIMIT * errors.max():.2g}.",
                remedies=() if self.options.until_sharp else (remedy,),
            )


@dataclass(frozen=True)
class EffectMap:
    """One layer's values, and the patches ranked by them."""

    effects: Effects
    layer: Layer
    shown: Estimates
    table: Table
    summary: Summary


def effect_inputs(project: Project) -> tuple[object, ...]:
    return (
        project.model,
        project.randomness,
        project.sensitivity.until_sharp,
        project.counts is None,
    )


def patch_effects(project: Project, *, beside_run: bool = True) -> Iterator[Effects]:
    """Unless λ is to be seen `beside_run`, the Model page's, that page's run is spared."""
    model, seed = model_of(project), project.randomness.seed
    empty, options = never_occupied(model), project.sensitivity
    for run in elasticities(model, seed, until_sharp=options.until_sharp):
        own = Estimates.of(run.averages.mu)
        mu, error = float(own.values), float(own.errors)
        # Show the Model page's figure, unless this longer run finds it to be off.
        is_wanted = beside_run and run.is_done and error
        usual = _usual_growth(model.without_extras(), seed) if is_wanted else None
        if usual and abs(usual.mu - mu) <= CHANCE * math.hypot(usual.mu_error, error):
            mu, error = usual.mu, usual.mu_error
        yield Effects(
            model, run, run.elasticity, math.exp(mu), math.exp(mu) * error, empty, options
        )


def map_effects(project: Project) -> Iterator[EffectMap]:
    layer = project.sensitivity.layer
    for effects in patch_effects(project):
        shown = effects.layer(layer)
        summary = Summary("", figures=_figures(effects), notices=_layer_notices(effects, layer))
        yield EffectMap(effects, layer, shown, patch_table(effects.model, {layer: shown}), summary)


def model_of(project: Project) -> Model:
    if project.model or project.counts is None:
        return project.require_model()
    raise InputError(
        "This tab needs a model of the patches. Counts alone give a ranking by density.",
        Remedy("See that ranking", place="sensitivity/from-counts"),
        Remedy("Draw or build a model", place="model/map"),
    )


def leaders_of(names: Sequence[str], samples: Floats) -> list[str]:
    """In quotation marks: the largest, and those that chance cannot tell from it.

    One patch's luck is another's loss, so they are compared replicate by replicate.
    """
    means = samples.mean(axis=1)
    order = np.argsort(-means, kind="stable")
    lags = Estimates.of(samples[order[0]] - samples)
    close = lags.values <= CHANCE * lags.errors + 1e-9 * means.max()
    return [f"“{names[index]}”" for index in order[close[order]]]


def clear_leaders(names: Sequence[str], run: Elasticities) -> list[str]:
    """None, if most patches would be among them."""
    leaders = leaders_of(names, run.averages.elasticity)
    return leaders if len(leaders) <= max(len(names) / 2, 3) else []


def is_built_from_counts(model: Model) -> bool:
    return ONE_OF_MANY in model.origin


def monte_carlo(error: float) -> str:
    return f"Monte Carlo error {error_text(error)}"


@lru_cache(maxsize=2)
def _usual_growth(model: Model, seed: int) -> Growth | None:
    dynamics = Dynamics(model)
    return long_run(dynamics, settling(dynamics, seed).years, seed)


def _figures(effects: Effects) -> tuple[KeyFigure, ...]:
    values, run = effects.elasticity.values, effects.run
    order = np.argsort(-values, kind="stable")
    count = int(np.searchsorted(values[order].cumsum(), 0.5 - 1e-9)) + 1
    together = Estimates.of(run.averages.elasticity[order[:count]].sum(axis=0))
    years = f"{run.runs * run.window.kept:,} simulated years"
    return (
        KeyFigure(
            "Long-term growth rate λ", phrases.rate(effects.rate), monte_carlo(effects.rate_error)
        ),
        KeyFigure(
            f"Effect of the top {count:,} of {len(values):,}",
            share_text(float(together.values)),
            monte_carlo(100 * float(together.errors)) + "%",
        ),
        KeyFigure(
            "Largest error of an effect",
            error_text(effects.elasticity.errors.max()),
            f"from {years}" if run.is_done else f"not yet final, at {years}",
        ),
    )


def _layer_notices(effects: Effects, layer: Layer) -> tuple[Notice, ...]:
    return cost_notices(effects.model.patches.cost) if layer == "cost" else ()


def cost_notices(costs: Floats) -> tuple[Notice, ...]:
    if len(costs) == 1 or np.ptp(costs):
        return ()
    remedy = Remedy("Give patches their costs", place="model/map")
    return (Notice("Every patch has the same cost.", "note", remedies=(remedy,)),)


def extras_notices(model: Model) -> Iterator[Notice]:
    if model.extras:
        yield Notice(
            "Effects on λ hold only for steady, density-independent growth, so they are worked "
            f"out without {phrases.listing(model.extras)}."
        )


def _origin_notices(model: Model) -> Iterator[Notice]:
    if is_built_from_counts(model):
        yield Notice(
            "This model was built from the counts, so its ranking largely restates abundance. "
            "It is no independent evidence.",
            "note",
        )
