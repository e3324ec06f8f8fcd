"""The user's choices for running a model. The horizon and threshold are those of the risk."""

from dataclasses import dataclass
from typing import Literal

from metapva_engine.notices import require_range

Start = Literal["sizes", "equilibrium"]
MOST_REPLICATES = 1_000_000
LATEST_SURVEY = 999


@dataclass(frozen=True, kw_only=True)
class Survey:
    """What a manager counts in one simulated future.

    `patches` of None are chosen for the user. `years` count from the start, which is year 0.
    `error` is the standard deviation of the log of a count.
    """

    patches: tuple[str, ...] | None = None
    years: tuple[int, int] = (5, 30)
    error: float = 0.1

    def __post_init__(self) -> None:
        require_range("The first year of counting", self.years[0], 0, LATEST_SURVEY)
        require_range("The last year of counting", self.years[1], self.years[0], LATEST_SURVEY)
        require_range("The counting error", self.error, 0, 2)


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    """An "equilibrium" `start` keeps the total, and draws each replicate's shares of it anew.

    `matrix_shown` is the one of the life cycle's matrices that is on view. No run depends on it.
    """

    replicates: int = 1000
    start: Start = "sizes"
    survey: Survey = Survey()
    matrix_shown: int = 0

    def __post_init__(self) -> None:
        require_range("The number of replicates", self.replicates, 2, MOST_REPLICATES)
        require_range("The matrix on view", self.matrix_shown, 0, 1e6)
