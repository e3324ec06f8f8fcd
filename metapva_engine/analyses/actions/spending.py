"""How might a budget be shared among patches? The best split, beside two simple rules."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.actions.places import acting_model
from metapva_engine.analyses.actions.prospects import Prospects, measured_gains, prospects_of
from metapva_engine.analyses.model.monte_carlo import half_width
from metapva_engine.analyses.sensitivity.density_ranking import TO_SITE_DETAILS
from metapva_engine.analyses.sensitivity.intervention import Proposal, signed
from metapva_engine.analyses.sensitivity.patch_effects import CHANCE, cost_notices, monte_carlo
from metapva_engine.arrays import Floats
from metapva_engine.findings import Column, KeyFigure, Summary, Table
from metapva_engine.importing.money import money_text
from metapva_engine.model.best_choice import Best, first_plan, plans_for_sums, search
from metapva_engine.model.budget import best_first, evenly
from metapva_engine.model.choices import Choices
from metapva_engine.model.model import Model
from metapva_engine.model.payoff import Payoff, Target
from metapva_engine.model.sensitivity import Estimates
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Band, Curve

STRATEGIES = ("Proposed", "Densest first", "Spread evenly")
# The usual budget, as a share of what it would cost to bring every patch to the cap.
USUAL_SHARE = 0.1
STEPS = 10
# A simple rule is said to do better when it gains this much more than the proposal.
NOTABLE_LEAD = 0.01


@dataclass(frozen=True)
class Spending:
    """The answer so far. `curves` give λ against money for each of the `STRATEGIES`.

    `improvement` is the share by which the proposal raises each patch's growth factor.
    `proposal` is None until the search has ended.
    """

    model: Model
    rate_name: str
    budget: float
    currency: str
    improvement: Floats
    curves: tuple[Curve, ...]
    table: Table
    summary: Summary
    proposal: Proposal | None


def prices_of(project: Project) -> Floats:
    """What it costs to bring each patch to the cap."""
    step = 1 if project.actions.funding.cost_buys == "mu" else math.log(1.01)
    return acting_model(project).patches.cost * math.log1p(project.sensitivity.budget.cap) / step


def spend_budget(project: Project) -> Iterator[Spending]:
    """A first answer, then the best split, and then the same for smaller sums."""
    prospects, prices = prospects_of(project), prices_of(project)
    options, count = project.sensitivity.budget, len(prices)
    _require_costs(project, prospects.model, prices)
    budget = min(options.amount or usual_budget(prices), float(prices.sum()))
    steps = np.full(count, math.log1p(options.cap))
    choices = Choices(prices, steps, budget, np.zeros(count, dtype=bool), divisible=True)
    targets = tuple(Target((place,)) for place in range(count))
    rough = prospects.rough_payoff(targets)
    first = Best(first_plan(rough, choices)[None])
    yield _spending(prospects, rough, choices, first, prospects.model.patches.size)
    payoff, shares = prospects.payoff(targets), prospects.shares()
    for best in search(payoff, choices):
        yield (found := _spending(prospects, payoff, choices, best, shares))
    sums, gains = np.linspace(0, budget, STEPS + 1)[1:], []
    for plan, sum_ in zip(plans_for_sums(payoff, choices, best, sums), sums, strict=True):
        rivals = _rivals(prospects.model, choices.costing(sum_), plan, shares)
        gains.append(measured_gains(payoff, rivals, rough=sum_ < budget))
    yield replace(
        found, curves=_curves(gains, budget, prospects.rate(payoff), project.estimate.level)
    )


def usual_budget(prices: Floats) -> float:
    return float(f"{USUAL_SHARE * prices.sum():.2g}")


def _require_costs(project: Project, model: Model, prices: Floats) -> None:
    """Costs start at 1, and real money set against those would buy everything."""
    funding, amount = project.actions.funding, project.sensitivity.budget.amount
    is_money = amount and (funding.currency or amount > prices.sum())
    if is_money and funding.cost_buys == "percent" and (model.patches.cost == 1).all():
        listing = replace(project.actions, funding=replace(funding, spent_on="projects"))
        raise InputError(
            "The patches have no costs yet. Give every one the price of 1% more growth there.",
            Remedy("Give costs", place="model/map" if project.model else TO_SITE_DETAILS),
            Remedy("List projects instead", listing),
        )


def _rivals(model: Model, choices: Choices, plan: Floats, shares: Floats) -> Floats:
    """The gains in mu under each of the `STRATEGIES`."""
    steps, costs = choices.steps, choices.prices / choices.steps
    densest = best_first(shares / model.patches.habitat, costs, steps, choices.budget)
    return np.array([plan * steps, densest, evenly(costs, steps[0], choices.budget)])


def _spending(
    prospects: Prospects, payoff: Payoff, choices: Choices, best: Best, shares: Floats
) -> Spending:
    project, model, budget = prospects.project, prospects.model, choices.budget
    currency, rough = project.actions.funding.currency, not best.is_done
    money, plans = (
        partial(money_text, currency=currency),
        _rivals(model, choices, best.plan, shares),
    )
    gains, rate = measured_gains(payoff, plans, rough=rough), prospects.rate(payoff, rough=rough)
    funded = _funded(model, best.plan * choices.prices)
    opening = f"Spending {money(budget)} on {funded} takes {prospects.rate_name}"
    notices = (*prospects.notices, *_cost_notices(project, model))
    if (project.sensitivity.budget.amount or 0) > budget:
        text = f"{money(budget)} brings every patch to the cap. The rest is not spent."
        notices = (Notice(text), *notices)
    return Spending(
        model,
        prospects.rate_name,
        budget,
        currency,
        np.expm1(plans[0]),
        _curves([gains], budget, rate, project.estimate.level),
        _table(model, plans, choices.prices / choices.steps, money, best),
        _summary(opening, rate, gains, notices, is_done=best.is_done),
        None if rough else Proposal(f"Spending {money(budget)} on patches", float(gains[0].mean())),
    )


def _cost_notices(project: Project, model: Model) -> tuple[Notice, ...]:
    funding = project.actions.funding
    if funding.cost_buys == "percent":
        return cost_notices(model.patches.cost)
    remedy = Remedy(
        "Price by the 1% gain",
        replace(project.actions, funding=replace(funding, cost_buys="percent")),
    )
    text = "In this project a patch's cost is the price of raising its μ by 1, or growth by 172%."
    return Notice(text, "note", remedies=(remedy,)), *cost_notices(model.patches.cost)


def _curves(gains: list[Floats], budget: float, rate: float, level: float) -> tuple[Curve, ...]:
    """From the gains in ln λ at even steps, each by strategy and replicate."""
    gains, money = [np.zeros_like(gains[0]), *gains], np.linspace(0, budget, len(gains) + 1)
    means = np.transpose([each.mean(axis=1) for each in gains])
    reach = np.transpose([half_width(g.var(axis=1, ddof=1), g.shape[1], level) for g in gains])
    rates, lows, highs = (rate * np.exp(means + side * reach) for side in (0, -1, 1))
    return tuple(
        Curve(money, each, (Band(level, low, high),))
        for each, low, high in zip(rates, lows, highs, strict=True)
    )


def _table(model: Model, plans: Floats, costs: Floats, money: phrases.Format, best: Best) -> Table:
    names, (proposed, *others) = model.patches.names, plans * costs
    numbers = np.transpose([proposed, np.expm1(plans[0]), *others]).tolist()
    rows = tuple((names[row], *numbers[row]) for row in np.argsort(-proposed, kind="stable"))
    gain = Column("Gain", lambda share: f"{share:.1%}" if share else "")
    first, *rest = (Column(name, money) for name in STRATEGIES)
    note = f"The best of {best.climbs} searches from different starts. A better split may exist."
    if best.is_proven or not best.is_done:
        note = "Every split that could be best was tried." * best.is_done
    return Table("Money for each patch", (Column("Patch"), first, gain, *rest), rows, note)


def _funded(model: Model, money: Floats) -> str:
    rows = [row for row in np.argsort(-money, kind="stable") if money[row]]
    return phrases.listing([f"“{model.patches.names[row]}”" for row in rows], most=3)


def _summary(
    opening: str, rate: float, gains: Floats, notices: tuple[Notice, ...], *, is_done: bool
) -> Summary:
    found, leads = Estimates.of(gains), Estimates.of(gains - gains[0])
    rates = rate * np.exp(found.values)
    figures = tuple(
        KeyFigure(f"{name}: change in λ", signed(new - rate), monte_carlo(new * error))
        for name, new, error in zip(STRATEGIES, rates, found.errors, strict=True)
    )
    best, shown = int(leads.values.argmax()), phrases.rate(rates[0])
    notable = CHANCE * leads.errors[best] + NOTABLE_LEAD * found.values[0] + 1e-9
    if is_done and leads.values[best] > notable:
        text = f"“{STRATEGIES[best]}” does better than the proposal here. It is in the table too."
        notices = (Notice(text), *notices)
    sentence = f"{opening} from {phrases.rate(rate)} to {shown}." + " Not yet final." * (
        not is_done
    )
    return Summary(sentence, shown, figures, notices)
