"""Every patch's effect on λ from one pass forward and one back (Holmes & Semmens 2004, §23.10).

Arrays have a row for each patch and a column for each replicate.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.draws import Key, Year, column, widened
from metapva_engine.model.dynamics import Dynamics
from metapva_engine.notices import InputError, Remedy
from metapva_engine.progress import report_progress


@dataclass(frozen=True)
class Window:
    """The `kept` years are averaged. The `dropped` ones at each end let the start be forgotten."""

    dropped: int
    kept: int

    @property
    def years(self) -> int:
        return self.kept + 2 * self.dropped

    @property
    def stored(self) -> int:
        """The most numbers that a pass keeps for each patch and replicate."""
        return 3 * self.kept + 2 * self.dropped


@dataclass(frozen=True)
class Averages:
    """Each replicate's means over the kept years.

    `elasticity` is ∂ln λ/∂μ, `dispersal` is ∂ln λ/∂d, `share` is of the total, and `mu` is ln λ.
    With stages, `rates` splits the elasticity: its rows run over survival and births, within
    those over the stages, and within those over the patches.
    """

    elasticity: Floats
    dispersal: Floats
    share: Floats
    mu: Floats
    rates: Floats | None = None

    @property
    def replicates(self) -> int:
        return len(self.mu)

    def joined(self, other: "Averages") -> "Averages":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Averages(*(np.hstack(pair) for pair in pairs if pair[0] is not None))

    def halves(self) -> tuple["Averages", "Averages"]:
        """The first half of the replicates, and the second."""
        parts = [np.split(each, 2, axis=-1) for each in vars(self).values() if each is not None]
        return Averages(*(each[0] for each in parts)), Averages(*(each[1] for each in parts))

    def paired(self) -> "Averages":
        """Each replicate of the first half, averaged with its twin in the second."""
        pairs = zip(*(vars(half).values() for half in self.halves()), strict=True)
        return Averages(*((one + other) / 2 for one, other in pairs if one is not None))


def random_years(dynamics: Dynamics, replicates: int, key: Key) -> Iterator[Year]:
    draws = dynamics.draws(replicates, key)
    while True:
        yield draws.draw(dynamics.mu)


def repeated_years(dynamics: Dynamics, replicates: int, key: Key) -> Iterator[Year]:
    """For twice the replicates: the second half have the same years as the first."""
    for year in random_years(dynamics, replicates, key):
        leaving = None if year.leaving is None else np.concatenate([year.leaving] * 2, axis=1)
        yield Year(np.concatenate([year.growth] * 2, axis=1), leaving)


def mirrored_years(dynamics: Dynamics, pairs: int, key: Key) -> Iterator[Year]:
    """For twice the pairs: each good year of the first half is as bad a year in the second.

    Much of the chance cancels within a pair, which needs only one set of random numbers.
    """
    draws, squared = dynamics.draws(pairs, key), widened(np.exp(2 * dynamics.mu), pairs)
    twice_leaving = widened(2 * column(dynamics.model.patches.dispersal), pairs)
    while True:
        year = draws.draw(dynamics.mu, with_catastrophes=False)
        growth, leaving = np.concatenate([year.growth, squared / year.growth], axis=1), year.leaving
        for half in np.split(growth, 2, axis=1) if dynamics.model.catastrophes.possible else ():
            half *= draws.spared()
        if leaving is not None:
            leaving = np.concatenate([leaving, twice_leaving - leaving], axis=1)
        yield Year(growth, leaving)


def sweep(
    dynamics: Dynamics, years: Iterator[Year], window: Window, start: Floats, end: Floats
) -> Averages:
    """Shares run forward from `start`, and reproductive values back from `end`, in the same years.

    The years' growth is overwritten.
    """
    # A total of zero spreads as NaN, and is caught once at the end.
    with np.errstate(all="ignore"):
        shares = start / start.sum(axis=0)
        for year in islice(years, window.dropped):
            shares, _ = _advance(dynamics, shares, year)
        past, mu = [], np.zeros(start.shape[1])
        for year in islice(years, window.kept):
            earlier, (shares, factor) = shares, _advance(dynamics, shares, year)
            # With each year scaled to keep the total at 1, v·w stays at 1 on the way back.
            np.multiply(year.growth, np.reciprocal(factor), out=year.growth)
            past.append((earlier, year))
            mu += np.log(factor)
        values = _values_before(dynamics, list(islice(years, window.dropped)), end)
        sums = _sums(dynamics, past, shares, values / (values * shares).sum(axis=0))
    require_survivors(*sums, mu)
    elasticity, dispersal, share = (each / window.kept for each in sums)
    return Averages(np.maximum(elasticity, 0), dispersal, share, mu / window.kept)


def require_survivors(*results: Floats) -> None:
    """A total of zero leaves results that are not finite."""
    if not all(np.isfinite(each).all() for each in results):
        raise InputError(
            "This model can lose every individual at once, so it has no long-term growth rate "
            "to improve. Let catastrophes and dispersal spare at least a few.",
            Remedy("Change the model", place="model/map"),
        )


def _advance(dynamics: Dynamics, shares: Floats, year: Year) -> tuple[Floats, Floats]:
    report_progress()
    return _normalised(dynamics.step(shares, year))


def _normalised(sizes: Floats) -> tuple[Floats, Floats]:
    totals = np.dot(np.ones(len(sizes)), sizes)
    sizes *= np.reciprocal(totals)
    return sizes, totals


def _values_before(dynamics: Dynamics, years: list[Year], values: Floats) -> Floats:
    while years:
        report_progress()
        values, _ = _normalised(dynamics.step_back(values, years.pop()))
    return values


def _sums(
    dynamics: Dynamics, past: list[tuple[Floats, Year]], shares: Floats, values: Floats
) -> tuple[Floats, Floats, Floats]:
    """Of v·w at the moment of growth, of the gain from dispersing, and of the shares."""
    elasticity, dispersal, share, swing = (np.zeros_like(shares) for _ in range(4))
    mean_leaving = dynamics.model.patches.dispersal
    usual, growth_first = column(mean_leaving), dynamics.model.order == "growth-first"
    while past:
        report_progress()
        later, (shares, year) = shares, past.pop()
        if not growth_first:
            elasticity += values * later
            share += later
            values *= year.growth
        gain = dynamics.exchange_back(values)
        values += gain * (usual if year.leaving is None else year.leaving)
        if growth_first:
            values *= year.growth
            elasticity += values * shares
            share += shares
            gain *= year.growth
        gain *= shares
        dispersal += gain
        if year.leaving is not None:
            gain *= year.leaving
            swing += gain
    if dynamics.chance.dispersal_varies:
        dispersal += (swing - usual * dispersal) * widening(mean_leaving)
    return elasticity, dispersal, share


def widening(leaving: Floats) -> Floats:
    """A yearly share's swing about d is in proportion to min(d, 1 − d), so it moves with d."""
    room = np.minimum(leaving, 1 - leaving)
    return column(np.sign(0.5 - leaving) / np.where(room > 1e-9, room, np.inf))
