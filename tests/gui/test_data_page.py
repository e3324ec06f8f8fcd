"""The Data page, worked by mouse and keyboard."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from metapva_engine import CountTable, Project
from metapva_gui.widgets.table import TableView
from tests.gui.driver import CONTROL, LEFT
from tests.tables import table_of

SHIFT = Qt.KeyboardModifier.ShiftModifier
TABLE = table_of(
    {
        "North": [120, 150, 110, 1600, 130, 90, 100, 80, 95, 70],
        "South": [40, 35, 0, 30, 38, 22, 25, 31, 18, 20],
    }
)


@pytest.fixture
def grid(app):
    app.load(Project(counts=TABLE), "data/counts")
    yield app.field("Counts grid")
    QApplication.clipboard().clear()


def select(app, grid, first, last=None):
    app.click_item(grid, grid.model().index(*first))
    if last:
        corner = grid.visualRect(grid.model().index(*last)).center()
        QTest.mouseClick(grid.viewport(), LEFT, SHIFT, corner)


def press(app, grid, key, modifier=Qt.KeyboardModifier.NoModifier):
    app.window.activateWindow()
    grid.setFocus()
    app.settle()
    QTest.keyClick(grid, key, modifier)
    app.settle()


def pixel(plot, x, y=None):
    at = QPointF(x, plot.view.viewRect().center().y() if y is None else y)
    return plot.mapFromScene(plot.view.mapViewToScene(at))


def test_a_data_set_is_typed_from_nothing(app):
    app.click("Type in counts")
    assert "The table is empty" in app.sentence()
    app.tab("Counts")
    app.type("First row", 1990)
    app.type("Last row", 1995)
    grid = app.field("Counts grid")
    select(app, grid, (0, 0))
    for count in ("100", "80", "0", "1,200", "45", "50"):
        QTest.keyClick(grid, count[0])
        editor = grid.indexWidget(grid.currentIndex())
        QTest.keyClicks(editor, count[1:])
        QTest.keyClick(editor, Qt.Key.Key_Return)
        app.settle()
    app.click("Rename site")
    app.type("Site name", "<b>x</b>")
    assert "left out" not in app.notices()
    for name in ("Spare", "Another"):
        app.click("Add site")
        app.type("Site name", name)
    select(app, grid, (0, 1), (0, 2))
    app.click("Remove sites")
    assert app.project.counts == table_of({"<b>x</b>": [100, 80, 0, 1200, 45, 50]}, 1990)
    assert "1 site, 1990–1995, 6 counts" in app.sentence()


def test_a_result_that_arrives_leaves_a_half_typed_number_alone(app, grid):
    select(app, grid, (0, 0))
    for first_digit in "57":
        QTest.keyClick(grid, first_digit)
        editor = grid.indexWidget(grid.currentIndex())
        QTest.keyClicks(editor, "4")
        if first_digit == "7":
            app.settle()
        QTest.keyClicks(editor, "3")
        QTest.keyClick(editor, Qt.Key.Key_Return)
        QApplication.sendPostedEvents()
    assert app.project.counts.counts[0, :2].tolist() == [543, 743]


def test_the_grid_opens_where_the_counts_begin(app):
    counts = np.full((30, 60), np.nan)
    counts[12:, 25:] = 5
    app.load(Project(counts=CountTable(tuple(map(str, range(30))), 1950, counts)), "data/counts")
    grid = app.field("Counts grid")
    assert (grid.columnAt(1), grid.rowAt(1)) == (12, 25)


def test_a_bad_entry_is_refused_and_names_its_cell(app, grid):
    app.edit_cell(grid, 1, 1, "lots")
    assert "“lots” is not a number (“South” in 2001)" in app.text()
    assert app.project.counts == TABLE


def test_copy_paste_fill_and_clear_are_each_one_step_of_undo(app, grid):
    select(app, grid, (0, 0), (1, 1))
    press(app, grid, Qt.Key.Key_C, CONTROL)
    assert QApplication.clipboard().text() == "120\t40\n150\t35\n"
    select(app, grid, (9, 1))
    press(app, grid, Qt.Key.Key_V, CONTROL)
    assert app.project.counts.counts[1:, 9:].tolist() == [[120, 150], [40, 35]]
    select(app, grid, (0, 0), (2, 0))
    app.click("Fill")
    select(app, grid, (1, 0))
    press(app, grid, Qt.Key.Key_Delete)
    np.testing.assert_array_equal(app.project.counts.counts[0, :4], [120, np.nan, 120, 1600])
    for _ in range(3):
        app.menu("Undo")
    assert app.project.counts == TABLE
    assert grid.model().index(3, 0).data() == "1,600"


def test_the_whole_grid_is_copied_with_headings_and_pastes_into_an_empty_one(app):
    table = table_of({"NA": [1.5, None, 3], "=1+1": [4, 5, 1234567], "Río Ñuble": [7, 0, 9]})
    app.load(Project(counts=table), "data/counts")
    grid = app.field("Counts grid")
    press(app, grid, Qt.Key.Key_A, CONTROL)
    press(app, grid, Qt.Key.Key_C, CONTROL)
    app.load(Project())
    app.click("Type in counts")
    press(app, grid, Qt.Key.Key_V, CONTROL)
    QApplication.clipboard().clear()
    assert app.project.counts == table


def test_backspace_in_a_cell_or_a_name_edits_only_the_text(app, grid):
    select(app, grid, (0, 0))
    QTest.keyClick(grid, Qt.Key.Key_7)
    editor = grid.indexWidget(grid.currentIndex())
    QTest.keyClicks(editor, "89")
    QTest.keyClick(editor, Qt.Key.Key_Backspace)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    app.settle()
    app.click("Add site")
    QTest.keyClicks(app.field("Site name"), "West")
    QTest.keyClick(app.field("Site name"), Qt.Key.Key_Backspace)
    assert app.field("Site name").text() == "Wes"
    QTest.keyClick(app.field("Site name"), Qt.Key.Key_Escape)
    assert app.project.counts.counts[0, 0] == 78
    assert app.project.counts.sites == ("North", "South", "Site 3")


def test_the_name_box_closes_on_a_click_elsewhere(app, grid):
    press(app, grid, Qt.Key.Key_Home)
    app.click("Rename site")
    box = app.field("Site name")
    select(app, grid, (3, 1))
    assert not box.isVisible()
    app.click("Rename site")
    QTest.keyClicks(box, "East")
    select(app, grid, (3, 0))
    assert app.project.counts.sites == ("North", "East")


def test_removing_years_says_what_went_with_them(app, grid):
    select(app, grid, (0, 0), (1, 0))
    app.click("Remove years")
    assert app.project.counts == TABLE.select(years=(2002, 2009))
    assert "4 counts were removed" in app.text()


def test_wild_fractions_typed_in_lead_to_the_correction(app, grid):
    app.choose("Show", "Wild fraction")
    select(app, grid, (0, 0), (9, 1))
    QApplication.clipboard().setText("0.5")
    app.click("Paste")
    app.follow_link("Compare assumptions")
    app.type("Generation time", 4)
    rows = app.table("Growth under")
    assert float(rows[4][1]) == pytest.approx(float(rows[0][1]) * 0.5**0.25, abs=0.001)
    (view,) = app.visible(TableView)
    app.click_item(view, view.model().index(1, 0))
    app.tab("Overview")
    plot = app.plot("Analysed")
    assert (plot.axes[1].label, plot.traces[0].y[0]) == ("Wild spawners", 80)


def test_groups_entered_under_site_details_can_be_analysed(app):
    app.load(Project(counts=table_of({"A": [1] * 5, "B": [2] * 5, "C": [4] * 5})), "data/sites")
    app.click("Details")
    view = app.field("Site table")
    app.edit_cell(view, 0, 1, "Coast")
    select(app, view, (0, 1), (1, 1))
    app.click("Fill down")
    app.edit_cell(view, 2, 2, "95")
    assert "Latitude must be from -90 to 90" in app.text()
    app.choose("Series", "Group: Coast")
    app.tab("Overview")
    assert app.plot("Analysed").traces[0].y.tolist() == [3] * 5


def test_site_details_are_pasted_copied_and_cleared(app):
    app.load(Project(counts=TABLE), "data/sites")
    app.click("Details")
    view = app.field("Site table")
    select(app, view, (0, 1))
    QApplication.clipboard().setText("Coast\t45.5\t-120\t1\t2\t3\t4\nHills\t46\t\t5\t6\t7\t8\n")
    press(app, view, Qt.Key.Key_V, CONTROL)
    pasted = app.project.counts
    shown = [view.model().index(0, column).data() for column in range(8)]
    assert shown == ["North", "Coast", "45.5", "-120", "1", "2", "3", "4"]
    press(app, view, Qt.Key.Key_A, CONTROL)
    app.click("Copy")
    press(app, view, Qt.Key.Key_Delete)
    assert app.project.counts == TABLE
    app.click("Paste")
    assert app.project.counts == pasted
    assert "2 of 2 sites matched" in app.text()
    QApplication.clipboard().setText("Sea\t95")
    select(app, view, (1, 1))
    app.click("Paste")
    QApplication.clipboard().clear()
    assert "Nothing was pasted. At “South”: Latitude must be" in app.text()


def test_all_and_none_act_on_the_sites_found(app):
    app.load(Project(counts=TABLE), "Data")
    app.type("Find sites", "sou")
    app.click("None")
    assert app.project.series.excluded == ("South",)
    app.type("Find sites", "nor")
    app.click("All")
    assert app.project.series.excluded == ("South",)


@pytest.mark.parametrize("title", ["Analysed", "Coverage"])
def test_dragging_chooses_the_years_and_can_widen_them_again(app, title):
    app.load(Project(counts=TABLE), "data/plots")
    plot = app.plot(title)
    app.drag(plot.viewport(), pixel(plot, 2007), pixel(plot, 2003))
    assert app.project.series.years == (2003, 2007)
    assert app.field("First year").value() == 2003
    app.drag(plot.viewport(), pixel(plot, 2001), pixel(plot, 2015))
    assert app.project.series.years == (2001, 2009)


def test_the_log_scale_is_not_an_edit(app):
    app.load(Project(counts=TABLE), "Data")
    plot = app.plot("Analysed")
    assert plot.axes[1].scale == "plain"
    QTest.mouseClick(plot.parent().switch, LEFT)
    assert plot.axes[1].scale == "log"
    assert not app.workspace.document.is_modified


def test_the_coverage_map_marks_zeros_and_says_why_a_count_is_suspect(app):
    app.load(Project(counts=TABLE), "data/plots")
    plot = app.plot("Coverage")
    image = plot.viewport().grab().toImage()
    assert image.pixelColor(pixel(plot, 2003, 0)).name() == plot.theme.danger
    assert image.pixelColor(pixel(plot, 2002, 1)).name() == plot.theme.text
    QTest.mouseMove(plot.viewport(), pixel(plot, 2003, 0))
    assert "2003: 1,600\nSuspect: ten or more times" in plot.parent().readout.text()


def test_hundreds_of_sites_can_each_be_named_and_reached(app):
    counts = np.random.default_rng(1).poisson(50, (300, 12)).astype(float)
    table = CountTable(tuple(f"Stream {n}" for n in range(300)), 2000, counts)
    app.load(replace(Project(), counts=table), "data/plots")
    plot = app.plot("Coverage")
    assert plot.view.viewRect().height() == pytest.approx(300)
    app.click("Name every site")
    QTest.keyClick(app.field("Scroll through the sites"), Qt.Key.Key_End)
    top, bottom = plot.view.viewRange()[1]
    assert (bottom, bottom - top < 40) == (299.5, True)
    app.tab("Counts")
    app.choose("Go to site", "Stream 250")
    assert app.field("Counts grid").currentIndex().column() == 250
