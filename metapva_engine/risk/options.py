"""The user's choices of what counts as being at risk."""

from dataclasses import dataclass
from typing import Literal

from metapva_engine.data.counts import LARGEST_COUNT
from metapva_engine.notices import require_range

ThresholdKind = Literal["decline", "count"]
LONGEST_HORIZON = 1000


@dataclass(frozen=True, kw_only=True)
class RiskOptions:
    """The threshold is a `decline` from today or a `threshold` count, as `kind` says.

    `size` overrides the estimate's own figure for today's size.
    """

    kind: ThresholdKind = "decline"
    decline: float = 0.9
    threshold: float = 50.0
    size: float | None = None
    horizon: int = 50

    def __post_init__(self) -> None:
        require_range("The decline, as a share,", self.decline, 0.0001, 0.999999)
        require_range("The threshold", self.threshold, 1e-6, LARGEST_COUNT)
        require_range("Today's size", self.size, 1e-6, LARGEST_COUNT)
        require_range("The horizon", self.horizon, 0, LONGEST_HORIZON)
