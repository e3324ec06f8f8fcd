"""Many lines or rings held end to end, and the part of them that a view needs."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from metapva_engine.arrays import ArrayRecord, Flags, Floats, Integers
from metapva_engine.geography.charts import Box, Chart
from metapva_engine.notices import InputError

# Out of sight, a ring needs only enough of its points to keep clear of the view.
HIDDEN_STRIDE = 8


class Cut(NamedTuple):
    """Each point may be `joined` to the next in a ring, and `drawn` to it as a visible line."""

    x: Floats
    y: Floats
    joined: Flags
    drawn: Flags


@dataclass(frozen=True, eq=False)
class Outlines(ArrayRecord):
    """`lengths` has the number of points in each part."""

    x: Floats
    y: Floats
    lengths: Floats

    def __post_init__(self) -> None:
        super().__post_init__()
        lengths = self.lengths
        if not (
            lengths.ndim == 1
            and lengths.size
            and ((lengths >= 1) & (lengths % 1 == 0)).all()
            and self.x.shape == self.y.shape == (lengths.sum(),)
            and np.isfinite(self.x + self.y).all()
        ):
            raise InputError("The points of a map layer do not make up its lines.")

    @cached_property
    def counts(self) -> Integers:
        return self.lengths.astype(np.int64)

    @cached_property
    def starts(self) -> Integers:
        return np.cumsum(self.counts) - self.counts

    @cached_property
    def part_of_point(self) -> Integers:
        return np.repeat(np.arange(len(self.counts)), self.counts)

    @cached_property
    def _boxes(self) -> list[Floats]:
        pairs = (
            (extreme, each) for extreme in (np.minimum, np.maximum) for each in (self.x, self.y)
        )
        return [extreme.reduceat(each, self.starts) for extreme, each in pairs]

    def unwrapped(self) -> "Outlines":
        """With longitudes that run on past the date line instead of jumping back."""
        x = np.unwrap(self.x, period=360)
        turns = np.round((x - self.x)[self.starts] / 360)
        return Outlines(np.round(x - 360 * turns[self.part_of_point], 7), self.y, self.lengths)

    def cut(self, box: Box, smallest: float = 0) -> Cut:
        """The parts that reach into a box and are not too small, pressed to its edge outside it."""
        west, south, east, north = self._boxes
        wanted = (
            (west <= box.east) & (east >= box.west) & (south <= box.north) & (north >= box.south)
        )
        wanted &= np.maximum(east - west, north - south) >= smallest
        counts = self.counts[wanted]
        ends = np.cumsum(counts)
        points = np.arange(counts.sum()) + np.repeat(self.starts[wanted] - ends + counts, counts)
        x, y, joined = self.x[points], self.y[points], np.ones(len(points), dtype=bool)
        joined[ends - 1] = False
        beyond = (x < box.west, x > box.east, y < box.south, y > box.north)
        side = sum(each.view(np.uint8) << bit for bit, each in enumerate(beyond))
        drawn = joined & (side & np.roll(side, -1) == 0)
        near = drawn | np.roll(drawn, 1)
        kept = near | (side != np.roll(side, 1)) | (side != np.roll(side, -1))
        kept |= ~joined | ~np.roll(joined, 1) | (points % HIDDEN_STRIDE == 0)
        x, y, near = x[kept], y[kept], near[kept]
        x = np.where(near, x, np.clip(x, box.west, box.east))
        y = np.where(near, y, np.clip(y, box.south, box.north))
        return Cut(x, y, joined[kept], drawn[kept])

    def charted(self, chart: Chart, window: Box, smallest: float = 0) -> Cut:
        """The same for outlines in degrees, on a map."""
        cuts = []
        west, east = self._boxes[0].min(), self._boxes[2].max()
        turns = [
            each for each in (-360, 360) if west + each < window.east and east + each > window.west
        ]
        for turn in (0, *turns):
            cut = self.cut(
                window._replace(west=window.west - turn, east=window.east - turn), smallest
            )
            # Rings are split at the date line and closed at the pole, where no coast runs.
            is_seam = (cut.x % 180 == 0) & (cut.x == np.roll(cut.x, -1)) | (cut.y == -90)
            cuts.append((*chart.project(cut.x + turn, cut.y), cut.joined, cut.drawn & ~is_seam))
        return Cut(*map(np.concatenate, zip(*cuts, strict=True)))
