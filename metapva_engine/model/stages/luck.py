"""Demographic chance: what becomes of whole individuals."""

import numpy as np

from metapva_engine.arrays import Floats

# Above this a draw differs from its mean by less than a part in a million.
MOST_DRAWN = 1e13


class Luck:
    """Without a generator, numbers are not whole and each outcome is its mean."""

    def __init__(self, rng: np.random.Generator | None) -> None:
        self.rng = rng

    def some_of(self, numbers: Floats, chance: Floats | float) -> Floats:
        """Binomial."""
        if self.rng is None:
            return numbers * chance
        if numbers.max(initial=0) < MOST_DRAWN:
            return np.asarray(self.rng.binomial(numbers.astype(np.int64), chance), dtype=float)
        few = numbers < MOST_DRAWN
        return np.where(few, self.some_of(numbers * few, chance), np.floor(numbers * chance))

    def about(self, expected: Floats) -> Floats:
        """Poisson."""
        if self.rng is None:
            return expected
        if expected.max(initial=0) < MOST_DRAWN:
            return np.asarray(self.rng.poisson(expected), dtype=float)
        few = expected < MOST_DRAWN
        return np.where(few, self.about(expected * few), np.floor(expected))

    def times(self, numbers: Floats, factor: Floats) -> Floats:
        """Each individual counts this many times, on average."""
        whole = np.floor(factor)
        return np.asarray(numbers * whole + self.some_of(numbers, factor - whole))

    def rounded(self, numbers: Floats) -> Floats:
        """Each stage up or down at random, without bias, and their sum by less than one."""
        return numbers if self.rng is None else whole(numbers, self.rng.random(numbers.shape[1:]))


def whole(numbers: Floats, offset: Floats | float = 0.5) -> Floats:
    """Rounding the running sum keeps the total, which rounding each stage would not."""
    rounded, carried = np.empty_like(numbers), offset
    for stage, values in enumerate(numbers):
        values = values + carried
        np.floor(values, out=rounded[stage])
        carried = values - rounded[stage]
    return rounded
