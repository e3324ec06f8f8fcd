"""The Data page with many sites, on simulated counts: time should grow no faster than the sites."""

import os
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QApplication

from metapva_engine import CountTable, Project
from metapva_engine.analyses.overview import analyse_data
from metapva_engine.findings import Column, Table
from metapva_gui.widgets.figure import FigureCard
from tests.benchmarks.timing import best_seconds
from tests.gui.driver import Driver

SITES = (30, 300, 5000)
YEARS = 60


def simulated(sites):
    rng = np.random.default_rng(1)
    counts = np.round(np.exp(rng.normal(5, 1, (sites, 1)) + rng.normal(0, 0.6, (sites, YEARS))))
    counts[(rng.random(counts.shape) < 0.2) & (rng.random((sites, 1)) < 0.7)] = np.nan
    return Project(counts=CountTable(tuple(f"Site {n}" for n in range(sites)), 1960, counts))


def redraw(app, result):
    for card in app.visible(FigureCard):
        card.show_result(result)
        card.grab()


def scroll(grid):
    bar = grid.horizontalScrollBar()
    bar.setValue((bar.value() + 1000) % bar.maximum())
    grid.grab()


def timings(app, project):
    seconds, result = best_seconds(partial(analyse_data, project)), analyse_data(project)
    app.load(project, "data/plots")
    seconds += best_seconds(partial(redraw, app, result))
    app.load(project, "data/counts")
    grid = app.field("Counts grid")
    grid.selectAll()
    return seconds + best_seconds(partial(scroll, grid))


def measure():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _ = QApplication.instance() or QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        app = Driver(Path(folder))
        seconds = np.array([timings(app, simulated(sites)) for sites in SITES])
        app.close()
    works = ("Analyse", "Draw the plots", "Scroll the grid")
    titles = (f"{SITES[0]} sites, ms", *(f"{sites:,} sites, ratio" for sites in SITES[1:]))
    rows = tuple(
        (work, 1000 * each[0], *(each[1:] / each[0]).tolist())
        for work, each in zip(works, seconds.T, strict=True)
    )
    return Table(f"Data page, {YEARS} years", tuple(map(Column, ("Work", *titles))), rows)
