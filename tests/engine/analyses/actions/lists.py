"""Simulated lists of projects, and the best of them by brute force."""

from dataclasses import replace
from itertools import product

import numpy as np

from metapva_engine import Project
from metapva_engine.model.dispersal import mixing
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.risk.funding_options import Candidate, Funding


def landscape(rng, count, sigma2=0.0):
    """Weak dispersal, so that gains are far from adding up."""
    columns = {
        "mu": rng.uniform(-0.1, 0, count),
        "dispersal": rng.uniform(0.02, 0.15, count),
        "cost": rng.uniform(1, 4, count),
    }
    return Model(patches=Patches.named([f"P{n}" for n in range(count)], sigma2=sigma2, **columns))


def candidates(rng, model, count):
    return tuple(
        Candidate(
            name=f"Project {number}",
            where=str(rng.choice(model.patches.names)),
            price=float(rng.integers(10, 60)),
            gain=rng.uniform(0.01, 0.08),
        )
        for number in range(count)
    )


def funded(base, projects=(), **settings):
    base = base if isinstance(base, Project) else Project(model=base)
    return base.updated(
        replace(base.actions, funding=Funding(projects=tuple(projects), **settings))
    )


def log_rates(model, changes):
    """ln λ of a model with no chance in it, for each row of changes in mu."""
    matrices = mixing(model).matrix().T * np.exp(model.patches.mu + changes)[..., None, :]
    return np.log(np.linalg.eigvals(matrices).real.max(axis=-1))


def every_set(model, projects, budget):
    """All that are affordable, and the change in mu that each brings."""
    sets = np.array(list(product((0, 1), repeat=len(projects))))
    sets = sets[sets @ [each.price for each in projects] <= budget]
    names = np.array(model.patches.names)
    return sets, sets @ [np.log1p(each.gain) * (names == each.where) for each in projects]


def best_set(model, projects, budget):
    sets, changes = every_set(model, projects, budget)
    gains = log_rates(model, changes) - log_rates(model, 0)
    return tuple(projects[n].name for n in np.flatnonzero(sets[gains.argmax()])), gains.max()


def best_split(model, budget, cap):
    """The gain of the best corner: some patches at the cap, and the rest of the money in one."""
    step, prices = np.log1p(cap), model.patches.cost * np.log1p(cap) / np.log(1.01)
    sets = np.array(list(product((0.0, 1.0), repeat=len(prices))))
    sets = sets[sets @ prices <= budget]
    parts = (budget - sets @ prices)[:, None, None] * np.diag(1 / prices)
    corners = np.minimum(sets[:, None] + parts, 1)
    return (log_rates(model, corners * step) - log_rates(model, 0)).max()
