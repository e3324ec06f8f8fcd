"""One analysis on screen: its summary or failure, its Run button, and its cards."""

import operator
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from metapva_engine.findings import Summary
from metapva_engine.notices import InputError, Notice
from metapva_gui.computation import Analysis
from metapva_gui.pages.page import Tab
from metapva_gui.widgets.activity import RunBar
from metapva_gui.widgets.basics import filled, label
from metapva_gui.widgets.card import Card
from metapva_gui.widgets.summary import SummaryView
from metapva_gui.widgets.veil import Veil
from metapva_gui.workspace import Workspace

NOTHING_YET = "There is nothing to show yet. The notice above says why."


class ResultView(QWidget):
    """A tab. It has one headline, which is the page's only where the tab has none of its own."""

    def __init__(self, workspace: Workspace, page_analysis: Analysis[Any], tab: Tab[Any]) -> None:
        super().__init__()
        self._workspace, self._tab = workspace, tab
        self.computation = workspace.computation(tab.analysis)
        self._page = workspace.computation(page_analysis)
        self._drawn: object = None
        self._said: tuple[object, ...] = ()
        self._is_drawing = False
        self._cards: list[Card[Any]] = []
        self._run_bar = RunBar(self.computation, workspace)
        self._summary = SummaryView(workspace)
        self._grid = QWidget()
        self._row = filled(QHBoxLayout(self._grid))
        self._empty = label(role="muted")
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        body = QWidget()
        layout = filled(QVBoxLayout(body), self._summary)
        layout.addWidget(self._grid, 1)
        layout.addWidget(self._empty, 1)
        self._veil = Veil(body, workspace.appearance)
        filled(QVBoxLayout(self), self._run_bar).addWidget(body, 1)
        self.computation.changed.connect(self._refresh)
        self.computation.show_in(self)
        if self._page is not self.computation:
            self._page.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()
        self._veil.set_dimmed(self._is_stale(), at_once=True)

    def _is_stale(self) -> bool:
        answered = self.computation.result is not None or self.computation.failure is not None
        return answered and not self.computation.is_current and self._lack() is None

    def _lack(self) -> Notice | None:
        try:
            if self._tab.require:
                self._tab.require(self._workspace.project)
        except InputError as error:
            return error.as_notice("warning")
        return None

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        computation, lack = self.computation, self._lack()
        result = None if lack else computation.result
        if lack:
            self._run_bar.hide()
        else:
            self._run_bar.refresh()
        undrawn = result is not None and (self._is_drawing or result is not self._drawn)
        # Once dimmed, the cards stay so until every one shows the new result.
        self._veil.set_dimmed(self._is_stale() or (undrawn and self._veil.isVisible()))
        self._summary.notices.made_for = self._workspace.project if lack else computation.project
        self._grid.setVisible(bool(self._tab.columns) and result is not None)
        self._empty.setVisible(bool(self._tab.columns) and result is None)
        self._empty.setText(NOTHING_YET if lack else self._why_empty())
        self._show_headline(result, lack or self._failure())
        if result is None:
            self._drawn = None
        elif result is not self._drawn and not self._is_drawing:
            self._drawn, self._is_drawing = result, True
            self._veil.postpone()
            self._workspace.runner.draw_in_slices(self, self._draw(result))

    def _draw(self, result: Any) -> Iterator[None]:
        """Card by card, since six plots at once would hold up the window."""
        try:
            if not self._cards:
                yield from self._build_cards()
            for card in self._cards:
                yield
                if self.computation.result is None:
                    break
                card.show_result(result)
        finally:
            self._is_drawing = False
        self._refresh()

    def _build_cards(self) -> Iterator[None]:
        widths = self._tab.widths
        columns: list[list[Card[Any]]] = [[] for _ in self._tab.columns]
        for cards, makers in zip(columns, self._tab.columns, strict=True):
            for make_card in makers:
                yield
                cards.append(card := make_card(self._workspace))
                yield
                card.setParent(self._grid)
                yield from card.build_rest()
        yield
        for index, cards in enumerate(columns):
            stack = filled(QVBoxLayout())
            for card in cards:
                stack.addWidget(card, 1)
            self._row.addLayout(stack, widths[index] if widths else 1)
            self._cards += cards

    def _show_headline(self, result: Any, problem: Notice | None) -> None:
        page = self._page
        shared = page.result if page is not self.computation and page.is_current else None
        sources = (result, shared, problem)
        if len(self._said) and all(map(operator.is_, sources, self._said)):
            return
        self._said = sources
        own = result.summary if result is not None else Summary("")
        base = shared.summary if shared is not None else Summary("")
        # What the page says of its inputs holds for every tab.
        notices = (*([problem] if problem else []), *own.notices, *base.notices)
        is_awaited = result is None and not self.computation.analysis.run_label
        leading = own if own.sentence or problem or is_awaited else base
        self._summary.show_summary(replace(leading, notices=notices))

    def _failure(self) -> Notice | None:
        failure = self.computation.failure
        # One tab that does not suit the project is no cause for alarm.
        if failure and self.computation.is_refused and failure != self._page.failure:
            return replace(failure, severity="warning")
        return failure

    def _why_empty(self) -> str:
        if self.computation.job:
            return "Computing…"
        if self.computation.failure:
            return NOTHING_YET
        run_label = self.computation.analysis.run_label
        return f"Press “{run_label}” to see the results." if run_label else ""
