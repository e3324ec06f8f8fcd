"""Dims results that no longer match the settings."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from metapva_gui.theme import Appearance, translucent

# Most results arrive sooner than this, and dimming for them would be a flicker.
DELAY_MILLISECONDS = 120


class Veil(QWidget):
    def __init__(self, covered: QWidget, appearance: Appearance) -> None:
        super().__init__(covered)
        self._appearance = appearance
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._delay = QTimer(self, singleShot=True, interval=DELAY_MILLISECONDS)
        self._delay.timeout.connect(self._cover)
        covered.installEventFilter(self)
        self.hide()

    def set_dimmed(self, dimmed: bool, *, at_once: bool = False) -> None:
        if not dimmed:
            self._delay.stop()
            self.hide()
        elif at_once:
            self._cover()
        elif self.isHidden() and not self._delay.isActive():
            self._delay.start()

    def postpone(self) -> None:
        """Fresh results are still streaming in, as during a drag."""
        if self._delay.isActive():
            self._delay.start()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget):
            self.resize(watched.size())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        QPainter(self).fillRect(self.rect(), translucent(self._appearance.theme.page, 0.65))

    def _cover(self) -> None:
        self.raise_()
        self.show()
