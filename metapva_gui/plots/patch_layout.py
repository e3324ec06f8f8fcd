"""Where a model's patches lie on a map, and which of them the pointer is over."""

import math
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from metapva_engine.arrays import Flags, Floats
from metapva_engine.geography.charts import Box, Chart, wrapped
from metapva_engine.geography.places import Positions
from metapva_engine.model.model import Landscape, Model
from metapva_gui.plots.axes import UNLABELLED, Axis

AXES: dict[Landscape, tuple[Axis, Axis]] = {
    "grid": (Axis("Column", "whole"), Axis("Row", "whole")),
    "chain": (Axis("Distance along the river"), UNLABELLED),
    "points": (Axis("x"), Axis("y")),
    "globe": (UNLABELLED, UNLABELLED),
}
SMALLEST_MARKER, LARGEST_MARKER = 3.0, 38.0
# Over a real map they are smaller, to leave it in sight.
SMALLEST_ON_MAP, LARGEST_ON_MAP = 4.0, 26.0
# The widest of markers that are sized by numbers.
SMALLEST_SIZED, LARGEST_SIZED = 13.0, 32.0
# Small markers can still be hit from this many pixels away.
LEAST_REACH = 7.0
MEANDER = 0.3
LONE_PLACE_KM = 150.0


@dataclass(frozen=True, eq=False)
class Layout:
    """Positions as drawn. A river winds only for the eye: its `y` means nothing.

    On the globe they are kilometres on a `chart`. `shares` size the markers, as shares of the
    widest. The whole of `extent` is shown too.
    """

    kind: Landscape
    x: Floats
    y: Floats
    bend_length: float = 1.0
    chart: Chart | None = None
    shares: Floats | None = None
    extent: Box | None = None

    @classmethod
    def of(cls, model: Model) -> "Layout":
        x, y = model.patches.x, model.patches.y
        if model.landscape == "chain":
            # Rounded, so that the river keeps its course through most edits.
            bend_length = 2.0 ** round(math.log2(np.ptp(x) or 8))
            return cls("chain", x, river_course(x, bend_length), bend_length)
        if model.landscape == "grid":
            return cls("grid", x, y)
        return cls.at(Positions(x, y, on_globe=model.landscape == "globe"))

    @classmethod
    def at(cls, places: Positions, extent: Positions | None = None) -> "Layout":
        """All the positions must be known."""
        x, y = places.x, places.y
        if extent is not None and extent.on_globe == places.on_globe:
            x, y = np.r_[x, extent.x], np.r_[y, extent.y]
        if not x.size:
            return cls("points", x, y, extent=Box(0, 0, 1, 1))
        chart, count = Chart.around(x, y) if places.on_globe else None, len(places.x)
        x, y = chart.to_map(x, y) if chart else (x, y)
        box = Box.around(x, y) if extent else None
        return cls(places.landscape, x[:count], y[:count], chart=chart, extent=box)

    def in_model(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Positions on the map as a model holds them: on the globe, to about a metre."""
        if self.chart is None:
            return x, y
        east, north = self.chart.to_globe(x, y)
        return np.round(wrapped(east), 5), np.round(north, 5)

    @property
    def axes(self) -> tuple[Axis, Axis]:
        across, upright = AXES[self.kind]
        if self.kind != "grid":
            return across, upright
        columns, rows = ((float(each.min()), float(each.max())) for each in (self.x, self.y))
        return replace(across, labelled=columns), replace(upright, labelled=rows)

    @property
    def aspect(self) -> float | None:
        """The length of a unit across relative to a unit upright, if that matters."""
        return None if self.kind == "chain" else 1.0

    def bounds(self) -> QRectF:
        """The patches, with room around them for their markers and labels."""
        west, south, east, north = self.extent or Box.around(self.x, self.y)
        width, height = east - west, north - south
        room = 0.11 * max(width, height) or (LONE_PLACE_KM if self.chart else 5.0)
        if self.extent or self.shares is not None:
            room *= 0.6
        if self.kind == "chain":
            room *= 0.7
            return QRectF(self.x.min() - room, -1, width + 2 * room, 2)
        if self.kind == "grid":
            room = 1 + room / 10
        box = QRectF(west, south, width, height)
        return box.adjusted(-room, -room, room, room)

    def moved(self, chosen: Flags, shift: QPointF) -> "Layout":
        x = self.x + chosen * shift.x()
        on_river = self.kind == "chain"
        y = river_course(x, self.bend_length) if on_river else self.y + chosen * shift.y()
        return replace(self, x=x, y=y)


def river_course(x: Floats, bend_length: float) -> Floats:
    turn = 2 * np.pi * x / bend_length
    return MEANDER * (0.8 * np.sin(turn) + 0.4 * np.sin(0.43 * turn + 1))


@dataclass(frozen=True, eq=False)
class Projection:
    """A layout in the pixels of a `frame` that shows the part `seen` of the map."""

    layout: Layout
    seen: QRectF
    frame: QRectF

    @property
    def scale(self) -> QPointF:
        """Pixels to a unit of the map."""
        width, height = max(self.frame.width(), 1), max(self.frame.height(), 1)
        return QPointF(width / self.seen.width(), height / self.seen.height())

    def pixels(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        scale = self.scale
        return (x - self.seen.left()) * scale.x(), (self.seen.bottom() - y) * scale.y()

    def pixel(self, at: QPointF) -> QPointF:
        across, down = self.pixels(np.array(at.x()), np.array(at.y()))
        return QPointF(float(across), float(down))

    def centres(self) -> tuple[Floats, Floats]:
        return self.pixels(self.layout.x, self.layout.y)

    def in_sight(self) -> Flags:
        (across, down), reach = self.centres(), self.patch_width()
        box = self.frame.adjusted(-reach, -reach, reach, reach)
        return _within(across, down, box)

    def shows_all(self) -> bool:
        reach = self.patch_width() / 2
        return bool(
            _within(*self.centres(), self.frame.adjusted(reach, reach, -reach, -reach)).all()
        )

    def patch_width(self) -> float:
        """A cell's side or a marker's diameter, in pixels."""
        if self.layout.kind == "grid":
            return self.scale.x()
        if self.layout.shares is not None:
            return float(np.clip(2 * self.spacing(), SMALLEST_SIZED, LARGEST_SIZED))
        if self.layout.chart:
            return float(np.clip(0.5 * self.spacing(), SMALLEST_ON_MAP, LARGEST_ON_MAP))
        return float(np.clip(0.72 * self.spacing(), SMALLEST_MARKER, LARGEST_MARKER))

    def widths(self) -> Floats:
        shares = self.layout.shares
        return self.patch_width() * (np.ones(len(self.layout.x)) if shares is None else shares)

    def spacing(self) -> float:
        """Roughly how many pixels lie between neighbouring patches."""
        layout, scale = self.layout, self.scale
        count = len(layout.x)
        if not count:
            return math.inf
        width, height = float(np.ptp(layout.x)) * scale.x(), float(np.ptp(layout.y)) * scale.y()
        in_line = max(width, height) / (count - 1) if count > 1 and width + height else math.inf
        if layout.kind == "chain":
            return in_line
        return max(in_line, 0.65 * math.sqrt(width * height / count))

    def patch_at(self, at: QPointF) -> int | None:
        layout = self.layout
        if layout.kind == "grid":
            found = np.flatnonzero((layout.x == round(at.x())) & (layout.y == round(at.y())))
            return int(found[0]) if found.size else None
        distances = self._distances(at, at)
        within = np.flatnonzero(distances <= np.maximum(self.widths() / 2, LEAST_REACH))
        return int(within[distances[within].argmin()]) if within.size else None

    def brushed(self, start: QPointF, end: QPointF, radius: float) -> Flags:
        """The patches that a brush of this radius in pixels passes over."""
        reach = radius if self.layout.kind == "grid" else radius + self.patch_width() / 4
        touched = self._distances(start, end) <= reach
        if (under := self.patch_at(end)) is not None:
            touched[under] = True
        return touched

    def boxed(self, start: QPointF, end: QPointF) -> Flags:
        """The patches whose centres lie in a rectangle, or on a grid the cells that it touches."""
        box = QRectF(start, end).normalized()
        if self.layout.kind == "grid":
            box.adjust(-0.5, -0.5, 0.5, 0.5)
        inside = _within(self.layout.x, self.layout.y, box)
        if (under := self.patch_at(end)) is not None:
            inside[under] = True
        return inside

    def encircled(self, loop: list[QPointF]) -> Flags:
        """The patches inside a loop, from which a level ray crosses it an odd number of times."""
        x, y = self.layout.x, self.layout.y
        inside = np.zeros(len(x), dtype=bool)
        for start, end in zip(loop, [*loop[1:], loop[0]], strict=True):
            if start.y() != end.y():
                along = (y - start.y()) / (end.y() - start.y())
                spanned = (start.y() > y) != (end.y() > y)
                inside ^= spanned & (x < start.x() + along * (end.x() - start.x()))
        return inside

    def _distances(self, start: QPointF, end: QPointF) -> Floats:
        first, (across, down) = self.pixel(start), self.centres()
        step = self.pixel(end) - first
        across, down = across - first.x(), down - first.y()
        length = QPointF.dotProduct(step, step) or 1.0
        along = np.clip((across * step.x() + down * step.y()) / length, 0, 1)
        return np.hypot(across - along * step.x(), down - along * step.y())


def _within(x: Floats, y: Floats, box: QRectF) -> Flags:
    return (x >= box.left()) & (x <= box.right()) & (y >= box.top()) & (y <= box.bottom())
