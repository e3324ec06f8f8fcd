"""What sets one patch apart from the others, beyond the columns that every patch has."""

from dataclasses import dataclass, fields

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.data.layers import LARGEST_COUNT
from metapva_engine.model.settings import CrowdingKind
from metapva_engine.notices import require_range

LARGEST_FACTOR = 1e15


def _require_all(noun: str, values: tuple[float, ...], high: float = LARGEST_FACTOR) -> None:
    for value in (float(np.min(values)), float(np.max(values))) if values else ():
        require_range(noun, value, 0, high)


@dataclass(frozen=True, kw_only=True)
class ByYear:
    """Multipliers for years 1, 2 and so on. The last holds from then on, and none means 1."""

    capacity: tuple[float, ...] = ()
    growth: tuple[float, ...] = ()
    survival: tuple[float, ...] = ()
    births: tuple[float, ...] = ()
    dispersal: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        for field in fields(self):
            _require_all(f"A yearly multiplier of {field.name}", getattr(self, field.name))


@dataclass(frozen=True, kw_only=True)
class Exposure:
    """To a `Hazard`: its `chances` by the years since it struck, and its `multipliers` by year."""

    chances: tuple[float, ...] = (0.0,)
    multipliers: tuple[float, ...] = (1.0,)
    years_since: int = 0

    def __post_init__(self) -> None:
        _require_all("The chance of a catastrophe", self.chances or (np.nan,), 1)
        _require_all("The multiplier of a catastrophe", self.multipliers)
        require_range("The time since a catastrophe", self.years_since, 0, 1e6)


@dataclass(frozen=True, kw_only=True)
class Traits:
    """An empty tuple or a None leaves the patch as the model has it.

    - `rates`: which of the life cycle's matrices it uses.
    - `start`: its stages at the start, scaled to its size. Otherwise they are the stable ones.
    - `survival`, `births`: multipliers, one for each stage.
    - `crowding`, `max_growth`, `allee`: as in `Crowding`.
    - `capacity_cv`, `capacity_trend`: the SD of capacity and its yearly gain, as shares of it.
    - `crowded_leaving`: added to the share that leaves, for each individual above capacity.
    - `welcoming_capacity`: below this capacity, dispersers bound here are fewer in proportion.
    - `counted`: whether it is part of the total.
    - `exposures`: one for each of the life cycle's hazards.
    """

    rates: int = 0
    start: tuple[float, ...] = ()
    survival: tuple[float, ...] = ()
    births: tuple[float, ...] = ()
    crowding: CrowdingKind | None = None
    max_growth: float | None = None
    allee: float | None = None
    capacity_cv: float = 0.0
    capacity_trend: float = 0.0
    crowded_leaving: float = 0.0
    welcoming_capacity: float = 0.0
    counted: bool = True
    by_year: ByYear = ByYear()
    exposures: tuple[Exposure, ...] = ()

    def __post_init__(self) -> None:
        _require_all("A stage's starting number", self.start)
        _require_all("Relative survival", self.survival)
        _require_all("Relative births", self.births)
        require_range("The growth factor when uncrowded", self.max_growth, 1e-6, 1e6)
        require_range("The size at which growth is halved", self.allee, 0, LARGEST_COUNT)
        require_range("The variation of capacity", self.capacity_cv, 0, LARGEST_FACTOR)
        require_range("The trend in capacity", self.capacity_trend, -1e15, 1e15)
        require_range("The effect of crowding on dispersal", self.crowded_leaving, -1e6, 1e6)
        require_range("The capacity that draws dispersers", self.welcoming_capacity, 0, 1e15)


USUAL = Traits()


def padded(series: list[tuple[float, ...]]) -> Floats | None:
    """A row for each year and a column for each patch; None if no patch has a series."""
    if not (length := max(map(len, series))):
        return None
    return np.array([each + (each[-1:] or (1.0,)) * (length - len(each)) for each in series]).T


def in_year(table: Floats, year: int) -> Floats:
    """A `padded` table's row for the step from this year to the next, as a column."""
    return np.asarray(table[min(year, len(table) - 1), :, None])
