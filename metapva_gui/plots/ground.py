"""What lies beneath a map's markers: land and water, borders, and the user's own layers."""

from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPaintEngine, QPainter, QPainterPath, QPen

from metapva_engine.geography.base_map import Feature, base_outlines, detail_for
from metapva_engine.geography.charts import KM_PER_DEGREE, Box, Chart
from metapva_engine.geography.layers import MapLayer
from metapva_engine.geography.outlines import Cut, Outlines
from metapva_engine.geography.pictures import FIRST_PATCH, HABITAT, SHADES, SIDE, Picture, on_chart
from metapva_gui.plots.map_marks import paint_graticule
from metapva_gui.plots.patch_layout import Projection
from metapva_gui.theme import DARK, Theme, translucent

SMALLEST_PIXELS = 1.5
# Closer in than this many kilometres to a pixel, the base map's rivers are visibly out of place.
CLOSEST_RIVERS = 0.15
# Further out than this, rivers and states would be clutter.
FURTHEST_DETAIL = 16


@dataclass(frozen=True)
class Inks:
    sea: str
    land: str
    shore: str
    river: str
    border: str
    own_lines: str
    habitat: str


DAY = Inks("#dbe9f1", "#f7f5ee", "#93aebd", "#a9cbe0", "#b5a9a0", "#3d8fc4", "#3f9b6d")
NIGHT = Inks("#16232d", "#2e363b", "#4f6573", "#38586e", "#6b6661", "#56b4e9", "#4fb583")


class Ground:
    """On screen it is painted once for each view, since the markers change far more often."""

    def __init__(self) -> None:
        self.layers: tuple[MapLayer, ...] = ()
        # Where the graticule's labels are, for other labels to keep clear of.
        self.taken: list[QRectF] = []
        self._image, self._shows = QImage(), object()

    def paint(self, painter: QPainter, projection: Projection, theme: Theme) -> None:
        layout, frame = projection.layout, projection.frame
        on_globe = layout.chart is not None
        layers = [each for each in self.layers if each.on_globe == on_globe]
        if frame.isEmpty() or not (on_globe or (layers and layout.kind == "points")):
            self.taken = []
            return
        if painter.paintEngine().type() != QPaintEngine.Type.Raster:
            self.taken = _Scene(painter, projection, theme).paint(layers)
            return
        ratio = painter.device().devicePixelRatioF()
        shows = layout.chart, projection.seen.getRect(), frame.getRect(), ratio, theme, layers
        if shows != self._shows:
            self._image = QImage((frame.size() * ratio).toSize(), QImage.Format.Format_RGB32)
            self._image.setDevicePixelRatio(ratio)
            self._image.fill(QColor(theme.card))
            with QPainter(self._image) as own:
                own.setFont(painter.font())
                self.taken, self._shows = _Scene(own, projection, theme).paint(layers), shows
        painter.drawImage(QPointF(), self._image)


class _Scene:
    def __init__(self, painter: QPainter, projection: Projection, theme: Theme) -> None:
        self._painter, self._projection, self._theme = painter, projection, theme
        self._chart, seen = projection.layout.chart, projection.seen
        self._inks = NIGHT if theme == DARK else DAY
        box = Box(seen.left(), seen.top(), seen.right(), seen.bottom())
        self._window = self._chart.window(box) if self._chart else box
        self._pixel = 1 / projection.scale.x()

    def paint(self, layers: list[MapLayer]) -> list[QRectF]:
        painter, chart = self._painter, self._chart
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if chart:
            self._land(chart)
        for picture in (each.picture for each in layers if each.picture):
            self._picture(picture)
        taken = []
        if chart:
            self._base_lines(has_own_rivers=any(each.kind == "lines" for each in layers))
            taken = paint_graticule(painter, self._projection, chart, self._window, self._theme)
        for layer in layers:
            if layer.outlines:
                self._own(layer, layer.outlines)
        painter.restore()
        return taken

    def _land(self, chart: Chart) -> None:
        painter, sea = self._painter, QPainterPath()
        if chart.is_world:
            north = np.linspace(-90, 90, 91)
            east = chart.longitude + np.repeat([180, -180], len(north))
            sea = pg.arrayToQPath(
                *self._projection.pixels(*chart.project(east, np.r_[north, -north]))
            )
        else:
            sea.addRect(self._projection.frame)
        painter.fillPath(sea, QColor(self._inks.sea))
        self._shores = self._base("gshhs")
        # The shoreline hides the jagged edge, and smoothing would show the seam at the date line.
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.fillPath(self._path(self._shores, filled=True), QColor(self._inks.land))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def _base_lines(self, *, has_own_rivers: bool) -> None:
        inks = self._inks
        if self._pixel < FURTHEST_DETAIL:
            if not has_own_rivers or self._pixel > CLOSEST_RIVERS:
                self._stroke(self._base("rivers"), QColor(inks.river))
            self._stroke(self._base("states"), translucent(inks.border, 0.55))
        self._stroke(self._base("countries"), QColor(inks.border))
        self._stroke(self._shores, QColor(inks.shore))

    def _own(self, layer: MapLayer, outlines: Outlines) -> None:
        if layer.kind != "points":
            colour = self._inks.own_lines if layer.kind == "lines" else self._theme.muted
            self._stroke(self._cut(outlines, 0), QColor(colour))
            return
        x, y = (
            self._chart.to_map(outlines.x, outlines.y) if self._chart else (outlines.x, outlines.y)
        )
        across, down = self._projection.pixels(x, y)
        frame = self._projection.frame
        seen = (across >= 0) & (across <= frame.width()) & (down >= 0) & (down <= frame.height())
        # One dot serves all the points that share a few pixels.
        spots = 2 * np.unique(np.round((across + 1j * down)[seen] / 2))
        self._painter.setPen(QPen(QColor(self._theme.muted), 3))
        self._painter.drawPoints(pg.functions.arrayToQPolygonF(spots.real, spots.imag))

    def _picture(self, picture: Picture) -> None:
        box, pixels = on_chart(picture, self._chart)
        image = QImage(pixels.data, SIDE, SIDE, SIDE, QImage.Format.Format_Indexed8)
        image.setColorTable(self._palette())
        corners = QPointF(box.west, box.north), QPointF(box.east, box.south)
        self._painter.drawImage(QRectF(*map(self._projection.pixel, corners)), image.copy())

    def _palette(self) -> list[int]:
        theme = self._theme
        shades = [
            translucent(theme.muted, each) for each in np.linspace(0.1, 0.85, SHADES).tolist()
        ]
        patches = [QColor(theme.category(each)) for each in range(HABITAT - FIRST_PATCH)]
        colours = [QColor(0, 0, 0, 0), *shades, *patches, translucent(self._inks.habitat, 0.55)]
        return [each.rgba() for each in colours]

    def _base(self, feature: Feature) -> Cut:
        outlines = base_outlines(feature, detail_for(self._pixel))
        # Rivers and borders come in short pieces, all of which are needed.
        return self._cut(outlines, SMALLEST_PIXELS * self._pixel * (feature == "gshhs"))

    def _cut(self, outlines: Outlines, smallest: float) -> Cut:
        if self._chart is None:
            return outlines.cut(self._window, smallest)
        return outlines.charted(self._chart, self._window, smallest / KM_PER_DEGREE)

    def _stroke(self, cut: Cut, colour: QColor) -> None:
        # Any wider, and Qt takes a far slower way to draw it.
        pen = QPen(colour, 1, c=Qt.PenCapStyle.FlatCap)
        pen.setCosmetic(self._painter.paintEngine().type() == QPaintEngine.Type.Raster)
        self._painter.strokePath(self._path(cut, filled=False), pen)

    def _path(self, cut: Cut, *, filled: bool) -> QPainterPath:
        """Without the points that fall on the same pixel as the one before."""
        x, y = self._projection.pixels(cut.x, cut.y)
        onward = cut.joined if filled else cut.drawn
        reached = np.roll(onward, 1)
        moved = (np.diff(np.round(x), prepend=0) != 0) | (np.diff(np.round(y), prepend=0) != 0)
        kept = (onward != reached) | (onward & moved)
        path: QPainterPath = pg.arrayToQPath(x[kept], y[kept], onward[kept], finiteCheck=False)
        return path
