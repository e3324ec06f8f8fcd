"""How long the Model page's editor keeps the window busy at each step of a stroke."""

import os
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from metapva_engine.findings import Column, Table
from metapva_engine.model import editing
from metapva_engine.project.project import Project
from tests.gui.driver import LEFT, Driver, pump
from tests.gui.painter import Painter

STROKES, MOVES = 5, 12
MODELS = {
    "7×7 grid": lambda: editing.new_grid(7, 7),
    "100×100 grid": lambda: editing.new_grid(100, 100),
    "10,000 points": lambda: editing.new_points(10_000),
}


def busy_milliseconds(act, *arguments, **options):
    """The GUI thread's own time, up to and including the repaint."""
    start = time.thread_time()
    act(*arguments, **options)
    pump()
    pump()
    return 1000 * (time.thread_time() - start)


def stroke_times(app, model):
    app.load(Project(model=model), "Model")
    app.click("Brush")
    painter, rng = Painter(app), np.random.default_rng(1)
    viewport, moves, releases, undos = painter.canvas.viewport(), [], [], []
    for _ in range(STROKES):
        pixels = [painter.pixel(int(each)) for each in rng.choice(len(model.patches), MOVES)]
        QTest.mousePress(viewport, LEFT, pos=pixels[0])
        moves += [busy_milliseconds(QTest.mouseMove, viewport, pixel) for pixel in pixels[1:]]
        releases.append(busy_milliseconds(QTest.mouseRelease, viewport, LEFT, pos=pixels[-1]))
        app.settle()
        assert app.project.model != model
        undos.append(busy_milliseconds(app.workspace.document.history.undo))
        app.settle()
    return [float(np.median(each)) for each in (moves, releases, undos)]


def measure():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _ = QApplication.instance() or QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        app = Driver(Path(folder))
        times = {name: stroke_times(app, make()) for name, make in MODELS.items()}
        app.close()
    smallest = next(iter(times.values()))
    rows = tuple((name, *each, each[0] / smallest[0]) for name, each in times.items())
    titles = ("Model", "Move (ms)", "Release (ms)", "Undo (ms)", "Move, relative to 7×7")
    return Table("Painting with the brush (medians)", tuple(map(Column, titles)), rows)
