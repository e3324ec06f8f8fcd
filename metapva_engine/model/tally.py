"""What is kept of the replicates. It grows by four numbers a replicate, whatever the patches."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from metapva_engine.arrays import Flags, Floats, Integers
from metapva_engine.model.dynamics import LARGEST_EXPONENT, Replicates
from metapva_engine.model.patches import Patches

# Whole trajectories, for the fan, are kept up to this many numbers.
MOST_KEPT = 2_000_000
NEVER = 10**6
# A million totals with this log can still be added up.
LARGEST_SUMMED = 690
# A size that is at the threshold has reached it, whatever the rounding.
ROUNDING = 1e-12


@dataclass(frozen=True, kw_only=True)
class Threshold:
    """A `share` of the starting size of whatever is followed, or else a `count`."""

    share: float = 0.0
    count: float = 0.0

    def level(self, start: Floats) -> Floats:
        return (self.share * start + self.count) * (1 + ROUNDING)


@dataclass(frozen=True)
class Watch:
    """Minima and risks count from `first_year`. With `under_one`, a total under 1 is gone."""

    first_year: int = 0
    under_one: bool = False


@dataclass(frozen=True)
class Parts:
    """Sums over replicates, with an entry for each patch and then for each group.

    `lowest` is the mean of the minimum size and `lowest_squares` its sum of squared deviations.
    `shares` has a row for each year and a column for each patch.
    """

    replicates: int
    start: Floats
    fallen: Floats
    lowest: Floats
    lowest_squares: Floats
    shares: Floats
    alive: Floats

    def joined(self, other: "Parts") -> "Parts":
        count, gap = self.replicates + other.replicates, other.lowest - self.lowest
        between = gap**2 * self.replicates * other.replicates / count
        return Parts(
            count,
            self.start + other.start,
            self.fallen + other.fallen,
            self.lowest + gap * other.replicates / count,
            self.lowest_squares + other.lowest_squares + between,
            self.shares + other.shares,
            self.alive + other.alive,
        )


@dataclass(frozen=True)
class Tally:
    """For each replicate: ln(M(horizon)/M(0)), the lowest total, and the year in which the total
    first reached the threshold, or NEVER. `log_totals` is years by the first replicates.
    `sums` is of all the totals in each year.

    A total that is `gone` is 0 in all of these but `log_ratios`, which still measure the rate.
    """

    log_ratios: Floats
    lowest: Floats
    fell_in: Integers
    log_totals: Floats
    gone: Flags
    sums: Floats
    parts: Parts | None = None

    @classmethod
    def of(
        cls,
        log_totals: Floats,
        threshold: Threshold,
        watch: Watch = Watch(),
        sums: Floats | None = None,
    ) -> "Tally":
        """`log_totals` is overwritten where it is gone. Giving the `sums` saves time."""
        # A population that is yet to be released is measured against one individual.
        ratios = log_totals[-1] - np.nan_to_num(log_totals[0], neginf=0)
        watched = log_totals[watch.first_year :]
        lowest = watched.min(axis=0)
        if watch.under_one and (few := _under_one(log_totals, watch, lowest)).size:
            is_gone = np.minimum.accumulate(log_totals[:, few]) < -ROUNDING
            log_totals[:, few] = np.where(is_gone, -np.inf, log_totals[:, few])
            lowest[few], sums = -np.inf, None
        with np.errstate(divide="ignore"):
            below = watched <= np.log(threshold.level(np.exp(log_totals[0])))
        if sums is None:
            sums = np.array([np.exp(np.minimum(year, LARGEST_SUMMED)).sum() for year in log_totals])
        return cls(
            ratios,
            sizes_of(lowest),
            np.where(below.any(axis=0), below.argmax(axis=0) + watch.first_year, NEVER),
            np.ascontiguousarray(log_totals[:, : MOST_KEPT // len(log_totals)]),
            np.isinf(log_totals[-1]),
            sums,
        )

    @property
    def replicates(self) -> int:
        return len(self.log_ratios)

    @property
    def horizon(self) -> int:
        return len(self.log_totals) - 1

    def joined(self, other: "Tally") -> "Tally":
        room = MOST_KEPT // len(self.log_totals) - self.log_totals.shape[1]
        return Tally(
            np.concatenate([self.log_ratios, other.log_ratios]),
            np.concatenate([self.lowest, other.lowest]),
            np.concatenate([self.fell_in, other.fell_in]),
            np.hstack([self.log_totals, other.log_totals[:, :room]]) if room else self.log_totals,
            np.concatenate([self.gone, other.gone]),
            self.sums + other.sums,
            self.parts.joined(other.parts) if self.parts and other.parts else None,
        )

    def first(self, count: int) -> "Tally":
        """The totals of the first replicates alone."""
        ratios, lowest, fell_in = self.log_ratios[:count], self.lowest[:count], self.fell_in[:count]
        sums = self.means * len(ratios)
        return Tally(ratios, lowest, fell_in, self.log_totals[:, :count], self.gone[:count], sums)

    @property
    def means(self) -> Floats:
        """The mean total in each year."""
        return self.sums / self.replicates

    def fallen_by_year(self) -> Integers:
        """How many replicates have reached the threshold by each year."""
        years = self.fell_in[self.fell_in != NEVER]
        return np.bincount(years, minlength=self.horizon + 1).cumsum()

    def quantiles(self, probabilities: Floats) -> Floats:
        """Of the total: a row for each probability and a column for each year."""
        ordered = np.sort(self.log_totals, axis=1)
        return sizes_of(ordered[:, (probabilities * ordered.shape[1]).astype(int)].T)


def _under_one(log_totals: Floats, watch: Watch, lowest: Floats) -> Integers:
    earlier = log_totals[: watch.first_year].min(axis=0, initial=np.inf)
    return np.flatnonzero(np.minimum(earlier, lowest) < -ROUNDING)


def sizes_of(logs: Floats) -> Floats:
    return np.exp(np.minimum(logs, LARGEST_EXPONENT))


class PartsWatch:
    """Follows the patches and groups of one batch. Call `look` after each year.

    Minima are of the `years`. If the futures are of only some of the patches, those are the `rows`.
    """

    def __init__(
        self, futures: Replicates, patches: Patches, years: range, rows: Integers | None = None
    ) -> None:
        self._futures, self._first_year, self._rows = futures, years.start, rows
        members, self._count = list(patches.members.values()), len(patches)
        self._summing = _summing_matrix(members, len(patches)) if members else None
        self._start = np.vstack(self._sizes())
        self._lowest = [each.copy() for each in self._sizes()]
        self._shares = np.empty((years.stop, len(futures.sizes)))
        self._alive = np.empty(years.stop)
        self.look()

    def look(self) -> None:
        futures = self._futures
        for lowest, sizes in zip(self._lowest, self._sizes(), strict=True):
            if futures.year == self._first_year:
                lowest[:] = sizes
            np.minimum(lowest, sizes, out=lowest)
        totals = futures.totals
        divisors = totals if futures.all_alive else np.where(totals > 0, totals, 1)
        futures.sizes.dot(np.reciprocal(divisors), out=self._shares[futures.year])
        self._alive[futures.year] = np.count_nonzero(totals)

    def parts(self, threshold: Threshold) -> Parts:
        lowest = np.vstack(self._lowest)
        offsets = lowest - lowest[:, :1]
        mean = offsets.mean(axis=1, keepdims=True)
        return Parts(
            lowest.shape[1],
            self._start.sum(axis=1),
            (lowest <= threshold.level(self._start)).sum(axis=1, dtype=float),
            lowest[:, 0] + mean[:, 0],
            ((offsets - mean) ** 2).sum(axis=1),
            self._of_all(self._shares.T).T,
            self._alive,
        )

    def _of_all(self, values: Floats) -> Floats:
        if self._rows is None:
            return values
        spread = np.zeros((self._count, values.shape[1]))
        spread[self._rows] = values
        return spread

    def _sizes(self) -> list[Floats]:
        sizes = self._of_all(self._futures.true_sizes())
        return [sizes] if self._summing is None else [sizes, self._summing @ sizes]


def _summing_matrix(members: list[Integers], patches: int) -> Any:
    from scipy import sparse

    starts = np.cumsum([0, *map(len, members)])
    entries = (np.ones(starts[-1]), np.concatenate(members), starts)
    return sparse.csr_array(entries, shape=(len(members), patches))
