"""Small constructors. A `role` picks the look in style.qss."""

import html
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QWidget,
)

L = TypeVar("L", bound=QBoxLayout)

GAP = 8


def label(text: str = "", role: str = "", *, wrap: bool = True) -> QLabel:
    """Plain text only, so that a site named `<b>` stays that."""
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(wrap)
    widget.setIndent(0)
    widget.setProperty("role", role)
    return widget


def button(text: str, act: Callable[[], object], role: str = "") -> QPushButton:
    widget = QPushButton(text.replace("&", "&&"))
    widget.setProperty("role", role)
    widget.clicked.connect(lambda: act())
    return widget


def frame(role: str) -> QFrame:
    widget = QFrame()
    widget.setProperty("role", role)
    return widget


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so make it markup that shows this very text."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def filled(layout: L, *parts: QWidget | QLayout, margin: int = 0, gap: int = GAP) -> L:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(gap)
    for part in parts:
        if isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


def scrolling(content: QWidget) -> QScrollArea:
    """Up and down only."""
    area = QScrollArea(widgetResizable=True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(content)
    return area


def ask(window: QWidget, title: str, text: str, buttons: QMessageBox.StandardButton) -> int:
    """The button that was pressed."""
    question = QMessageBox(QMessageBox.Icon.Warning, title, text, buttons, window)
    question.setTextFormat(Qt.TextFormat.PlainText)
    answer = question.exec()
    question.deleteLater()
    return answer
