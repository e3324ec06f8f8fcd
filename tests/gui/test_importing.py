"""Opening, the import dialog, pasting, reloading and site tables, through the real controls."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from metapva_engine import load_project
from metapva_gui.importing.dialog import ImportDialog
from tests.gui.driver import CONTROL, LEFT
from tests.reference import field_file
from tests.tables import table_of

RUNS = "Site,Run,Year,Count\nA,late,2000,5\nA,late,2001,6\nA,early,2000,70\nA,early,2001,x\n"
COUNTS = "Year,A,B\n2000,10,200\n2001,12,190\n2002,11,210\n"
SITES = "Name,Lat,Lon,Hectares\na,45.5,120.25 W,3\nElsewhere,40,-100,9\n"


def give_use(app, columns, use):
    view = app.field("The file's cells")
    header = view.horizontalHeader()
    for column in columns:
        view.scrollTo(view.model().index(0, column))
        point = QPoint(header.sectionViewportPosition(column) + 20, 10)
        QTest.mouseClick(header.viewport(), LEFT, CONTROL, point)
    app.choose("Selected columns hold", use)


def test_a_clear_file_opens_at_once_and_the_dialog_is_there_afterwards(app, text_file):
    app.open_counts(text_file(COUNTS))
    assert not app.visible(ImportDialog)
    app.menu("Import settings")
    cells = app.field("The file's cells").model()
    headings = [cells.headerData(column, Qt.Orientation.Horizontal) for column in range(3)]
    assert headings == ["A\nYears", "B\nCounts", "C\nCounts"]
    give_use(app, [1], "Not used")
    assert app.table("Sites that will be read") == [["B", "2000–2002", "3"]]
    app.click("Import")
    assert app.project.counts.sites == ("B",)
    app.menu("Undo")
    assert app.project.counts.sites == ("A", "B")


def test_a_question_blocks_the_import_until_choices_settle_it(app, text_file):
    app.open_counts(text_file(RUNS))
    assert "D5 (“x”)" in app.notices()
    with pytest.raises(ValueError, match="not enough values"):
        app.button("Import")
    app.type("Not counted", "x")
    assert "different counts" in app.notices()
    app.choose("Filter rows", "Run")
    values = app.field("Values to keep")
    app.click_item(values, values.model().index(1, 0), at_left=True)
    assert "1 site, 2000–2001, 2 counts" in app.text()
    app.click("Import")
    assert app.project.counts == table_of({"A": [5, 6]})


def test_cancelling_leaves_the_project_alone(example, text_file):
    before = example.project
    example.open_counts(text_file(RUNS))
    example.click("Cancel")
    assert example.project is before
    assert not example.visible(ImportDialog)


def test_header_layout_encoding_and_separator_can_be_overridden(app, tmp_path):
    (path := tmp_path / "a.csv").write_bytes(
        "Year;Łąka\nYear;Łęg\n2000;5\n2001;6\n".encode("cp1250")
    )
    app.open_counts(path)
    app.menu("Import settings")
    app.choose("Encoding", "Central European")
    app.choose("Separator", "Bar")
    assert "is not a year" in app.notices()
    app.choose("Separator", "Semicolon")
    app.choose("Layout", "Years down")
    app.type("First header row", 1)
    app.click("Import")
    assert app.project.counts == table_of({"Łąka": [5, 6]})


def test_columns_of_a_wide_sheet_are_chosen_one_by_one(app):
    app.open_counts(field_file("psc_chinook_escapement.xlsx"))
    assert "11 sheets hold counts" in app.notices()
    app.choose("Sheet", "B7")
    give_use(app, [2], "Counts")
    give_use(app, [4, 6, 9, 12, 14, 17], "Counts")
    assert "7 sites, 1975–2023, 333 counts" in app.text()
    app.click("Import")
    assert np.nansum(app.project.counts.counts) == 1306831


def test_logs_are_asked_about(app):
    app.open_counts(field_file("harbor_seal_logged.csv"))
    app.click("They are natural logs")
    app.click("Import")
    assert np.nansum(app.project.counts.counts) == pytest.approx(1021550)


def test_years_of_two_digits_are_asked_about_and_the_answer_can_be_changed(app, text_file):
    app.open_counts(text_file("Year,A\n11,5\n12,6\n"))
    app.click("The years are 2011–2012")
    assert "1 site, 2011–2012" in app.text()
    app.choose("Short years", "Numbered 1, 2, 3")
    app.click("Import")
    assert app.project.counts == table_of({"A": [5, 6]}, 11)


def test_pasted_cells_start_a_project_that_can_be_read_again(app):
    QApplication.clipboard().setText("")
    app.click("Paste from a spreadsheet")
    assert "nothing to paste" in app.notices()
    QApplication.clipboard().setText("Year\tA\r\n2000\t1,5\r\n2001\t20\r\n")
    app.click("Paste from a spreadsheet")
    assert app.project.counts == table_of({"A": [1.5, 20]})
    assert app.workspace.document.is_modified
    app.menu("Import settings")
    assert "1 site, 2000–2001, 2 counts" in app.text()
    app.click("Cancel")


def test_typing_starts_from_a_blank_table(app):
    app.click("Type in counts")
    assert np.isnan(app.project.counts.counts).all()


def test_next_years_file_keeps_choices_site_table_and_settings(app, text_file, tmp_path):
    app.open_counts(text_file(RUNS.replace(",x", ",80")))
    app.click("Keep only “late”")
    app.click("Import")
    with app.picking(text_file(SITES, "sites.csv")):
        app.click("Add site table…")
    give_use(app, [3], "Habitat size")
    app.click("Import")
    assert "1 of 1 site matched by “Name”" in app.notices()
    app.workspace.document.edit("seed", type(app.project.randomness)(seed=7))
    app.save_as(tmp_path / "kept.metapva")
    before = app.project
    assert load_project(tmp_path / "kept.metapva") == before

    app.open_project(tmp_path / "kept.metapva")
    app.page("Data")
    text_file(RUNS + "A,late,2002,9\nElsewhere,late,2002,4\n")
    app.click("Reload")
    table = app.project.counts
    np.testing.assert_array_equal(table.counts, [[5, 6, 9], [np.nan, np.nan, 4]])
    assert [(each.longitude, each.habitat) for each in table.info] == [(-120.25, 3), (-100, 9)]
    assert app.project.randomness.seed == 7
    assert "New: Elsewhere" in app.notices()
    app.menu("Undo")
    assert app.project == before

    (tmp_path / "sites.csv").unlink()
    with app.picking(text_file(RUNS + "A,late,2003,1\n", "2003.csv")):
        app.click("Use another file…")
    assert (app.project.counts.last_year, app.project.counts.info[0].habitat) == (2003, 3)
    assert "2003.csv" in app.text()
    assert "site table was not read again" in app.notices()


def test_reloading_asks_before_replacing_hand_edits(app, text_file):
    app.open_counts(text_file(COUNTS))
    read, edited = app.project.counts, table_of({"A": [10, 99, 11], "B": [200, 190, 210]})
    app.workspace.document.edit("typing", edited)
    asked = app.answer_next_question("Cancel")
    app.menu("Reload counts")
    assert "typed or edited here" in asked[0]
    assert app.project.counts == edited
    app.answer_next_question("Yes")
    app.menu("Reload counts")
    assert app.project.counts == read


def test_reloading_a_file_that_has_gone_changes_nothing(app, text_file):
    app.open_counts(path := text_file(COUNTS))
    before = app.project
    path.unlink()
    app.menu("Reload counts")
    assert "cannot be opened" in app.notices()
    assert app.project is before
