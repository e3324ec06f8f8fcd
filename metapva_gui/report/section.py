"""A section of the report prints the figures and tables of one or more tabs of a page."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from metapva_engine.project.project import Project
from metapva_gui.computation import Analysis
from metapva_gui.pages.page import Figure, InReport, Page, Tab, TableOf

Printed = Figure | TableOf[Any]


@dataclass(frozen=True, eq=False)
class Section:
    """The first of `tabs` is the one that `asked` for it."""

    page: Page
    tabs: tuple[Tab[Any], ...]
    asked: InReport

    @property
    def key(self) -> str:
        """Projects save it."""
        return self.tabs[0].section_key(self.asked)

    @property
    def heading(self) -> str:
        return self.asked.heading

    def applies(self, project: Project) -> bool:
        return self.asked.applies(project)

    @property
    def analysis(self) -> Analysis[Any]:
        return self.tabs[0].analysis

    @property
    def figures(self) -> list[Figure]:
        return [card for card in self._cards() if isinstance(card, Figure)]

    @property
    def tables(self) -> list[TableOf[Any]]:
        return [card for card in self._cards() if isinstance(card, TableOf)]

    def is_ticked(self, project: Project) -> bool:
        return self.tabs[0].is_ticked(self.asked, project)

    def _cards(self) -> list[Printed]:
        if self.asked.cards is not None:
            return list(self.asked.cards)
        return [
            *(card for tab in self.tabs for card in printed_cards(tab)),
            *self.asked.more_tables,
        ]


def sections_of(pages: Iterable[Page]) -> tuple[Section, ...]:
    """In the order of the pages and their tabs."""
    return tuple(
        Section(page, (tab, *(each for each in page.tabs if each.key in asked.more_tabs)), asked)
        for page in pages
        for tab in page.tabs
        for asked in tab.report
    )


def ticked_sections(sections: Iterable[Section], project: Project) -> list[Section]:
    return [section for section in sections if section.is_ticked(project)]


def printed_cards(tab: Tab[Any]) -> list[Printed]:
    """A custom card is printed as its `printed` figures and tables, if it has any."""
    cards: list[Printed] = []
    for card in (card for column in tab.columns for card in column):
        cards += [card] if isinstance(card, Figure | TableOf) else getattr(card, "printed", ())
    return cards
