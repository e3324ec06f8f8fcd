"""A page or tab that cannot answer says what it needs, and leads there."""

import pytest
from PySide6.QtWidgets import QPushButton

from metapva_engine import Project, TypedEstimate
from metapva_engine.model.presets import chain_of_ten
from metapva_gui.widgets.notices import NoticeBar
from tests.panels import project_of, simulated_logs

TYPED = Project(typed=TypedEstimate(in_use=True))


def usable_buttons(app):
    return {each.text() for each in app.visible(QPushButton) if each.isEnabled()}


@pytest.mark.parametrize(
    ("place", "run"), [("model/run", "Run"), ("checks/diffusion", "Run the study")]
)
def test_a_run_is_offered_only_once_there_is_a_model(app, place, run):
    app.load(Project(), place)
    assert run not in usable_buttons(app)
    assert "Press" not in app.text()
    app.follow_link("Draw a model")
    app.click("Chain of ten")
    app.window.go_to(place.lower())
    assert run in usable_buttons(app)
    assert not app.notices()


def test_a_typed_estimate_is_not_lost_from_sight(app):
    app.load(TYPED, "risk/by-site")
    assert [bar.notice.severity for bar in app.visible(NoticeBar)] == ["warning"]
    app.follow_link("Open counts")
    assert "has a typed-in estimate, but no counts" in app.notices()
    app.follow_link("See the estimate's risk")
    assert app.window.page_title == "Risk"


def test_effects_lead_to_the_first_action(app):
    app.load(TYPED, "actions/effects")
    app.follow_link("Add one")
    assert "Remove plan" not in usable_buttons(app)
    app.click("Add growth")
    app.click("Add plan")
    assert "Remove plan" in usable_buttons(app)
    app.tab("Effects")
    assert app.table()[0][0] == "Faster growth"


def test_counts_join_a_model_that_has_none(app, text_file):
    drawn = TYPED.updated(chain_of_ten())
    app.load(drawn, "checks/predicting-the-past")
    app.follow_link("Open counts")
    with app.picking(text_file("Year,Pond\n2020,50\n2021,44\n2022,47\n2023,31\n")):
        app.click("Open counts…")
    assert (app.project.model, app.project.counts.sites) == (drawn.model, ("Pond",))
    assert "keeps its model" in app.notices()
    app.page("Risk")
    assert app.sentence().startswith("Pond has fallen")
    app.tab("Data support")
    # Four counts give tails out to λ = 6, which the view leaves out and the interval does not need.
    low, high = app.plot("Data support for λ").view.viewRange()[0]
    assert low < 0.467
    assert 1.558 < high < 3
    app.menu("Undo")
    app.menu("Undo")
    assert app.project == drawn


def test_too_many_sites_for_one_fit_still_build_a_model_and_say_so(app):
    app.load(project_of(simulated_logs(101, 6, seed=1)), "Model")
    app.click("Build from my data")
    assert len(app.project.model.patches) == 100
    assert "“Use the 100 best counted”" in app.notices()


def test_a_short_series_explains_its_empty_tabs(app):
    app.load(project_of(simulated_logs(1, 4, seed=1)), "estimate/diagnostics")
    app.follow_link("Choose other years or sites")
    app.tab("Counts")
    assert "Suspect counts" not in app.text()
