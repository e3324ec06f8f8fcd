"""How might a budget be spent? A proposed allocation, beside two simple rules."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.model.monte_carlo import half_width
from metapva_engine.analyses.sensitivity.intervention import Proposal, signed
from metapva_engine.analyses.sensitivity.intervention_rate import (
    degradation_notices,
    growth_gain_of,
    intervention_effects,
    rate_inputs,
    rate_name,
)
from metapva_engine.analyses.sensitivity.patch_effects import (
    CHANCE,
    Effects,
    cost_notices,
    monte_carlo,
)
from metapva_engine.arrays import Floats
from metapva_engine.findings import Column, KeyFigure, Summary, Table
from metapva_engine.model.budget import STEPS, best_first, evenly, stepwise
from metapva_engine.model.model import Model
from metapva_engine.model.sensitivity import Estimates
from metapva_engine.notices import Notice
from metapva_engine.progress import final_result, report_progress
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Band, Curve

STRATEGIES = ("Proposed", "Densest first", "Spread evenly")
# The usual budget, as a share of what it would cost to bring every patch to the cap.
USUAL_SHARE = 0.1
WORK = 4e6
# A simple rule is said to do better when it gains this much more than the proposal.
NOTABLE_LEAD = 0.01
NOT_OPTIMAL = "Each tenth of the money goes where it buys most. A better split may exist."


@dataclass(frozen=True)
class Spending:
    """The steps so far. `curves` give λ against money for each of the `STRATEGIES`.

    `improvement` is the share by which the proposal raises each patch's growth factor.
    `proposal` is None until all the money is spent.
    """

    model: Model
    rate_name: str
    budget: float
    improvement: Floats
    curves: tuple[Curve, ...]
    table: Table
    summary: Summary
    proposal: Proposal | None


def spending_inputs(project: Project) -> tuple[object, ...]:
    return *rate_inputs(project), project.sensitivity.budget, project.estimate.level


def full_cost(model: Model, cap: float) -> float:
    return float(model.patches.cost.sum() * math.log1p(cap))


def usual_budget(model: Model, cap: float) -> float:
    return float(f"{USUAL_SHARE * full_cost(model, cap):.2g}")


def spend_budget(project: Project) -> Iterator[Spending]:
    effects: Effects = final_result(intervention_effects(project))
    model, options, measure = effects.model, project.sensitivity.budget, rate_name(project)
    asked = options.amount or usual_budget(model, options.cap)
    budget, cap = min(asked, full_cost(model, options.cap)), math.log1p(options.cap)
    costs, room = model.patches.cost, np.full(len(model.patches), cap)
    density = effects.run.averages.share.mean(axis=1) / model.patches.habitat
    growth_gain = growth_gain_of(project, effects.run.window, WORK)
    notices = (
        *_surplus_notices(asked, budget),
        *degradation_notices(project),
        *cost_notices(costs),
    )
    gains, steps = [], stepwise(growth_gain, effects.elasticity.values, costs, cap, budget)
    for step, proposed in enumerate(steps, 1):
        money = budget * step / STEPS
        plans = (proposed, best_first(density, costs, room, money), evenly(costs, cap, money))
        gains.append([growth_gain.gains(plan) for plan in plans])
        report_progress(step / STEPS)
        last = np.array(gains[-1])
        proposal = Proposal(f"Spending {phrases.number(money)} on patches", float(last[0].mean()))
        opening = f"Spending {phrases.number(money)} on {_funded(model, proposed)} takes {measure}"
        yield Spending(
            model,
            measure,
            budget,
            np.expm1(proposed),
            _curves(np.array(gains), budget, effects.rate, project.estimate.level),
            _table(model, plans),
            _summary(opening, effects.rate, last, notices),
            proposal if step == STEPS else None,
        )


def _surplus_notices(asked: float, budget: float) -> tuple[Notice, ...]:
    text = f"{phrases.number(budget)} brings every patch to the cap. The rest is not spent."
    return (Notice(text),) if asked > budget else ()


def _curves(gains: Floats, budget: float, rate: float, level: float) -> tuple[Curve, ...]:
    """From the gains in ln λ by step, strategy and replicate."""
    gains = np.concatenate([np.zeros_like(gains[:1]), gains]).swapaxes(0, 1)
    money = budget * np.arange(gains.shape[1]) / STEPS
    means, reach = gains.mean(axis=2), half_width(gains.var(axis=2, ddof=1), gains.shape[2], level)
    rates, lows, highs = (rate * np.exp(means + side * reach) for side in (0, -1, 1))
    return tuple(
        Curve(money, each, (Band(level, low, high),))
        for each, low, high in zip(rates, lows, highs, strict=True)
    )


def _table(model: Model, plans: tuple[Floats, ...]) -> Table:
    names, (proposed, *others) = model.patches.names, [plan * model.patches.cost for plan in plans]
    numbers = np.transpose([proposed, np.expm1(plans[0]), *others]).tolist()
    rows = tuple((names[row], *numbers[row]) for row in np.argsort(-proposed, kind="stable"))
    gain = Column("Gain", lambda share: f"{share:.1%}" if share else "")
    columns = (Column("Patch"), Column(STRATEGIES[0]), gain, *map(Column, STRATEGIES[1:]))
    return Table("Money for each patch", columns, rows, NOT_OPTIMAL)


def _funded(model: Model, plan: Floats) -> str:
    names, money = model.patches.names, plan * model.patches.cost
    rows = [row for row in np.argsort(-money, kind="stable") if money[row]]
    return phrases.listing([f"“{names[row]}”" for row in rows], most=3)


def _summary(opening: str, rate: float, gains: Floats, notices: tuple[Notice, ...]) -> Summary:
    found, leads = Estimates.of(gains), Estimates.of(gains - gains[0])
    rates = rate * np.exp(found.values)
    figures = tuple(
        KeyFigure(f"{name}: change in λ", signed(new - rate), monte_carlo(new * error))
        for name, new, error in zip(STRATEGIES, rates, found.errors, strict=True)
    )
    best, shown = int(leads.values.argmax()), phrases.rate(rates[0])
    if leads.values[best] > CHANCE * leads.errors[best] + NOTABLE_LEAD * found.values[0] + 1e-9:
        text = f"“{STRATEGIES[best]}” does better than the proposal here. It is in the table too."
        notices = (Notice(text), *notices)
    return Summary(f"{opening} from {phrases.rate(rate)} to {shown}.", shown, figures, notices)
