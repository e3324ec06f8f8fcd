"""Remake the manual's screenshots by following the tutorial: python -m tests.gui.screenshots"""

import gc
import os
import tempfile
from pathlib import Path

from PySide6.QtWidgets import QApplication

from metapva_gui.bundled import MANUAL
from tests.gui.driver import Driver


def follow_tutorial(app, shoot):
    app.click("Salmon in eight streams (simulated counts)")
    app.page("Data")
    shoot("data")
    app.page("Estimate")
    shoot("estimate")
    app.page("Risk")
    shoot("risk")
    app.tab("Red List")
    app.type("Generation time", 4.5)
    shoot("red-list")
    app.page("Actions")
    app.click("Add survival")
    shoot("actions")
    app.page("Model")
    app.click("7×7 grid")
    shoot("model")
    app.page("Sensitivity")
    shoot("sensitivity")
    app.page("Report")
    shoot("report")


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    qt = QApplication([])
    gc.disable()
    (MANUAL / "images").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        app = Driver(Path(folder))
        follow_tutorial(app, lambda name: app.screenshot(MANUAL / "images" / f"{name}.png"))
        app.close()
