"""The time from start to a painted window, against importing the dependencies alone."""

import os
import subprocess
import sys
import tempfile
import time

from metapva_engine.findings import Column, Table
from tests.benchmarks.timing import best_seconds

IMPORTS = (
    "import PySide6.QtWidgets, pyqtgraph, numpy, scipy.special, pandas, python_calamine, "
    "xlsxwriter, threadpoolctl, os; os._exit(0)"
)
WINDOW = """
import os
from PySide6.QtWidgets import QApplication
QApplication.exec = lambda app: (app.processEvents(), app.activeWindow().grab(), os._exit(0))
from metapva_gui.app import main
main([])
"""


def measure():
    with tempfile.TemporaryDirectory() as profile:
        environment = {"QT_QPA_PLATFORM": "offscreen", **os.environ}
        environment |= {"XDG_CONFIG_HOME": profile, "XDG_DATA_HOME": profile}
        # As on a user's machine, only the first start compiles the source.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)

        def python(code):
            command = [sys.executable, "-c", code]
            return lambda: subprocess.run(command, env=environment, check=True, capture_output=True)

        bare, window = best_seconds(
            python(IMPORTS), python(WINDOW), repeats=5, clock=time.perf_counter
        )
    columns = (Column("Imports (s)"), Column("Window (s)"), Column("Ratio"))
    return Table("Start to window", columns, ((bare, window, window / bare),))
