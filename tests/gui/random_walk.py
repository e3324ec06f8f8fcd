"""A seeded random walk over the real controls. For a long one:

python -m tests.gui.random_walk SEED STEPS
"""

import gc
import logging
import random
import shutil
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import shapely
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QLineEdit,
    QMessageBox,
    QSlider,
    QTabBar,
    QToolButton,
)

from metapva_engine import InputError, load_project, save_project
from metapva_engine.progress import final_result
from metapva_gui.bundled import EXAMPLES
from metapva_gui.pages.result_view import ResultView
from metapva_gui.plots.plot import Plot
from metapva_gui.widgets.notices import NoticeBar
from tests.gis_files import write_raster, write_shapes
from tests.gui.driver import LEFT, Driver, pump
from tests.life_cycles import write_ramas

TEXTS = ("", "0", "1", "3", "0.5", "-2", "250", "1e9", "abc", "=1+1", "<b>x</b>", "1990")
LATEST_PROJECT = Path(__file__).parents[1] / "formats" / "format-2.metapva"
LONGEST_WAIT = 2.0
STEPS_BETWEEN_CHECKS = 25


def files_to_open(folder):
    """Simulated ones of each kind, which between them bring out every control."""
    rng, species = np.random.default_rng(1), folder / "species.csv"
    rows = (
        f"{name},{site},{45 + place / 9:.2f},{place / 7 - 123:.2f},{year},{visit},{rng.poisson(9)}"
        for name in ("Lark", "Wren")
        for place, site in enumerate("ABC")
        for year in range(2000, 2014)
        for visit in (1, 2)
    )
    species.write_text("\n".join(["Species,Site,Latitude,Longitude,Year,Visit,Count", *rows]))
    river = shapely.LineString([(-123, 45), (-122.7, 45.25)])
    sites = [shapely.Point(-123 + step / 10, 45 + step / 12) for step in range(4)]
    return (
        species,
        Path(shutil.copy(LATEST_PROJECT, folder)),
        write_ramas(folder),
        write_raster(folder / "habitat.tif", rng.random((8, 8))),
        write_shapes(folder / "river.geojson", [river]),
        write_shapes(folder / "sites.geojson", sites, name=list("ABCD")),
    )


class Walk:
    def __init__(self, app, folder, seed):
        self.app, self.folder, self.rng = app, folder, random.Random(seed)
        self.trail, self.compared, self._files = [], 0, files_to_open(folder)
        self._dialogs = QTimer(app.window, interval=10)
        self._dialogs.timeout.connect(self._answer_dialog)
        self._dialogs.start()

    def run(self, steps):
        moves = {
            self.page: 3,
            self.tab: 6,
            self.choose: 6,
            self.set_number: 6,
            self.type_text: 2,
            self.click: 7,
            self.follow_link: 2,
            self.drag_on_plot: 3,
            self.edit_cell: 3,
            self.slide: 1,
            self.use_history: 3,
            self.stop: 1,
            self.save_and_open: 0.5,
            self.open_example: 0.2,
            self.open_file: 0.8,
        }
        in_dialogs = {self.choose, self.set_number, self.type_text, self.click, self.slide}
        in_dialogs |= {self.drag_on_plot, self.edit_cell, self.follow_link, self.tab}
        self.open_example()
        with self.app.picking(self.folder / "picked"):
            for step in range(1, steps + 1):
                move = self.rng.choices(list(moves), list(moves.values()))[0]
                # A dialog keeps the mouse from the window behind it.
                is_behind = self.app.visible(QDialog) and move not in in_dialogs
                self.leave_dialog() if is_behind else move()
                # Half the time, the next move comes while jobs are still running.
                self._wait(self.rng.choice((0, LONGEST_WAIT)))
                if step % STEPS_BETWEEN_CHECKS == 0:
                    self.compare_with_fresh_results()

    def quit_in_mid_job(self):
        for dialog in self.app.visible(QDialog):
            dialog.reject()
        self.set_number()
        self.app.window.close()
        assert not self.app.window.isVisible()

    def compare_with_fresh_results(self):
        """What is on screen equals what the saved and reopened project computes."""
        self._wait(LONGEST_WAIT)
        save_project(self.app.project, self.folder / "check.metapva")
        reopened = load_project(self.folder / "check.metapva")
        assert reopened.counts == self.app.project.counts
        for view in self.app.visible(ResultView):
            shown = view.computation
            if shown.is_current and not shown.job and not shown.is_stopped:
                try:
                    fresh = final_result(shown.analysis.compute(reopened)).summary
                except InputError as error:
                    assert str(error) == shown.failure.text, self.trail[-10:]  # noqa: PT017
                else:
                    seen = shown.result.summary
                    assert (seen.sentence, seen.figures) == (fresh.sentence, fresh.figures)
                self.compared += 1

    def page(self):
        title = self.rng.choice(self.app.window.page_titles)
        self.trail.append(title)
        self.app.window.go_to(title.lower())

    def tab(self):
        for tabs in self._pick(QTabBar):
            index = self.rng.randrange(tabs.count())
            self.trail.append(tabs.tabText(index))
            QTest.mouseClick(tabs, LEFT, pos=tabs.tabRect(index).center())

    def choose(self):
        for box in self._pick(QComboBox):
            for _ in range(self.rng.randint(1, 3)):
                QTest.keyClick(
                    box, self.rng.choice((Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Down))
                )

    def set_number(self):
        for box in self._pick(QDoubleSpinBox):
            value = box.value()
            near = (value * 0.5, value * 2, value + box.singleStep(), value - 5 * box.singleStep())
            chosen = self.rng.choice((*near, *near, box.minimum(), min(box.maximum(), 1000)))
            self._enter(box, box.textFromValue(chosen))

    def type_text(self):
        owned = (QAbstractSpinBox, QComboBox)
        for field in self._pick(QLineEdit, lambda each: not isinstance(each.parent(), owned)):
            self._enter(field, self.rng.choice(TEXTS))

    def click(self):
        def is_plain(button):
            # A menu would wait for a choice; its entries are triggered instead.
            return not (isinstance(button, QToolButton) and button.menu())

        for button in self._pick(QAbstractButton):
            if is_plain(button):
                QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))
            else:
                self.rng.choice(button.menu().actions()).trigger()

    def follow_link(self):
        for bar in self._pick(NoticeBar, lambda each: each.links):
            bar.message.linkActivated.emit(str(self.rng.randrange(len(bar.links))))

    def drag_on_plot(self):
        for plot in self._pick(Plot):
            surface = plot.viewport()
            start, end = (
                QPoint(self.rng.randrange(surface.width()), self.rng.randrange(surface.height()))
                for _ in range(2)
            )
            self.app.drag(surface, start, self.rng.choice((start, end, end)), wait=False)

    def edit_cell(self):
        def has_cells(view):
            return (
                view.objectName() != "navigation" and view.model() and view.model().hasIndex(0, 0)
            )

        for view in self._pick(QAbstractItemView, has_cells):
            point = QPoint(*(self.rng.randrange(1, size) for size in (300, 120)))
            QTest.mouseClick(view.viewport(), LEFT, pos=point)
            QTest.keyClick(view, Qt.Key.Key_F2)
            if isinstance(editor := view.indexWidget(view.currentIndex()), QLineEdit):
                self._enter(editor, self.rng.choice(TEXTS))

    def slide(self):
        for slider in self._pick(QSlider):
            QTest.keyClick(
                slider, self.rng.choice((Qt.Key.Key_End, Qt.Key.Key_PageUp, Qt.Key.Key_Home))
            )

    def use_history(self):
        self._menu(self.rng.choice(("Undo", "Undo", "Redo")))

    def stop(self):
        self.trail.append("Stop")
        self.app.workspace.runner.stop_all()

    def save_and_open(self):
        with self.app.picking(self.folder / "walk.metapva"):
            self._menu("Save as")
            self._wait(LONGEST_WAIT)
            self._menu("Open project")

    def open_example(self):
        self._menu(self.rng.choice(EXAMPLES).label)

    def open_file(self):
        with self.app.picking(self.rng.choice(self._files)):
            self._menu("Open counts")

    def leave_dialog(self):
        for dialog in self.app.visible(QDialog):
            buttons = dialog.findChildren(QAbstractButton)
            going_on = [x for x in buttons if x.property("role") == "primary" and x.isEnabled()]
            going_on[0].click() if going_on else dialog.reject()

    def _menu(self, text):
        self.trail.append(text)
        self.app.menu(text, wait=False)

    def _pick(self, kind, suits=bool):
        """One suitable control at random, as a list that is empty if there is none."""
        found = [each for each in self.app.visible(kind) if each.isEnabled() and suits(each)]
        for dialog in self.app.visible(QDialog):
            found = list(filter(dialog.isAncestorOf, found))
        chosen = self.rng.sample(found, min(len(found), 1))
        self.trail += [
            each.accessibleName() or each.property("text") or kind.__name__ for each in chosen
        ]
        return chosen

    def _enter(self, field, text):
        self.trail.append(text)
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)

    def _wait(self, seconds):
        deadline = time.monotonic() + seconds
        pump()
        while not self.app.workspace.runner.is_idle and time.monotonic() < deadline:
            time.sleep(0.003)
            pump()
        for picked in self.folder.glob("picked*"):
            picked.unlink()

    def _answer_dialog(self):
        if popup := QApplication.activePopupWidget():
            popup.close()
        for dialog in self.app.visible(QMessageBox):
            discard = QMessageBox.StandardButton.Discard
            if dialog.button(discard):
                dialog.button(discard).click()
            else:
                dialog.reject()


def main(seed, steps):
    qt = QApplication(["walk", "-platform", "offscreen"])
    gc.disable()
    faults = []

    def record(error):
        faults.append(error)
        print("After", walk.trail[-8:], file=sys.stderr)

    sys.excepthook = lambda *error: (record(error), sys.__excepthook__(*error))
    logging.getLogger("metapva").addFilter(lambda entry: record(entry) or True)
    with tempfile.TemporaryDirectory() as name:
        walk = Walk(Driver(Path(name)), Path(name), seed)
        walk.run(steps)
        walk.quit_in_mid_job()
        walk.app.close()
    qt.clipboard().clear()
    leaked = threading.active_count() - 1
    print(f"{steps} steps, {walk.compared} compared, {len(faults)} faults, {leaked} threads left")
    return bool(faults or leaked)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
