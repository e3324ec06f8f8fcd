"""The top of every result: one sentence, key figures, then notices."""

import html

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QVBoxLayout, QWidget

from metapva_engine.findings import KeyFigure, Summary
from metapva_gui.widgets.basics import filled, label
from metapva_gui.widgets.notices import NoticeList
from metapva_gui.workspace import Workspace


class KeyFigureCard(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.name = label(role="muted")
        self.value = label(role="value", wrap=False)
        self.uncertainty = label(role="muted")
        layout = filled(QVBoxLayout(self), self.name, self.value, self.uncertainty, gap=0)
        layout.setContentsMargins(12, 7, 12, 7)

    def show_figure(self, figure: KeyFigure) -> None:
        self.name.setText(figure.label)
        self.value.setText(figure.value)
        self.uncertainty.setText(figure.uncertainty)


class SummaryView(QWidget):
    """A page's headline, or with `headline` off, the smaller summary of one tab."""

    def __init__(self, workspace: Workspace, *, headline: bool) -> None:
        super().__init__()
        self.sentence = label(role="sentence" if headline else "")
        self.sentence.setTextFormat(Qt.TextFormat.RichText)
        self.sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.notices = NoticeList(workspace) if headline else NoticeList(workspace, 1)
        self._cards: list[KeyFigureCard] = []
        self._figures = filled(QHBoxLayout())
        filled(QVBoxLayout(self), self.sentence, self._figures, self.notices)

    def show_summary(self, summary: Summary) -> None:
        self.sentence.setText(_emphasised(summary))
        self.sentence.setVisible(bool(summary.sentence))
        while len(self._cards) < len(summary.figures):
            self._cards.append(KeyFigureCard())
            self._figures.addWidget(self._cards[-1], 1)
        for index, card in enumerate(self._cards):
            card.setVisible(index < len(summary.figures))
        for card, figure in zip(self._cards, summary.figures, strict=False):
            card.show_figure(figure)
        self.notices.show_notices(summary.notices)
        self.setVisible(bool(summary.sentence or summary.figures or summary.notices))


def _emphasised(summary: Summary) -> str:
    if not summary.emphasis:
        return html.escape(summary.sentence)
    before, bold, after = map(html.escape, summary.sentence.rpartition(summary.emphasis))
    return f"{before}<b>{bold}</b>{after}"
