"""Which projects should a budget fund, and what would they do for λ and the risk?"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine.analyses.actions.guesses import chosen_in_trials
from metapva_engine.analyses.actions.prospects import Prospects, measured_gains
from metapva_engine.analyses.actions.shortlist import Shortlist
from metapva_engine.arrays import Floats
from metapva_engine.model.best_choice import Best, first_plan, plans_for_sums, search
from metapva_engine.model.payoff import Payoff
from metapva_engine.model.sensitivity import Estimates
from metapva_engine.risk.bands import Uncertain

SUMS = 12


@dataclass(frozen=True)
class Point:
    """The risk after a sum is spent. `guessed` is the same if all gains are low, and all high."""

    spent: float
    risk: Uncertain
    guessed: tuple[float, ...] = ()


@dataclass(frozen=True)
class Selection:
    """The answer so far. `rate` is λ with nothing spent.

    `gains` are in ln λ: with the low, expected and high guesses, and if every project were funded.
    `trials` has the plan that was best under each set of guesses, and `curve` is for other sums.
    """

    shortlist: Shortlist
    best: Best
    rate: float
    gains: Estimates
    before: Uncertain
    after: Point
    trials: Floats | None = None
    curve: tuple[Point, ...] = ()

    @property
    def chosen(self) -> tuple[str, ...]:
        projects = self.shortlist.projects
        return tuple(projects[place].name for place in np.flatnonzero(self.best.plan))

    @property
    def points(self) -> list[Point]:
        """The curve so far, with what is already known of the rest."""
        known = {each.spent: each for each in (Point(0, self.before), self.after, *self.curve)}
        return [known[spent] for spent in sorted(known)]

    @property
    def mu_gain(self) -> float:
        return float(self.gains.values[1])

    @property
    def left_over(self) -> float:
        left = self.shortlist.budget - self.after.spent
        return left if left > 1e-9 * self.shortlist.budget else 0.0


def select_projects(
    prospects: Prospects, shortlist: Shortlist, *, with_curve: bool = True
) -> Iterator[Selection]:
    """A first answer, then the best set, then how it fares under the guesses and other sums."""
    choices, targets = shortlist.choices(), shortlist.targets
    before = prospects.risk(targets, np.zeros(len(targets)))

    def selection(payoff: Payoff, best: Best) -> Selection:
        everything = choices.steps * (choices.fixed | (choices.steps > 0))
        steps = np.vstack([best.plan * np.log1p(shortlist.guesses), everything])
        gains = Estimates.of(measured_gains(payoff, steps, rough=not best.is_done))
        rate = prospects.rate(payoff, rough=not best.is_done)
        after = _point(prospects, shortlist, best.plan, guessed=best.is_done)
        return Selection(shortlist, best, rate, gains, before, after)

    rough = prospects.rough_payoff(targets)
    yield selection(rough, Best(first_plan(rough, choices)[None]))
    payoff = prospects.payoff(targets)
    for best in search(payoff, choices):
        yield (found := selection(payoff, best))
    if np.ptp(shortlist.guesses, axis=0).any():
        trials = chosen_in_trials(payoff, shortlist, best, prospects.project.randomness.seed)
        yield (found := replace(found, trials=trials))
    if with_curve:
        least = choices.prices[choices.fixed].sum()
        most = choices.prices[choices.fixed | (choices.steps > 0)].sum()
        # A long list may cost many times the budget, and the sums near that matter most.
        sums = np.linspace(least, min(most, max(4 * choices.budget, most / 20)), SUMS + 1)
        for plan in plans_for_sums(payoff, choices, best, np.union1d(sums, [choices.budget])):
            if not found.curve or plan @ choices.prices != found.curve[-1].spent:
                point = _point(prospects, shortlist, plan, guessed=True)
                yield (found := replace(found, curve=(*found.curve, point)))


def _point(prospects: Prospects, shortlist: Shortlist, plan: Floats, *, guessed: bool) -> Point:
    low, expected, high = plan * np.log1p(shortlist.guesses)
    risk, others = prospects.risk(shortlist.targets, expected), []
    if guessed and np.ptp(shortlist.guesses, axis=0).any():
        others = [prospects.risk(shortlist.targets, steps).value for steps in (low, high)]
    return Point(float(plan @ shortlist.prices), risk, tuple(others))
