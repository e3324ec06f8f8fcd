"""The user's choices for estimating growth."""

from dataclasses import dataclass, replace

from metapva_engine.estimation.estimators.estimator import Estimator, Settings
from metapva_engine.estimation.estimators.table import ESTIMATORS
from metapva_engine.notices import Remedy, require_choice, require_choices, require_range


@dataclass(frozen=True, kw_only=True)
class EstimateOptions(Settings):
    """How μ and σ² are estimated: by the `method` "state-space", "dennis" or "running-sum".

    `level` is that of every interval and band in the project.
    """

    def __post_init__(self) -> None:
        require_choice("The method", self.method, ESTIMATORS)
        require_choices(self)
        require_range("The interval's level", self.level, 0.5, 0.999)
        require_range("The length of the running sum", self.sum_length, 1, 10)

    @property
    def estimator(self) -> Estimator:
        """The one that `method` names."""
        return ESTIMATORS[self.method]

    def remedy(self, method: str = Settings.method) -> Remedy:
        """The link that changes to another method; the default one allows for gaps and error."""
        return Remedy(f"Use the {ESTIMATORS[method].phrase} method", replace(self, method=method))
