"""Nothing on screen is cut short or too faint to see."""

import numpy as np
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QLabel, QRadioButton

from metapva_engine import Project
from metapva_engine.model import editing
from metapva_engine.model.presets import chain_of_ten
from metapva_engine.project.project import NEW_PROJECT
from metapva_gui.theme import DARK
from tests.gui.test_decisions import counted
from tests.panels import project_of, simulated_logs


def test_a_slight_growth_rate_fits_its_column(app):
    model = editing.paint(chain_of_ten(), "mu", np.ones(10, dtype=bool), -0.000553)
    app.load(Project(model=model), "Model")
    table = app.field("Patches")
    text = table.model().index(0, 1).data()
    assert text == "−0.00055"
    assert table.columnWidth(1) >= table.fontMetrics().horizontalAdvance(text) + 8


def test_patches_keep_room_for_their_names_beside_every_column(app):
    app.load(Project(model=editing.new_points(3)), "model/patches")
    app.click("Habitat sets growth")
    table = app.field("Patches")
    assert table.columnWidth(0) > table.fontMetrics().horizontalAdvance("Patch 100")


def test_an_unchosen_radio_button_shows_in_the_dark(app):
    app.menu("Dark")
    app.load(project_of(simulated_logs(1, 12, seed=1)), "estimate/status-review")
    switch = next(each for each in app.visible(QRadioButton) if not each.isChecked())
    image = switch.grab().toImage()
    brightest = max(image.pixelColor(x, image.height() // 2).lightness() for x in range(14))
    assert brightest > QColor(DARK.card).lightness() + 60


def test_a_note_that_is_shown_again_is_not_cut_short(app):
    app.load(counted().updated(NEW_PROJECT.risk), "risk/overview")
    for place in ("risk/red-list", "risk/table"):
        app.window.go_to(place)
        app.settle()
    notes = (each for each in app.visible(QLabel) if each.property("role") == "muted")
    (note,) = (each for each in notes if "leans hopeful" in each.text())
    assert note.height() >= note.heightForWidth(note.width())
