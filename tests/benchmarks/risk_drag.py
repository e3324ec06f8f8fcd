"""From a move of the mouse on a threshold line to the curves being painted again."""

import os
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from metapva_engine.findings import Column, Table
from metapva_engine.risk.options import HEADLINES, RiskOptions
from metapva_gui.launch import SWITCH_SECONDS
from tests.engine.risk.simulated import declining_sites
from tests.gui.driver import LEFT, Driver

MOVES = 20
CASES = (
    ("risk/overview", "Counts and projection", "threshold"),
    ("risk/overview", "Probability of", "horizon"),
    ("risk/by-threshold", "Risk by threshold", "threshold"),
)


def latencies(app, title, name):
    """Elapsed and processor seconds for each move that changes the project."""
    plot = app.plot(title)
    handle = plot.handles[name]
    on_line = plot.mapFromScene(plot.view.mapViewToScene(handle.line.pos()))
    centre = plot.mapFromScene(plot.view.sceneBoundingRect().center())
    start = QPoint(centre.x(), on_line.y()) if handle.side else QPoint(on_line.x(), centre.y())
    QTest.mousePress(plot.viewport(), LEFT, pos=start)
    seconds = []
    for move in range(1, MOVES + 1):
        before, began = app.project, (time.perf_counter(), time.process_time())
        QTest.mouseMove(plot.viewport(), start - QPoint(5, 2) * move)
        app.settle()
        if app.project != before:
            seconds.append((time.perf_counter() - began[0], time.process_time() - began[1]))
    QTest.mouseRelease(plot.viewport(), LEFT, pos=start)
    return np.array(seconds)


def measure():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _application = QApplication.instance() or QApplication([])
    sys.setswitchinterval(SWITCH_SECONDS)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        app = Driver(Path(folder))
        for (place, title, name), headline in product(CASES, HEADLINES):
            options = RiskOptions(headline=headline)
            app.load(declining_sites(sites=27, years=38).updated(options), place)
            elapsed, processor = 1000 * latencies(app, title, name).T
            rows.append(
                (place, name, headline, np.median(elapsed), elapsed.max(), np.median(processor))
            )
        app.close()
    titles = ("Tab", "Dragging the", "Headline", "Median ms", "Slowest ms", "Median processor ms")
    return Table("Drag to redraw, state-space estimate", tuple(map(Column, titles)), tuple(rows))
