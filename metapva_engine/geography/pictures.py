"""A raster as a project keeps it: a small picture to draw beneath a map."""

import base64
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from metapva_engine.arrays import Floats
from metapva_engine.geography.charts import Box, Chart
from metapva_engine.notices import InputError

Pixels = NDArray[np.uint8]

SIDE = 720
# A pixel is blank at 0, then one of the shades from low to high, or part of a patch.
SHADES, FIRST_PATCH, HABITAT = 200, 201, 255


@dataclass(frozen=True)
class Picture:
    """`box` is on the `chart`, or in the raster's own coordinates if there is none."""

    chart: Chart | None
    box: tuple[float, float, float, float]
    packed: str

    def __post_init__(self) -> None:
        west, south, east, north = self.box
        if self.pixels.shape != (SIDE, SIDE) or west >= east or south >= north:
            raise InputError("The picture of a map layer has no extent.")

    @classmethod
    def of(cls, chart: Chart | None, box: Box, pixels: Pixels) -> "Picture":
        packed = base64.b64encode(zlib.compress(pixels.tobytes(), 3)).decode()
        return cls(chart, (box.west, box.south, box.east, box.north), packed)

    @cached_property
    def pixels(self) -> Pixels:
        """The top row first."""
        try:
            content = zlib.decompressobj().decompress(base64.b64decode(self.packed), SIDE**2)
            return np.frombuffer(content, np.uint8).reshape(SIDE, SIDE)
        except (ValueError, zlib.error) as error:
            raise InputError("The picture of a map layer is garbled.") from error


def pixel_centres(box: Box, side: int = SIDE) -> tuple[Floats, Floats]:
    across, up = (box.east - box.west) / side / 2, (box.north - box.south) / side / 2
    return Box(box.west + across, box.south + up, box.east - across, box.north - up).mesh(
        side, side
    )


@lru_cache(maxsize=8)
def on_chart(picture: Picture, chart: Chart | None) -> tuple[Box, Pixels]:
    """The picture as it lies on another map."""
    own, box = picture.chart, Box(*picture.box)
    if own is None or chart is None or own == chart:
        return box, picture.pixels
    target = Box.around(*chart.to_map(*own.to_globe(*box.mesh(33, 33))))
    x, y = _at_every_pixel(target, lambda x, y: own.to_map(*chart.to_globe(x, y)), chart, own)
    columns = np.floor((x - box.west) / (box.east - box.west) * SIDE).astype(int)
    rows = np.floor((box.north - y) / (box.north - box.south) * SIDE).astype(int)
    framed = np.pad(picture.pixels, 1)
    pixels = framed[np.clip(rows, -1, SIDE) + 1, np.clip(columns, -1, SIDE) + 1]
    return target, pixels * chart.holds(*pixel_centres(target)) if chart.is_world else pixels


def _at_every_pixel(
    box: Box, move: Callable[[Floats, Floats], tuple[Floats, Floats]], *charts: Chart
) -> list[Floats]:
    """Away from the edge of the world the move is smooth, so a coarse mesh will do."""
    x, y = pixel_centres(box)
    if any(each.is_world for each in charts):
        return list(move(x, y))
    knots = np.linspace(0, SIDE - 1, 49).astype(int)
    weights = np.array([np.interp(np.arange(SIDE), knots, each) for each in np.eye(len(knots))])
    mesh = np.ix_(knots, knots)
    return [weights.T @ each @ weights for each in move(x[mesh], y[mesh])]
