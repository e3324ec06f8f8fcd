"""The Budget and Plan the counts tabs."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from metapva_engine import Project, load_project
from metapva_engine.analyses.actions import monitoring
from metapva_engine.model.run_options import RunOptions
from metapva_engine.model.stages.editing import with_life_cycle
from metapva_engine.model.stages.templates import TEMPLATES
from metapva_engine.risk.monitoring_options import Monitoring
from tests.engine.analyses.sensitivity.models import STEADY
from tests.gui.driver import LEFT
from tests.gui.test_landscape import pixel_of
from tests.tables import table_of

NAME, WHERE, PRICE, GAIN, LOW, HIGH, FIX, RATE = range(8)


@pytest.fixture(autouse=True)
def few_designs(monkeypatch):
    for name, value in {
        "REPEATS": (1,),
        "MAP_YEARS": 3,
        "MAP_SITES": 2,
        "LONGEST_WAIT": 12,
    }.items():
        monkeypatch.setattr(monitoring, name, value)


def counted():
    rng = np.random.default_rng(1)
    counts = [[9000], [3000], [1000]] * rng.lognormal(-0.045 * np.arange(20), 0.1, (3, 20))
    return Project(counts=table_of(dict(zip("ABC", counts.round(), strict=True))))


def test_a_budget_on_a_model_offers_no_options_of_the_estimate(app):
    def captions(project, place):
        app.load(project, place)
        return {each.text() for each in app.visible(QLabel)} & {"Source", "Outlook", "Threshold"}

    both = counted().updated(STEADY)
    assert captions(both, "actions/budget") == {"Threshold"}
    assert len(captions(both, "actions/plans")) == len(captions(counted(), "actions/budget")) == 3


def test_a_project_raises_one_rate_of_the_life_cycle(app):
    model = with_life_cycle(None, TEMPLATES["Seabird"]()).model
    app.load(Project(model=model, run=RunOptions(replicates=100)), "actions/budget")
    QApplication.clipboard().setText(
        "Project\tSite\tCost\tGain\nRats\tAll\t100\t5\nHooks\tAll\t100\t2\n"
    )
    app.click("Paste")
    assert "fund “Rats”" in app.sentence()
    view = app.field("Project table")
    assert not view.isColumnHidden(RATE)
    app.edit_cell(view, 0, RATE, "births")
    app.edit_cell(view, 1, RATE, "Adult survival")
    assert "fund “Hooks”" in app.sentence()


def test_a_pasted_list_is_put_right_funded_and_saved(app, tmp_path):
    app.load(counted(), "actions/budget")
    assert app.tab_titles() == ["Plans", "Budget", "Plan the counts"]
    QApplication.clipboard().setText(
        "Project\tSite\tCost\tGain\tLow\tHigh\n<b>Weir\tA\t$300,000\t2%\t1\t3\n"
        "Fence\tB\t200k\t2\t\t\nPond\tZ\t100k\t2\t\t\nLease\tC\tsome\t2\t\t\n"
    )
    app.click("Paste")
    app.type("Budget", "$450,000")
    assert "With $450,000, fund “<b>Weir”." in app.sentence()
    assert "Row 3, “Pond”, is left out. There is no patch “Z”" in app.notices()
    view = app.field("Project table")
    app.edit_cell(view, 3, PRICE, "0.1M")
    app.edit_cell(view, 2, WHERE, "B")
    assert "left out" not in app.notices()
    assert app.figures()["Spent"] == ("$400,000", "$50,000 left over")
    assert [row[:2] for row in app.table("What to")[:2]] == [["<b>Weir", "Yes"], ["Pond", "Yes"]]
    risks = next(each.y for each in app.plot("Risk against").traces if each.label == "Expected")
    assert len(risks) > 4
    assert (np.diff(risks) < 0).all()
    for _ in range(2):
        app.click_item(view, view.model().index(0, FIX))
    assert "fund “Fence”, “Pond” and “Lease”" in app.sentence()
    app.save_as(tmp_path / "saved.metapva")
    assert load_project(tmp_path / "saved.metapva") == app.project
    after = app.figures()["Risk of a 90% decline within 50 years"][0].split(" → ")[1]
    app.click("Add to Plans")
    assert app.figures()["Risk with the best plan"][0] == after


def test_projects_are_picked_on_the_map_of_a_model_with_no_counts(app):
    app.load(Project(model=STEADY), "actions/budget")
    plot = app.plot("Where the money")
    for index, keys in enumerate(
        (Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier)
    ):
        QTest.mouseClick(plot.viewport(), LEFT, keys, pixel_of(plot, index))
        app.settle()
    (picked,) = app.project.actions.funding.projects
    assert (picked.where, picked.price, picked.gain) == ("A; B", 500, 0.01)
    app.type("Budget", "lots")
    assert "not a sum of money" in app.text()
    app.type("Budget", "1k")
    assert "fund “A and B”" in app.sentence()
    app.choose("Spend on", "Patches, any sum")
    assert sum(float(row[1].replace(",", "")) for row in app.table("Money for each")) == 1000
    app.click("Add to Plans")
    assert "“Spending 1,000 on patches” does most" in app.sentence()


def test_counts_are_planned_and_priced(app):
    project = counted()
    app.load(
        project.updated(replace(project.actions, monitoring=Monitoring(within=10))),
        "actions/plan-counts",
    )
    assert app.sentence().startswith("Count these 3 sites every year for")
    years = int(app.sentence().split(" years")[0].split()[-1])
    plan = app.plot("Chance of detection").result.plan
    assert ((plan.map.power[0] >= 0.8) == (plan.map.years >= years)).all()
    assert [row[0] for row in app.table("Sites that matter")] == ["A", "B", "C"]
    app.type("Price of a visit", "$100")
    cost, visits = app.figures()["Cost"]
    assert cost == f"${100 * int(visits.split()[0]):,}" == app.table("Designs")[0][-1]
    assert int(visits.split()[0]) <= 3 * years


def test_counts_are_planned_with_no_data_and_an_impossible_goal_says_why(app):
    app.page("Actions")
    app.click("Plan the counts")
    app.type("Wait at most", 6)
    app.follow_link("Plan for the long-term trend")
    assert "no design gives" in app.sentence()
    assert "good and bad years hide the decline" in app.sentence()


def test_the_risk_before_spending_is_the_risk_pages_own(example):
    before = example.figures()["Risk if the trend continues"][0]
    example.page("Actions")
    example.tab("Budget")
    QApplication.clipboard().setText("Project\tSite\tCost\tGain\nWeir\tCedar River\t5\t2\n")
    example.click("Paste")
    example.type("Budget", "5")
    assert example.figures()["Risk of a 90% decline within 50 years"][0].startswith(f"{before} →")
