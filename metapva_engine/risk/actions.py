"""What a change in growth achieves, and what change a goal needs (Holmes & Semmens 2004)."""

import math
from collections.abc import Sequence

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.risk.action_options import ActionOptions, Plan
from metapva_engine.risk.exposure import Exposure, Measure
from metapva_engine.risk.outlooks.outlook import Outlook
from metapva_engine.risk.support import range_support

# Beyond a 20-fold change of λ, a goal is out of any action's reach.
LARGEST_CHANGE = 3.0
_BISECTIONS = 26


def plan_effect(plan: Plan, options: ActionOptions, generation_time: float | None) -> float | None:
    """The change in μ, or None if that needs a generation time. Effects add."""
    changes = [
        action.change_in_mu(generation_time)
        for action in options.actions
        if action.name in plan.actions
    ]
    return None if None in changes else math.fsum(change or 0.0 for change in changes)


def change_at_estimate(exposure: Exposure, options: ActionOptions) -> float:
    """The change in μ that would reach the goal if the estimate were the truth."""
    if options.goal == "growth":
        return math.log(options.target_growth) - exposure.estimate.mu
    return float(exposure.at_estimate(_change_for_risk(exposure, options.target_risk)))


def needed_change(exposure: Exposure, options: ActionOptions, confidences: Floats) -> Floats | None:
    """The change in μ that reaches the goal with each confidence. Infinite if none does."""
    uncertainty = exposure.estimate.uncertainty
    if uncertainty is None:
        return None
    if options.goal == "growth":
        errors = uncertainty.mu_error_quantile(1 - confidences)
        return change_at_estimate(exposure, options) - errors
    changes = exposure.drawn(_change_for_risk(exposure, options.target_risk))
    return np.asarray(np.quantile(changes, confidences, method="inverted_cdf"))


def chances_by_range(exposure: Exposure, options: ActionOptions, change: float) -> Floats | None:
    """The chance that a change in μ reaches the goal, given each range of today's λ.

    NaN in a range with too little support to say.
    """
    bounds = exposure.options.growth_bounds
    support = range_support(exposure.estimate, bounds)
    if support is None:
        return None
    if options.goal == "growth":
        short = exposure.estimate.support_below(options.target_growth / math.exp(change)) or 0.0
        enough = np.clip(np.cumsum(support) - short, 0, support)
        everything = np.where(support > 1e-9, support, np.nan)
    else:
        ranges = np.searchsorted(np.log(bounds), exposure.draws.mu, side="right")
        reached = exposure.shifted(change).drawn(exposure.within) <= options.target_risk
        enough = np.bincount(ranges, reached, len(support)).astype(float)
        counts = np.bincount(ranges, minlength=len(support))
        everything = np.where(counts > 0, counts, np.nan)
    return np.asarray(enough / everything)


def overall_chance(support: Floats, chances: Floats | Sequence[float]) -> float:
    """The decision table's sum (NWFSC 2004): each range's support times the chance there."""
    return float(np.nansum(support * np.asarray(chances)))


def _change_for_risk(exposure: Exposure, target: float) -> Measure:
    def change(outlook: Outlook, distance: Floats) -> Floats:
        shape = outlook.mu.shape
        low, high = np.full(shape, -LARGEST_CHANGE), np.full(shape, LARGEST_CHANGE)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            enough = exposure.within(outlook.shifted(middle), distance) <= target
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        return np.where(high == LARGEST_CHANGE, np.inf, high)

    return change
