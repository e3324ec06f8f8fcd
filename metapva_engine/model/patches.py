"""The patches of a model, held by column so that thousands of them stay quick."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from metapva_engine.arrays import ArrayRecord, Floats, Integers
from metapva_engine.data.layers import LARGEST_COUNT
from metapva_engine.model.traits import USUAL, Traits
from metapva_engine.notices import InputError, require_range

MOST_PATCHES = 10_000
MOST_DENSE_PATCHES = 2_500
FURTHEST = 1e9


@dataclass(frozen=True)
class PatchField:
    """A column of numbers: what messages call it, its limits and a new patch's value."""

    noun: str
    low: float
    high: float
    default: float


PATCH_FIELDS = {
    "x": PatchField("position x", -FURTHEST, FURTHEST, 0.0),
    "y": PatchField("position y", -FURTHEST, FURTHEST, 0.0),
    "size": PatchField("size", 0, LARGEST_COUNT, 100.0),
    "mu": PatchField("growth (mu)", -10, 10, 0.0),
    "sigma2": PatchField("variance (sigma2)", 0, 10, 0.05),
    "dispersal": PatchField("dispersal share", 0, 1, 0.05),
    "habitat": PatchField("habitat size", 1e-9, LARGEST_COUNT, 1.0),
    "cost": PatchField("cost", 1e-9, LARGEST_COUNT, 1.0),
    "benefit": PatchField("good habitat (benefit)", 0, 1e6, 1.0),
    "harm": PatchField("bad habitat (harm)", 0, 1e6, 1.0),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Patches(ArrayRecord):
    """Every field has one entry for each patch. `Patches.named` fills in the defaults.

    - `x`, `y`: the position, read as the model's `landscape` says. North is greater `y`.
    - `size`: individuals at the start.
    - `mu`, `sigma2`: the mean and variance of log growth in a year, before any dispersal.
    - `dispersal`: the share that leaves each year.
    - `habitat`: how much habitat there is, in any unit that all patches share.
    - `cost`: the cost of raising `mu` by one unit.
    - `benefit`, `harm`: the amounts of good and bad habitat features, for `HabitatGrowth`.
    - `groups`: the local population that the patch belongs to, or "" for none.
    - `traits`: whatever else sets it apart. It is empty while nothing does in any patch.
    """

    names: tuple[str, ...]
    groups: tuple[str, ...]
    x: Floats
    y: Floats
    size: Floats
    mu: Floats
    sigma2: Floats
    dispersal: Floats
    habitat: Floats
    cost: Floats
    benefit: Floats
    harm: Floats
    traits: tuple[Traits, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("The number of patches", len(self), 1, MOST_PATCHES)
        self._check_names()
        for name, field in PATCH_FIELDS.items():
            self.require_within(getattr(self, name), field.noun, field.low, field.high)

    def _check_names(self) -> None:
        if not all(map(str.strip, self.names)):
            blank = [name.strip() for name in self.names].index("")
            raise InputError(f"Patch {blank + 1} has no name. Give it one.")
        if len(set(self.names)) < len(self):
            name = Counter(self.names).most_common(1)[0][0]
            raise InputError(f"Two patches are named “{name}”. Give each its own name.")
        if len(self.groups) != len(self):
            raise InputError("The groups need one entry for each patch.")
        if len(self.traits) not in (0, len(self)):
            raise InputError("The traits need one entry for each patch.")

    @property
    def all_traits(self) -> tuple[Traits, ...]:
        return self.traits or (USUAL,) * len(self)

    def with_traits(self, change: Callable[[int, Traits], Traits]) -> "Patches":
        """`change` is given each patch's index and traits."""
        traits = tuple(change(*each) for each in enumerate(self.all_traits))
        return replace(self, traits=() if all(each == USUAL for each in traits) else traits)

    def require_within(self, values: Floats, noun: str, low: float, high: float) -> None:
        """Refuse a column of values, naming the first patch that is out of range."""
        if values.shape != (len(self),):
            raise InputError(f"The {noun} needs one value for each patch.")
        for index in np.flatnonzero(~((values >= low) & (values <= high)))[:1]:
            place = f"The {noun} of patch “{self.names[index]}”"
            if np.isnan(values[index]):
                raise InputError(f"{place} is blank. Give it a value.")
            require_range(place, float(values[index]), low, high)

    @classmethod
    def named(
        cls, names: Sequence[str], *, groups: Sequence[str] = (), **columns: ArrayLike
    ) -> "Patches":
        """Each column is an array, one value for all, or left out. By default they lie in a row."""
        given = {name: field.default for name, field in PATCH_FIELDS.items()}
        values = given | {"x": np.arange(len(names))} | columns
        arrays = {name: np.full(len(names), value, dtype=float) for name, value in values.items()}
        groups = tuple(groups) or ("",) * len(names)
        return cls(names=tuple(names), groups=groups, traits=(), **arrays)

    def __len__(self) -> int:
        return len(self.names)

    def select(self, indices: Sequence[int] | Integers) -> "Patches":
        """These patches, in this order."""
        chosen = np.asarray(indices, dtype=np.int64)
        columns: dict[str, Any] = {name: getattr(self, name)[chosen] for name in PATCH_FIELDS}
        names = tuple(self.names[index] for index in chosen)
        columns["traits"] = tuple(self.traits[index] for index in chosen) if self.traits else ()
        return replace(self, names=names, groups=tuple(self.groups[i] for i in chosen), **columns)

    @cached_property
    def members(self) -> dict[str, Integers]:
        """The patches of each named group, in the order in which the groups first appear."""
        found: dict[str, list[int]] = {}
        for index, group in enumerate(self.groups):
            if group:
                found.setdefault(group, []).append(index)
        return {group: np.array(indices) for group, indices in found.items()}
