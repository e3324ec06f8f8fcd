"""Where does effort buy the most? From the model if there is one, and otherwise from counts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from metapva_engine import phrases
from metapva_engine.analyses.sensitivity.density_ranking import density_inputs, rank_sites
from metapva_engine.analyses.sensitivity.intervention_rate import (
    degrading_simulation,
    degrading_years,
    is_degrading,
    rate_inputs,
)
from metapva_engine.analyses.sensitivity.patch_effects import (
    Effects,
    clear_leaders,
    extras_notices,
    patch_effects,
)
from metapva_engine.analyses.sensitivity.rate_effects import effects_by_rate
from metapva_engine.findings import Summary
from metapva_engine.model.changes import rates_of
from metapva_engine.model.degradation import horizon_elasticities
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.progress import final_result
from metapva_engine.project.project import Project


@dataclass(frozen=True)
class Priorities:
    summary: Summary


def priority_inputs(project: Project) -> tuple[object, ...]:
    return rate_inputs(project) if project.model else density_inputs(project)


def find_priorities(project: Project) -> Iterator[Priorities]:
    if is_degrading(project):
        yield from map(Priorities, _as_habitat_degrades(project))
        return
    if project.model:
        yield from (Priorities(_headline(effects)) for effects in patch_effects(project))
        return
    project.require_counts()
    try:
        summary = rank_sites(project).headline
    except InputError:
        summary = Summary("These counts give no ranking of sites. “From counts” says why.")
    yield Priorities(summary)


def _headline(effects: Effects) -> Summary:
    if not rates_of(effects.model):
        return effects.headline
    headline, rates = effects.headline, effects_by_rate(effects).summary
    return replace(
        headline, sentence=f"{headline.sentence} Of the rates, λ depends most on {rates.emphasis}."
    )


def _as_habitat_degrades(project: Project) -> Iterator[Summary]:
    """Both answers, since the best patches today may be the very ones that degrade."""
    model = project.require_model()
    names, explained = model.patches.names, tuple(extras_notices(model))
    run = final_result(horizon_elasticities(degrading_simulation(project)))
    later = _places(clear_leaders(names, run))
    notice = Notice(
        f"Long-term effects, as on the Map tab, leave out {phrases.listing(model.extras)}. "
        "“Try a change” and Budget allow for the degradation.",
        "note" if len(model.extras) == 1 else "warning",
        remedies=(Remedy("Spend a budget", place="actions/budget"),),
    )
    for effects in patch_effects(project):
        today = _places(clear_leaders(names, effects.run))
        sentence = f"Over {degrading_years(project)}, better growth does most in {later}"
        if today == later:
            sentence += ", as it would without."
        else:
            sentence += f". If habitat stayed as it is, it would do most in {today}."
        others = (each for each in effects.notices if each not in explained)
        unfinished = " Not yet final." * (not effects.run.is_done)
        yield Summary(sentence + unfinished, later, notices=(notice, *others))


def _places(leaders: list[str]) -> str:
    return phrases.listing(leaders, most=3) or "no patch in particular"
