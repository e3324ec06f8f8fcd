"""Notices in place, with their details and remedies as links."""

import html
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPlainTextEdit, QVBoxLayout, QWidget

from metapva_engine import phrases
from metapva_engine.notices import Notice, Remedy
from metapva_engine.project.project import Project
from metapva_gui.widgets.basics import clear, filled, label
from metapva_gui.workspace import Workspace

Links = Mapping[str, Callable[[], object]]

SHOWN_AT_FIRST = 1
DETAILS_HEIGHT = 120
_URGENCY = {"error": 0, "warning": 1, "note": 2}


class NoticeBar(QFrame):
    """One notice. `extra_links` follow its own remedies."""

    def __init__(
        self,
        notice: Notice,
        workspace: Workspace,
        extra_links: Links | None = None,
        follow: Callable[[Remedy], None] | None = None,
    ) -> None:
        super().__init__()
        self.notice = notice
        self.setProperty("role", notice.severity)
        self.links: dict[str, Callable[[], object]] = {}
        if notice.details:
            self.links["Show details"] = self._toggle_details
        self.links |= {
            each.label: partial(follow or workspace.follow, each) for each in notice.remedies
        }
        self.links |= extra_links or {}
        anchors = [
            f'<a href="{index}" style="color: {workspace.appearance.theme.accent}">'
            f"{html.escape(text).replace(' ', '&nbsp;')}</a>"
            for index, text in enumerate(self.links)
        ]
        self.message = label()
        self.message.setObjectName("noticeText")
        self.message.setTextFormat(Qt.TextFormat.RichText)
        self.message.setText(f"{html.escape(notice.text)} {' · '.join(anchors)}")
        if anchors:
            self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
            self.message.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.message.linkActivated.connect(self._follow)
        self._details: QPlainTextEdit | None = None
        self._layout = filled(QVBoxLayout(self), self.message)
        self._layout.setContentsMargins(10, 5, 10, 5)

    def _follow(self, link: str) -> None:
        list(self.links.values())[int(link)]()

    def _toggle_details(self) -> None:
        if self._details:
            self._details.setVisible(self._details.isHidden())
            return
        self._details = QPlainTextEdit("\n".join(self.notice.details), readOnly=True)
        self._details.setAccessibleName("Details")
        self._details.setFixedHeight(DETAILS_HEIGHT)
        self._layout.addWidget(self._details)


class NoticeList(QWidget):
    """The most urgent notices, with the rest a click away so that results keep their room."""

    def __init__(self, workspace: Workspace, shown_at_first: int = SHOWN_AT_FIRST) -> None:
        super().__init__()
        self.notices: list[Notice] = []
        self.made_for: Project | None = None
        self._workspace, self._shown_at_first = workspace, shown_at_first
        self._expanded = False
        self._layout = filled(QVBoxLayout(self), gap=4)
        workspace.appearance.changed.connect(self._rebuild)
        workspace.document.replaced.connect(self._fold)
        self.hide()

    def show_notices(self, notices: Sequence[Notice]) -> None:
        unique = [each for index, each in enumerate(notices) if each not in notices[:index]]
        ordered = sorted(unique, key=lambda notice: _URGENCY[notice.severity])
        if ordered != self.notices:
            self.notices = ordered
            self._rebuild()

    def _follow(self, remedy: Remedy) -> None:
        self._workspace.follow(remedy, self.made_for)

    def _fold(self) -> None:
        if self._expanded:
            self._toggle()

    def _toggle(self) -> None:
        self._expanded = not self._expanded
        self._rebuild()

    def _rebuild(self) -> None:
        clear(self._layout)
        folded = self.notices[self._shown_at_first :]
        shown = self.notices if self._expanded else self.notices[: self._shown_at_first]
        more = "Show fewer" if self._expanded else _more_label(folded)
        for notice in shown:
            links = {more: self._toggle} if folded and notice is shown[-1] else {}
            self._layout.addWidget(NoticeBar(notice, self._workspace, links, self._follow))
        self.setVisible(bool(shown))


def _more_label(folded: Sequence[Notice]) -> str:
    """Such as "1 more warning and 2 notes"."""
    notes = sum(each.severity == "note" for each in folded)
    if not (warnings := len(folded) - notes):
        return phrases.counted(notes, "more note")
    more = phrases.counted(warnings, "more warning")
    return more + f" and {phrases.counted(notes, 'note')}" * bool(notes)
