"""Room for labels beside a map's markers, where they cover neither a marker nor each other."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF

from metapva_engine.arrays import Flags, Floats, Integers

# Steps across and down, as shares of the room that a label needs. Under and over come first; on
# a river's slope, only a step aside clears the neighbours.
SIDES = np.array(
    [
        *[(0, 1), (0, -1), (-0.4, 1), (-0.4, -1), (0.4, 1), (0.4, -1)],
        *[(1, 0), (-1, 0), (0.9, 1), (-0.9, 1), (0.9, -1), (-0.9, -1)],
    ]
)
GAP = 4.0
# A label that must be shown may stand this much further off, at the end of a line.
FURTHER = np.array([0, 12, 26, 44, 70])
CELL_PIXELS = 2


class LabelRoom:
    """Boxes are rows of left, top, right and bottom."""

    def __init__(
        self, frame: QRectF, x: Floats, y: Floats, widths: Floats, reserved: Sequence[QRectF]
    ) -> None:
        self._frame, half = frame, widths / 2
        self._limits = np.array([frame.width(), frame.height()])
        self._taken = np.reshape([np.array(each.getCoords()) for each in reserved], (-1, 4))
        # Running sums of the ground that markers cover test a box at once, however many there are.
        left, top, right, bottom = self._cells(np.c_[x - half, y - half, x + half, y + half])
        columns, rows = (np.ceil(self._limits / CELL_PIXELS) + 1).astype(int)
        corners = np.zeros((rows, columns), dtype=np.int64)
        np.add.at(corners, (np.r_[top, bottom], np.r_[left, right]), 1)
        np.add.at(corners, (np.r_[top, bottom], np.r_[right, left]), -1)
        covered = corners.cumsum(axis=0).cumsum(axis=1)
        self._sums = np.pad(covered, ((1, 0), (1, 0))).cumsum(axis=0).cumsum(axis=1)

    def claim(self, centre: QPointF, width: float, size: QSizeF, *, insist: bool) -> QRectF | None:
        half = np.array([size.width(), size.height()]) / 2
        further = FURTHER[: None if insist else 1, None, None]
        steps = (SIDES * (half + width / 2 + GAP + further)).reshape(-1, 2)
        middles = np.array([centre.x(), centre.y()]) + steps
        if self._frame.contains(centre):
            middles[:, 0] = np.clip(middles[:, 0], half[0], self._limits[0] - half[0])
        boxes = np.hstack([middles - half, middles + half])
        for box in boxes[self._are_free(boxes)][:1]:
            self._taken = np.vstack([self._taken, box])
            return QRectF(QPointF(*box[:2].tolist()), size)
        return None

    def _are_free(self, boxes: Floats) -> Flags:
        (left, top, right, bottom), sums = self._cells(boxes), self._sums
        markers = sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left]
        low, high, taken = boxes[:, None, :2], boxes[:, None, 2:], self._taken
        on_label = np.any(np.all((low < taken[:, 2:]) & (high > taken[:, :2]), axis=2), axis=1)
        in_frame = ((low >= -1e-6) & (high <= self._limits + 1e-6)).all(axis=(1, 2))
        return np.asarray(in_frame & ~on_label & (markers == 0))

    def _cells(self, boxes: Floats) -> Integers:
        """Rounded outwards, with a row for each side."""
        inside = np.clip(boxes, 0, np.tile(self._limits, 2)).T / CELL_PIXELS
        return np.vstack([np.floor(inside[:2]), np.ceil(inside[2:])]).astype(np.int64)
