"""Simple ways to spend on patches. An allocation is each patch's gain in mu."""

import numpy as np

from metapva_engine.arrays import Floats


def best_first(merit: Floats, costs: Floats, room: Floats, money: float) -> Floats:
    """Fill each patch's room for gain in order of merit, until the money runs out."""
    order = np.argsort(-merit, kind="stable")
    prices = (costs * room)[order]
    earlier = np.concatenate([[0], prices.cumsum()[:-1]])
    left = money - earlier
    spent = np.empty(len(order))
    # What rounding leaves over must not bring one more patch into the plan.
    spent[order] = np.where(left > 1e-12 * money, np.minimum(left, prices), 0)
    return spent / costs


def evenly(costs: Floats, cap: float, money: float) -> Floats:
    """The same money for each patch. What a patch at its cap cannot use goes to the others."""
    prices = np.sort(costs * cap)
    totals = prices.cumsum() + prices * np.arange(len(prices))[::-1]
    each = np.interp(money, np.append(0, totals), np.append(0, prices))
    return np.asarray(np.minimum(each / costs, cap))
