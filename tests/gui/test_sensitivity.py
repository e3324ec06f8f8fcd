"""The Sensitivity page, through its controls."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from metapva_engine import Project
from metapva_engine.model import editing
from metapva_engine.model.model import Model
from metapva_engine.model.presets import grid_patches
from tests.gui.driver import LEFT
from tests.gui.painter import Painter
from tests.gui.test_landscape import pixel_of
from tests.reference import field_file

STEADY = Model(
    patches=grid_patches(3, 2, mu=[0, -0.1, -0.05, -0.1, -0.2, -0.1], sigma2=0, dispersal=0.2),
    landscape="grid",
)


def test_from_the_snake_river_counts_to_a_ranked_map(app):
    app.open_counts(field_file("snake_spsu_chinook.csv"))
    app.page("Sensitivity")
    assert "Going by count alone" in app.sentence()
    assert "only look dense" in app.notices()
    densest = [row[1] for row in app.table("Sites ranked by count")[:5]]
    app.tab("Map")
    app.follow_link("See that ranking")
    app.tab("Map")
    app.follow_link("Draw or build a model")
    app.click("Build from my data")
    app.page("Sensitivity")
    rows, plot = app.table("Patches by effect"), app.plot("Effect on λ")
    effects = [float(row[2]) for row in rows]
    assert effects == sorted(effects, reverse=True)
    assert sum(effects) == pytest.approx(1, abs=0.002)
    assert rows[0][1] in densest
    assert rows[0][1] in app.sentence()
    assert plot.describe(int(plot.values.argmax())).startswith(rows[0][1])
    assert "restates abundance" in app.notices()
    app.tab("Density check")
    assert "cannot check the ranking" in app.notices()


def test_from_a_drawn_river_whose_sources_degrade_to_a_budget(app):
    app.load(Project(model=editing.paint(editing.new_chain(10), "sigma2", [True] * 10, 0)), "Model")
    app.click("Brush")
    Painter(app).stroke(0, 1, 2)
    app.click("The best habitat degrades")
    app.follow_link("Turn it into habitat")
    app.click("Find where to act")
    app.choose("Spend on", "Patches, any sum")
    assert "λ over 50 years of degradation" in app.sentence()
    assert app.table("Money for each patch")[0][0] not in ("Stream 1", "Stream 2", "Stream 3")
    app.type("Within", 10)
    assert app.table("Money for each patch")[0][0] == "Stream 2"
    app.page("Sensitivity")
    assert app.plot("Effect on λ").title.endswith("without degradation")


def test_patches_are_selected_on_the_map_and_sent_to_actions(app):
    app.load(Project(model=STEADY), "sensitivity/intervention")
    assert "Improving “Patch 1” by 10%" in app.sentence()
    plot = app.plot("Patches to change")
    for index, keys in (
        (2, Qt.KeyboardModifier.NoModifier),
        (4, Qt.KeyboardModifier.ShiftModifier),
    ):
        QTest.mouseClick(plot.viewport(), LEFT, keys, pixel_of(plot, index))
        app.settle()
    assert app.project.sensitivity.intervention.patches == ("Patch 3", "Patch 5")
    app.choose("Action", "Remove them")
    assert "Removing 2 patches" in app.sentence()
    assert len(app.plot("Probability").traces) == 3
    app.workspace.document.edit("edit", replace(STEADY, patches=STEADY.patches.select([0, 1, 2])))
    app.settle()
    assert "Removing “Patch 3”" in app.sentence()
    assert "left out: “Patch 5”" in app.notices()
    app.click("Send to Actions")
    (action,) = app.project.actions.actions
    assert action.name == "Removing “Patch 3”"
    assert action.growth_gain < 0
    app.tab("Compare")
    assert "Removing “Patch 3”" in [row[0] for row in app.table()]


def test_layers_and_the_risk_map_follow_their_options(app):
    app.load(Project(model=STEADY), "Sensitivity")
    app.choose("Show", "Effect of dispersal")
    assert app.plot("Effect of dispersal").values.argmin() == 0
    assert app.table("Patches by effect of dispersal")[-1][1] == "Patch 1"
    app.tab("From counts")
    assert "needs yearly counts" in app.notices()
    app.tab("Risk map")
    app.choose("Upright", "Growth")
    app.choose("Across", "Growth")
    surface = app.plot("Probability").result
    assert surface.upright.label.startswith("Share leaving")
    assert surface.risk[:, 0].all()
    assert not surface.risk[:, -1].any()
