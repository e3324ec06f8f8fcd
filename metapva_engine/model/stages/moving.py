"""Dispersal by stage, of shares or of whole individuals."""

from functools import cached_property

import numpy as np

from metapva_engine.arrays import Floats, Integers
from metapva_engine.model.dispersal import ROUNDING, arrivals
from metapva_engine.model.model import Model
from metapva_engine.model.stages.luck import MOST_DRAWN, Luck
from metapva_engine.model.traits import in_year, padded

# Groups times destinations that are drawn at once.
MOST_AT_ONCE = 500_000


class Movement:
    """Threads may share it. Numbers are stages by patches by replicates."""

    def __init__(self, model: Model) -> None:
        traits, relative = model.patches.all_traits, model.cycle.of_stages("dispersal")
        self.usual = model.patches.dispersal[:, None]
        self._slope = np.array([each.crowded_leaving for each in traits])[:, None]
        self.stages = np.flatnonzero(relative * bool(self.usual.any() or self._slope.any()))
        self.relative = relative[self.stages, None, None]
        self._by_year = padded([each.by_year.dispersal for each in traits])
        self._welcoming = np.array([each.welcoming_capacity for each in traits])[:, None]
        self.routes = arrivals(model)
        self.routes_back = self.routes.transposed()

    def leaving(self, drawn: Floats | None, year: int, excess: Floats | None = None) -> Floats:
        """The share of each moving stage that leaves. `excess` is the size less the capacity."""
        share = self.usual if drawn is None else drawn
        if excess is not None:
            share = share + self._slope * excess
        if self._by_year is not None:
            share = share * in_year(self._by_year, year)
        return np.clip(share * self.relative, 0, 1)

    @cached_property
    def follows_crowding(self) -> bool:
        return bool(self._slope.any())

    def refusal(self, capacity: Floats) -> Floats | None:
        """The share of those bound for each patch that stay at home, for want of room there."""
        if not (short := capacity < self._welcoming).any():
            return None
        return np.where(short, 1 - capacity / np.where(short, self._welcoming, 1), 0)

    def move(self, numbers: Floats, leaving: Floats, refusal: Floats | None, luck: Luck) -> None:
        """In place."""
        for stage, share in zip(self.stages.tolist(), leaving, strict=True):
            leavers = luck.some_of(numbers[stage], share)
            numbers[stage] -= leavers
            if luck.rng is None:
                numbers[stage] += self._shares_arriving(leavers, refusal)
                continue
            if leavers.max() >= MOST_DRAWN:
                many = leavers * (leavers >= MOST_DRAWN)
                numbers[stage] += np.floor(self._shares_arriving(many, refusal))
                leavers -= many
            if leavers.any():
                numbers[stage] += self._arriving(leavers, refusal, luck.rng)

    def _shares_arriving(self, leavers: Floats, refusal: Floats | None) -> Floats:
        arrived = np.maximum(self.routes(leavers), 0)
        if refusal is None:
            return arrived
        return arrived * (1 - refusal) + leavers * np.maximum(self.routes_back(refusal), 0)

    @cached_property
    def _table(self) -> tuple[Integers, Floats, Floats]:
        """Each origin's destinations, likeliest first, their chances, and the running sums.

        One past the last patch stands for death on the way. The running sums are of all origins,
        end to end, so that one search serves them all.
        """
        shares = self.routes.matrix()
        shares = np.column_stack([shares, 1 - shares.sum(axis=1)])
        shares[shares < 100 * ROUNDING] = 0
        most = np.count_nonzero(shares, axis=1).max()
        targets = np.argsort(-shares, axis=1, kind="stable")[:, :most]
        chances = np.take_along_axis(shares, targets, axis=1)
        chances /= chances.sum(axis=1, keepdims=True)
        sums = np.minimum(chances.cumsum(axis=1), 1) + np.arange(len(shares))[:, None]
        sums[:, -1] = np.arange(len(shares)) + 1
        return np.ascontiguousarray(targets), chances, sums.ravel()

    def _arriving(
        self, leavers: Floats, refusal: Floats | None, rng: np.random.Generator
    ) -> Floats:
        """Multinomial. A few leavers each choose a route; many are shared out route by route."""
        targets, chances, sums = self._table
        count, width = leavers.shape
        cells = np.flatnonzero(leavers)
        sizes = leavers.ravel()[cells].astype(np.int64)
        arrived = np.zeros((count + 1) * width)

        def land(cells: Integers, reached: Integers, sizes: Integers | None) -> None:
            if refusal is not None:
                sizes = np.ones(len(cells), dtype=np.int64) if sizes is None else sizes
                home = rng.binomial(sizes, np.append(refusal, 0)[reached])
                arrived[:] += np.bincount(cells, home, len(arrived))
                sizes = sizes - home
            arrived[:] += np.bincount(reached * width + cells % width, sizes, len(arrived))

        step = max(MOST_AT_ONCE // targets.shape[1], 1)
        for first in range(0, len(cells), step):
            some, size = cells[first : first + step], sizes[first : first + step]
            few = size <= targets.shape[1] // 2
            each = np.repeat(some[few], size[few])
            # Just short of 1, so that rounding cannot reach the next origin's routes.
            chosen = each // width + rng.random(len(each)) * (1 - 1e-12)
            land(each, targets.ravel()[np.searchsorted(sums, chosen, side="right")], None)
            if not few.all():
                groups = some[~few]
                shared = rng.multinomial(size[~few], chances[groups // width])
                reached = targets[groups // width].ravel()
                land(np.repeat(groups, targets.shape[1]), reached, shared.ravel())
        return arrived.reshape(count + 1, width)[:-1]
