"""Drawing a model with the mouse."""

from dataclasses import replace
from operator import attrgetter
from unittest.mock import patch

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from metapva_engine.analyses.model.from_data import model_from_data
from metapva_engine.model import editing
from metapva_engine.model.presets import PRESETS
from metapva_engine.model.settings import Environment
from metapva_engine.project.project import Project
from metapva_engine.project.storage import load_project
from metapva_gui.widgets.activity import RunBar
from metapva_gui.widgets.notices import NoticeBar
from tests.gui.driver import LEFT, wait_until
from tests.gui.painter import Painter


@pytest.fixture
def painter(app):
    app.page("Model")
    return Painter(app)


def cells(patches, chosen):
    return sorted(zip(patches.x[chosen].tolist(), patches.y[chosen].tolist(), strict=True))


def test_a_first_click_on_any_new_model_only_selects(app, painter):
    for start in ("River", "Grid"):
        app.click(start)
        model = app.project.model
        painter.stroke(1)
        assert app.project.model == model
        assert np.flatnonzero(painter.canvas.selection).tolist() == [1]
        app.click("Brush")
        app.click("New model")


def test_painted_growth_is_not_set_aside_in_silence(app, painter):
    app.click("River")
    app.click("Brush")
    painter.stroke(0, 1, 2)
    app.click("The best habitat degrades")
    assert "own growth is set aside" in app.notices()
    app.follow_link("Turn it into habitat")
    assert "3 sources and 7 sinks. Habitat degrades in 3." in app.sentence()
    app.click("Undo")
    app.follow_link("Use their own growth")
    assert "3 sources" in app.sentence()
    app.click("Find where to act")
    assert "Stream 2" in app.sentence()


def test_draw_a_river_degrade_its_sources_run_stop_save_and_reopen(app, painter, tmp_path):
    app.click("River")
    app.click("The best habitat degrades")
    assert "Nothing degrades" in app.notices()
    app.click("Brush")
    painter.stroke(0, 1, 2)
    assert painter.patches.benefit.tolist() == [2.5] * 3 + [1] * 7
    assert "3 sources and 7 sinks. Habitat degrades in 3." in app.sentence()
    assert app.notices().startswith("Do the patches share their good and bad years?")

    app.click("Run the model")
    assert app.plot("Probability").traces
    app.type("Futures", 100_000)
    app.click("Run", wait=False)
    (run,) = [job for job in app.workspace.runner.active_jobs if job.on_partial]
    wait_until(lambda: run.fraction)
    (bar,) = app.visible(RunBar)
    (stop,) = [each for each in bar.findChildren(QPushButton) if each.text() == "Stop"]
    QTest.mouseClick(stop, LEFT)
    app.settle()
    assert "Stopped" in app.text()

    drawn, path = app.project, tmp_path / "river.metapva"
    app.save_as(path)
    app.menu("New project")
    app.open_project(path)
    app.page("Model")
    app.tab("Map")
    assert app.project == load_project(path) == drawn
    assert painter.canvas.patch_item.marks.tolist() == [True] * 3 + [False] * 7


def test_a_stroke_shows_at_once_is_one_undo_step_and_keeps_zoom_and_selection(app, painter):
    app.click("Grid")
    app.click("Select")
    painter.stroke((3, 4))
    app.click("Zoom in")
    app.click("Brush")
    app.type("Value", -0.15)
    before, zoom, blank = app.project, painter.canvas.view.viewRect(), painter.colour((2.3, 1.7))
    painter.press((1, 2), (4, 2))
    assert (painter.colour((2.3, 1.7)), app.project) == ("#d55e00", before)
    painter.release((4, 2))
    assert cells(painter.patches, painter.patches.mu == -0.15) == [(1, 2), (2, 2), (3, 2), (4, 2)]
    assert painter.canvas.view.viewRect().width() == pytest.approx(zoom.width(), rel=0.05)
    assert cells(painter.patches, painter.canvas.selection) == [(3, 4)]
    app.click("Undo")
    assert (painter.colour((2.3, 1.7)), app.project) == (blank, before)

    painter.press((1, 2), (4, 2))
    painter.key(Qt.Key.Key_Escape)
    painter.release((4, 2))
    assert (painter.colour((2.3, 1.7)), app.project) == (blank, before)


def test_a_wide_brush_a_rectangle_and_dice_paint_the_chosen_layer(app, painter):
    app.click("Grid")
    app.click("Brush")
    app.click("Dispersal")
    for _ in range(2):
        QTest.keyClick(app.field("Brush size"), Qt.Key.Key_Right)
    painter.stroke((1, 1))
    assert (painter.patches.dispersal == 0.15).sum() >= 5
    assert not (painter.patches.dispersal[painter.patches.x > 2] == 0.15).any()

    app.click("Size")
    app.click("Rectangle")
    bar = painter.canvas.mapFromScene(painter.canvas._bar.sceneBoundingRect().center())
    QTest.mouseClick(painter.canvas.viewport(), LEFT, pos=bar)
    painter.stroke((4, 4), (5, 5))
    assert cells(painter.patches, painter.patches.size == 150) == [(4, 4), (4, 5), (5, 4), (5, 5)]

    app.click("Random fill")
    app.type("From", 500)
    app.type("To", 600)
    painter.stroke((0, 0), (6, 0))
    drawn = painter.patches.size[painter.patches.y == 0]
    assert 500 <= drawn.min() < drawn.max() <= 600
    assert (painter.patches.size >= 500).sum() == 7


def test_cells_are_erased_moved_added_and_grouped(app, painter):
    app.click("Grid")
    app.click("Erase")
    painter.stroke((0, 3), (2, 3))
    app.click("Move")
    painter.stroke((6, 6), (5, 6))
    assert "have the same position" in app.text()
    painter.stroke((6, 6), (0, 3))
    assert (painter.patches.x[6], painter.patches.y[6], len(painter.patches)) == (0, 3, 46)
    app.click("Add")
    painter.stroke((0, 3), (5, 3))
    assert cells(painter.patches, slice(46, None)) == [(1, 3), (2, 3)]
    app.click("Group")
    QTest.keyClicks(app.field("Group name"), "=")
    painter.stroke((2.5, 0.5), (5.5, 0.5), (5.5, 1.5), (2.5, 1.5))
    (members,) = painter.patches.members.values()
    assert cells(painter.patches, members) == [(3, 1), (4, 1), (5, 1)]


@pytest.mark.parametrize(
    ("start", "target"), [("Free points", (0, 0)), ("Latitude and longitude", (-0.5, 44.5))]
)
def test_points_are_dragged_and_added_where_the_pointer_is(app, painter, start, target):
    app.click(start)
    step = np.ptp(painter.patches.x) / 100
    app.click("Move")
    painter.stroke(0, target)
    assert (painter.patches.x[0], painter.patches.y[0]) == pytest.approx(target, abs=step)
    app.click("Undo")
    app.click("Add")
    painter.stroke(target)
    assert (painter.patches.x[12], painter.patches.y[12]) == pytest.approx(target, abs=step)


def test_the_map_and_the_tables_share_values_and_selection(app, painter):
    app.click("River")
    table = app.field("Patches")
    app.edit_cell(table, 4, 1, "0.2")
    assert app.table()[4] == ["Stream 5", "0.2", "source"]
    assert np.flatnonzero(painter.canvas.selection).tolist() == [4]
    assert [arrow.end for arrow in painter.canvas.patch_item.arrows[:2]] == [3, 5]
    app.click("▽ Sinks")
    assert sorted(row.row() for row in table.selectionModel().selectedRows()) == [
        *range(4),
        *range(5, 10),
    ]
    app.click("Brush")
    app.type("Value", -0.1)
    app.click("Fill selection")
    assert painter.patches.mu.tolist() == [-0.1] * 4 + [0.2] + [-0.1] * 5

    app.tab("Patches")
    table = app.field("Patches")
    header = table.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionPosition(3) + 20, 10))
    assert app.table()[9][::9] == ["Stream 5", "source"]
    app.edit_cell(table, 9, 0, "<b>x</b>")
    app.edit_cell(table, 9, 2, "-4")
    assert "The size of patch “<b>x</b>” must be from" in app.text()
    app.tab("Map")
    painter.canvas.setFocus()
    painter.key(Qt.Key.Key_Delete)
    assert painter.patches.mu.tolist() == [-0.1] * 9


def test_matrices_are_edited_and_files_go_out_and_come_back(app, painter, tmp_path):
    app.click("Chain of ten")
    app.tab("Matrices")
    app.edit_cell(app.field("Matrix cells"), 0, 9, "1")
    assert app.project.model.dispersal.matrix[0].tolist() == [0] * 9 + [1]
    drawn = app.project.model
    with app.picking(tmp_path / "routes.csv"):
        app.click("Export matrix…")
    app.choose("Matrix", "Correlation matrix")
    app.edit_cell(app.field("Matrix cells"), 1, 2, "0.4")
    assert app.project.model.environment.matrix[2, 1] == 0.4
    app.tab("Patches")
    with app.picking(tmp_path / "patches.csv"):
        app.click("Export patches…")
        app.tab("Map")
        app.click("New model")
        app.click("Import patches…")
    app.tab("Matrices")
    app.choose("Matrix", "Dispersal matrix")
    with app.picking(tmp_path / "routes.csv"):
        app.click("Import matrix…")
    assert painter.patches.mu == pytest.approx(drawn.patches.mu)
    assert app.project.model.dispersal.matrix == pytest.approx(drawn.dispersal.matrix)


def test_a_large_matrix_model_is_edited_by_a_worker_one_change_at_a_time(app, painter, monkeypatch):
    monkeypatch.setattr("metapva_gui.pages.model.background.MOST_AT_ONCE", 5)
    app.click("River")
    app.choose("Goes to", "As in a matrix")
    assert app.project.model.dispersal.matrix.shape == (10, 10)
    app.click("Erase")
    with patch("metapva_gui.jobs.JobRunner._start_waiting"):
        for index in (0, 1):
            QTest.mouseClick(painter.canvas.viewport(), LEFT, pos=painter.pixel(index))
        assert "still being made" in app.text()
    app.workspace.runner._start_waiting()
    app.settle()
    assert painter.patches.names[0] == "Stream 2"
    app.tab("Matrices")
    app.edit_cell(app.field("Matrix cells"), 0, 8, "2")
    assert "must be from 0 to 1" in app.notices()
    app.edit_cell(app.field("Matrix cells"), 0, 8, "1")
    assert app.project.model.dispersal.matrix[0].tolist() == [0] * 8 + [1]


def test_every_option_reaches_the_model(app):
    app.load(Project(model=editing.new_grid(2, 2)), "Model")
    app.click("The best habitat degrades")
    for fold in ("What habitat does", "Good and bad years", "Test the assumptions"):
        app.click(fold)
    app.click("Order and calendar")
    assert "Shared over" not in app.text()
    app.click("Chance births and deaths")
    steps = [
        ("Goes to", "Neighbours one way", "dispersal.kernel", "directional"),
        ("Towards", "West (left)", "dispersal.direction", "west"),
        ("Share going further", 3, "dispersal.global_share", 0.03),
        ("Goes to", "Fewer with distance", "dispersal.kernel", "distance"),
        ("Reach", 7, "dispersal.reach", 7),
        ("Yearly share leaving", 8, "patches.dispersal", 0.08),
        ("Varies by", 9, "dispersal.variation", 0.09),
        ("Dies on the way", 11, "dispersal.mortality", 0.11),
        ("Starts after", 12, "habitat_growth.degradation_year", 12),
        ("Yearly loss", 13, "habitat_growth.degradation_rate", 0.13),
        ("Where λ is at least", 0, "habitat_growth.degraded_from", 0),
        ("Baseline λ", 1.1, "habitat_growth.baseline", 1.1),
        ("Good adds", 0.3, "habitat_growth.gain", 0.3),
        ("Bad takes", 0.4, "habitat_growth.loss", 0.4),
        ("Correlation", 0.6, "environment.correlation", 0.6),
        ("Shared", "Less with distance", "environment.kind", "distance"),
        ("Shared over", 14, "environment.reach", 14),
        ("Extreme years", "Commoner (heavy tails)", "environment.tails", "heavy"),
        ("Degrees of freedom", 4, "environment.tail_df", 4),
        ("Runs of years", 0.7, "environment.autocorrelation", 0.7),
        ("Cycle size", 0.02, "environment.cycle_amplitude", 0.02),
        ("Cycle length", 15, "environment.cycle_period", 15),
        ("Crowding", "A ceiling", "crowding.kind", "ceiling"),
        ("Capacity", 160, "crowding.capacity", 160),
        ("Local catastrophe", 17, "catastrophes.local_chance", 0.17),
        ("Kills there", 18, "catastrophes.local_loss", 0.18),
        ("Regional catastrophe", 19, "catastrophes.regional_chance", 0.19),
        ("Kills in all", 21, "catastrophes.regional_loss", 0.21),
        ("Each year", "Disperse, then grow", "order", "dispersal-first"),
        ("Starting year", 1999, "first_year", 1999),
    ]
    for name, entry, setting, expected in steps:
        (app.choose if isinstance(entry, str) else app.type)(name, entry)
        assert np.all(attrgetter(setting)(app.project.model) == expected), name
    assert app.project.model.demographic_noise


def test_every_preset_opens_in_full_view(app, painter):
    for name, make in PRESETS.items():
        app.click(name)
        assert app.project.model == make(app.project.randomness.seed)
        assert painter.canvas.patch_item.projection().shows_all()
        app.click("New model")


def test_a_model_is_built_from_the_counts_or_says_that_it_needs_them(app, painter):
    app.click("Build from my data")
    assert "needs yearly counts" in app.notices()
    app.menu("Salmon in eight streams")
    app.page("Model")
    notices = model_from_data(app.project).notices
    app.click("Build from my data")
    built = app.project.model
    assert built.patches.names == app.project.counts.sites
    (shown,) = [bar.notice for bar in app.visible(NoticeBar)]
    assert len(notices) > 1
    assert all(each.text in shown.text or each.text in shown.details for each in notices)
    app.load(app.project.updated(replace(built, environment=Environment())), "Model")
    app.click("Good and bad years")
    app.click("Take from the fit")
    assert app.project.model == built


def test_a_double_click_on_a_preset_does_not_paint_the_map_that_replaces_it(app, painter):
    app.click("7×7 grid")
    model, pixel = app.project.model, QPointF(painter.pixel(24))
    second = QMouseEvent(QEvent.Type.MouseButtonDblClick, pixel, pixel, LEFT, LEFT, Qt.NoModifier)
    QApplication.sendEvent(painter.canvas.viewport(), second)
    painter.release(24)
    assert app.project.model == model
