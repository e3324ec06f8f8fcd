"""The Actions page, through the real controls."""

from metapva_engine import RiskOptions
from metapva_engine.risk.action_options import ActionOptions, with_growth_plan
from tests.engine.risk.simulated import SNAKE

TWO_ACTIONS = with_growth_plan(with_growth_plan(ActionOptions(), "One", 0.01), "<b>Two</b>", 0.02)


def test_the_snake_river_reasoning_of_holmes_and_semmens(app):
    app.page("Risk")
    app.click("Type in an estimate")
    app.choose("Lead with", "One, at the estimate")
    app.type("Growth μ", -0.0561)
    app.type("Variance σ²", 0.0353)
    app.type("Counted for", 38)
    app.type("Within", 25)
    assert app.figures()["90% decline within 25 years"][0] == "23%"
    app.type("Within", 50)
    assert app.figures()["90% decline within 50 years"][0] == "74%"

    app.page("Actions")
    assert "What could be done" in app.text()
    app.click("Add harvest")
    actions = app.field("Action table")
    app.edit_cell(actions, 0, 0, "End harvest")
    app.edit_cell(actions, 0, 1, 8)
    assert "Enter the generation time" in app.notices()
    app.type("Generation time", 4.5)
    assert app.sentence().startswith("“End harvest” does most, with +1.9% in λ.")
    app.click("Add survival")
    app.edit_cell(actions, 1, 0, "Passage")
    app.click("Add plan")
    assert "Passage" in [entry.label for entry in app.plot("Probability of").key]
    app.tab("Compare")
    assert [row[:3] for row in app.table("Plans")] == [
        ["No action", "+0.0%", "0.945"],
        ["End harvest", "+1.9%", "0.963"],
        ["Passage", "+1.1%", "0.956"],
        ["Combined plan", "+3.0%", "0.974"],
    ]
    app.tab("Gain needed")
    app.type("Confidence", 50)
    assert "To be 50% sure of λ ≥ 1 takes +5.8% in λ, or +28.7% in survival." in app.sentence()


def test_ticks_make_a_plan_and_undo_restores_it(app):
    app.load(SNAKE.updated(TWO_ACTIONS), "Actions")
    app.click("Add plan")
    app.click("Add plan")
    members = app.field("Actions in the plan")
    app.click_item(members, members.model().index(0, 0), at_left=True)
    contents = [plan.actions for plan in app.project.actions.plans]
    assert contents == [("One", "<b>Two</b>"), ("<b>Two</b>",)]
    actions = app.field("Action table")
    app.click_item(actions, actions.model().index(1, 0))
    app.click("Remove action")
    assert [plan.actions for plan in app.project.actions.plans] == [("One",), ()]
    app.menu("Undo")
    assert [plan.actions for plan in app.project.actions.plans] == contents
    assert members.count() == 2


def test_a_bad_figure_is_refused_in_the_editor(app):
    app.load(SNAKE, "Actions")
    app.click("Add harvest")
    app.edit_cell(app.field("Action table"), 0, 1, 100)
    assert "in percent, must be from 0 to 99.9, not 100" in app.text()
    assert app.project.actions.actions[0].harvest_before == 0.1


def test_the_editors_stay_when_the_risk_cannot_be_computed(app):
    app.load(SNAKE.updated((TWO_ACTIONS, RiskOptions(kind="count"))), "Actions")
    assert "needs today's size" in app.notices()
    assert app.field("Action table").model().rowCount() == 2
    app.tab("Decision table")
    app.click("Add choice")
    app.follow_link("Use a decline from today")
    assert app.table("Chance")[-1][:2] == ["Choice", "Typed in"]


def test_the_decision_table_weighs_typed_and_computed_chances(app):
    app.load(SNAKE.updated(TWO_ACTIONS), "actions/decision-table")
    app.click("Add choice")
    for column, chance in enumerate((30, 50, 80, 100), 1):
        app.edit_cell(app.field("Choice table"), 0, column, chance)
    support, *_, best, typed = app.table("Chance")
    assert support[2:6] == ["9%", "47%", "38%", "6%"]
    assert typed[2:] == ["30%", "50%", "80%", "100%", "63%"]
    app.tab("Plans")
    assert best[-1] == app.figures()["Chance of λ ≥ 1 with the best plan"][0]
    app.tab("Decision table")
    app.choose("Goal", "A low risk")
    assert "Computed chances are of a risk under 5%" in app.text()
    app.type("Divide λ at", "0.9, 0.95, 0.98, 1")
    assert app.table("Chance")[-1][2:] == ["30%", "50%", "80%", "80%", "100%", "63%"]
    app.edit_cell(app.field("Choice table"), 0, 5, 90)
    app.type("Divide λ at", "1")
    assert app.table("Chance")[-1][2:4] == ["30%", "90%"]
    assert app.field("Choice table").model().columnCount() == 3
