"""The plan that raises λ most: among all plans where they are few, and else by many climbs.

ln λ is convex in the steps, so one climb can end far below the best: money that goes to a second
patch buys little at first, and much once that patch leads.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats
from metapva_engine.model.choices import Choices
from metapva_engine.model.payoff import Payoff
from metapva_engine.model.sensitivity import Estimates
from metapva_engine.progress import report_progress

# Fifteen projects give at most 6,435 plans.
MOST_PLANS = 6500
# With more plans than this, climbs give an answer to look at while they are compared.
FEW_PLANS = 300
STARTS, SWAPS, MOST_MOVES, MOST_SCREENED = 16, 16, 6, 300
# A step that makes an option's patches lead, to start a climb from.
LEAD = 0.3
# The replicates that each round of a race adds, and the most work that it may take.
ROUNDS, ROUND_WORK = (4, 12, 48, 128, 256), 4e8
SURE = 0.9995
# A plan that could gain at most this share more than the leader is not worth telling from it.
NEGLIGIBLE = 0.003
FINALISTS = 12


@dataclass(frozen=True)
class Best:
    """`plans` are the best of all that were `compared`, the very best first.

    `doubt` is the share of its gain by which chance could still hide a better one among them.
    `agreeing` of the `climbs` ended within 1% of it. It `is_proven` once every plan was compared.
    """

    plans: Floats
    compared: int = 1
    doubt: float = 0.0
    climbs: int = 0
    agreeing: int = 0
    is_proven: bool = False
    is_done: bool = False

    @property
    def plan(self) -> Floats:
        return np.asarray(self.plans[0])


def first_plan(payoff: Payoff, choices: Choices) -> Floats:
    """The best if gains added up."""
    return choices.best_for(payoff.slopes(choices.fixed * choices.steps))


def search(payoff: Payoff, choices: Choices, most_plans: int = MOST_PLANS) -> Iterator[Best]:
    """Ever better results."""
    every = choices.every_plan(most_plans)
    if every is None:
        for best in _climbs(payoff, choices):
            yield best
        yield replace(_polished(payoff, choices, best), is_done=True)
        return
    if len(every) > FEW_PLANS:
        yield Best(_climb(payoff, choices, first_plan(payoff, choices), {})[None])
    yield replace(race(payoff, choices, every), is_proven=True, is_done=True)


def race(payoff: Payoff, choices: Choices, plans: Floats, rounds: int = len(ROUNDS)) -> Best:
    """Each round adds replicates, and drops the plans that are surely no better than the leader."""
    plans = np.unique(plans, axis=0)
    # Of plans that gain alike, the cheapest wins.
    plans = plans[np.argsort(plans @ choices.prices, kind="stable")]
    alive, samples, means = np.arange(len(plans)), np.zeros((len(plans), 0)), np.zeros(len(plans))
    leader, doubt = 0, 0.0
    for draw, wanted in enumerate(ROUNDS[:rounds] if len(plans) > 1 else ()):
        count = int(np.clip(ROUND_WORK / (payoff.work * len(alive)), ROUNDS[0], wanted))
        samples = np.hstack([samples, _gains(payoff, plans[alive] * choices.steps, count, draw)])
        means[alive] = samples.mean(axis=1)
        first = int(means[alive].round(12).argmax())
        leader, leads = int(alive[first]), Estimates.of(samples - samples[first])
        most = leads.values + special.stdtrit(samples.shape[1] - 1, SURE) * leads.errors
        scale = max(abs(means[leader]), 1e-6)
        doubt, kept = float(most.max() / scale), (most > NEGLIGIBLE * scale) | (alive == leader)
        alive, samples = alive[kept], samples[kept]
        if len(alive) == 1:
            break
    means[leader] = np.inf
    return Best(plans[np.argsort(-means, kind="stable")[:FINALISTS]], len(plans), doubt)


def plans_for_sums(payoff: Payoff, choices: Choices, best: Best, sums: Floats) -> Iterator[Floats]:
    """Good plans for other budgets, in rising order, from climbs that start near known plans."""
    known: dict[bytes, Floats] = {}
    payoff, plan = payoff.brief, choices.fixed.astype(float)
    for budget in sums.tolist():
        if budget == choices.budget:
            plan = best.plan
        else:
            other = choices.costing(budget)
            if (plans := other.every_plan(FEW_PLANS)) is None:
                starts = (choices.fixed.astype(float), plan, best.plan)
                plans = np.array([_climb(payoff, other, each, known, moves=2) for each in starts])
            plan = race(payoff, other, np.vstack([plan, plans]), rounds=2).plan
        yield plan


def _gains(payoff: Payoff, steps: Floats, replicates: int, draw: int) -> Floats:
    found = []
    for first in range(0, len(steps), FEW_PLANS):
        report_progress(first / len(steps))
        found.append(payoff.gains(steps[first : first + FEW_PLANS], replicates, draw))
    return np.vstack(found)


def _climb(
    payoff: Payoff,
    choices: Choices,
    plan: Floats,
    known: dict[bytes, Floats],
    moves: int = MOST_MOVES,
) -> Floats:
    """Each move is to the best plan by the slopes at the last, which convexity makes no worse."""
    for _ in range(moves):
        if (key := plan.tobytes()) not in known:
            known[key] = payoff.slopes(plan * choices.steps)
        last, plan = plan, choices.best_for(known[key])
        if np.array_equal(last, plan):
            break
    return plan


def _climbs(payoff: Payoff, choices: Choices) -> Iterator[Best]:
    known: dict[bytes, Floats] = {}
    ends: list[Floats] = []
    for start in _starts(payoff, choices):
        ends.append(_climb(payoff, choices, start, known))
        report_progress(len(ends) / (STARTS + 2))
        if len(ends) == 1:
            yield Best(np.array(ends))
    best = race(payoff, choices, np.array(ends), rounds=2)
    yield replace(best, plans=np.vstack([best.plans, *ends]), climbs=len(ends))


def _starts(payoff: Payoff, choices: Choices) -> Iterator[Floats]:
    """Nothing, everything, and each of the targets that buy most alone, made to lead."""
    fixed, free, steps = choices.fixed.astype(float), choices.free, choices.steps
    yield fixed
    yield fixed + free
    prices = np.maximum(choices.prices, 1e-9 * choices.budget)
    merit = payoff.slopes(fixed * steps) * steps / prices
    options = np.flatnonzero(free)[np.argsort(-merit[free], kind="stable")[:MOST_SCREENED]]
    alone = np.tile(fixed, (len(options), 1))
    alone[np.arange(len(options)), options] = 1
    gains = payoff.gains(np.vstack([fixed, alone]) * steps, ROUNDS[0]).mean(axis=1)
    leaders: dict[int, int] = {}
    for option in options[np.argsort((gains[0] - gains[1:]) / prices[options], kind="stable")]:
        leaders.setdefault(payoff.kinds[option], option)
    for option in list(leaders.values())[:STARTS]:
        start = fixed.copy()
        start[option] = LEAD / steps[option]
        yield start


def _polished(payoff: Payoff, choices: Choices, climbed: Best) -> Best:
    """Force the closest calls the other way, for as long as that finds a better plan."""
    best, seen = climbed, {plan.tobytes() for plan in climbed.plans}
    for _ in range(MOST_MOVES):
        last, rivals = best.plan, np.array(list(_swaps(payoff, choices, best.plan)))
        seen |= {plan.tobytes() for plan in rivals}
        best = race(payoff, choices, np.vstack([best.plans[:FINALISTS], rivals]))
        if np.array_equal(best.plan, last):
            break
    ends = np.vstack([best.plan, climbed.plans[-climbed.climbs :]])
    top, *gains = payoff.gains(ends * choices.steps, ROUNDS[1]).mean(axis=1).tolist()
    agreeing = sum(gain >= top - 0.01 * abs(top) for gain in gains)
    return replace(best, compared=len(seen), climbs=climbed.climbs, agreeing=agreeing)


def _swaps(payoff: Payoff, choices: Choices, plan: Floats) -> Iterator[Floats]:
    slopes = payoff.slopes(plan * choices.steps)
    values = slopes * choices.steps
    order = np.argsort(-values / np.maximum(choices.prices, 1e-200), kind="stable")
    order = order[choices.free[order]]
    yield choices.best_for(slopes)
    for option in order[plan[order] > 0][-SWAPS:]:
        yield choices.best_for(np.where(np.arange(len(plan)) == option, -1, slopes))
    for option in order[plan[order] < 1][:SWAPS]:
        forced = 1e6 * (values.sum() + 1e-9) / choices.steps[option]
        yield choices.best_for(np.where(np.arange(len(plan)) == option, forced, slopes))
