"""Patches of habitat: the cells at or above a threshold, joined by their sides and corners."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metapva_engine import phrases
from metapva_engine.arrays import Floats, Integers
from metapva_engine.findings import Column, Table
from metapva_engine.geography.pictures import FIRST_PATCH, HABITAT, Pixels
from metapva_engine.geography.projections import is_in_degrees, to_degrees
from metapva_engine.geography.rasters import Raster, positions
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import report_progress

CELLS_AT_ONCE = 2**17
PATCH_COLOURS = 6
STOPS = 200
TRIED_SHARES, MOST_IN_ONE = (0.5, 0.6, 0.7, 0.8, 0.9), 0.75
CORNERS_JOIN = np.ones((3, 3))


@dataclass(frozen=True, eq=False, repr=False)
class HabitatPatches:
    """Each array has an entry for each patch, from the most habitat down.

    `habitat` is the sum of a patch's values. Its position is the mean of its cells' centres, as
    `x` and `y` in the raster's coordinates, and in degrees if the raster has a projection.
    """

    cells: Integers
    habitat: Floats
    x: Floats
    y: Floats
    longitude: Floats | None
    latitude: Floats | None
    notices: tuple[Notice, ...] = ()

    def __len__(self) -> int:
        return len(self.cells)

    def __repr__(self) -> str:
        return f"<HabitatPatches: {self.describe()}>"

    def describe(self) -> str:
        """How many there are, in words."""
        cells = phrases.counted(int(self.cells.sum()), "cell")
        return f"{phrases.counted(len(self), 'patch', 'patches')} of {cells} in all"

    @cached_property
    def names(self) -> tuple[str, ...]:
        """“Patch 1” has the most habitat."""
        return tuple(f"Patch {place}" for place in range(1, len(self) + 1))

    @cached_property
    def table(self) -> Table:
        """A row for each patch."""
        columns = {Column("Cells"): self.cells, Column("Habitat"): self.habitat}
        if self.latitude is None or self.longitude is None:
            columns |= {Column("x"): self.x, Column("y"): self.y}
        else:
            columns[Column("Latitude", "{:.5f}".format)] = self.latitude
            columns[Column("Longitude", "{:.5f}".format)] = self.longitude
        rows = zip(self.names, *(each.tolist() for each in columns.values()), strict=True)
        return Table("Patches of habitat", (Column("Patch"), *columns), tuple(rows))


@dataclass(frozen=True, eq=False)
class Labelling:
    """`ranks` gives each of the `labels` its patch, counting from 1, or 0 if it is in none."""

    raster: Raster
    threshold: float
    patches: HabitatPatches
    labels: NDArray[Any]
    ranks: Integers

    def pixels(self, *, apart: bool) -> Pixels:
        """The raster's picture with the patches on it, in one colour or told `apart`."""
        ranks = self.ranks[self.raster.shown(self.labels)]
        colours = FIRST_PATCH + (ranks - 1) % PATCH_COLOURS if apart else HABITAT
        faint = (self.raster.shades() + 2) // 3
        return np.where(ranks > 0, colours, faint).astype(np.uint8)


def round_thresholds(sample: Floats) -> Floats:
    """The stops of a slider, each of which takes in about as many more cells as the last."""
    # Most cells may share the lowest value, and would take most of the stops.
    above = np.r_[sample[0], sample[sample > sample[0]]]
    values = np.quantile(above, np.linspace(0, 1, STOPS), method="lower")
    digits = max(2 - math.floor(math.log10(np.ptp(values) or abs(values[0]) or 1)), 0) + 1
    # A stored 0.7 is a shade less than 0.7.
    return np.unique(np.round(np.floor(values * 10**digits + 1e-3) / 10**digits, digits))


def usual_threshold(raster: Raster) -> float:
    """Where the slider starts: at the median of the values above zero, or higher if one patch
    would then hold nearly all the habitat.
    """
    from scipy import ndimage

    sample, picture = raster.sample(), raster.shown(raster.values, np.nan)
    stops, positive = round_thresholds(sample), sample[sample > 0]
    tried = np.quantile(positive if positive.size else sample, TRIED_SHARES, method="lower")
    thresholds = stops[abs(stops - tried[:, None]).argmin(axis=1)].tolist()
    for threshold in thresholds:
        sizes = np.bincount(ndimage.label(picture >= threshold, CORNERS_JOIN)[0].ravel())[1:]
        if sizes.max(initial=0) < MOST_IN_ONE * sizes.sum():
            return float(threshold)
    return float(thresholds[0])


def find_patches(raster: Raster, threshold: float, smallest: int = 1) -> Labelling:
    from scipy import ndimage

    if not abs(threshold) < 1e38:
        raise InputError(f"The threshold must be a plain number, not {threshold}.")
    if smallest < 1:
        raise InputError(f"The smallest patch must have 1 cell or more, not {smallest}.")
    # Compared at the raster's own precision, a cell that was saved as 0.7 is at 0.7.
    labels, count = ndimage.label(raster.values >= float(threshold), CORNERS_JOIN)
    cells, habitat, columns, rows = _sums(raster, labels, count)
    kept = np.flatnonzero(cells >= smallest)
    kept = kept[np.argsort(-habitat[kept], kind="stable")]
    ranks = np.zeros(count + 1, dtype=np.int64)
    ranks[kept] = np.arange(1, len(kept) + 1)
    sizes = cells[kept]
    x, y = positions(raster.transform, columns[kept] / sizes, rows[kept] / sizes)
    east, north = to_degrees(raster.crs, x, y) if raster.crs else (None, None)
    notices = _notices(raster, threshold, count, count - len(kept), smallest)
    notices += _seam_notices(raster, labels)
    patches = HabitatPatches(sizes.astype(np.int64), habitat[kept], x, y, east, north, notices)
    return Labelling(raster, threshold, patches, labels, ranks)


def _sums(raster: Raster, labels: NDArray[Any], count: int) -> Floats:
    """Each label's cells, habitat, and sums of columns and of rows, a few rows at a time."""
    (height, width), sums = labels.shape, np.zeros((4, count + 1))
    step = max(CELLS_AT_ONCE // width, 1)
    for top in range(0, height, step):
        report_progress(top / height)
        owners, weights = _runs(labels[top : top + step], raster.values[top : top + step], top)
        first = int(owners.min(initial=count))
        owners -= first
        for total, weight in zip(sums, weights, strict=True):
            found = np.bincount(owners, weight)
            total[first : first + len(found)] += found
    return sums


def _runs(labels: NDArray[Any], values: NDArray[Any], top: int) -> tuple[Integers, list[Floats]]:
    """The label and the sums of each run of habitat along a row. There are far fewer than cells."""
    width = labels.shape[1]
    # A blank column keeps each run to its row, so that edges alternate between starts and ends.
    is_habitat = np.pad(labels > 0, ((0, 0), (1, 0))).ravel()
    edges = np.flatnonzero(np.diff(is_habitat, append=False))
    rows = edges[::2] // (width + 1)
    starts, lengths = edges[::2] - rows, edges[1::2] - edges[::2]
    inside = values.ravel().compress(labels.ravel() > 0)
    habitat = np.add.reduceat(inside.astype(float), np.cumsum(lengths) - lengths)
    cells, columns = lengths.astype(float), starts - rows * width
    weights = [cells, habitat, cells * (columns + cells / 2), cells * (rows + (top + 0.5))]
    return labels.ravel()[starts].astype(np.int64), weights


def _notices(
    raster: Raster, threshold: float, count: int, small: int, smallest: int
) -> tuple[Notice, ...]:
    if not count:
        highest = np.nanmax(raster.values)
        return (Notice(f"No cell reaches {threshold:g}: the highest is {highest:g}. Lower it."),)
    patches = phrases.counted(small, "patch", "patches")
    return (Notice(f"Left out: {patches} of under {smallest:,} cells.", "note"),) * bool(small)


def _seam_notices(raster: Raster, labels: NDArray[Any]) -> tuple[Notice, ...]:
    circles = is_in_degrees(raster.crs) and abs(raster.transform[0]) * labels.shape[1] > 359
    text = "Habitat runs off one side of this map of the world and on at the other, as two patches."
    return (Notice(text),) * bool(circles and ((labels[:, 0] > 0) & (labels[:, -1] > 0)).any())
