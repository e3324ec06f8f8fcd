"""Projects that are started by picking patches on a map."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.actions.places import JOINER, Places
from metapva_engine.arrays import Flags
from metapva_engine.model.model import Model
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_engine.risk.action_options import ActionOptions, unused_name
from metapva_engine.risk.funding_options import MOST_PROJECTS, Candidate, Funding


def with_picked(project: Project, model: Model, chosen: Flags) -> ActionOptions:
    """With a project in these patches. It replaces an untouched last one in some of them."""
    funding, picked = project.actions.funding, tuple(np.flatnonzero(chosen).tolist())
    kept = funding.projects
    with suppress(InputError, IndexError):
        last = Places(model).find(kept[-1].where)
        if set(last) <= set(picked) and kept[-1] == _started(funding, model, last, kept[:-1]):
            kept = kept[:-1]
    projects = (*kept, _started(funding, model, picked, kept))[:MOST_PROJECTS]
    return replace(project.actions, funding=replace(funding, projects=projects))


def _started(
    funding: Funding, model: Model, patches: tuple[int, ...], others: tuple[Candidate, ...]
) -> Candidate:
    """Where patches have costs, it starts as a gain of 1% at their price."""
    names, costs = [model.patches.names[place] for place in patches], model.patches.cost
    name = unused_name(phrases.listing(names, most=2), [each.name for each in others])
    started = Candidate(name=name, where=JOINER.join(names))
    if (costs == 1).all():
        return started
    unit = 1 if funding.cost_buys == "percent" else math.log(1.01)
    return replace(started, price=unit * float(costs[list(patches)].sum()), gain=0.01)
