"""The ways to spend a budget. A plan holds the share of each option that is bought."""

from dataclasses import dataclass, replace

import numpy as np

from metapva_engine.arrays import Flags, Floats
from metapva_engine.model.budget import best_first
from metapva_engine.progress import report_progress

# Prices of 0.1 and 0.2 fit a budget of 0.3.
ROUNDING = 1e-12
# Beyond this many undominated sets, a knapsack keeps an even sample of them.
MOST_STATES = 1500
# In a longer list, only this many projects around the last that fits are in doubt.
CORE = 80


@dataclass(frozen=True)
class Choices:
    """An option's `step` is the log of the factor that it brings when it is bought whole.

    `fixed` options are always bought. If they are `divisible`, a part can be bought at a part of
    the price.
    """

    prices: Floats
    steps: Floats
    budget: float
    fixed: Flags
    divisible: bool = False

    @property
    def free(self) -> Flags:
        """The options that are worth deciding on."""
        affordable = self.divisible | (self.prices <= self.money)
        return np.asarray(~self.fixed & (self.steps > 0) & affordable)

    @property
    def money(self) -> float:
        """What the fixed options leave."""
        slack = 0 if self.divisible else ROUNDING
        return float(self.budget * (1 + slack) - self.prices[self.fixed].sum())

    def costing(self, budget: float) -> "Choices":
        return replace(self, budget=budget)

    def best_for(self, slopes: Floats) -> Floats:
        """The best plan if each step counted by its slope. Options with none below 0 stay out."""
        offered, plan = self.free & (slopes >= 0), self.fixed.astype(float)
        prices, values = self.prices[offered], (slopes * self.steps)[offered]
        if self.divisible:
            plan[offered] = best_first(values / prices, prices, np.ones(len(prices)), self.money)
        else:
            plan[offered] = knapsack(values, prices, self.money)
        return plan

    def every_plan(self, most: int) -> Floats | None:
        """All that could be best, or None if there are over `most`.

        More growth never lowers λ, so the best plan leaves no money that would buy anything. And
        ln λ is convex in the steps, so at most one option is bought in part.
        """
        free = self.free
        prices = self.prices[free]
        shares = _full_sets(prices, self.money, most, divisible=self.divisible)
        if shares is not None and self.divisible:
            shares = _with_one_part(shares, prices, self.money, most)
        if shares is None:
            return None
        plans = np.tile(self.fixed.astype(float), (len(shares), 1))
        plans[:, free] = shares
        return plans


def knapsack(values: Floats, prices: Floats, money: float) -> Flags:
    """The set of most value. What money it leaves buys whatever still fits."""
    order = np.argsort(-values / np.maximum(prices, 1e-200), kind="stable")
    fitting = int(np.searchsorted(prices[order].cumsum(), money, side="right"))
    first = max(min(fitting - CORE // 2, len(order) - CORE), 0)
    chosen, core = np.isin(np.arange(len(order)), order[:first]), order[first : first + CORE]
    chosen[core] = _undominated(values[core], prices[core], money - prices[chosen].sum())
    left = money - prices[chosen].sum()
    for option in order[~chosen[order]]:
        if prices[option] <= left:
            chosen[option], left = True, left - prices[option]
    return chosen


def _undominated(values: Floats, prices: Floats, money: float) -> Flags:
    """Option by option, keep the sets that no cheaper one beats. The last of them is the best."""
    spent, worth, history = np.zeros(1), np.zeros(1), []
    for value, price in zip(values, prices, strict=True):
        report_progress()
        fits = int(np.searchsorted(spent, money - price, side="right"))
        costs = np.concatenate([spent, spent[:fits] + price])
        worths = np.concatenate([worth, worth[:fits] + value])
        kept = np.argsort(costs, kind="stable")
        kept = kept[np.diff(np.maximum.accumulate(worths[kept]), prepend=-1) > 0]
        if len(kept) > MOST_STATES:
            kept = kept[np.linspace(0, len(kept) - 1, MOST_STATES).astype(int)]
        history.append((kept, len(spent)))
        spent, worth = costs[kept], worths[kept]
    chosen, state = np.zeros(len(prices), dtype=bool), len(spent) - 1
    for option, (kept, earlier) in reversed(list(enumerate(history))):
        chosen[option], state = divmod(int(kept[state]), earlier)
    return chosen


def _full_sets(prices: Floats, money: float, most: int, *, divisible: bool) -> Floats | None:
    """Affordable sets to which no option can be added or, if `divisible`, some option cannot."""
    order = np.argsort(-prices, kind="stable")
    later = prices.sum() - prices[order].cumsum()
    sets, left, passed = np.zeros((1, len(prices)), dtype=bool), np.array([money]), np.zeros(1)
    for option, rest in zip(order, later, strict=True):
        price = prices[option]
        # Dearest come first, so the dearest that was passed over is the first, the cheapest last.
        passing = np.maximum(passed, price) if divisible else np.full(len(left), price)
        takes, passes = left >= price, left - rest < passing
        taken = sets[takes]
        taken[:, option] = True
        sets = np.vstack([taken, sets[passes]])
        left = np.concatenate([left[takes] - price, left[passes]])
        passed = np.concatenate([passed[takes], passing[passes]])
        if len(sets) > most or sets.size > 1000 * most:
            return None
    return sets.astype(float)


def _with_one_part(sets: Floats, prices: Floats, money: float, most: int) -> Floats | None:
    left = np.maximum(money - sets @ prices, 0)
    left[left < ROUNDING * money] = 0
    rows, parts = np.nonzero((sets == 0) & (prices > left[:, None]))
    if len(rows) > most:
        return None
    plans = sets[rows]
    plans[np.arange(len(rows)), parts] = left[rows] / prices[parts]
    return np.unique(plans, axis=0) if len(rows) else sets
