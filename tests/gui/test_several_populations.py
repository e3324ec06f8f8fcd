from dataclasses import replace

import numpy as np
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

from metapva_gui.pages.estimate.several import COMPARISON
from metapva_gui.widgets.table import TableView
from tests.gui.driver import LEFT, wait_until
from tests.panels import project_of, simulated_logs


def click_row(app, row):
    (view,) = app.visible(TableView)
    app.click_item(view, view.model().index(row, 0))


def quantities(app):
    return [row[0] for row in app.table()]


def test_the_options_change_the_estimates(app):
    project = project_of(simulated_logs(3, 20, seed=1, blank=0.1))
    app.load(project.updated(replace(project.counts, sites=("NA", "=1+1", "<b>x</b>"))))
    app.page("Estimate")
    app.tab("Populations")
    assert "The 3 populations act like about" in app.sentence()
    assert "λ: <b>x</b>" in quantities(app)
    heat_map = app.plot("Correlation")
    assert heat_map.read_out(2, 0).startswith("NA\n=1+1\nIn the model")
    assert [row[0] for row in heat_map.data_table().rows] == ["NA", "=1+1", "<b>x</b>"]
    app.choose("Growth", "One trend for all")
    app.choose("Good and bad years", "Unrelated, own sizes")
    app.choose("Counting error", "None")
    assert quantities(app) == ["λ: all sites", "σ²: NA", "σ²: =1+1", "σ²: <b>x</b>", "μ: all sites"]
    app.click("Shifts, groups and likelihood")
    app.type("Shift in", 2000)
    assert "Shift in μ" in quantities(app)
    app.type("Shift in", 2050)
    assert "before and after the shift in 2050" in app.notices()
    app.follow_link("Use the usual model")
    before = app.table()
    app.click("Bootstrap the intervals")
    app.type("Refits", 50)
    assert "from 50 bootstrap refits" in app.text()
    assert [row[1] for row in app.table()] == [row[1] for row in before]
    assert app.table() != before


def test_abundance_follows_the_chosen_series(app):
    app.load(project_of(simulated_logs(3, 20, seed=2, blank=0.1)), "estimate/abundance")
    labels = [trace.label for trace in app.plot("Smoothed abundance: all 3 sites").traces]
    assert {"Site 1", "95% band", "Smoothed"} <= set(labels)
    assert app.plot("Shared good and bad years").traces[-1].x[0] == 1991
    app.choose("Series", "Site 2")
    assert np.isfinite(app.plot("Smoothed abundance: Site 2").traces[0].y).all()


def test_a_click_adopts_a_model_and_leaves_the_table_current(app):
    app.load(project_of(simulated_logs(3, 15, seed=3)), "estimate/compare")
    app.click("Compare models")
    rows = app.table("Models by REML")
    assert len(rows) == 16
    click_row(app, [row[:2] for row in rows].index(["Unrelated, own sizes", "Shared equally"]))
    assert (app.project.fit.process, app.project.fit.observation) == (
        "diagonal",
        "equal-covariance",
    )
    assert app.workspace.computation(COMPARISON).is_current


def test_shifts_and_groups_are_compared_and_adopted(app):
    app.load(project_of(simulated_logs(4, 15, seed=4), tuple("aabb")), "estimate/compare")
    app.choose("Compare", "Trends, shifts, groups")
    app.type("Try a shift in", 1997)
    app.click("Compare models")
    names = [row[:3] for row in app.table("Models by ML")]
    assert len(names) == 10
    click_row(app, names.index(["Each group is one", "One trend for all", "1997"]))
    fit = app.project.fit
    assert (fit.populations, fit.shift_year, fit.likelihood) == ("groups", 1997, "reml")
    assert app.workspace.computation(COMPARISON).is_current
    app.tab("Populations")
    assert "Since 1997" in app.sentence()


def test_stop_keeps_the_models_fitted_so_far(app):
    app.load(project_of(simulated_logs(25, 40, seed=5, blank=0.3)), "estimate/compare")
    app.click("Compare models", wait=False)
    wait_until(lambda: "Best so far" in app.sentence())
    (stop,) = [each for each in app.visible(QPushButton) if each.text() == "Stop"]
    QTest.mouseClick(stop, LEFT)
    app.settle()
    assert "Stopped early" in app.text()
    assert 0 < len(app.table("Models by")) < 16
