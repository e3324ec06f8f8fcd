"""The top of every result: one sentence, key figures, then notices."""

from PySide6.QtWidgets import QFrame, QHBoxLayout, QVBoxLayout, QWidget

from metapva_engine.findings import KeyFigure, Summary
from metapva_gui.widgets.basics import filled, label
from metapva_gui.widgets.notices import NoticeList
from metapva_gui.widgets.terms import TermLabel
from metapva_gui.workspace import Workspace

VALUE_STRETCH = 2


class KeyFigureCard(QFrame):
    """Two lines: the label, then the value with its uncertainty beside it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.name = TermLabel(workspace, "muted")
        self.value = label(role="value", wrap=False)
        self.uncertainty = TermLabel(workspace, "muted")
        beside = filled(QHBoxLayout(), self.value)
        beside.addWidget(self.uncertainty, 1)
        filled(QVBoxLayout(self), self.name, beside, gap=0).setContentsMargins(10, 4, 8, 3)

    def show_figure(self, figure: KeyFigure) -> None:
        self.name.show_text(figure.label)
        self.value.setText(figure.value)
        self.uncertainty.show_text(figure.uncertainty)


def _share(figure: KeyFigure) -> int:
    """Room goes by the length of the text, in letters, so that no card wraps before it must."""
    return max(len(figure.label), VALUE_STRETCH * len(figure.value) + len(figure.uncertainty)) + 4


class SummaryView(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.sentence = TermLabel(workspace, "sentence")
        self.notices = NoticeList(workspace)
        self._cards: list[KeyFigureCard] = []
        self._figures = filled(QHBoxLayout())
        filled(QVBoxLayout(self), self.sentence, self._figures, self.notices, gap=6)

    def show_summary(self, summary: Summary) -> None:
        self.sentence.show_text(summary.sentence, summary.emphasis)
        self.sentence.setVisible(bool(summary.sentence))
        while len(self._cards) < len(summary.figures):
            self._cards.append(KeyFigureCard(self._workspace))
            self._figures.addWidget(self._cards[-1])
        for index, card in enumerate(self._cards):
            card.setVisible(index < len(summary.figures))
        for card, figure in zip(self._cards, summary.figures, strict=False):
            card.show_figure(figure)
            self._figures.setStretchFactor(card, _share(figure))
        self.notices.show_notices(summary.notices)
        self.setVisible(bool(summary.sentence or summary.figures or summary.notices))
