"""The longest event-loop gap while each tab computes and draws, and how soon Stop acts."""

import itertools
import os
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from metapva_engine.findings import Column, Table
from metapva_gui.launch import tune_process
from metapva_gui.pages.table import PAGES
from tests.gui.driver import Driver
from tests.projects import snake_project_with_model

SECONDS_ON_START_SCREEN, SECONDS_BEFORE_STOP = 1.0, 2.0


def watch(act, done, limit):
    """Run the event loop from `act` until `done`. Returns the longest gap and the time taken."""
    loop, beats = QEventLoop(), [time.perf_counter()]
    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)

    def beat():
        beats.append(time.perf_counter())
        # A few more beats after the end take in the painting of the result.
        finishing.append(done() or beats[-1] - beats[0] > limit)
        if len(finishing) > 5 and all(finishing[-5:]):
            loop.quit()

    finishing = []
    timer.timeout.connect(beat)
    QTimer.singleShot(0, act)
    timer.start()
    loop.exec()
    timer.stop()
    gap = max(later - earlier for earlier, later in itertools.pairwise(beats))
    return 1000 * gap, 1000 * (beats[-5] - beats[0])


def measure_tab(app, page, tab):
    runner, computation = app.workspace.runner, app.workspace.computation(tab.analysis)

    def idle():
        return runner.is_idle

    opening, _ = watch(lambda: app.window.go_to(tab.key), idle, 30)
    running, _ = watch(computation.run, idle, SECONDS_BEFORE_STOP)
    stopping = None if idle() else watch(runner.stop_all, idle, 30)[1]
    return f"{page.title} › {tab.title}", opening, running, stopping


def measure(project=None):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    qt = QApplication.instance() or QApplication([])
    project = project or snake_project_with_model()
    tune_process(qt)
    with tempfile.TemporaryDirectory() as folder:
        app = Driver(Path(folder))
        watch(lambda: None, lambda: False, SECONDS_ON_START_SCREEN)
        app.load(project)
        rows = tuple(measure_tab(app, page, tab) for page in PAGES for tab in page.tabs)
        app.close()
    titles = ("Tab", "Gap on first opening (ms)", "Gap during its job (ms)", "Stop (ms)")
    return Table(
        "The window, on the Snake River counts and the 7×7 model", tuple(map(Column, titles)), rows
    )
