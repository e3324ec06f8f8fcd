"""How near the searches come to brute force, where they do not try every plan."""

import numpy as np

from metapva_engine.analyses.actions.prospects import prospects_of
from metapva_engine.analyses.actions.shortlist import shortlist_of
from metapva_engine.analyses.actions.spending import prices_of
from metapva_engine.findings import Column, Table
from metapva_engine.model.best_choice import first_plan, search
from metapva_engine.model.choices import Choices
from metapva_engine.model.payoff import Target
from metapva_engine.progress import final_result
from tests.engine.analyses.actions import lists

CASES, PATCHES, PROJECTS = 100, 10, 14


def shares_of_best(project, targets, choices, best):
    payoff = prospects_of(project).payoff(targets)
    plans = first_plan(payoff, choices), final_result(search(payoff, choices, most_plans=0)).plan
    return payoff.gains(np.array(plans) * choices.steps, 2)[:, 0] / best


def whole_projects(rng, model):
    projects, budget = lists.candidates(rng, model, PROJECTS), rng.uniform(80, 250)
    project = lists.funded(model, projects, budget=budget)
    shortlist, best = (
        shortlist_of(project.actions.funding, model),
        lists.best_set(model, projects, budget),
    )
    return shares_of_best(project, shortlist.targets, shortlist.choices(), best[1])


def any_sums(rng, model):
    project = lists.funded(model)
    prices, steps = prices_of(project), np.full(PATCHES, np.log(1.1))
    budget = rng.uniform(0.05, 0.5) * prices.sum()
    choices = Choices(prices, steps, budget, np.zeros(PATCHES, dtype=bool), divisible=True)
    targets = tuple(Target((place,)) for place in range(PATCHES))
    return shares_of_best(project, targets, choices, lists.best_split(model, budget, 0.1))


def measure():
    rng, rows = np.random.default_rng(11), []
    for name, case in (f"{PROJECTS} projects", whole_projects), ("Any sums", any_sums):
        found = np.transpose([case(rng, lists.landscape(rng, PATCHES)) for _ in range(CASES)])
        for way, shares in zip(("gains taken to add", "climbs"), found, strict=True):
            rows.append((f"{name}, {way}", np.mean(shares > 1 - 1e-6), shares.mean(), shares.min()))
    titles = "Found the best", "Mean share of its gain", "Least"
    columns = (Column("Search"), *(Column(title, "{:.1%}".format) for title in titles))
    return Table(f"{CASES} simulated landscapes of {PATCHES} patches", columns, tuple(rows))
