"""The user's choices for planning future counts."""

import math
from dataclasses import dataclass
from typing import Literal

from metapva_engine.notices import require_choices, require_range

Change = Literal["these-years", "long-term"]
YEAR_LIMITS = (3, 100)
MOST_SITES = 10_000
LONGEST_GAP = 10
MOST_REPEATS = 100
DECLINE_LIMITS, GOAL_LIMITS = (0.0, 0.999), (0.5, 0.99)
LARGEST_SIGMA2, LARGEST_ERROR = 10.0, 5.0


@dataclass(frozen=True, kw_only=True)
class Monitoring:
    """The total falls by `decline` from the first of `over` years to the last, and on at that pace.

    That is its `change` in these very years, or its long-term trend. `sites` of None are all of
    today's. Each is counted `repeats` times in one year out of `every`: all in the same year, or
    `rotating`. The `goal` is the chance of detecting the decline `within` some years.

    `sigma2` and `error_sd` of None come from the counts. `correlation` goes with a typed `sigma2`.
    """

    decline: float = 0.3
    over: int = 10
    change: Change = "these-years"
    sites: int | None = None
    every: int = 1
    rotating: bool = False
    repeats: int = 1
    goal: float = 0.8
    within: int = 20
    visit_price: float | None = None
    sigma2: float | None = None
    error_sd: float | None = None
    correlation: float = 1.0

    def __post_init__(self) -> None:
        require_choices(self)
        require_range("The decline, as a share,", self.decline, *DECLINE_LIMITS)
        require_range("The years of the decline", self.over, *YEAR_LIMITS)
        require_range("The years to wait", self.within, *YEAR_LIMITS)
        require_range("The number of sites", self.sites, 1, MOST_SITES)
        require_range("The years from one count to the next", self.every, 1, LONGEST_GAP)
        require_range("The number of repeat counts", self.repeats, 1, MOST_REPEATS)
        require_range("The chance wanted, as a share,", self.goal, *GOAL_LIMITS)
        require_range("The price of a visit", self.visit_price, 0, 1e15)
        require_range("σ²", self.sigma2, 0, LARGEST_SIGMA2)
        require_range("The counting error", self.error_sd, 0, LARGEST_ERROR)
        require_range("The correlation between sites", self.correlation, 0, 1)

    @property
    def mu(self) -> float:
        return math.log1p(-self.decline) / (self.over - 1)
