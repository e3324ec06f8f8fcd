"""Array types, and value semantics for frozen records that hold arrays."""

from dataclasses import dataclass, fields, is_dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


class Interval(NamedTuple):
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class ArrayRecord:
    """Base for a `dataclass(frozen=True, eq=False)` whose fields include arrays.

    The arrays become read-only copies, and records compare and hash by content, so they can
    sit in a project, cross threads and serve as cache keys.
    """

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(value, np.ndarray) and value.flags.writeable:
                value = value.copy()
                value.flags.writeable = False
                object.__setattr__(self, field.name, value)

    def _values(self) -> list[object]:
        return [getattr(self, field.name) for field in fields(self)]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ArrayRecord) or type(other) is not type(self):
            return NotImplemented
        return self is other or all(map(same, self._values(), other._values()))

    def __hash__(self) -> int:
        return hash(tuple(map(_sample, self._values())))


def same(one: object, other: object) -> bool:
    """Equality that takes arrays too."""
    if one is other:
        return True
    if isinstance(one, np.ndarray) and isinstance(other, np.ndarray):
        return one.shape == other.shape and _same_values(one, other)
    return not isinstance(one, np.ndarray) and not isinstance(other, np.ndarray) and one == other


def _same_values(one: NDArray[Any], other: NDArray[Any]) -> bool:
    """NaN equals NaN. Only where they differ can both be NaN, so a large array is read once."""
    differing = one != other
    if not differing.any():
        return True
    first = one.flat[differing.argmax()]
    return bool(first != first and np.array_equal(one, other, equal_nan=True))


def _sample(value: object) -> object:
    """A hash need not read all of a large array, since equality has the last word."""
    if not isinstance(value, np.ndarray):
        return value
    return value.shape, *np.nan_to_num(value.flat[:: value.size // 64 + 1]).tolist()


def bytes_left_behind(before: object, after: object) -> int:
    """The size of the arrays in a record that its changed copy no longer holds."""
    if before is after:
        return 0
    if isinstance(before, np.ndarray):
        return before.nbytes
    if not is_dataclass(before):
        return 0
    pairs = (
        (getattr(before, each.name), getattr(after, each.name, None)) for each in fields(before)
    )
    return sum(bytes_left_behind(*pair) for pair in pairs)


def tail_probabilities(level: float) -> Floats:
    """Where the limits of a central interval lie: 0.95 gives 0.025 and 0.975."""
    return np.array([(1 - level) / 2, (1 + level) / 2])
