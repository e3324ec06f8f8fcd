"""An estimate taken from a paper or report, with no counts behind it."""

from dataclasses import dataclass
from typing import Literal

from metapva_engine.estimation.estimate import GrowthEstimate
from metapva_engine.estimation.estimators import dennis, running_sum
from metapva_engine.estimation.student import student_estimate
from metapva_engine.notices import require_range

TypedMethod = Literal["running-sum", "dennis"]
SUM_LENGTH = 4


@dataclass(frozen=True, kw_only=True)
class TypedEstimate:
    """`years` of counts and the `method` applied to them set the uncertainty.

    With `in_use`, a project's risk comes from this estimate instead of from its counts.
    """

    in_use: bool = False
    mu: float = -0.02
    sigma2: float = 0.02
    years: int = 20
    method: TypedMethod = "running-sum"

    def __post_init__(self) -> None:
        require_range("μ", self.mu, -5, 5)
        require_range("σ²", self.sigma2, 0, 100)
        require_range("The length of the series", self.years, dennis.FEWEST_COUNTS, 1000)

    def estimate(self) -> GrowthEstimate:
        if self.method == "dennis":
            df, span = self.years - 2.0, self.years - 1
        else:
            needed = running_sum.fewest_years(SUM_LENGTH)
            require_range("For a running sum, the length of the series", self.years, needed, 1000)
            df, span = running_sum.running_sum_df(self.years, SUM_LENGTH), self.years - SUM_LENGTH
        estimate = student_estimate("Typed in", self.mu, self.sigma2, df=df, span=span)
        return estimate.with_notices(*dennis.short_series_notices(self.years))
