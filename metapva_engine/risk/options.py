"""The user's choices of what counts as being at risk."""

from dataclasses import dataclass, replace
from typing import Literal

from metapva_engine.data.counts import LATEST_YEAR
from metapva_engine.data.layers import LARGEST_COUNT
from metapva_engine.estimation.priors import SupportOptions
from metapva_engine.notices import InputError, require_choice, require_choices, require_range
from metapva_engine.risk.outlooks.table import OUTLOOKS

ThresholdKind = Literal["decline", "count"]
Headline = Literal["at-estimate", "both-outlooks"]
HEADLINES: dict[Headline, str] = {
    "both-outlooks": "Both outlooks",
    "at-estimate": "One, at the estimate",
}
LONGEST_HORIZON = 1000
MOST_BOUNDS = 6


@dataclass(frozen=True, kw_only=True)
class RiskOptions:
    """The threshold is a `decline` from today or a `threshold` count, as `kind` says.

    `size` overrides the estimate's own figure for today's size. `growth_bounds` divide λ into
    ranges. `baseline` is the period that integrated risk compares today with. `outlook`
    says how the estimate is carried into the future. The `headline` is that outlook's risk at
    the estimate, or the risks of both outlooks averaged over uncertainty.
    """

    kind: ThresholdKind = "decline"
    decline: float = 0.9
    threshold: float = 50.0
    size: float | None = None
    horizon: int = 50
    support: SupportOptions = SupportOptions()
    growth_of_interest: float = 0.95
    growth_bounds: tuple[float, ...] = (0.9, 0.95, 1.0)
    baseline: tuple[int, int] | None = None
    sites_at_risk: int | None = None
    outlook: str = "continues"
    headline: Headline = "at-estimate"

    def __post_init__(self) -> None:
        require_choices(self)
        require_choice("The outlook", self.outlook, OUTLOOKS)
        require_range("The decline, as a share,", self.decline, 0.0001, 0.999999)
        require_range("The threshold", self.threshold, 1e-6, LARGEST_COUNT)
        require_range("Today's size", self.size, 1e-6, LARGEST_COUNT)
        require_range("The horizon", self.horizon, 0, LONGEST_HORIZON)
        for rate in (self.growth_of_interest, *self.growth_bounds):
            require_range("λ", rate, 0.01, 100)
        require_range("The number of bounds on λ", len(self.growth_bounds), 1, MOST_BOUNDS)
        if sorted(set(self.growth_bounds)) != list(self.growth_bounds):
            raise InputError("Each bound on λ must be above the one before it.")
        if self.baseline:
            require_range("The baseline's first year", self.baseline[0], 0, LATEST_YEAR)
            require_range(
                "The baseline's last year", self.baseline[1], self.baseline[0], LATEST_YEAR
            )
        require_range("The number of sites", self.sites_at_risk, 1, 100_000)

    @property
    def is_averaged(self) -> bool:
        """Whether risks are led by their average over uncertainty."""
        return self.headline == "both-outlooks"

    def with_threshold_near(self, size: float, today: float) -> "RiskOptions":
        """With the threshold at a round figure near this size, as when it is dragged there."""
        if self.kind == "count":
            return replace(self, threshold=min(max(float(f"{size:.2g}"), 0.01), LARGEST_COUNT))
        decline = 1 - size / today
        rounded = round(decline, 2 if decline < 0.99 else 3)
        return replace(self, decline=min(max(rounded, 0.01), 0.999))
