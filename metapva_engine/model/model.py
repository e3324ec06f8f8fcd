"""The metapopulation model (Holmes & Semmens 2004, eq. 1)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal
from weakref import WeakValueDictionary

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.data.counts import LATEST_YEAR
from metapva_engine.model.patches import MOST_DENSE_PATCHES, Patches
from metapva_engine.model.provenance import EstimateErrors, RamasSource
from metapva_engine.model.schedule import Event
from metapva_engine.model.settings import (
    Catastrophes,
    CrowdedRates,
    Crowding,
    Dispersal,
    Environment,
    HabitatGrowth,
)
from metapva_engine.model.stages.life_cycle import ONE_STAGE, LifeCycle
from metapva_engine.model.traits import ByYear, Traits
from metapva_engine.notices import InputError, require_range

Landscape = Literal["grid", "chain", "points", "globe"]
Order = Literal["growth-first", "dispersal-first"]
ROUNDING = 1e-9

# Matrices cannot change, and checking a large one again at every edit would hold up the window.
_sound_matrices: WeakValueDictionary[tuple[str, int], Floats] = WeakValueDictionary()


@dataclass(frozen=True, kw_only=True)
class Model:
    """Each year every patch grows by a random factor, and a share of it moves to other patches.

    The `landscape` says what the patches' positions mean:

    - "grid": `x` is the column and `y` the row, in whole numbers. Cells may be empty;
    - "chain": `x` is the distance along a river, and `y` is not used;
    - "points": `x` and `y` are free, in any one unit;
    - "globe": `x` is longitude and `y` latitude. Distances are in kilometres.

    `demographic_noise` makes each patch's yearly size a whole, Poisson number of individuals.
    `first_year` is the calendar year of the start, or 0 to count years from the start.
    `origin` says in a sentence or two where the model comes from.

    With a `life_cycle`, each patch holds stages. Its random growth factor then multiplies all of
    their rates, so a patch whose mu and sigma2 are 0 follows the life cycle exactly.

    Minima and risks are watched from the year `risk_from`. `counting_error` is the CV with which
    the total is seen. Sizes that are `in_animals` are gone once they are under one.

    A matrix must have a row and a column for each patch even while it is not in use.
    """

    patches: Patches
    landscape: Landscape = "points"
    dispersal: Dispersal = Dispersal()
    environment: Environment = Environment()
    order: Order = "growth-first"
    habitat_growth: HabitatGrowth = HabitatGrowth()
    crowding: Crowding = Crowding()
    catastrophes: Catastrophes = Catastrophes()
    demographic_noise: bool = False
    first_year: int = 0
    origin: str = ""
    life_cycle: LifeCycle | None = None
    schedule: tuple[Event, ...] = ()
    risk_from: int = 0
    counting_error: float = 0.0
    in_animals: bool = True
    estimate_errors: EstimateErrors | None = None
    ramas: RamasSource | None = None

    def __post_init__(self) -> None:
        require_range("The model's first year", self.first_year, 0, LATEST_YEAR)
        require_range("The year from which risk is watched", self.risk_from, 0, 1_000_000)
        require_range("The counting error", self.counting_error, 0, 10)
        self._check_traits()
        self._check_positions()
        self._check_density_of_matrices()
        self._check_uniform_correlation()
        self._check_habitat_growth()
        self._check_matrix("dispersal", self.dispersal.matrix, _check_routes)
        self._check_matrix("correlation", self.environment.matrix, _check_correlations)

    @property
    def cycle(self) -> LifeCycle:
        """The life cycle, which has one stage if none is given."""
        return self.life_cycle or ONE_STAGE

    @property
    def acted_on(self) -> CrowdedRates:
        return self.crowding.acts_on if self.life_cycle else "all"

    @property
    def runs_by_stage(self) -> bool:
        """Whether it uses anything that the quicker simulation of one stage does not have."""
        crowding = self.crowding
        slows = crowding.kind == "contest" or (crowding.kind == "ricker" and crowding.max_growth)
        details = (self.patches.traits, self.schedule, crowding.allee, self.counting_error)
        return bool(self.life_cycle or slows or any(details))

    @cached_property
    def depends_on_numbers(self) -> bool:
        """Whether twice the individuals would have anything but twice the future."""
        return bool({*self.extras} - {"habitat degradation", "the cycle", "the table by year"})

    @cached_property
    def extras(self) -> tuple[str, ...]:
        """What is switched on that makes growth depend on the year or on numbers, in words."""
        traits = self.patches.traits
        switches = {
            "habitat degradation": self.habitat_growth.degrades,
            "the cycle": self.environment.cycle_amplitude > 0,
            "density dependence": (self.crowding.kind != "none" and not self.crowding.lifted)
            or any(each.crowded_leaving or each.welcoming_capacity for each in traits),
            "the Allee effect": self.crowding.allee > 0 or any(each.allee for each in traits),
            "demographic noise": self.demographic_noise,
            "the need for mates": self.cycle.mating != "none",
            "the schedule": bool(self.schedule),
            "the table by year": any(each != _steady(each) for each in traits),
            "counting error": self.counting_error > 0,
        }
        return tuple(name for name, on in switches.items() if on)

    @property
    def added_mu(self) -> Floats | float:
        """What is added to the mu that habitat sets. Only a change that is being tried has any."""
        return 0.0

    def without_extras(self) -> "Model":
        """The stationary, density-independent model. Catastrophes are both, so they stay."""
        model = self.density_independent()
        return replace(
            model,
            patches=_with_each(model.patches, _steady),
            habitat_growth=replace(self.habitat_growth, degrading=False),
            environment=replace(self.environment, cycle_amplitude=0.0),
        )

    def density_independent(self) -> "Model":
        cycle, crowding = self.life_cycle, replace(self.crowding, allee=0.0)
        is_set = crowding.max_growth or any(each.max_growth for each in self.patches.traits)
        lifted = bool(is_set and crowding.kind != "none" and self.runs_by_stage)
        return replace(
            self,
            patches=_with_each(self.patches, _uncrowded),
            crowding=replace(crowding, lifted=True) if lifted else replace(crowding, kind="none"),
            demographic_noise=False,
            life_cycle=replace(cycle, mating="none") if cycle else None,
            schedule=(),
            counting_error=0.0,
        )

    def _check_traits(self) -> None:
        cycle = self.cycle
        for name, traits in zip(self.patches.names, self.patches.traits, strict=False):
            by_stage = {len(traits.start), len(traits.survival), len(traits.births)}
            fits = by_stage <= {0, len(cycle)} and len(traits.exposures) in (0, len(cycle.hazards))
            if not (fits and 0 <= traits.rates < len(cycle.rates)):
                raise InputError(f"The traits of patch “{name}” do not fit the life cycle.")
        if not any(each.counted for each in self.patches.all_traits):
            raise InputError("At least one patch must count towards the total.")
        if self.runs_by_stage and self.demographic_noise and len(self.patches) > MOST_DENSE_PATCHES:
            raise InputError(
                f"Whole individuals can be followed in such detail in {MOST_DENSE_PATCHES:,} "
                "patches at most. Use fewer, or turn off chance births and deaths."
            )

    def _check_positions(self) -> None:
        patches = self.patches
        if self.landscape == "globe":
            patches.require_within(patches.x, "longitude", -180, 360)
            patches.require_within(patches.y, "latitude", -90, 90)
        if self.landscape != "grid":
            return
        for index in np.flatnonzero((patches.x % 1 != 0) | (patches.y % 1 != 0))[:1]:
            raise InputError(
                f"The position of patch “{patches.names[index]}” must be whole numbers on a grid."
            )
        order = np.lexsort((patches.x, patches.y))
        shared = (np.diff(patches.x[order]) == 0) & (np.diff(patches.y[order]) == 0)
        for index in np.flatnonzero(shared)[:1]:
            first, second = (patches.names[each] for each in order[index : index + 2])
            raise InputError(
                f"Patches “{first}” and “{second}” have the same position on the grid. Move one."
            )

    def _check_density_of_matrices(self) -> None:
        dense = (
            self.dispersal.kernel in ("distance", "matrix") or self.environment.kind != "uniform"
        )
        if dense and len(self.patches) > MOST_DENSE_PATCHES:
            raise InputError(
                "Dispersal or correlation by distance or by a matrix allows "
                f"{MOST_DENSE_PATCHES:,} patches, not {len(self.patches):,}. "
                "Use fewer patches, or another kind."
            )

    def _check_matrix(
        self, noun: str, matrix: Floats | None, check: Callable[[Floats, tuple[str, ...]], None]
    ) -> None:
        count = len(self.patches)
        if matrix is not None and matrix.shape != (count, count):
            raise InputError(
                f"The {noun} matrix needs a row and a column for each of the {count:,} patches."
            )
        if matrix is not None and (noun, id(matrix)) not in _sound_matrices:
            check(matrix, self.patches.names)
            _sound_matrices[noun, id(matrix)] = matrix

    def _check_uniform_correlation(self) -> None:
        count, environment = len(self.patches), self.environment
        if environment.kind == "uniform" and environment.correlation * (count - 1) < -1 - ROUNDING:
            raise InputError(
                f"{count:,} patches cannot all have a correlation of {environment.correlation:g} "
                f"with each other. The lowest possible is {-1 / (count - 1):.3g}."
            )

    def _check_habitat_growth(self) -> None:
        habitat = self.habitat_growth
        if habitat.enabled and habitat.baseline <= habitat.loss + self.environment.cycle_amplitude:
            raise InputError(
                "The baseline growth factor must exceed what bad habitat and the cycle can take "
                "away together. Raise it, or lower them."
            )


def _with_each(patches: Patches, change: Callable[[Traits], Traits]) -> Patches:
    return patches.with_traits(lambda _, traits: change(traits)) if patches.traits else patches


def _uncrowded(traits: Traits) -> Traits:
    return replace(traits, allee=None, crowded_leaving=0.0, welcoming_capacity=0.0)


def _steady(traits: Traits) -> Traits:
    exposures = tuple(replace(each, multipliers=each.multipliers[:1]) for each in traits.exposures)
    return replace(traits, by_year=ByYear(), capacity_trend=0.0, exposures=exposures)


def _check_entries(matrix: Floats, names: tuple[str, ...], noun: str, low: float) -> None:
    if not (matrix.min() >= low - ROUNDING and matrix.max() <= 1 + ROUNDING):
        row, column = np.argwhere(~((matrix >= low - ROUNDING) & (matrix <= 1 + ROUNDING)))[0]
        place = f"The {noun} from patch “{names[row]}” to “{names[column]}”"
        require_range(place, float(matrix[row, column]), low, 1)


def _check_routes(matrix: Floats, names: tuple[str, ...]) -> None:
    _check_entries(matrix, names, "dispersal", 0)
    sums = matrix.sum(axis=1)
    for row in np.flatnonzero(sums > 1 + ROUNDING)[:1]:
        raise InputError(
            f"The dispersal shares from patch “{names[row]}” add up to {sums[row]:.10g}. "
            "Lower them to 1 or less."
        )


def _check_correlations(matrix: Floats, names: tuple[str, ...]) -> None:
    """Whether the entries can all hold at once takes long to find out, and is left to the run."""
    _check_entries(matrix, names, "correlation", -1)
    for row in np.flatnonzero(abs(matrix.diagonal() - 1) > ROUNDING)[:1]:
        raise InputError(f"The correlation of patch “{names[row]}” with itself must be 1.")
    for row, column in np.argwhere(abs(matrix - matrix.T) > ROUNDING)[:1]:
        raise InputError(
            f"The correlation of patches “{names[row]}” and “{names[column]}” must be the same "
            "both ways."
        )
