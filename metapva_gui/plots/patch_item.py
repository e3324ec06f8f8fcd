"""All the patches of a map as one graphics item, which stays quick with thousands of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPainterPath, QPen, QPolygonF

from metapva_engine.arrays import Flags, Floats, Integers
from metapva_gui.plots.ground import Ground
from metapva_gui.plots.map_marks import paint_scale_bar
from metapva_gui.plots.patch_labels import LabelRoom
from metapva_gui.plots.patch_layout import Layout, Projection, river_course
from metapva_gui.theme import LIGHT, Theme, translucent

RIVER = "#56b4e9"
# With more patches than this in sight, they are painted as one picture, without details.
MOST_DETAILED = 700
MOST_LABELLED = 150
CROWD, LEADERS = 30, 5
LEAST_MARKED_WIDTH, LEAST_LABELLED_WIDTH, LEAST_NAMED_WIDTH = 11, 34, 70
LONGEST_LABEL, SHORTEST_LEADER = 110, 8
LEAST_FITTING = 0.8
FADED = 0.25
BOWS = {"grid": 0.0, "chain": 0.42, "points": 0.08, "globe": 0.08}


@dataclass(frozen=True)
class Arrow:
    """`weight` runs from 0 to 1, and sets the thickness."""

    start: int
    end: int
    weight: float
    label: str = ""


class PatchItem(pg.GraphicsWidget):
    """Paints in the view's own pixels. Set what it shows, then call `update`."""

    def __init__(self, view: pg.ViewBox) -> None:
        super().__init__(view)
        self._view = view
        self.theme: Theme = LIGHT
        self.placing: Layout | None = None
        self.colours: Floats = np.zeros((0, 4))
        self.selection: Flags = np.zeros(0, dtype=bool)
        self.names: tuple[str, ...] = ()
        self.value_text: Callable[[int], str] = lambda _: ""
        # Where markers overlap, the higher is painted on top and has first claim to a label.
        self.importance: Floats | None = None
        # True for a triangle that points up, false for one that points down.
        self.marks: Flags | None = None
        self.ground = Ground()
        # The labels as last painted.
        self.labels: dict[int, QRectF] = {}
        self.arrows: tuple[Arrow, ...] = ()
        # Paints over the patches, such as the outline of a brush.
        self.overlay: Callable[[QPainter, Projection], None] | None = None
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        view.sigResized.connect(self._follow_view)
        view.sigRangeChanged.connect(self._follow_view)

    def projection(self) -> Projection | None:
        if self.placing is None:
            return None
        return Projection(self.placing, self._view.viewRect(), self._view.rect())

    def paint(self, painter: QPainter, *_: Any) -> None:
        if (projection := self.projection()) is None:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        font = QFont(self.font())
        font.setPointSizeF(font.pointSizeF() * 0.88)
        painter.setFont(font)
        self.ground.paint(painter, projection, self.theme)
        if projection.layout.kind == "chain":
            _paint_river(painter, projection)
        shown = np.flatnonzero(projection.in_sight())
        if self.importance is not None:
            shown = shown[np.argsort(self.importance[shown], kind="stable")]
        # The largest go beneath, where they hide none of the rest.
        stacked = shown if projection.layout.shares is None else shown[::-1]
        if len(shown) <= MOST_DETAILED:
            self._paint_each(painter, projection, stacked)
        else:
            self._paint_picture(painter, projection, stacked)
        if projection.layout.kind != "grid":
            self._label_markers(painter, projection, shown)
        self._paint_arrows(painter, projection)
        if projection.layout.chart:
            paint_scale_bar(painter, projection, self.theme)
        if self.overlay:
            self.overlay(painter, projection)

    def _follow_view(self, *_: object) -> None:
        self.setGeometry(self._view.rect())
        self.update()

    def _paint_each(self, painter: QPainter, projection: Projection, shown: Integers) -> None:
        width, on_grid = projection.patch_width(), projection.layout.kind == "grid"
        boxes = _boxes(projection, shown, -1 if on_grid and width > 6 else 0)
        colours = [QColor(*each) for each in self.colours[shown].astype(int).tolist()]
        shape = painter.drawRect if on_grid else painter.drawEllipse
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, not on_grid)
        painter.setPen(QPen(QColor(self.theme.control_border if on_grid else self.theme.muted), 1))
        for box, colour in zip(boxes, colours, strict=True):
            painter.setBrush(colour)
            shape(box)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._outline_selection(painter, projection, shown)
        if self.marks is not None and width >= LEAST_MARKED_WIDTH:
            cornered = on_grid and width >= LEAST_LABELLED_WIDTH
            for box, colour, up in zip(boxes, colours, self.marks[shown], strict=True):
                _paint_mark(painter, box, self._ink(colour), bool(up), cornered)
        if len(shown) <= MOST_LABELLED and on_grid and width >= LEAST_LABELLED_WIDTH:
            self._label_cells(painter, shown, boxes, colours)

    def _paint_picture(self, painter: QPainter, projection: Projection, shown: Integers) -> None:
        colours, chosen = self.colours[shown].astype(np.uint8), self.selection[shown]
        outlined = chosen.sum() <= MOST_DETAILED
        if not outlined:
            paper = np.array(QColor(self.theme.card).getRgb())[:3]
            colours[~chosen, :3] = FADED * colours[~chosen, :3] + (1 - FADED) * paper
        # A rim tells pale patches from empty ground.
        ink = np.array(QColor(self.theme.muted).getRgb(), dtype=np.uint8).view(np.uint32)
        if projection.layout.kind == "grid":
            pixels, box = _cell_picture(projection, shown, colours)
            rim = (pixels[..., 3] == 255) * ink
            layers = [(rim, -1), (rim, 1), (pixels, 0)]
        else:
            pixels, box = _marker_picture(projection, shown, colours, ink)
            layers = [(pixels, 0)]
        for layer, shift in layers:
            image = QImage(
                layer.data, layer.shape[1], layer.shape[0], QImage.Format.Format_RGBA8888
            )
            painter.drawImage(box.translated(shift, shift), image)
        if outlined:
            self._outline_selection(painter, projection, shown)

    def _outline_selection(
        self, painter: QPainter, projection: Projection, shown: Integers
    ) -> None:
        width, on_grid = projection.patch_width(), projection.layout.kind == "grid"
        boxes = _boxes(projection, shown[self.selection[shown]], -1 if on_grid else 5)
        shape = painter.drawRect if on_grid else painter.drawEllipse
        thickness = 2.5 if width > 14 else 1
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for colour, extra in ((self.theme.card, 2), (self.theme.text, 0)):
            painter.setPen(QPen(QColor(colour), thickness + extra))
            for box in boxes:
                shape(box)

    def _label_cells(
        self, painter: QPainter, shown: Integers, boxes: list[QRectF], colours: list[QColor]
    ) -> None:
        metrics, room = painter.fontMetrics(), int(boxes[0].width()) if boxes else 0
        texts = [self.value_text(index) for index in shown.tolist()]
        # Part of a number would mislead, and so would a few numbers among blank cells.
        fits = [metrics.horizontalAdvance(text) < room for text in texts]
        if sum(fits) < LEAST_FITTING * len(fits):
            fits = [False] * len(fits)
        texts = [text * fit for text, fit in zip(texts, fits, strict=True)]
        for index, box, colour, text in zip(shown.tolist(), boxes, colours, texts, strict=True):
            if room >= LEAST_NAMED_WIDTH:
                name = metrics.elidedText(self.names[index], Qt.TextElideMode.ElideRight, room - 4)
                text = f"{name}\n{text}"
            painter.setPen(self._ink(colour))
            painter.drawText(box.adjusted(0, 6, 0, 0), Qt.AlignmentFlag.AlignCenter, text)

    def _label_markers(self, painter: QPainter, projection: Projection, shown: Integers) -> None:
        """A name and a value beside each marker, wherever they cover nothing."""
        (across, down), widths = projection.centres(), projection.widths()
        wanted, insisted = self._to_label(shown)
        self.labels = {}
        if not wanted:
            return
        room = LabelRoom(
            projection.frame, across[shown], down[shown], widths[shown], self.ground.taken
        )
        metrics = painter.fontMetrics()
        for index in wanted:
            name = metrics.elidedText(self.names[index], Qt.TextElideMode.ElideRight, LONGEST_LABEL)
            text, centre = (
                f"{name}\n{self.value_text(index)}".strip(),
                QPointF(across[index], down[index]),
            )
            size = metrics.size(0, text).toSizeF() + QSizeF(4, 0)
            if text and (
                label := room.claim(centre, widths[index], size, insist=index in insisted)
            ):
                self.labels[index] = label
                painter.setPen(QPen(QColor(self.theme.muted), 0.8))
                _paint_leader(painter, centre, widths[index] / 2, label)
                if projection.layout.chart or self.ground.layers:
                    painter.fillRect(label, translucent(self.theme.card, 0.6))
                painter.drawText(label, Qt.AlignmentFlag.AlignCenter, text)

    def _to_label(self, shown: Integers) -> tuple[list[int], list[int]]:
        """The markers in their order of claim to a label, and those that should not go without."""
        chosen = shown[self.selection[shown]]
        first = chosen.tolist() * (len(chosen) <= LEADERS)
        if self.importance is None:
            rest = shown.tolist() * (len(shown) <= MOST_LABELLED)
        else:
            rest = shown[::-1][:CROWD].tolist()
            first += rest[:LEADERS]
        return list(dict.fromkeys(first + rest)), first

    def _paint_arrows(self, painter: QPainter, projection: Projection) -> None:
        across, down = projection.centres()
        on_grid = projection.layout.kind == "grid"
        gap = projection.patch_width() * (0.22 if on_grid else 0.55)
        ink, halo = QColor(self.theme.text), translucent(self.theme.card, 0.85)
        labels = []
        for arrow in self.arrows:
            start, end = (QPointF(across[each], down[each]) for each in (arrow.start, arrow.end))
            thickness = 0.7 + arrow.weight * min(2.3, gap / 2)
            shaft, head = _arrow_paths(start, end, gap, thickness, BOWS[projection.layout.kind])
            painter.strokePath(shaft, QPen(halo, thickness + 1.5))
            painter.strokePath(head, QPen(halo, 1.5))
            painter.strokePath(shaft, QPen(ink, thickness))
            painter.fillPath(head, ink)
            if arrow.label:
                labels.append((end if on_grid else shaft.pointAtPercent(0.6), arrow.label))
        self._label_arrows(painter, labels, QPointF(0, 1.3 * gap if on_grid else -9))

    def _label_arrows(
        self, painter: QPainter, labels: list[tuple[QPointF, str]], offset: QPointF
    ) -> None:
        taken: list[QRectF] = []
        painter.setPen(QColor(self.theme.text))
        for at, text in labels:
            box = QRectF(painter.fontMetrics().boundingRect(text)).adjusted(-3, 0, 3, 0)
            box.moveCenter(at + offset)
            if not any(map(box.intersects, taken)):
                painter.fillRect(box, QColor(self.theme.card))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
                taken.append(box)

    def _ink(self, fill: QColor) -> QColor:
        """A colour that can be read on this one."""
        if fill.alpha() < 128:
            return QColor(self.theme.muted)
        brightness = 0.3 * fill.redF() + 0.59 * fill.greenF() + 0.11 * fill.blueF()
        return QColor(LIGHT.text if brightness > 0.52 else LIGHT.card)


def _boxes(projection: Projection, indices: Integers, extra: float) -> list[QRectF]:
    columns = (
        each[indices].tolist() for each in (*projection.centres(), projection.widths() + extra)
    )
    return [QRectF(x - w / 2, y - w / 2, w, w) for x, y, w in zip(*columns, strict=True)]


def _paint_leader(painter: QPainter, centre: QPointF, radius: float, label: QRectF) -> None:
    """A line to a label that does not sit right by its marker."""
    x = min(max(centre.x(), label.left()), label.right())
    end = QPointF(x, min(max(centre.y(), label.top()), label.bottom()))
    if QLineF(centre, end).length() > radius + SHORTEST_LEADER:
        painter.drawLine(centre + _unit(end - centre) * radius, end)


def _cell_picture(
    projection: Projection, shown: Integers, colours: Any
) -> tuple[np.ndarray[Any, Any], QRectF]:
    """A pixel for each cell, or for each block of cells where they are finer than the screen."""
    x, y = projection.layout.x[shown], projection.layout.y[shown]
    block = math.ceil(1 / projection.patch_width())
    columns, rows = ((x - x.min()) // block).astype(int), ((y.max() - y) // block).astype(int)
    pixels = np.zeros((rows.max() + 1, columns.max() + 1, 4), dtype=np.uint8)
    pixels[rows, columns] = colours
    corner = projection.pixel(QPointF(x.min() - 0.5, y.max() + 0.5))
    side = block * projection.patch_width()
    return pixels, QRectF(corner.x(), corner.y(), side * pixels.shape[1], side * pixels.shape[0])


def _marker_picture(
    projection: Projection, shown: Integers, colours: Any, rim: Any
) -> tuple[np.ndarray[Any, Any], QRectF]:
    """Markers of one size are stamped together, the largest first."""
    radii, frame = np.round(projection.widths()[shown]) / 2, projection.frame
    reach = math.ceil(projection.patch_width() / 2) + 1
    margin = 3 * reach + 1
    width, height = (math.ceil(side) + 2 * margin for side in (frame.width(), frame.height()))
    across, down = (np.rint(each[shown]).astype(int) + margin for each in projection.centres())
    rows, columns = np.mgrid[-reach : reach + 1, -reach : reach + 1]
    steps, apart = rows * width + columns, np.hypot(rows, columns)
    pixels = np.zeros(height * width, dtype=np.uint32)
    for radius in np.unique(radii)[::-1]:
        centres = (down * width + across)[radii == radius, None]
        pixels[centres + steps[(apart > radius) & (apart <= radius + 1)]] = rim
        pixels[centres + steps[apart <= radius]] = colours.view(np.uint32)[radii == radius]
    return pixels.view(np.uint8).reshape(height, width, 4), QRectF(-margin, -margin, width, height)


def _paint_river(painter: QPainter, projection: Projection) -> None:
    x = np.linspace(projection.seen.left(), projection.seen.right(), 120)
    across, down = projection.pixels(x, river_course(x, projection.layout.bend_length))
    course = QPolygonF(list(map(QPointF, across.tolist(), down.tolist())))
    painter.setPen(QPen(translucent(RIVER, 0.4), 12))
    painter.drawPolyline(course)


def _paint_mark(painter: QPainter, box: QRectF, ink: QColor, up: bool, cornered: bool) -> None:
    """A full triangle that points up, or an open one that points down."""
    half = 3.5 if cornered else min(box.width() * 0.22, 6)
    centre = box.topRight() + QPointF(-8, 8) if cornered else box.center()
    rise = half if up else -half
    corners = (QPointF(0, -rise), QPointF(half, 0.7 * rise), QPointF(-half, 0.7 * rise))
    painter.setPen(QPen(ink, 1))
    painter.setBrush(ink if up else Qt.BrushStyle.NoBrush)
    painter.drawPolygon(QPolygonF([centre + corner for corner in corners]))


def _arrow_paths(
    start: QPointF, end: QPointF, gap: float, thickness: float, bend: float
) -> tuple[QPainterPath, QPainterPath]:
    """A shaft and a head. Curved shafts bow upwards, which keeps those along a river apart."""
    step = end - start
    bow = QPointF(step.y(), -step.x()) * math.copysign(bend, step.x())
    control = (start + end) / 2 + bow
    setting_out, arriving = _unit(control - start), _unit(end - control)
    tip, length = end - arriving * gap, 4.5 + 1.8 * thickness
    neck, wing = tip - arriving * length, QPointF(arriving.y(), -arriving.x()) * length * 0.42
    shaft = QPainterPath(start + setting_out * gap)
    shaft.quadTo(control, neck)
    head = QPainterPath()
    head.addPolygon(QPolygonF([tip, neck + wing, neck - wing, tip]))
    return shaft, head


def _unit(step: QPointF) -> QPointF:
    return step / (math.hypot(step.x(), step.y()) or 1)
