"""How a page is described. Pages are data, so the window and a report can both show them."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from operator import attrgetter
from typing import Any, Generic, TypeVar

from metapva_engine.findings import Method, Table
from metapva_engine.notices import Remedy
from metapva_engine.project.project import Project
from metapva_gui.computation import Analysis
from metapva_gui.pages.when import never
from metapva_gui.plots.plot import Plot
from metapva_gui.widgets.card import Card
from metapva_gui.widgets.figure import FigureCard
from metapva_gui.widgets.form import OptionForm
from metapva_gui.widgets.table import TableCard
from metapva_gui.workspace import Workspace

R = TypeVar("R")


@dataclass(frozen=True)
class Figure:
    plot: type[Plot[Any]]

    def __call__(self, workspace: Workspace) -> Card[Any]:
        return FigureCard(workspace, self.plot)


@dataclass(frozen=True)
class TableOf(Generic[R]):
    table: Callable[[R], Table]
    adopt: Callable[[Project, R, int], object] | None = None

    def __call__(self, workspace: Workspace) -> Card[R]:
        return TableCard(workspace, self.table, self.adopt)


# For the many results that have a `table`.
ITS_TABLE = TableOf[Any](attrgetter("table"))


def _as_it_is(project: Project) -> Project:
    return project


@dataclass(frozen=True)
class InReport:
    """A section of the report that prints a tab. `part` tells apart several of one tab.

    It is offered where it `applies`, and starts ticked where it is `usual`. Each of its `views`
    sets the options that say what the tab shows. `more_tabs` show the same analysis. A section
    may print only some `cards`, and keep the `key` of a tab that was merged into this one.
    """

    heading: str
    applies: Callable[[Project], bool]
    usual: Callable[[Project], bool] = never
    _: KW_ONLY
    part: str = ""
    key: str = ""
    cards: tuple[Any, ...] | None = None
    methods: tuple[Callable[[Project], Method], ...] = ()
    views: tuple[Callable[[Project], Project], ...] = (_as_it_is,)
    more_tabs: tuple[str, ...] = ()
    more_tables: tuple[TableOf[Any], ...] = ()


@dataclass(frozen=True)
class Tab(Generic[R]):
    """Columns of cards that show one analysis: Figures, TableOfs, or any Card class.

    Its result's `summary` heads the tab, or the page's if that says nothing. `options` appear
    above the page's while the tab is open. `widths` are the columns' shares of the room.
    `require` is a quick test that raises InputError while the project lacks what the tab needs.
    `key` is "page/tab". Projects and links hold it, so it stays when the title changes.
    A tab with a `question` is not an everyday one: it is listed by that under “More analyses”.
    """

    key: str
    title: str
    analysis: Analysis[R]
    columns: tuple[tuple[Callable[[Workspace], Card[R]], ...], ...]
    options: Callable[[OptionForm], None] | None = None
    widths: tuple[int, ...] = ()
    require: Callable[[Project], object] | None = None
    report: tuple[InReport, ...] = ()
    question: str = ""

    def section_key(self, section: InReport) -> str:
        """Projects save it."""
        return section.key or "/".join(filter(None, (self.key, section.part)))

    def is_ticked(self, section: InReport, project: Project) -> bool:
        """An analysis that is added joins the report."""
        added = project.report.more_tabs
        usual = self.key in added if self.question and added is not None else section.usual(project)
        key = self.section_key(section)
        return section.applies(project) and project.report.includes(key, usual=usual)

    def is_shown(self, project: Project) -> bool:
        if (added := project.report.more_tabs) is None:
            return not self.question or any(self.is_ticked(each, project) for each in self.report)
        return not self.question or self.key in added


@dataclass(frozen=True, kw_only=True)
class Page:
    """The `summary` of `analysis`'s result is the headline.

    While that analysis lacks counts, the page shows `needs`, with `other_starts` as buttons.
    `first_tab` gives the key of the tab to open on, if that is not the leftmost.
    """

    key: str
    title: str
    analysis: Analysis[Any]
    options: Callable[[OptionForm], None]
    tabs: tuple[Tab[Any], ...]
    needs: str = ""
    other_starts: tuple[Remedy, ...] = ()
    first_tab: Callable[[Project], str] | None = None
