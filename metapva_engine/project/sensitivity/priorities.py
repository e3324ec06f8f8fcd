"""Where does effort buy the most? From the model if there is one, and otherwise from counts."""

from collections.abc import Iterator
from dataclasses import dataclass

from metapva_engine.findings import Summary
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_engine.project.sensitivity.density_ranking import density_inputs, rank_sites
from metapva_engine.project.sensitivity.patch_effects import effect_inputs, patch_effects


@dataclass(frozen=True)
class Priorities:
    summary: Summary


def priority_inputs(project: Project) -> tuple[object, ...]:
    return effect_inputs(project) if project.model else density_inputs(project)


def find_priorities(project: Project) -> Iterator[Priorities]:
    if project.model:
        yield from (Priorities(effects.headline) for effects in patch_effects(project))
        return
    project.require_counts()
    try:
        summary = rank_sites(project).headline
    except InputError:
        summary = Summary("These counts give no ranking of sites. “From counts” says why.")
    yield Priorities(summary)
