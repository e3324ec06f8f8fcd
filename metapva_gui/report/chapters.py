"""The numbered chapters of a report, and the appendix that takes what is too long for them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import count, groupby

from metapva_engine import phrases
from metapva_engine.findings import KeyFigure, Summary, Table, is_blank, without_columns
from metapva_engine.notices import Notice
from metapva_engine.progress import report_progress
from metapva_gui.plots.export import Drawing
from metapva_gui.report.blocks import Block, Figures, KeyFigures, Text
from metapva_gui.report.figures import Draw, Order, figure_rows, in_rows
from metapva_gui.report.repeats import Said, footnoted, grouped
from metapva_gui.report.results import Outcome

# Anything larger goes whole to the appendix. Details are measured in letters.
MOST_ROWS, MOST_COLUMNS, LONGEST_DETAILS = 30, 14, 600


class Chapters:
    """Numbers the figures and tables, and prints each thing only once."""

    def __init__(self, draw: Draw, elsewhere: Iterable[Notice]) -> None:
        """The notices that go `elsewhere` are left out."""
        self._draw = cache(draw)
        self._said = Said()
        self._notices = {(each.text, each.details) for each in elsewhere}
        self._key_figures: set[KeyFigure] = set()
        self._figures: dict[object, str] = {}
        self._tables: list[tuple[Table, str]] = []
        self._figure_numbers, self._table_numbers = count(1), count(1)
        self._long_numbers, self._list_numbers = count(1), count(1)
        self._appendix: list[Block] = []

    def write(self, done: Sequence[Outcome], headlines: Mapping[str, Summary]) -> Iterator[Block]:
        finished = count()
        chapters = groupby(done, lambda outcome: outcome.section.page)
        for chapter, (page, outcomes) in enumerate(chapters, 1):
            yield Text(f"{chapter}  {page.title}", "chapter")
            yield from self._summary(headlines.get(page.key, Summary("")))
            for number, outcome in enumerate(outcomes, 1):
                report_progress(next(finished) / len(done))
                yield Text(f"{chapter}.{number}  {outcome.section.heading}", "section")
                yield from self._summary(outcome.summary)
                yield from self._section_figures(outcome)
                for table in outcome.tables:
                    yield self._table(table)

    def appendix(self) -> list[Block]:
        heading = Text("Appendix", "chapter", starts_page=True)
        return [heading, *self._appendix] if self._appendix else []

    def _summary(self, summary: Summary) -> Iterator[Block]:
        if sentence := self._said.answer(summary.sentence):
            yield Text(sentence, "lead")
            if fresh := tuple(each for each in summary.figures if each not in self._key_figures):
                self._key_figures.update(fresh)
                yield KeyFigures(fresh)
        for notice in sorted(summary.notices, key=lambda each: each.severity == "note"):
            if (notice.text, notice.details) not in self._notices:
                self._notices.add((notice.text, notice.details))
                yield self._notice(notice)

    def _notice(self, notice: Notice) -> Notice:
        details = grouped(notice.details)
        if sum(map(len, details)) <= LONGEST_DETAILS:
            return replace(notice, details=details)
        label = f"List A{next(self._list_numbers)}"
        self._appendix += [Text(f"{label}. {notice.text}", "topic"), Text(" · ".join(details))]
        return replace(notice, details=(f"See {label}, in the appendix.",))

    def _section_figures(self, outcome: Outcome) -> Iterator[Block]:
        orders = [order for row in figure_rows(outcome) for order in row]
        drawn = {self._draw(order).content: order for order in orders}
        earlier = [self._figures[content] for content in drawn if content in self._figures]
        if earlier:
            yield Text(f"See {phrases.listing(earlier, len(earlier))}, above.", "pointer")
        fresh = [order for content, order in drawn.items() if content not in self._figures]
        for row in in_rows(fresh):
            yield Figures(tuple(map(self._labelled, row)))

    def _labelled(self, order: Order) -> tuple[str, Drawing]:
        drawing, label = self._draw(order), f"Figure {next(self._figure_numbers)}"
        self._figures[drawing.content] = label
        return label, drawing

    def _table(self, table: Table) -> Block:
        if not table.rows:
            return Text(self._said.fresh(table.note) or f"{table.title}: none.")
        for known, label in self._tables:
            if (known.title, known.rows) == (table.title, table.rows):
                return Text(f"See {label}.", "pointer")
        printed = _without_empty_columns(table)
        is_long = len(printed.rows) > MOST_ROWS or len(printed.columns) > MOST_COLUMNS
        number = f"A{next(self._long_numbers)}" if is_long else next(self._table_numbers)
        self._tables.append((table, label := f"Table {number}"))
        # A table in the appendix is read far from what the chapters have said.
        note = (Said() if is_long else self._said).fresh(table.note)
        printed = footnoted(replace(printed, title=f"{label}. {table.title}", note=note))
        if not is_long:
            return printed
        self._appendix.append(printed)
        rows = phrases.counted(len(table.rows), "row")
        return Text(f"{label}, in the appendix, has all {rows} of “{table.title}”.", "pointer")


def _without_empty_columns(table: Table) -> Table:
    """A table of years or sites keeps them, since a blank column there is a finding."""
    if table.columns[0].title == "Year":
        return table
    columns = enumerate(zip(*table.rows, strict=True))
    empty = [n for n, cells in columns if n and all(c == "" or is_blank(c) for c in cells)]
    return without_columns(table, empty)
