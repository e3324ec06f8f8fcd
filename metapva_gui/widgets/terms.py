"""Text whose technical terms link to the glossary."""

import html
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QLabel, QToolTip

from metapva_gui.glossary import GLOSSARY, meaning, terms_in
from metapva_gui.widgets.basics import tooltip
from metapva_gui.workspace import Workspace

Flag = Qt.TextInteractionFlag


class TermLabel(QLabel):
    """Its links keep the colour of the text, so that the answer stands out and they do not."""

    def __init__(self, workspace: Workspace, role: str) -> None:
        super().__init__(wordWrap=True, indent=0, textFormat=Qt.TextFormat.RichText)
        self._workspace, self._role = workspace, role
        self._text = self._emphasis = ""
        self.setProperty("role", role)
        self.setTextInteractionFlags(Flag.TextSelectableByMouse | Flag.LinksAccessibleByMouse)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.linkHovered.connect(self._explain)
        self.linkActivated.connect(self._open)
        workspace.appearance.changed.connect(self._set_markup)

    def show_text(self, text: str, emphasis: str = "") -> None:
        """Both are plain. The first `emphasis` in the text is set in bold."""
        self._text, self._emphasis = text, emphasis
        self._set_markup()

    def _set_markup(self) -> None:
        theme = self._workspace.appearance.theme
        colour = theme.muted if self._role == "muted" else theme.text
        self.setText(_markup(self._text, self._emphasis, colour))

    def _explain(self, term: str) -> None:
        QToolTip.showText(QCursor.pos(), tooltip(meaning(term)) if term else "", self)

    def _open(self, term: str) -> None:
        self._workspace.help_requested.emit(f"{GLOSSARY}#{term}")


def _markup(text: str, emphasis: str, colour: str) -> str:
    links = list(terms_in(text))
    start = text.find(emphasis) if emphasis else -1
    bold = range(start, start + len(emphasis)) if start >= 0 else range(0)
    cuts = {0, len(text), bold.start, bold.stop, *(at for link in links for at in link[1:])}
    pieces = []
    for low, high in pairwise(sorted(cuts)):
        piece = html.escape(text[low:high])
        if term := next((term for term, first, end in links if first <= low < end), None):
            piece = f'<a href="{term}" style="color: {colour}">{piece}</a>'
        pieces.append(f"<b>{piece}</b>" if low in bold else piece)
    return "".join(pieces)
