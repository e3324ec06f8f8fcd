"""What is printed on a page, and the type that it is set in. Any thread may use these."""

from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from metapva_gui.plots.export import Drawing
from metapva_gui.theme import LIGHT

LINE_SPACING = 1.42


@dataclass(frozen=True)
class Style:
    size: int
    colour: str = LIGHT.text
    bold: bool = False

    @property
    def line_height(self) -> float:
        return self.size * LINE_SPACING

    def font(self) -> QFont:
        font = QFont()
        font.setPixelSize(self.size)
        font.setBold(self.bold)
        # Unhinted letters have the same widths on paper as in the preview, at any zoom.
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        # A search of the PDF would miss words with “fi” joined into one letter.
        font.setFeature(QFont.Tag("liga"), 0)
        return font


@dataclass(frozen=True)
class Line:
    text: str
    style: Style
    x: float = 0
    y: float = 0

    def paint(self, painter: QPainter) -> None:
        painter.setFont(self.style.font())
        painter.setPen(QColor(self.style.colour))
        painter.drawText(QPointF(self.x, self.y + 1.05 * self.style.size), self.text)


@dataclass(frozen=True)
class Fill:
    box: QRectF
    colour: str

    def paint(self, painter: QPainter) -> None:
        painter.fillRect(self.box, QColor(self.colour))


@dataclass(frozen=True)
class Picture:
    box: QRectF
    drawing: Drawing

    def paint(self, painter: QPainter) -> None:
        self.drawing.paint(painter, self.box)


Mark = Line | Fill | Picture


@dataclass(frozen=True)
class Strip:
    """A band across the page that is never split. One that is `tied` stays with the next.

    `gap` is the space above it, and `header` is repeated above it if it opens a page.
    """

    height: float
    marks: tuple[Mark, ...] = ()
    gap: float = 0
    tied: bool = False
    header: tuple["Strip", ...] = ()
    starts_page: bool = False


class Ruler:
    """Measures and wraps text in one style."""

    def __init__(self, style: Style) -> None:
        self.style = style
        self._metrics = QFontMetricsF(style.font())

    def width(self, text: str) -> float:
        return self._metrics.horizontalAdvance(text)

    def wrap(self, text: str, room: float) -> list[str]:
        parts = text.replace("\t", " ").splitlines() or [""]
        return [line for part in parts for line in self._lines(part, room)]

    def stack(self, text: str, room: float, x: float = 0, y: float = 0) -> list[Line]:
        lines = enumerate(self.wrap(text, room))
        return [Line(line, self.style, x, y + row * self.style.line_height) for row, line in lines]

    def _lines(self, text: str, room: float) -> Iterator[str]:
        line = ""
        for word in text.split(" "):
            joined = f"{line} {word}" if line else word
            if self.width(joined) <= room:
                line = joined
                continue
            if line:
                yield line
            line = ""
            # A word that is wider than the room is broken wherever it must be.
            for letter in word:
                if line and self.width(line + letter) > room:
                    yield line
                    line = ""
                line += letter
        yield line
