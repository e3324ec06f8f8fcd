"""The table in which doubtful inputs are given their ranges, and the tab's options."""

from dataclasses import replace
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout

from metapva_engine.analyses.sensitivity.doubts import Doubts, with_range, with_usual_ranges
from metapva_engine.model.doubts import inputs_of
from metapva_engine.project.project import Project
from metapva_gui.pages import when
from metapva_gui.pages.sensitivity.options import add_simulated_risk_options
from metapva_gui.widgets.basics import filled, label
from metapva_gui.widgets.card import Card
from metapva_gui.widgets.cell_table import Cells, CellTable, Entry
from metapva_gui.widgets.form import OptionForm
from metapva_gui.workspace import Workspace

COLUMNS = {
    "Now": "The model's own value; over the patches, where they differ.",
    "Low": "The least that you would believe. A blank drops the range.",
    "High": "The most that you would believe. A blank drops the range.",
}


def range_cells(project: Project) -> Cells:
    inputs = [*inputs_of(project.require_model()).values()]
    doubts = {each.name: each for each in project.sensitivity.doubts}

    def entry(row: int, column: int) -> Entry:
        doubted, end = inputs[row], [*COLUMNS][column].lower()
        if not column:
            return Entry(doubted.value)
        value = getattr(doubts.get(doubted.name), end, None)
        return Entry(value, partial(with_range, project, doubted, end))

    return Cells("a range", COLUMNS, [each.name for each in inputs], entry)


class RangesCard(Card[Doubts]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._table = CellTable(workspace, "Ranges")
        filled(QVBoxLayout(self), label("Ranges of the inputs", "heading"), self._table, margin=8)
        workspace.document.changed.connect(self._follow_project)

    def show_result(self, result: Doubts) -> None:
        self._follow_project()

    def _follow_project(self) -> None:
        if self.workspace.project.model and self.isVisibleTo(self.window()):
            self._table.show_cells(range_cells(self.workspace.project))

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_project()


def add_doubt_options(form: OptionForm) -> None:
    form.heading("Doubts")
    form.note("The doubt that moves the risk most is the one most worth a study.")
    with form.when(when.has_model):
        fill = form.button(
            "Try 10% either way",
            "Gives that range to each input that has none. Your own ranges will say more.",
            lambda: form.commit(fill, with_usual_ranges),
        )
        clear = form.button(
            "Clear the ranges",
            "Undo brings them back.",
            lambda: form.commit(clear, lambda p: replace(p.sensitivity, doubts=())),
        )
    add_simulated_risk_options(form)
