"""Room for labels beside a map's markers, where they cover neither a marker nor each other."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF

from metapva_engine.arrays import Floats

# Steps across and down, as shares of the room that a label needs. Under and over come first; on
# a river's slope, only a step aside clears the neighbours.
SIDES = np.array(
    [
        *[(0, 1), (0, -1), (-0.4, 1), (-0.4, -1), (0.4, 1), (0.4, -1)],
        *[(1, 0), (-1, 0), (0.9, 1), (-0.9, 1), (0.9, -1), (-0.9, -1)],
    ]
)
GAP = 3.0
# A label that must be shown may stand this much further off, at the end of a line.
FURTHER = (0, 12, 26, 44, 70)


class LabelRoom:
    def __init__(
        self, frame: QRectF, x: Floats, y: Floats, widths: Floats, reserved: Sequence[QRectF]
    ) -> None:
        self._frame, half = frame, widths / 2
        markers = np.column_stack([x - half, y - half, x + half, y + half])
        self._taken = np.vstack([markers, *(np.array(each.getCoords()) for each in reserved)])

    def claim(self, centre: QPointF, width: float, size: QSizeF, *, insist: bool) -> QRectF | None:
        frame, half = self._frame, np.array([size.width(), size.height()]) / 2
        for further in FURTHER if insist else FURTHER[:1]:
            middles = [centre.x(), centre.y()] + SIDES * (half + width / 2 + GAP + further)
            if frame.contains(centre):
                middles[:, 0] = np.clip(middles[:, 0], half[0], frame.width() - half[0])
            boxes = np.hstack([middles - half, middles + half])
            if (free := np.flatnonzero(self._are_free(boxes))).size:
                self._taken = np.vstack([self._taken, boxes[free[0]]])
                return QRectF(QPointF(*boxes[free[0], :2].tolist()), size)
        return None

    def _are_free(self, boxes: Floats) -> Floats:
        low, high = boxes[:, None, :2], boxes[:, None, 2:]
        taken = self._taken
        near = (taken[:, 0] < high[..., 0].max()) & (taken[:, 2] > low[..., 0].min())
        taken = taken[near & (taken[:, 1] < high[..., 1].max()) & (taken[:, 3] > low[..., 1].min())]
        covers = ((low < taken[:, 2:]) & (high > taken[:, :2])).all(axis=2).any(axis=1)
        limits = np.array([self._frame.width(), self._frame.height()]) + 1e-6
        return np.asarray(~covers & ((low >= -1e-6) & (high <= limits)).all(axis=(1, 2)))
