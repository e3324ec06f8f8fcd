"""The stages of a life cycle, and the yearly rates between them (Caswell 2001).

In every matrix here a column is the stage that an individual is in, and a row is the stage that
it, or its young, is in a year later.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from metapva_engine.arrays import ArrayRecord, Floats
from metapva_engine.notices import InputError, require_choices, require_range

Mating = Literal["none", "monogamous", "polygynous", "polyandrous"]
Distribution = Literal["lognormal", "normal"]
Linked = Literal["all", "rates", "none"]
MOST_STAGES = 100
LARGEST_RATE = 1e9
# Published rates are rounded, so those of a stage that never dies can add up to just over 1.
MOST_SURVIVAL = 1.002


@dataclass(frozen=True, kw_only=True)
class Stage:
    """`counted` stages make up sizes and totals, and those that `crowd` fill the capacity.

    `dispersal` multiplies the share that leaves a patch, and `exposure` the share that a
    catastrophe kills. `breeding` is the share that seeks a mate, where there are two sexes.
    """

    name: str
    counted: bool = True
    crowds: bool = True
    dispersal: float = 1.0
    exposure: float = 1.0
    male: bool = False
    breeding: float = 1.0

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError("A stage needs a name.")
        require_range(f"The relative dispersal of “{self.name}”", self.dispersal, 0, 1000)
        require_range(f"The exposure of “{self.name}” to catastrophes", self.exposure, 0, 1000)
        require_range(f"The share of “{self.name}” that breeds", self.breeding, 0, 1)


@dataclass(frozen=True, eq=False, kw_only=True)
class Rates(ArrayRecord):
    """A matrix, with the SD of each cell between years. A yearly matrix comes up by `weight`."""

    name: str = "Usual"
    mean: Floats
    sd: Floats
    weight: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range(f"The weight of “{self.name}”", self.weight, 1e-9, 1e9)


@dataclass(frozen=True, eq=False, kw_only=True)
class Hazard(ArrayRecord):
    """A catastrophe that multiplies each stage's `numbers`, each of the `rates`, or the capacity.

    A regional one has `chances`, by the years since it last struck. For a local one, and for how
    hard it strikes there, see each patch's `Exposure`.
    """

    name: str
    regional: bool = False
    chances: tuple[float, ...] = (0.0,)
    numbers: Floats | None = None
    rates: Floats | None = None
    cuts_capacity: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        for chance in self.chances or (np.nan,):
            require_range(f"The chance of “{self.name}”", chance, 0, 1)
        for factors in (self.numbers, self.rates):
            if factors is not None and not ((factors >= 0) & (factors <= LARGEST_RATE)).all():
                raise InputError(f"The multipliers of “{self.name}” must be 0 or more.")


@dataclass(frozen=True, eq=False, kw_only=True)
class LifeCycle(ArrayRecord):
    """`births` is the share of each cell that is new young. The rest is survival.

    Each patch uses one of the `rates`. If they are `yearly`, every patch instead draws one of them
    each year, and their SDs are not used. `linked` says which share their good and bad years:
    births, survival and capacity; the first two; or none. One of the sex that takes several
    mates can have up to `mates`. `births_guessed` until the user has said which cells are births.
    """

    stages: tuple[Stage, ...]
    births: Floats
    rates: tuple[Rates, ...]
    yearly: bool = False
    linked: Linked = "all"
    distribution: Distribution = "lognormal"
    mating: Mating = "none"
    mates: float = 2.0
    hazards: tuple[Hazard, ...] = ()
    births_guessed: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choices(self)
        require_range("The number of stages", len(self), 1, MOST_STAGES)
        require_range("The number of matrices", len(self.rates), 1, 2500)
        require_range("The number of mates", self.mates, 1, 1e6)
        self._check_stages()
        self._check_shapes()
        self._check_cells(self.births, "share of births", 1)
        for rates in self.rates:
            within = f" in “{rates.name}”" * (len(self.rates) > 1)
            self._check_cells(rates.mean, "rate", LARGEST_RATE, within)
            self._check_cells(rates.sd, "SD of the rate", LARGEST_RATE, within)
            self._check_survival(rates.mean, within)

    def __len__(self) -> int:
        return len(self.stages)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(stage.name for stage in self.stages)

    def of_stages(self, field: str) -> Floats:
        return np.array([getattr(stage, field) for stage in self.stages], dtype=float)

    @cached_property
    def weights(self) -> Floats:
        """The chance of each yearly matrix."""
        weights = np.array([each.weight for each in self.rates])
        return np.asarray(weights / weights.sum())

    def mean_matrix(self, index: int = 0) -> Floats:
        """Of a patch that uses this one of the `rates`."""
        if not self.yearly:
            return self.rates[index].mean
        return np.tensordot(self.weights, [each.mean for each in self.rates], 1)

    @property
    def varies(self) -> bool:
        """Whether the rates differ from year to year."""
        if self.yearly:
            return len(self.rates) > 1
        return any((each.sd * each.mean).any() for each in self.rates)

    def _check_stages(self) -> None:
        name, uses = Counter(name.casefold() for name in self.names).most_common(1)[0]
        if uses > 1:
            raise InputError(f"Two stages are named “{name}”. Give each its own name.")
        if not any(stage.counted for stage in self.stages):
            raise InputError("At least one stage must count towards the total.")
        sexes = {stage.male for stage in self.stages if stage.breeding}
        if self.mating != "none" and len(sexes) < 2:
            raise InputError("Mating needs a female stage and a male stage that breed.")

    def _check_shapes(self) -> None:
        count = len(self)
        squares = [self.births, *(part for each in self.rates for part in (each.mean, each.sd))]
        squares += [each.rates for each in self.hazards if each.rates is not None]
        rows = [each.numbers for each in self.hazards if each.numbers is not None]
        if {each.shape for each in squares} | {each.shape * 2 for each in rows} != {(count, count)}:
            raise InputError(f"Each matrix needs a row and a column for each of {count} stages.")

    def _check_cells(self, matrix: Floats, noun: str, high: float, within: str = "") -> None:
        for row, column in np.argwhere(~((matrix >= 0) & (matrix <= high)))[:1]:
            place = f"The {noun} from “{self.names[column]}” to “{self.names[row]}”{within}"
            require_range(place, float(matrix[row, column]), 0, high)

    def _check_survival(self, matrix: Floats, within: str) -> None:
        survival = matrix * (1 - self.births)
        for column in np.flatnonzero(survival.sum(axis=0) > MOST_SURVIVAL)[:1]:
            cells = ", ".join(
                f"{survival[row, column]:.4g} to “{self.names[row]}”"
                for row in np.flatnonzero(survival[:, column])[:6]
            )
            raise InputError(
                f"Survival from “{self.names[column]}”{within} adds up to "
                f"{survival[:, column].sum():.4g} ({cells}). Lower it to 1 or less, or mark the "
                "cells that are births."
            )


# A model without stages behaves as this: each year's animals are replaced by their young.
ONE_STAGE = LifeCycle(
    stages=(Stage(name="All"),),
    births=np.ones((1, 1)),
    rates=(Rates(mean=np.ones((1, 1)), sd=np.zeros((1, 1))),),
)
