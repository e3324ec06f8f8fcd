"""An estimate taken from a paper or report, with no counts behind it."""

from dataclasses import dataclass

from metapva_engine.estimation.estimate import GrowthEstimate
from metapva_engine.estimation.estimators import dennis
from metapva_engine.estimation.estimators.estimator import MomentEstimator, Settings
from metapva_engine.estimation.estimators.running_sum import RunningSum
from metapva_engine.estimation.estimators.table import ESTIMATORS
from metapva_engine.estimation.student import student_estimate
from metapva_engine.notices import require_choice, require_range


def typed_methods() -> dict[str, MomentEstimator]:
    """The estimators whose uncertainty follows from the length of the series alone."""
    return {key: each for key, each in ESTIMATORS.items() if isinstance(each, MomentEstimator)}


@dataclass(frozen=True, kw_only=True)
class TypedEstimate:
    """`years` of counts and the `method` applied to them set the uncertainty.

    With `in_use`, a project's risk comes from this estimate instead of from its counts.
    """

    in_use: bool = False
    mu: float = -0.02
    sigma2: float = 0.02
    years: int = 20
    method: str = RunningSum.key

    def __post_init__(self) -> None:
        require_choice("The method", self.method, typed_methods())
        require_range("μ", self.mu, -5, 5)
        require_range("σ²", self.sigma2, 0, 100)
        require_range("The length of the series", self.years, dennis.FEWEST_COUNTS, 1000)

    @property
    def estimator(self) -> MomentEstimator:
        """The one that `method` names."""
        return typed_methods()[self.method]

    def estimate(self) -> GrowthEstimate:
        """The typed values, with the uncertainty that their method gives them."""
        estimator, settings = self.estimator, Settings()
        name = f"For the {estimator.phrase} method, the length of the series"
        require_range(name, self.years, estimator.fewest_counts(settings), 1000)
        df, span = estimator.precision(self.years, settings)
        estimate = student_estimate("Typed in", self.mu, self.sigma2, df=df, span=span)
        return estimate.with_notices(*dennis.short_series_notices(self.years))
