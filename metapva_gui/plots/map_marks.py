"""A map's lines of latitude and longitude, and its scale bar."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from metapva_engine.arrays import Floats
from metapva_engine.geography.charts import Box, Chart, degrees_text, kilometres_between
from metapva_gui.plots.patch_layout import Projection
from metapva_gui.theme import Theme, translucent

STEPS = (*(f * 10.0**power for power in range(-5, 1) for f in (1, 2, 5)), 10, 20, 30, 60)
PIXELS_BETWEEN_LINES = 95
POINTS_ON_A_LINE = 160
LONGEST_BAR, BAR_MARGIN = 110, 8


def paint_graticule(
    painter: QPainter, projection: Projection, chart: Chart, window: Box, theme: Theme
) -> list[QRectF]:
    """Each line is labelled where it comes into view. Returns the room that the labels took."""
    frame, (west, south, east, north) = projection.frame, window
    # Meridians must not start at a pole, where their labels would all meet.
    ends = (north, south) if south == -90 and not chart.is_world else (south, north)
    upwards = np.linspace(*ends, POINTS_ON_A_LINE)
    eastwards = np.linspace(west, east, POINTS_ON_A_LINE)
    lines = [
        (degrees_text(each, "NS", 5), chart.project(eastwards, np.full_like(eastwards, each)))
        for each in _round_degrees(south, north, frame.height())
        if abs(each) < 90
    ]
    lines += [
        (degrees_text(each, "EW", 5), chart.project(np.full_like(upwards, each), upwards))
        for each in _round_degrees(west, east, frame.width() * (1 + (east - west >= 360)))
    ]
    taken = [scale_bar_room(painter, projection)]
    for text, course in lines:
        x, y = projection.pixels(*course)
        painter.strokePath(pg.arrayToQPath(x, y), QPen(translucent(theme.muted, 0.16), 1))
        box = _label_room(painter, frame, text, x, y)
        if box and not any(map(box.intersects, taken)):
            painter.setPen(translucent(theme.muted, 0.85))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
            taken.append(box)
    return taken


def scale_bar_room(painter: QPainter, projection: Projection) -> QRectF:
    room = QRectF(0, 0, _scale(projection)[0] + 2 * BAR_MARGIN, painter.fontMetrics().height() + 10)
    room.setWidth(
        max(room.width(), painter.fontMetrics().horizontalAdvance(_scale(projection)[1]) + 8)
    )
    room.moveBottomRight(projection.frame.bottomRight() - QPointF(4, 4))
    return room


def paint_scale_bar(painter: QPainter, projection: Projection, theme: Theme) -> None:
    (length, text), room = _scale(projection), scale_bar_room(painter, projection)
    painter.fillRect(room, translucent(theme.card, 0.8))
    left, foot = room.center().x() - length / 2, room.bottom() - 4
    corners = (left, foot - 4), (left, foot), (left + length, foot), (left + length, foot - 4)
    painter.setPen(QPen(QColor(theme.text), 1.2))
    painter.drawPolyline(QPolygonF([QPointF(*each) for each in corners]))
    painter.drawText(room, Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop, text)


def _scale(projection: Projection) -> tuple[float, str]:
    """The bar's length in pixels and in words. It is true across the middle of the view."""
    chart, middle, pixel = (
        projection.layout.chart,
        projection.seen.center(),
        1 / projection.scale.x(),
    )
    assert chart
    east, north = chart.to_globe([middle.x(), middle.x() + pixel], [middle.y()] * 2)
    km = float(kilometres_between(east[0], north[0], east[1], north[1])) or pixel
    power = 10.0 ** math.floor(math.log10(LONGEST_BAR * km))
    length = max(power * each for each in (1, 2, 5) if power * each <= LONGEST_BAR * km * 1.001)
    text = f"{length:,.0f} km" if length >= 1 else f"{1000 * length:.3g} m"
    return length / km, text + " at the centre" * chart.is_world


def _round_degrees(low: float, high: float, pixels: float) -> list[float]:
    least = (high - low) * PIXELS_BETWEEN_LINES / max(pixels, 1) / 1.2
    step = next((each for each in STEPS if each >= least), STEPS[-1])
    return [step * n for n in range(math.ceil(low / step), math.ceil(high / step))]


def _label_room(painter: QPainter, frame: QRectF, text: str, x: Floats, y: Floats) -> QRectF | None:
    inside = np.flatnonzero((x >= 0) & (x <= frame.width()) & (y >= 0) & (y <= frame.height()))
    if not inside.size:
        return None
    box = QRectF(QPointF(), painter.fontMetrics().size(0, text).toSizeF()).adjusted(-3, 0, 3, 0)
    box.moveCenter(QPointF(x[inside[0]], y[inside[0]]))
    box.moveLeft(min(max(box.left(), 0), frame.width() - box.width()))
    box.moveTop(min(max(box.top(), 0), frame.height() - box.height()))
    return box
