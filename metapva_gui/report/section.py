"""A section of the report prints the figures and tables of one or more tabs of a page."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from metapva_engine.analyses.growth.methods_text import Method
from metapva_engine.project.project import Project
from metapva_gui import pages
from metapva_gui.computation import Analysis
from metapva_gui.pages.page import Figure, Page, Tab, TableOf

Condition = Callable[[Project], bool]
Printed = Figure | TableOf[Any]


def always(project: Project) -> bool:
    return True


def never(project: Project) -> bool:
    return False


def as_it_is(project: Project) -> Project:
    return project


@dataclass(frozen=True, eq=False)
class Section:
    """`key` is "Page/Tab", with a third part if the tab gives several sections. Projects save it.

    The section is offered where it `applies`, and starts ticked where it is `usual`. Each of its
    `views` sets the options that say what the tab shows. `more_tabs` show the same analysis.
    """

    key: str
    heading: str
    applies: Condition
    usual: Condition = never
    _: KW_ONLY
    methods: tuple[Callable[[Project], Method], ...] = ()
    views: tuple[Callable[[Project], Project], ...] = (as_it_is,)
    more_tabs: tuple[str, ...] = ()
    more_tables: tuple[TableOf[Any], ...] = ()

    @property
    def page(self) -> Page:
        return next(page for page in pages.PAGES if page.title == self.key.split("/")[0])

    @property
    def tabs(self) -> list[Tab[Any]]:
        by_title = {tab.title: tab for tab in self.page.tabs}
        return [by_title[title] for title in (self.key.split("/")[1], *self.more_tabs)]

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
        usual = self.usual(project)
        return self.applies(project) and project.report.includes(self.key, usual=usual)

    def _cards(self) -> list[Printed]:
        return [*(card for tab in self.tabs for card in printed_cards(tab)), *self.more_tables]


def printed_cards(tab: Tab[Any]) -> list[Printed]:
    """A custom card is printed as its `printed` figures and tables, if it has any."""
    cards: list[Printed] = []
    for card in (card for column in tab.columns for card in column):
        cards += [card] if isinstance(card, Figure | TableOf) else getattr(card, "printed", ())
    return cards
