"""The user's choices for asking where effort buys most."""

from dataclasses import dataclass, replace
from typing import Literal

from metapva_engine.data.counts import LATEST_YEAR
from metapva_engine.notices import InputError, require_range

Layer = Literal["effect", "density", "value", "dispersal", "cost"]
Ranked = Literal["sites", "groups"]
Treatment = Literal["improve", "degrade", "remove"]
Parameter = Literal[
    "dispersal", "correlation", "variance", "growth", "mortality", "autocorrelation"
]
CHANGE_LIMITS = (0.001, 0.99)
LANDSCAPE_LIMITS = (2, 1000)
LARGEST_BUDGET = 1e20


@dataclass(frozen=True, kw_only=True)
class DensityOptions:
    """`years` of None are those chosen for the series, or else all of them."""

    ranked: Ranked = "sites"
    years: tuple[int, int] | None = None

    def __post_init__(self) -> None:
        if self.years:
            require_range("The first year", self.years[0], 0, LATEST_YEAR)
            require_range("The last year", self.years[1], self.years[0], LATEST_YEAR)


@dataclass(frozen=True, kw_only=True)
class Intervention:
    """`patches` of None stand for the one with the most effect on λ.

    `change` is the share by which their `rate`, one of `rate_names`, rises or falls.
    """

    patches: tuple[str, ...] | None = None
    treatment: Treatment = "improve"
    change: float = 0.1
    rate: str = "growth"

    def __post_init__(self) -> None:
        require_range("The change in growth, as a share,", self.change, *CHANGE_LIMITS)


@dataclass(frozen=True, kw_only=True)
class Budget:
    """An `amount` of None is chosen for the user. `cap` is the most that a patch can gain."""

    amount: float | None = None
    cap: float = 0.1

    def __post_init__(self) -> None:
        if self.amount is not None and not 0 < self.amount <= LARGEST_BUDGET:
            raise InputError(f"The budget must be above 0, and at most {LARGEST_BUDGET:g}.")
        require_range("The most that a patch can gain, as a share,", self.cap, *CHANGE_LIMITS)


@dataclass(frozen=True)
class Doubt:
    """The range of one of the model's inputs, by its name in `inputs_of`."""

    name: str
    low: float
    high: float

    def __post_init__(self) -> None:
        require_range(f"The low value of “{self.name}”", self.low, -1e15, self.high)


@dataclass(frozen=True, kw_only=True)
class RiskAxes:
    across: Parameter = "dispersal"
    upright: Parameter = "correlation"

    def __post_init__(self) -> None:
        if self.across == self.upright:
            raise InputError("The risk map needs two different parameters.")

    def choosing(self, parameter: Parameter, *, upright: bool) -> "RiskAxes":
        """Choosing the other axis's parameter swaps the two."""
        if parameter == (self.across if upright else self.upright):
            return RiskAxes(across=self.upright, upright=self.across)
        return replace(self, upright=parameter) if upright else replace(self, across=parameter)


@dataclass(frozen=True, kw_only=True)
class SensitivityOptions:
    """`landscapes` is how many of each family the density shortcut is tried on.

    With `until_sharp`, the patches' effects may take thirty times as long to reach their tolerance.
    """

    layer: Layer = "effect"
    density: DensityOptions = DensityOptions()
    landscapes: int = 20
    intervention: Intervention = Intervention()
    budget: Budget = Budget()
    risk_map: RiskAxes = RiskAxes()
    until_sharp: bool = False
    doubts: tuple[Doubt, ...] = ()

    def __post_init__(self) -> None:
        require_range("The number of landscapes", self.landscapes, *LANDSCAPE_LIMITS)
