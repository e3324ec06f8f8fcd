"""Plots for print, in light colours whatever the theme.

A plot is recorded on the GUI thread as a `Drawing`, which any thread can then paint or save.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QByteArray, QLineF, QMarginsF, QRect, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import (
    QImage,
    QPageSize,
    QPaintDevice,
    QPainter,
    QPainterPath,
    QPdfWriter,
    QPen,
    QPicture,
)
from PySide6.QtSvg import QSvgGenerator

from metapva_engine.geography.layers import Geography
from metapva_engine.version import __version__
from metapva_gui.plots.landscape import LandscapePlot
from metapva_gui.plots.plot import Plot
from metapva_gui.theme import LIGHT

R = TypeVar("R")

IMAGE_KINDS = {".png": "PNG image", ".svg": "SVG drawing", ".pdf": "PDF drawing"}
# Sizes are in units of a screen pixel, this many to the inch.
UNITS_PER_INCH = 96
PIXELS_PER_UNIT = 4
METRES_PER_INCH = 0.0254
CRISP_PIXELS = 300


@dataclass(frozen=True)
class Drawing:
    title: str
    width: int
    height: int
    commands: bytes

    def paint(self, painter: QPainter, box: QRectF) -> None:
        # A QPicture cannot be shared between threads, so each use makes its own.
        picture, buffer = QPicture(), QBuffer()
        buffer.setData(QByteArray(self.commands))
        buffer.open(QBuffer.OpenModeFlag.ReadOnly)
        picture.load(buffer)
        # Qt rescales a picture by the device's resolution, and that must be undone.
        scale = box.width() / self.width * picture.logicalDpiX() / painter.device().logicalDpiX()
        painter.save()
        painter.translate(box.topLeft())
        painter.scale(scale, scale)
        painter.drawPicture(0, 0, picture)
        painter.restore()


@contextmanager
def unseen_plot(
    kind: type[Plot[R]], result: R | None, size: QSize, geography: Geography | None = None
) -> Iterator[Plot[R]]:
    """A plot in light colours that is laid out but never on screen."""
    plot = kind(LIGHT)
    try:
        plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        plot.resize(size)
        plot.show()
        if geography and isinstance(plot, LandscapePlot):
            plot.show_layers(geography)
        if result is not None:
            plot.show_result(result)
        yield plot
    finally:
        plot.hide()
        plot.deleteLater()


def prepare_for_print(plot: Plot[Any]) -> None:
    """This changes how the plot's items paint, so it is only for an `unseen_plot`."""
    plot.ci.layout.activate()
    for item in plot.scene().items():
        _prepare_item(item)


def record(plot: Plot[Any]) -> Drawing:
    """Of a plot that has been prepared for print."""
    picture, buffer, box = QPicture(), QBuffer(), plot.viewport().rect()
    with painting(picture, _ScalablePainter) as painter:
        plot.scene().prepareForPaint()
        plot.scene().render(painter, QRectF(box), plot.mapToScene(box).boundingRect())
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    picture.save(buffer)
    return Drawing(plot.title, box.width(), box.height(), _content(buffer))


def render_image(drawing: Drawing, density: int = PIXELS_PER_UNIT) -> QImage:
    image = QImage(drawing.width * density, drawing.height * density, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(density)
    _paint_whole(drawing, image)
    dots = round(density * UNITS_PER_INCH / METRES_PER_INCH)
    image.setDotsPerMeterX(dots)
    image.setDotsPerMeterY(dots)
    return image


def image_bytes(drawing: Drawing, suffix: str) -> bytes:
    """The content of a file of one of the IMAGE_KINDS."""
    writers: dict[str, Callable[[Drawing], bytes]] = {".png": png_bytes, ".svg": _svg, ".pdf": _pdf}
    return writers[suffix.lower()](drawing)


def png_bytes(drawing: Drawing, density: int = PIXELS_PER_UNIT) -> bytes:
    buffer = QBuffer()
    # The stub wrongly asks for bytes.
    render_image(drawing, density).save(buffer, "PNG")  # type: ignore[call-overload]
    return _content(buffer)


def pdf_bytes(title: str, size: QSizeF, paint: Callable[[QPainter, QPdfWriter], None]) -> bytes:
    """`size` and the painter's coordinates are in units."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator(f"MetaPVA {__version__}")
    writer.setResolution(UNITS_PER_INCH)
    writer.setPageSize(QPageSize(size / UNITS_PER_INCH, QPageSize.Unit.Inch))
    writer.setPageMargins(QMarginsF())
    with painting(writer) as painter:
        paint(painter, writer)
    return _content(buffer)


@contextmanager
def painting(device: QPaintDevice, kind: type[QPainter] = QPainter) -> Iterator[QPainter]:
    painter = kind(device)
    try:
        painter.setRenderHints(
            QPainter.RenderHint.Antialiasing
            | QPainter.RenderHint.TextAntialiasing
            | QPainter.RenderHint.LosslessImageRendering
        )
        yield painter
    finally:
        painter.end()


def _pdf(drawing: Drawing) -> bytes:
    box = QRectF(0, 0, drawing.width, drawing.height)
    return pdf_bytes(drawing.title, box.size(), lambda painter, _: drawing.paint(painter, box))


def _svg(drawing: Drawing) -> bytes:
    # Version 1.1, because the default, SVG Tiny, cannot clip.
    buffer, generator = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(buffer)
    generator.setTitle(drawing.title)
    generator.setDescription(f"Drawn by MetaPVA {__version__}")
    generator.setResolution(UNITS_PER_INCH)
    generator.setSize(QSize(drawing.width, drawing.height))
    generator.setViewBox(QRect(0, 0, drawing.width, drawing.height))
    _paint_whole(drawing, generator)
    # The reader's machine may lack the font.
    return re.sub(rb'font-family="([^"]*)"', rb'font-family="\1, sans-serif"', _content(buffer))


def _paint_whole(drawing: Drawing, device: QPaintDevice) -> None:
    box = QRectF(0, 0, drawing.width, drawing.height)
    with painting(device) as painter:
        painter.fillRect(box, LIGHT.card)
        drawing.paint(painter, box)


class _ScalablePainter(QPainter):
    """pyqtgraph's pens are so many device pixels wide, which is a hairline in print and a blot
    in many SVG viewers. This draws the same lines with pens that scale with the picture.
    """

    def drawPath(self, path: QPainterPath) -> None:
        pen = self.pen()
        self.save()
        if pen.isCosmetic():
            path = self.transform().map(path)
            pen.setCosmetic(False)
            pen.setWidthF(pen.widthF() or 1)
            self.resetTransform()
            self.setPen(pen)
        super().drawPath(path)
        self.restore()

    def drawLine(self, *ends: Any) -> None:
        line = QLineF(*ends)
        path = QPainterPath(line.p1())
        path.lineTo(line.p2())
        self.drawPath(path)


def _prepare_item(item: Any) -> None:
    if isinstance(item, pg.ScatterPlotItem):
        # Otherwise markers are stamped from a picture of the screen's resolution.
        item.setExportMode(True, {"antialias": True})
    elif isinstance(item, pg.PlotCurveItem):
        item.setSegmentedLineMode("off")
    elif isinstance(item, pg.AxisItem):
        item.setPen(QPen(item.pen().color()))
        # That recoloured the axis's label too.
        item.setTextPen(item.textPen())
    elif isinstance(item, pg.InfiniteLine):
        # A handle to drag by means nothing on paper.
        item.clearMarkers()
    elif isinstance(item, pg.ImageItem) and item.image is not None:
        _sharpen(item)


def _sharpen(item: Any) -> None:
    """Repeat a heat map's pixels, or viewers that smooth images would blur its cells together."""
    box, image = item.mapRectToParent(item.boundingRect()), item.image
    for axis in (0, 1):
        if image.shape[axis] > 1:
            image = image.repeat(max(CRISP_PIXELS // image.shape[axis], 1), axis)
    item.setImage(image, autoLevels=False)
    item.setRect(box)
    item.render()


def _content(buffer: QBuffer) -> bytes:
    return bytes(buffer.data().data())
