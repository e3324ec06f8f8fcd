"""Array types, and value semantics for frozen records that hold arrays."""

import hashlib
from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple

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

    @cached_property
    def _content(self) -> tuple[object, ...]:
        values = (getattr(self, field.name) for field in fields(self))
        return tuple(_digest(value) if isinstance(value, np.ndarray) else value for value in values)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ArrayRecord) or type(other) is not type(self):
            return NotImplemented
        return self is other or self._content == other._content

    def __hash__(self) -> int:
        return hash(self._content)


def _digest(array: Floats) -> tuple[tuple[int, ...], bytes]:
    # NaN has many bit patterns, and zero has two.
    canonical = np.where(np.isnan(array), np.nan, array + 0.0)
    return array.shape, hashlib.sha256(canonical.tobytes()).digest()


def tail_probabilities(level: float) -> Floats:
    """Where the limits of a central interval lie: 0.95 gives 0.025 and 0.975."""
    return np.array([(1 - level) / 2, (1 + level) / 2])
