"""Buttons with a picture, drawn in the theme's colours."""

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QToolButton

from metapva_gui.bundled import RESOURCES
from metapva_gui.theme import Appearance
from metapva_gui.widgets.basics import tooltip

# Drawn larger than shown, to stay sharp on fine screens.
SHARPNESS = 2


class IconButton(QToolButton):
    def __init__(
        self, appearance: Appearance, icon: str, name: str, tip: str, side: int = 20
    ) -> None:
        super().__init__()
        self._appearance = appearance
        self._drawing = (RESOURCES / "tools" / f"{icon}.svg").read_bytes()
        self.setText(name)
        self.setAccessibleName(name)
        self.setToolTip(tooltip(tip))
        self.setIconSize(QSize(side, side))
        appearance.changed.connect(self._recolour)
        self._recolour()

    def _recolour(self) -> None:
        drawing = self._drawing.replace(b"currentColor", self._appearance.theme.accent.encode())
        picture = QPixmap(self.iconSize() * SHARPNESS)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            QSvgRenderer(QByteArray(drawing)).render(painter)
        self.setIcon(QIcon(picture))
