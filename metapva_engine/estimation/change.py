"""Has the trend changed? Welch's test between the estimates of two separate periods."""

import math
from dataclasses import dataclass

from scipy import special

from metapva_engine.estimation.estimate import GrowthEstimate
from metapva_engine.estimation.other_trends import Slope
from metapva_engine.estimation.student import StudentUncertainty
from metapva_engine.notices import InputError


@dataclass(frozen=True)
class Change:
    """`difference` is the later μ less the earlier. The p-value is two-sided."""

    difference: Slope
    statistic: float
    p_value: float


def change_of_trend(earlier: GrowthEstimate, later: GrowthEstimate) -> Change:
    first, second = _as_slope(earlier), _as_slope(later)
    variance = first.standard_error**2 + second.standard_error**2
    df = variance**2 / sum(each.standard_error**4 / each.df for each in (first, second))
    difference = Slope(second.mu - first.mu, math.sqrt(variance), df)
    statistic = difference.mu / difference.standard_error
    return Change(difference, statistic, 2 * float(special.stdtr(df, -abs(statistic))))


def _as_slope(estimate: GrowthEstimate) -> Slope:
    """A posterior is a mixture of t distributions; take the one t with the same 95% width."""
    spread, limits = estimate.uncertainty, estimate.mu_interval(0.95)
    if isinstance(spread, StudentUncertainty):
        return Slope(estimate.mu, spread.standard_error, spread.df)
    if spread is None or limits is None:
        raise InputError("σ² is 0 in one of the periods, so a change cannot be tested.")
    df = spread.df
    return Slope(estimate.mu, (limits.high - limits.low) / 2 / special.stdtrit(df, 0.975), df)
