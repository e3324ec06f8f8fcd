"""The user's choices for estimating growth."""

from dataclasses import dataclass
from typing import Literal

from metapva_engine.notices import require_range

Method = Literal["state-space", "dennis", "running-sum"]
VarianceRule = Literal["slope", "two-point"]


@dataclass(frozen=True, kw_only=True)
class EstimateOptions:
    """`level` is that of every interval and band in the project."""

    method: Method = "state-space"
    level: float = 0.95
    sum_length: int = 4
    sum_variance: VarianceRule = "slope"

    def __post_init__(self) -> None:
        require_range("The interval's level", self.level, 0.5, 0.999)
        require_range("The length of the running sum", self.sum_length, 1, 10)
