"""What a model says besides its patches: dispersal, good and bad years, and the extras."""

from dataclasses import dataclass
from typing import Literal

from metapva_engine.arrays import ArrayRecord, Floats
from metapva_engine.data.layers import LARGEST_COUNT
from metapva_engine.notices import InputError, require_range

Kernel = Literal["even", "size", "neighbours", "directional", "distance", "matrix"]
Direction = Literal[
    "north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"
]
CorrelationKind = Literal["uniform", "distance", "matrix"]
Tails = Literal["normal", "heavy"]
CrowdingKind = Literal["none", "ceiling", "ricker", "contest"]
CrowdedRates = Literal["all", "survival", "births"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Dispersal(ArrayRecord):
    """Where dispersers go. How many leave is each patch's own `dispersal`.

    The `kernel` sends them:

    - "even": equally to all other patches;
    - "size": to all other patches, in proportion to their starting sizes;
    - "neighbours": equally to the neighbours, but a `global_share` equally to all the rest.
      Neighbours are the four adjoining cells of a grid, the next patch each way along a chain,
      or the four nearest of free points;
    - "directional": the same, with only the neighbours that lie towards `direction`.
      A chain runs from west to east;
    - "distance": in proportion to exp(−distance / `reach`), in the landscape's units;
    - "matrix": as `matrix` says, which has a row for each patch of origin. What a row lacks of 1
      dies on the way.

    Dispersers with nowhere to go stay at home. Of those that travel, the share `mortality` dies.
    With `variation` v, a patch's share d is drawn anew each year, evenly from d ± v·min(d, 1 − d).
    """

    kernel: Kernel = "even"
    global_share: float = 0.2
    direction: Direction = "south-east"
    reach: float = 2.0
    matrix: Floats | None = None
    mortality: float = 0.0
    variation: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range(
            "The share of dispersers that goes beyond neighbours", self.global_share, 0, 1
        )
        require_range("The reach of dispersal", self.reach, 1e-6, 1e9)
        require_range("The share of dispersers that dies", self.mortality, 0, 1)
        require_range("The yearly variation in dispersal", self.variation, 0, 1)
        if self.kernel == "matrix" and self.matrix is None:
            raise InputError("Dispersal by a matrix needs the matrix. Import or type one.")


@dataclass(frozen=True, eq=False, kw_only=True)
class Environment(ArrayRecord):
    """How good and bad years are shared between patches, and how they follow each other.

    The correlation of two patches' log growth is, by `kind`:

    - "uniform": `correlation`;
    - "distance": exp(−distance / `reach`), in the landscape's units;
    - "matrix": the entry of `matrix`, a correlation matrix, which may come from a fit.

    "heavy" `tails` are Student's t with `tail_df` degrees of freedom, at the same variance.
    `autocorrelation` links each year to the one before, again at the same variance.
    A cycle adds `cycle_amplitude`·sin(2π·year / `cycle_period`) to every patch's mu, or to its
    growth factor where habitat drives growth.
    A correlation of 0 is taken as an open question until it is `confirmed`.
    """

    kind: CorrelationKind = "uniform"
    correlation: float = 0.0
    reach: float = 2.0
    matrix: Floats | None = None
    tails: Tails = "normal"
    tail_df: float = 5.0
    autocorrelation: float = 0.0
    cycle_amplitude: float = 0.0
    cycle_period: float = 20.0
    confirmed: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("The correlation between patches", self.correlation, -1, 1)
        require_range("The reach of the correlation", self.reach, 1e-6, 1e9)
        require_range("The degrees of freedom of heavy tails", self.tail_df, 3, 100)
        require_range("The correlation between years", self.autocorrelation, -0.99, 0.99)
        require_range("The size of the cycle", self.cycle_amplitude, 0, 2)
        require_range("The length of the cycle", self.cycle_period, 2, 1000)
        if self.kind == "matrix" and self.matrix is None:
            raise InputError("Correlation from a matrix needs the matrix. Import one.")


@dataclass(frozen=True, kw_only=True)
class HabitatGrowth:
    """When `enabled`, habitat sets growth in place of each patch's mu (Cooper & Mangel 1999).

    The growth factor is `baseline` + `gain`·(1 − exp(−benefit)) − `loss`·(1 − exp(−harm)).

    When `degrading` too, each year from `degradation_year` (the start is year 0) benefit falls
    and harm rises by the share `degradation_rate`. That happens in the patches whose growth
    factor at the start is at least `degraded_from`; 0 takes in all of them.
    """

    enabled: bool = False
    baseline: float = 1.0
    gain: float = 0.2
    loss: float = 0.15
    degrading: bool = False
    degradation_year: int = 5
    degradation_rate: float = 0.05
    degraded_from: float = 1.05

    def __post_init__(self) -> None:
        require_range("The baseline growth factor", self.baseline, 0.001, 100)
        require_range("The most that good habitat adds", self.gain, 0, 100)
        require_range("The most that bad habitat takes away", self.loss, 0, 100)
        require_range("The year in which degradation starts", self.degradation_year, 0, 1000)
        require_range("The yearly degradation", self.degradation_rate, 0, 1)
        require_range("The least growth factor that is degraded", self.degraded_from, 0, 200)

    @property
    def degrades(self) -> bool:
        return self.enabled and self.degrading


@dataclass(frozen=True, kw_only=True)
class Crowding:
    """Density dependence. A patch holds K = `capacity` times its habitat size.

    A "ceiling" cuts each patch back to K at the end of the year. "ricker" lowers the log growth
    of a patch with N individuals by mu·N/K; a patch whose mu is not positive is left as it is.
    A "contest" divides its growth factor R by 1 + (R − 1)·N/K (Beverton & Holt 1957).
    For either of those, `max_growth` takes the place of the patch's own R.

    With `allee` A, the growth factor is multiplied by N/(A + N), whatever the kind.
    With stages, these change the rates that `acts_on` names, by as much as gives that growth.

    While it is `lifted` no patch is ever crowded, but `max_growth` still sets growth.
    """

    kind: CrowdingKind = "none"
    capacity: float = 1000.0
    max_growth: float | None = None
    allee: float = 0.0
    acts_on: CrowdedRates = "all"
    lifted: bool = False

    def __post_init__(self) -> None:
        require_range("The growth factor when uncrowded", self.max_growth, 1e-6, 1e6)
        require_range("The size at which growth is halved", self.allee, 0, LARGEST_COUNT)
        require_range("The capacity of a unit of habitat", self.capacity, 1e-6, LARGEST_COUNT)


@dataclass(frozen=True, kw_only=True)
class Catastrophes:
    """Each has a yearly chance, and kills the share `loss` of those that it strikes.

    Local ones strike each patch independently. A regional one strikes all patches at once.
    """

    local_chance: float = 0.0
    local_loss: float = 0.5
    regional_chance: float = 0.0
    regional_loss: float = 0.5

    def __post_init__(self) -> None:
        require_range("The chance of a local catastrophe", self.local_chance, 0, 1)
        require_range("The share killed by a local catastrophe", self.local_loss, 0, 1)
        require_range("The chance of a regional catastrophe", self.regional_chance, 0, 1)
        require_range("The share killed by a regional catastrophe", self.regional_loss, 0, 1)

    @property
    def possible(self) -> bool:
        return self.local_chance * self.local_loss + self.regional_chance * self.regional_loss > 0
