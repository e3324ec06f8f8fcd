"""The Risk page's tabs and draggable lines, through the real controls."""

import time

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtTest import QTest

from metapva_engine import CountTable, EstimateOptions, Project, RiskOptions, SeriesOptions
from tests.engine.risk.simulated import PUGET, SNAKE, declining_sites
from tests.gui.driver import LEFT
from tests.reference import field_file
from tests.tables import table_of

SUPPORT = "Support for decline (λ < 1)"


def pixel(plot, x, y):
    across, upright = plot.axes
    point = QPointF(float(across.position(x)), float(upright.position(y)))
    return plot.mapFromScene(plot.view.mapViewToScene(point))


def drag(app, title, start, end):
    plot = app.plot(title)
    app.drag(plot.viewport(), pixel(plot, *start), pixel(plot, *end))


def test_dragging_the_horizon_is_one_undo_step(app):
    app.load(SNAKE, "Risk")
    drag(app, "Probability of", (50, 0.4), (25, 0.4))
    assert app.figures()["90% decline within 25 years"][0] == "23%"
    app.menu("Undo")
    assert app.project == SNAKE


def test_dragging_the_threshold_on_each_plot(app):
    app.load(SNAKE, "Risk")
    drag(app, "Projection", (20, 0.1), (20, 0.3))
    assert app.project.risk.decline == pytest.approx(0.7, abs=0.021)
    app.tab("By threshold")
    drag(app, "Risk by threshold", (app.project.risk.decline, 0.2), (0.5, 0.2))
    assert app.field("Decline").text() == "50%"
    drag(app, "What the data can say", (20, 0.5), (20, 0.8))
    assert "80% decline within 50 years" in app.sentence()
    app.type("Size today", 2000)
    app.choose("Threshold", "A count")
    drag(app, "Risk by threshold", (50, 0.1), (200, 0.1))
    assert app.project.risk.threshold == pytest.approx(200, abs=10)


def test_in_mid_drag_the_curve_follows_and_the_axes_hold_still(app):
    app.load(SNAKE, "Risk")
    plot = app.plot("Probability of")
    before, start = plot.view.viewRange(), pixel(plot, 50, 0.4)
    QTest.mousePress(plot.viewport(), LEFT, pos=start)
    for step in (40, 80):
        time.sleep(0.015)
        QTest.mouseMove(plot.viewport(), start + QPoint(step, 0))
        app.settle()
        assert plot.result.risk.options.horizon == app.project.risk.horizon > 50
        assert plot.view.viewRange() == before
    QTest.mouseRelease(plot.viewport(), LEFT, pos=start + QPoint(80, 0))
    assert plot.view.viewRange()[0][1] > before[0][1]


def test_another_prior_says_what_it_changed(app):
    app.load(SNAKE, "risk/other-methods")
    tabled = {row[0]: row[4] for row in app.table("The risk")}
    app.tab("Outlook")
    app.choose("Judged by", "Flat prior")
    assert app.figures()[SUPPORT][0] == tabled["Flat prior"] == "90%"
    assert "as on the Estimate page, it is 94%" in app.notices()
    app.follow_link("Use the standard prior")
    assert app.figures()[SUPPORT][0] == "94%"
    app.tab("Why the figures differ")
    app.type("Typical σ²", 0.02)
    assert "Informative prior" in [row[0] for row in app.table("The risk")]


def test_data_support(app):
    app.load(PUGET, "Risk")
    support = app.figures()[SUPPORT][0]
    app.tab("Data support")
    app.type("λ below", 1)
    assert f"λ below 1 is {support}. Support for the risk is U" in app.sentence()
    app.type("Divide λ at", "0.97, 0.95, 1")
    assert "must be above the one before" in app.text()
    app.type("Divide λ at", "0,8; 1")
    assert [row[0] for row in app.table("Ranges")] == ["under 0.8", "0.8 to 1", "1 or more"]


def test_the_red_list_asks_for_what_it_lacks_in_place(app):
    app.load(declining_sites().updated(SeriesOptions(measure="index")), "risk/red-list")
    assert "Enter the generation time" in app.notices()
    app.type("Generation time", 4)
    assert [row[1] for row in app.table("Probability")][1:3] == ["2012–2024", "next 12"]
    app.type("Mature animals", 200)
    assert len(app.table("Probability")) == 8


def test_red_list_offers_the_years_that_a2_needs(app):
    app.open_counts(field_file("african_penguin.csv"))
    app.choose("At a gap", "Leave out the site")
    app.page("Risk")
    app.tab("Red List")
    app.type("Generation time", 10)
    assert "A2 is left out" in app.notices()
    assert "though it leaves out 4 sites" in app.notices()
    app.follow_link("Use 1979–2017")
    assert app.table("Probability")[1][:2] == ["A2 past decline", "1987–2017"]
    assert "ranks as Endangered under A2" in app.sentence()
    assert app.plot("A2 past decline").key[1].label.startswith("EN: ")
    app.click("The causes have ceased")
    assert "under A2" not in app.sentence()


def test_recovery_criteria_can_be_edited(app):
    app.load(SNAKE.updated(RiskOptions(size=1000)), "risk/recovery")
    app.type("Extinct at", 100)
    app.type("Short term", 25)
    first = app.table("Survival")[0]
    assert (first[2], first[4]) == ("23%", "No")
    app.type("Risk at most", 30)
    app.type("Target", 50)
    assert "meets 2 of the 5" in app.sentence()


def test_sites_alone_and_together(app):
    app.load(declining_sites().updated(RiskOptions(horizon=20)), "Risk")
    risk = app.figures()["90% decline within 20 years"][0]
    app.tab("By site")
    assert app.table("Risk by site")[0][4] == risk
    app.type("Baseline", "2000-2005")
    assert "below those of 2000–2005" in app.text()
    app.tab("Together")
    app.type("At least", 5)
    assert "The fit has 4 sites" in app.notices()
    app.type("At least", 4)
    _, linked, _, apart = app.table("Risk with the sites")[1]
    assert f"is {linked}. If they were independent it would be {apart}." in app.sentence()


@pytest.mark.parametrize(
    "project",
    [
        Project(counts=table_of({"Flat": [100] * 20})),
        Project(counts=table_of({"Wild": [3, 900, 1]}), estimate=EstimateOptions(method="dennis")),
        SNAKE.updated(RiskOptions(kind="count", size=40, horizon=0)),
    ],
    ids=["constant", "three wild counts", "already below"],
)
def test_every_tab_answers_or_explains_itself_on_awkward_input(app, project):
    app.load(project.updated(SeriesOptions(generation_time=3)))
    for page in ("Risk", "Actions"):
        app.page(page)
        for title in app.tab_titles():
            app.tab(title)
            assert app.sentence() or app.notices()
            assert not {"nan", "inf", "nan%", "+inf%"} & set(app.text().lower().split())


def test_a_state_space_risk_stands_beside_the_other_estimators(example):
    example.tab("Why the figures differ")
    tabled = {row[0]: row[4] for row in example.table("The risk")}
    assert list(tabled)[:4] == ["The trend continues", "The trend fades", "Dennis", "Running sum"]
    example.tab("Outlook")
    example.choose("Method", "Running sum")
    assert example.figures()[SUPPORT][0] == tabled["Running sum"]


def test_a_growing_site_that_would_carry_the_total_is_named(app):
    noise = np.random.default_rng(1).normal(0, 0.1, (3, 20))
    counts = 500 * np.exp(np.cumsum(np.array([[0.15], [-0.1], [-0.1]]) + noise, axis=1))
    app.load(Project(counts=CountTable(("Boom", "B", "C"), 2000, counts)), "risk/together")
    assert "it has Boom growing" in app.notices()
    app.follow_link("Use one shared trend")
    assert "Boom" not in app.notices()


def test_the_headline_carries_the_doubt_of_a_small_risk(app):
    app.click("Puget Sound chinook (published estimate)")
    app.choose("Lead with", "One, at the estimate")
    assert "is under 1%, though the data allow anything from under 1% to 9" in app.sentence()
