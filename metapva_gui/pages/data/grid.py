"""The editable year × site grid. Every change is an edit of the project, and so can be undone."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout

from metapva_engine import phrases
from metapva_engine.analyses.overview import DataOverview
from metapva_engine.data import editing
from metapva_engine.data.counts import LATEST_YEAR, CountTable
from metapva_engine.findings import Cell, Column, Table
from metapva_engine.importing.pasting import paste, typed_value
from metapva_engine.notices import InputError
from metapva_gui.pages.data.commands import Key, Keys, Reply, add_action, command_button
from metapva_gui.pages.data.grid_model import GridModel, exact_text
from metapva_gui.pages.data.grid_view import GridView
from metapva_gui.widgets.basics import filled, label
from metapva_gui.widgets.card import Card
from metapva_gui.widgets.clipboard import copy_cells
from metapva_gui.widgets.controls import NumberBox, combo_box, prepare_field
from metapva_gui.workspace import Workspace

LAYER_TIP = "What the grid shows. Shares and rates run from 0 to 1. A blank is never a zero."
SPAN_TIP = "The years that the table has rows for. Widen them to add years."
MOST_CELLS_COPIED = 100_000


class CountGrid(Card[DataOverview]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.model = GridModel(editing.blank_table(), workspace.appearance, self._type)
        self.view = GridView(self.model)
        self.view.renamed.connect(self._rename)
        self._layers: list[editing.Layer] = []
        self._sites: tuple[str, ...] = ()
        self._is_new = True
        self._layer_box, self._site_box = combo_box(), combo_box()
        self._year_boxes = (NumberBox(0, LATEST_YEAR), NumberBox(0, LATEST_YEAR))
        self._reply = Reply(workspace)
        parts = (self._top_row(), self.view, self._reply, self._bottom_row())
        filled(QVBoxLayout(self), *parts, margin=8, gap=6)
        workspace.document.changed.connect(self._refresh)
        workspace.document.replaced.connect(self._start_again)

    def show_result(self, result: DataOverview) -> None:
        # The cells come straight from the project, so that typing never waits for an analysis.
        self.model.suspicions = result.suspicions
        # A change signalled by the model would wipe out a number that is being typed.
        self.view.viewport().update()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()
        if np.isnan(self.model.table.counts).all():
            self.view.setFocus()

    def _top_row(self) -> QHBoxLayout:
        row = filled(QHBoxLayout(), gap=6)
        for caption, name, field, tip, share in (
            ("Show", "Show", self._layer_box, LAYER_TIP, 5),
            ("  Rows from", "First row", self._year_boxes[0], SPAN_TIP, 3),
            ("to", "Last row", self._year_boxes[1], SPAN_TIP, 3),
            ("  Go to", "Go to site", self._site_box, "Scroll to a site's column.", 8),
        ):
            prepare_field(field, name, tip)
            row.addWidget(label(caption, wrap=False))
            row.addWidget(field, share)
        row.addStretch(3)
        row.addWidget(self.menu_button({"Save data…": self._save}))
        self._site_box.setPlaceholderText("a site")
        self._layer_box.activated.connect(self._refresh)
        self._site_box.activated.connect(self._go_to_site)
        for end, box in enumerate(self._year_boxes):
            box.valueChanged.connect(partial(self._set_span, end))
        return row

    def _bottom_row(self) -> QHBoxLayout:
        row = filled(QHBoxLayout(), gap=4)
        commands: tuple[tuple[str, Callable[[], object], Keys, str], ...] = (
            ("Copy", self._copy, [Key.Copy], "Copy the selected cells."),
            (
                "Paste",
                self._paste,
                [Key.Paste],
                "Paste from a spreadsheet. The table grows to fit.",
            ),
            ("Fill", self._fill, ["Ctrl+D"], "Copy the first selected year down the selection."),
            ("Clear", self._clear, [Key.Delete, "Backspace"], "Make the selected cells blank."),
            ("Add site", self._add_site, [], "Add a column at the right."),
            ("Rename site", self._start_renaming, [], "Rename the selected site."),
            ("Remove sites", self._remove_sites, [], "Remove the selected sites and their counts."),
            ("Remove years", self._remove_years, [], "Remove the selected years at every site."),
        )
        for command in commands:
            row.addWidget(command_button(self.view, *command))
        add_action(self.view, "Cut", self._cut, [Key.Cut])
        row.insertStretch(4)
        return row

    def _refresh(self) -> None:
        table = self.workspace.project.counts
        if table is None or not self.isVisible():
            return
        self._reply.say()
        self.view.stop_renaming()
        titles = editing.layer_titles(table)
        if list(titles) != self._layers:
            self._layers = list(titles)
            self._layer_box.clear()
            self._layer_box.addItems(list(titles.values()))
        if table.sites != self._sites:
            self._sites = table.sites
            self._site_box.clear()
            self._site_box.addItems(table.sites)
        for box, year in zip(self._year_boxes, (table.first_year, table.last_year), strict=True):
            with QSignalBlocker(box):
                box.setValue(year)
        current = self.view.currentIndex()
        self.model.show_layer(table, self._layers[self._layer_box.currentIndex()])
        if current.isValid() and not self.view.currentIndex().isValid():
            self.view.go_to(current.column(), current.row())
        if self._is_new:
            self._is_new = False
            self.view.show_first_value()

    def _start_again(self) -> None:
        self._layer_box.setCurrentIndex(0)
        self._is_new = True
        self._refresh()

    def _attempt(self, name: str, change: Callable[[], object]) -> None:
        try:
            self.workspace.document.edit(name, change())
        except InputError as error:
            self._refresh()
            self._reply.say(problem=str(error))

    def _edit(self, name: str, change: Callable[[CountTable], CountTable]) -> None:
        def sections() -> object:
            table = change(self.model.table)
            return table, editing.options_within(table, self.workspace.project.series)

        self._attempt(name, sections)

    def _reshape(self, name: str, change: Callable[[CountTable], CountTable]) -> None:
        """An edit that may take counts that are out of sight with it, and then says so."""
        before = int(np.isfinite(self.model.table.counts).sum())
        self._edit(name, change)
        if lost := before - int(np.isfinite(self.model.table.counts).sum()):
            counts = phrases.counted(lost, "count was", "counts were")
            self._reply.say(f"{counts} removed. Undo restores the table.")

    def _type(self, site: int, year: int, text: str) -> None:
        layer = self.model.layer

        def change(table: CountTable) -> CountTable:
            value = typed_value(text, layer, f"“{table.sites[site]}” in {year}")
            return editing.with_block(table, layer, site, [year], np.array([[value]]))

        self._edit("edit of a cell", change)

    def _clear(self) -> None:
        layer, cells = self.model.layer, self.view.chosen_cells()
        self._edit("clearing of cells", lambda t: editing.with_value(t, layer, cells, np.nan))

    def _fill(self) -> None:
        layer, cells = self.model.layer, self.view.chosen_cells()
        if cells.sum() == 1:
            self._reply.say(problem="First select a cell together with those to copy it to.")
        else:
            self._edit("fill", lambda table: editing.filled_down(table, layer, cells))

    def _copy(self) -> bool:
        values = self.model.values[self.view.chosen_box()]
        if values.size > MOST_CELLS_COPIED:
            self._reply.say(
                problem="That is too many cells to copy. Use “Save data…” under ••• instead."
            )
            return False
        if values.size == self.model.values.size:
            table = _as_table(self.model.table, self.model.layer)
            copy_cells(table.columns, table.rows)
        else:
            copy_cells([Column("", exact_text)] * len(values), values.T.tolist(), with_titles=False)
        return True

    def _cut(self) -> None:
        if self._copy():
            self._clear()

    def _paste(self) -> None:
        layer, cells = self.model.layer, self.view.chosen_cells()
        self._reply.paste(lambda table, text: paste(table, layer, cells, text))

    def _add_site(self) -> None:
        sites = self.model.table.sites
        self._edit("new site", lambda t: editing.with_sites(t, editing.new_site_names(sites, 1)))
        if self.model.table.sites != sites:
            self.view.start_renaming(len(sites))

    def _start_renaming(self) -> None:
        self.view.start_renaming(self.view.chosen_box()[0].start)

    def _rename(self, old: str, new: str) -> None:
        options = self.workspace.project.series
        self._attempt("renaming", lambda: editing.renamed(self.model.table, options, old, new))

    def _remove_sites(self) -> None:
        sites = self.model.table.sites[self.view.chosen_box()[0]]
        if self._has_selection("sites"):
            self._reshape("removal of sites", lambda table: editing.without_sites(table, sites))

    def _remove_years(self) -> None:
        years = self.model.table.years[self.view.chosen_box()[1]].tolist()
        if self._has_selection("years"):
            self._reshape("removal of years", lambda table: editing.without_years(table, years))

    def _has_selection(self, noun: str) -> bool:
        if not (chosen := self.view.selectionModel().hasSelection()):
            self._reply.say(problem=f"First select cells in the {noun} to remove.")
        return chosen

    def _set_span(self, end: int, value: float) -> None:
        span = [self.model.table.first_year, self.model.table.last_year]
        span[end] = round(value)
        self._reshape("change of the rows", lambda table: editing.with_years(table, *span))

    def _go_to_site(self, site: int) -> None:
        counted = np.isfinite(self.model.values[site])
        self.view.go_to(site, int(counted.argmax()))
        self.view.setFocus()

    def _save(self) -> None:
        self.save_table(
            self._layer_box.currentText(), partial(_as_table, self.model.table, self.model.layer)
        )


def _as_table(table: CountTable, layer: editing.Layer) -> Table:
    columns = (Column("Year", phrases.year), *(Column(site, exact_text) for site in table.sites))
    pairs = zip(table.years.tolist(), layer.values(table).T.tolist(), strict=True)
    rows: list[tuple[Cell, ...]] = [(year, *values) for year, values in pairs]
    return Table(editing.layer_titles(table)[layer], columns, tuple(rows))
