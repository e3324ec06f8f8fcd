import pytest

from metapva_engine.project.project import NEW_PROJECT
from metapva_gui.pages.table import PAGES
from metapva_gui.widgets.table import TableView
from tests.engine.cli.test_assess import two_species
from tests.reference import field_file


def click_row(app, name):
    (view,) = app.visible(TableView)
    app.click_item(view, view.rows.index([row[0] for row in app.table()].index(name), 0))


def test_a_row_opens_its_unit_on_every_page_and_each_unit_has_its_own_generation(app):
    app.load(NEW_PROJECT.updated(two_species()), "estimate")
    app.tab("Status table")
    assert "1 of 2 units clearly fell" in app.sentence()
    assert app.table()[2][:2] == ["Owl", "Not assessed"]
    app.type("Generation time", 2)
    # The larks fell 65% in ten years, and 314 are too many for Critically Endangered under C1.
    assert [row[-1] for row in app.table()] == ["EN (A2)", "", ""]
    click_row(app, "Wren")
    assert app.field("Generation time").text() == ""
    app.tab("Trend")
    assert app.sentence().startswith("Wren rose 18")
    app.page("Risk")
    app.choose("Unit", "Lark")
    assert "over 99% if the trend continues" in app.sentence()
    app.page("Estimate")
    assert "The Lark total fell" in app.sentence()


def test_montana_gives_its_table_by_core_area_in_two_clicks(app):
    app.open_counts(field_file("montana_bulltrout_redds.xlsx"))
    app.page("Estimate")
    app.tab("Status table")
    rows = {row[0]: row for row in app.table("Status of each group")}
    assert len(rows) == 35
    click_row(app, "Swan Lake")
    app.tab("Trend")
    assert app.figures()[f"Change over {rows['Swan Lake'][3]}"][0] == rows["Swan Lake"][4]


@pytest.mark.parametrize("page", [page.title for page in PAGES])
def test_the_unit_can_be_chosen_on_every_page(app, page):
    app.load(NEW_PROJECT.updated(two_species()), page)
    app.choose("Unit", "Wren")
    assert app.project.series.unit_name == "Wren"
