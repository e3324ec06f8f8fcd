from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from metapva_engine import CountTable, InputError, Project, RiskOptions
from metapva_engine.model.run_options import RunOptions
from metapva_engine.model.schedule import Event
from metapva_engine.model.tables import Built
from metapva_engine.notices import Remedy
from tests.gui.driver import LEFT
from tests.life_cycles import cycle_of, ramas_lines, staged, write_ramas

RATE = "Growth rate λ in steady years"


def choose_cell(app, view, row, column, text):
    index = view.model().index(row, column)
    app.click_item(view, index)
    box = view.indexWidget(index)
    QTest.mouseClick(box, LEFT)
    box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
    app.settle()


def test_questions_give_a_life_cycle_whose_diagram_and_matrix_stay_in_step(app):
    app.load(Project(), "model/life-cycle")
    app.type("Young per female each year", 5)
    app.click("Make the life cycle")
    assert app.figures()[RATE][0] == f"{(0.75 + (0.75**2 + 4 * 0.65) ** 0.5) / 2:.3f}"
    cells, diagram = app.field("Life cycle cells"), app.plot("The life cycle")
    young = diagram.mapFromScene(diagram.view.mapToScene(diagram.drawing.boxes[0].center()))
    adult = diagram.mapFromScene(diagram.view.mapToScene(diagram.drawing.boxes[1].center()))
    app.drag(diagram.viewport(), young, adult)
    editor = cells.indexWidget(cells.model().index(1, 0))
    QTest.keyClicks(editor, "0.25")
    QTest.keyClick(editor, Qt.Key.Key_Return)
    app.settle()
    assert app.figures()[RATE][0] == "1.000"
    assert {arrow.cell: arrow.rate for arrow in diagram.drawing.arrows}[1, 0] == 0.25
    app.edit_cell(cells, 1, 1, 1.2)
    assert "Survival from “Adult” adds up to 1.2" in app.text()
    app.click("Add stage")
    app.choose("Show", "Stages")
    app.edit_cell(cells, 2, 0, "<b>Old")
    app.click_item(cells, cells.model().index(2, 1), at_left=True)
    assert not app.project.model.cycle.stages[2].counted
    assert app.table("Stages")[2][0] == "<b>Old"
    app.click("Remove stage")
    assert len(diagram.drawing.boxes) == 2


def test_a_pasted_matrix_asks_which_cells_are_births_and_patches_can_differ(app):
    app.load(Project(model=replace(staged(names="ab"), life_cycle=None)), "model/life-cycle")
    QApplication.clipboard().setText("\tJ\tA\nJ\t0\t1\nA\t0.25\t0.75\n")
    app.click("Paste matrix")
    assert app.figures()["Generation time"][0] == "–"
    app.follow_link("They are right")
    assert app.figures()["Generation time"][0] == "5 years"
    app.follow_link("Vary the rates by 20%")
    app.click("Add a matrix")
    cells = app.field("Life cycle cells")
    app.edit_cell(cells, 0, 1, 3)
    app.choose("Show", "How patches differ")
    choose_cell(app, cells, 1, 0, "Matrix 2")
    assert app.project.model.patches.traits[1].rates == 1
    assert [each.mean[0, 1] for each in app.project.model.cycle.rates] == [1, 3]


def test_the_schedule_and_the_table_by_year_change_the_run(app):
    model = replace(staged(names="ab"), life_cycle=None)
    app.load(Project(model=model, risk=RiskOptions(horizon=3)), "model/years")
    app.click("Add event")
    schedule = app.field("Schedule")
    choose_cell(app, schedule, 0, 0, "Harvest")
    choose_cell(app, schedule, 0, 4, "% of those there")
    app.edit_cell(schedule, 0, 3, 40)
    assert app.project.model.schedule == (
        Event(kind="harvest", patch="a", amount=0.4, is_share=True),
    )
    app.edit_cell(app.field("Table by year"), 2, 0, 50)
    app.follow_link("Use a ceiling")
    app.tab("Run")
    app.click("Run")
    assert app.plot("The total").result.mean == pytest.approx([200, 160, 160, 100])


def test_a_dropped_ramas_file_is_drawn_beside_its_stored_results(app, tmp_path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(write_ramas(tmp_path, ramas_lines(results=True)))])
    keys = Qt.KeyboardModifier.NoModifier
    app.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, keys))
    app.settle()
    assert "1 rule that could not be tested" in app.notices()
    app.click("Run the model")
    traces = {trace.label: trace.y for trace in app.plot("The total").traces}
    assert traces["Mean that RAMAS stored"].tolist() == [150] * 3
    assert "Mean" in traces
    assert app.figures()["Expected minimum total"][1] == "RAMAS stored 130"
    with app.picking(write_ramas(tmp_path, ramas_lines("lost.kch"))):
        app.menu("Open RAMAS")
    app.click("Run the model")
    assert "own risk cannot be given" in app.sentence()
    assert "“lost.kch”" in app.notices()


def test_a_range_that_is_typed_is_ranked(app, monkeypatch):
    monkeypatch.setattr("metapva_engine.model.equilibrium.BUDGET", 1e6)
    model = staged(cycle_of(cv=0.2))
    app.load(Project(model=model, run=RunOptions(replicates=200)), "sensitivity/doubts")
    app.edit_cell(app.field("Ranges"), 3, 1, 0.5)
    assert "Doubt about “Adult survival” moves" in app.sentence()
    assert app.table("Doubts")[0][1] == "0.5 to 0.7"


def test_building_from_counts_goes_on_once_a_remedy_is_taken(app, monkeypatch):
    def picky(project):
        if project.series.zero_value is None:
            raise InputError(
                "There are zeros.", Remedy("Mend", replace(project.series, zero_value=1))
            )
        return Built(staged())

    monkeypatch.setattr("metapva_gui.pages.model.files.model_from_data", picky)
    app.load(Project(counts=CountTable(("A",), 2000, np.ones((1, 9)))), "model/map")
    app.click("Build from my data")
    app.follow_link("Mend")
    assert app.project.model == staged()
    assert "again" not in app.notices()
