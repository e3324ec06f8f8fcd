"""Plots as images, in light colours whatever the theme."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage

from metapva_gui.plots.plot import Plot
from metapva_gui.theme import LIGHT

R = TypeVar("R")

IMAGE_KINDS = {".png": "PNG image"}
PIXELS_PER_POINT = 3


@contextmanager
def print_copy(plot: Plot[R]) -> Iterator[Plot[R]]:
    """A light twin of the plot as it is zoomed now, laid out but never on screen."""
    copy = type(plot)(LIGHT)
    copy.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    copy.resize(plot.size())
    copy.show()
    if plot.result is not None:
        copy.show_result(plot.result)
    copy.view.setRange(plot.view.viewRect(), padding=0)
    copy.ci.layout.activate()
    try:
        yield copy
    finally:
        copy.hide()
        copy.deleteLater()


def render_image(plot: Plot[R]) -> QImage:
    # A device pixel ratio, unlike a scaled painter, enlarges lines and markers too.
    image = QImage(plot.size() * PIXELS_PER_POINT, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(PIXELS_PER_POINT)
    image.fill(LIGHT.card)
    plot.viewport().render(image)
    return image


def image_bytes(image: QImage) -> bytes:
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]  # The stub wrongly asks for bytes.
    return bytes(buffer.data().data())
