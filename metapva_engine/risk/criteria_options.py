"""The user's listing and recovery criteria."""

from dataclasses import dataclass

from metapva_engine.data.layers import LARGEST_COUNT
from metapva_engine.notices import require_range
from metapva_engine.risk.options import LONGEST_HORIZON


@dataclass(frozen=True, kw_only=True)
class CriteriaOptions:
    """The defaults are those of NWFSC (2004).

    `mature` is today's number of mature individuals; None takes it from true counts. Recovery is
    a geometric mean of `recovery_target` over `mean_years`, in the units of the counts. With
    `causes_ceased`, a past decline is judged by the Red List's A1 instead of by A2 and A4.
    """

    mature: float | None = None
    extinct_at: float = 1.0
    survival_risk: float = 0.05
    survival_years: tuple[int, int] = (24, 100)
    recovery_target: float | None = None
    recovery_chance: float = 0.5
    recovery_years: tuple[int, int] = (48, 100)
    mean_years: int = 8
    growth_target: float = 1.0
    growth_chance: float = 0.5
    causes_ceased: bool = False

    def __post_init__(self) -> None:
        require_range("The number of mature individuals", self.mature, 1e-6, LARGEST_COUNT)
        require_range("The size that counts as extinct", self.extinct_at, 1e-6, LARGEST_COUNT)
        require_range("The recovery target", self.recovery_target, 1e-6, LARGEST_COUNT)
        require_range("The λ to reach", self.growth_target, 0.1, 10)
        for share in (self.survival_risk, self.recovery_chance, self.growth_chance):
            require_range("A criterion's probability, as a share,", share, 0.0001, 0.9999)
        for years in self.survival_years:
            require_range("The years for survival", years, 1, LONGEST_HORIZON)
        require_range("The years in the mean", self.mean_years, 1, 100)
        for years in self.recovery_years:
            name = f"With a mean over {self.mean_years} years, the years to recover"
            require_range(name, years, self.mean_years, LONGEST_HORIZON)
