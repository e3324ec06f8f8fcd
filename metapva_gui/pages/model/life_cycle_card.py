"""The life cycle's diagram and its tables, kept in step."""

from functools import cached_property

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QStackedLayout, QVBoxLayout, QWidget

from metapva_engine.analyses.model.life_cycle import LifeCycleView, shown_matrix
from metapva_engine.model.stages import editing
from metapva_gui.pages.model import life_cycle_views as views
from metapva_gui.pages.model.life_cycle_start import LifeCycleStart
from metapva_gui.pages.model.plots.life_cycle_diagram import LifeCycleDiagram
from metapva_gui.pages.page import Figure, TableOf
from metapva_gui.widgets.basics import button, filled
from metapva_gui.widgets.card import Card
from metapva_gui.widgets.cell_table import CellTable
from metapva_gui.widgets.controls import combo_box, prepare_field
from metapva_gui.widgets.figure import FigureCard
from metapva_gui.widgets.table import TableCard
from metapva_gui.workspace import Workspace


class LifeCycleCard(Card[LifeCycleView]):
    printed = (
        Figure(LifeCycleDiagram),
        TableOf(LifeCycleView.matrix_table),
        TableOf(LifeCycleView.stage_table),
    )

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._result = LifeCycleView(None)
        self._diagram = FigureCard(workspace, LifeCycleDiagram)
        assert isinstance(self._diagram.plot, LifeCycleDiagram)
        self._diagram.plot.cell_chosen.connect(self._edit_rate)
        self._stages = TableCard(workspace, LifeCycleView.stage_table)
        self._table = CellTable(workspace, "Life cycle cells")
        self._view = combo_box()
        self._view.addItems([*views.VIEWS])
        prepare_field(self._view, "Show", "Which of the life cycle's tables to see and change.")
        self._view.setMinimumWidth(190)
        self._view.activated.connect(self._follow_project)
        top = filled(QHBoxLayout(), self._view)
        top.addStretch(1)
        top.addWidget(button("Add stage", self._add_stage))
        top.addWidget(button("Remove stage", self._remove_stage))
        left, self._body = QWidget(), QWidget()
        column = filled(QVBoxLayout(left), gap=4)
        column.addWidget(self._diagram, 2)
        column.addLayout(top)
        column.addWidget(self._table, 3)
        row = filled(QHBoxLayout(self._body), margin=6)
        row.addWidget(left, 3)
        row.addWidget(self._stages, 2)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self._body)
        workspace.document.changed.connect(self._follow_project)

    def show_result(self, result: LifeCycleView) -> None:
        self._result = result
        self._diagram.show_result(result)
        self._stages.show_result(result)
        if self._view.currentText() == views.ELASTICITIES:
            self._follow_project()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_project()

    def _follow_project(self) -> None:
        """The tables follow the project directly, so that an edit shows at once."""
        project, result = self.workspace.project, self._result
        if not self.isVisible():
            return
        if project.model is None or project.model.life_cycle is None:
            self._stack.setCurrentWidget(self._start)
            return
        self._stack.setCurrentWidget(self._body)
        if cells := views.VIEWS[self._view.currentText()]:
            self._table.show_cells(cells(project.model, shown_matrix(project)))
        elif result.cycle and result.projection:
            self._table.show_cells(
                views.elasticity_cells(result.cycle, result.projection.elasticity)
            )

    @cached_property
    def _start(self) -> LifeCycleStart:
        start = LifeCycleStart(self.workspace)
        self._stack.addWidget(start)
        return start

    def _show(self, view: str) -> None:
        self._view.setCurrentText(view)
        self._follow_project()

    def _edit_rate(self, row: int, column: int) -> None:
        self._show(views.RATES)
        self._table.edit(row, column)

    def _add_stage(self) -> None:
        model = self.workspace.project.require_model()
        self._table.commit("addition of a stage", lambda: editing.add_stage(model))

    def _remove_stage(self) -> None:
        model = self.workspace.project.require_model()
        if self._view.currentText() in views.BY_PATCH:
            self._show(views.STAGES)
        self._table.commit(
            "removal of a stage",
            lambda: editing.remove_stage(model, self._table.chosen_row("stage's row in the table")),
        )
