"""Plots, tables, themes and help, on real pages."""

import csv

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTextBrowser

from metapva_engine import Project
from metapva_gui.theme import DARK
from metapva_gui.widgets.controls import NumberBox
from metapva_gui.widgets.table import TableView
from tests.gui.driver import LEFT
from tests.tables import table_of

AWKWARD_NAMES = ("NA", "=1+1", "<b>x</b>", "Río Ñuble", "1990")


def awkward_project():
    return Project(
        counts=table_of({name: [9 + i, 7, 12, 5, 8, 6] for i, name in enumerate(AWKWARD_NAMES)})
    )


def test_site_names_stay_text_in_labels_tables_and_the_clipboard(app):
    app.load(awkward_project(), "data/sites")
    assert tuple(row[0] for row in app.table("Sites")) == AWKWARD_NAMES
    app.menu("Copy", within=app.visible(TableView)[0].parent())
    copied = QApplication.clipboard().mimeData()
    assert tuple(line.split("\t")[0] for line in copied.text().splitlines()[1:]) == AWKWARD_NAMES
    assert "&lt;b&gt;x&lt;/b&gt;" in copied.html()
    assert "\\@'\">=1+1</td>" in copied.html()
    QApplication.clipboard().clear()
    app.page("Estimate")
    app.choose("Series", "<b>x</b>")
    assert app.sentence().startswith("“<b>x</b>” has")


def test_a_table_sorts_when_its_header_is_clicked(app):
    app.load(awkward_project(), "data/sites")
    header = app.visible(TableView)[0].horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(10, 10))
    assert [row[0] for row in app.table("Sites")] == sorted(AWKWARD_NAMES, key=str.casefold)


def test_a_plot_reads_out_and_zooming_leaves_the_fit_alone(example):
    plot, before = example.plot("Counts and projection"), example.figures()
    centre, span = plot.viewport().rect().center(), plot.view.viewRect().width()
    QTest.mouseMove(plot.viewport(), centre)
    assert plot.parent().readout.text().startswith("Year: 20")
    example.drag(plot.viewport(), centre, centre + QPoint(40, 40))
    assert plot.view.viewRect().width() < span / 2
    assert example.figures() == before


def test_a_plot_saves_its_data_and_a_light_image_in_the_dark_theme(at_estimate, tmp_path):
    at_estimate.menu("Dark")
    plot = at_estimate.plot("Probability of")
    assert plot.theme is DARK
    with at_estimate.picking(tmp_path / "risk"):
        at_estimate.menu("Save image", within=plot.parent())
        at_estimate.menu("Save data", within=plot.parent())
    assert QImage(tmp_path / "risk.png").pixelColor(2, 2).name() == "#ffffff"
    with (tmp_path / "risk.csv").open(encoding="utf-8-sig") as stream:
        saved = {(row[0], row[1]): row[2] for row in csv.reader(stream)}
    risk = float(saved["At the estimate", str(at_estimate.project.counts.last_year + 50)])
    assert f"{risk:.0%}" == at_estimate.figures()["90% decline within 50 years"][0]


def test_f1_opens_the_manual_at_each_page(example):
    for title in example.window.page_titles:
        example.page(title)
        example.menu("Help on this page")
        (browser,) = example.visible(QTextBrowser)
        assert browser.toPlainText().startswith(title)
        QTest.keyClick(browser, Qt.Key.Key_Escape)


@pytest.mark.parametrize("typed", ["5000", "12.5", "-3", "ten"])
def test_a_number_that_does_not_fit_is_refused_whole(example, typed):
    example.type("Within", typed)
    assert example.project.risk.horizon == 50
    assert f"“{typed}” was not taken. Enter a whole number from 0 to 1000." in example.text()
    example.type("Within", 20)
    assert "was not taken" not in example.text()


@pytest.mark.parametrize(
    ("decimals", "typed", "meant"),
    [
        (2, "0,5", 0.5),
        (2, "−2", -2),
        (3, "1e-3", 0.001),
        (3, "0.12345", 0.123),
        (0, "1,500", 1500),
        (2, "1,500", None),
        (2, "0.004", None),
    ],
)
def test_a_number_box_reads_what_was_meant_or_says_why_not(qtbot, decimals, typed, meant):
    box, refusals = NumberBox(-5000, 5000, decimals, "%"), []
    qtbot.addWidget(box)
    box.refused.connect(refusals.append)
    box.setValue(7)
    box.selectAll()
    box.lineEdit().insert(typed)
    QTest.keyClick(box, Qt.Key.Key_Return)
    assert (box.value(), bool(refusals)) == ((7, True) if meant is None else (meant, False))


def test_a_refusal_goes_when_the_page_turns_but_a_failed_save_stays(example, tmp_path):
    example.open_project(tmp_path / "absent.metapva")
    assert "cannot be opened" in example.notices()
    example.page("Data")
    assert "cannot be opened" not in example.notices()
    example.save_as(tmp_path / "no folder" / "work.metapva")
    example.page("Risk")
    assert "could not be saved" in example.notices()
