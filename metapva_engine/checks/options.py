"""The user's choices for the simulation studies."""

from dataclasses import dataclass
from typing import Literal

from metapva_engine.notices import InputError, require_range

TruthKind = Literal["random-walk", "model", "salmon"]
TRUTHS: dict[TruthKind, str] = {
    "random-walk": "A random walk",
    "model": "My model",
    "salmon": "Salmon, with ages",
}
START_LIMITS = (4, 64)
FUTURE_LIMITS = (100, 5000)
HORIZON_LIMITS = (25, 1000)
SERIES_LIMITS = (50, 20_000)
CROWDING_LIMITS = (0.0, 0.9)
DATA_SET_LIMITS = (10, 5000)
SITE_LIMITS = (2, 30)


@dataclass(frozen=True, kw_only=True)
class DiffusionStudy:
    """`replicates` futures run from each of the `starts`."""

    starts: int = 16
    replicates: int = 1000
    horizon: int = 100

    def __post_init__(self) -> None:
        require_range("The number of starts", self.starts, *START_LIMITS)
        require_range("The number of futures from each start", self.replicates, *FUTURE_LIMITS)
        require_range("The number of years", self.horizon, *HORIZON_LIMITS)


@dataclass(frozen=True, kw_only=True)
class EstimatorStudy:
    """A None is taken from the project. `crowding` is the share of young salmon that crowding
    kills at the starting size. `reml` adds the single best state-space fit.
    """

    truth: TruthKind = "random-walk"
    mu: float | None = None
    sigma2: float | None = None
    error_variance: float | None = None
    autocorrelation: float | None = None
    years: int | None = None
    crowding: float = 0.1
    replicates: int = 1000
    reml: bool = True

    def __post_init__(self) -> None:
        if self.truth not in TRUTHS:
            raise InputError(f"The truth must be one of {', '.join(TRUTHS)}.")
        require_range("μ", self.mu, -1, 1)
        require_range("σ²", self.sigma2, 1e-6, 5)
        require_range("The variance of counting error", self.error_variance, 0, 5)
        require_range("The link between successive years", self.autocorrelation, -0.9, 0.9)
        require_range("The number of years counted", self.years, 5, 200)
        require_range("The share lost to crowding", self.crowding, *CROWDING_LIMITS)
        require_range("The number of series", self.replicates, *SERIES_LIMITS)


@dataclass(frozen=True, kw_only=True)
class SynchronyStudy:
    """Only the `most_sites` with most counts are simulated."""

    most_sites: int = 12
    replicates: int = 60

    def __post_init__(self) -> None:
        require_range("The number of sites", self.most_sites, *SITE_LIMITS)
        require_range("The number of data sets", self.replicates, *DATA_SET_LIMITS)


@dataclass(frozen=True, kw_only=True)
class DensityStudy:
    """`replicates` series with strong density dependence show how often the test finds it.

    `periods` are the brood years in which Weber's curve changes. With none, it does so halfway.
    """

    replicates: int = 200
    periods: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        if sorted(set(self.periods)) != list(self.periods):
            raise InputError("Each period must start after the one before it.")
        require_range("The number of series", self.replicates, *DATA_SET_LIMITS)


@dataclass(frozen=True, kw_only=True)
class CheckOptions:
    diffusion: DiffusionStudy = DiffusionStudy()
    estimators: EstimatorStudy = EstimatorStudy()
    synchrony: SynchronyStudy = SynchronyStudy()
    density: DensityStudy = DensityStudy()
