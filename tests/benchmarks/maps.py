"""Patches from a large raster, and panning a map of many sites."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import rasterio
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from scipy import ndimage

from metapva_engine import CountTable, Project, habitat_patches
from metapva_engine.data.counts import SiteInfo
from metapva_engine.findings import Column, Table
from tests.benchmarks.editor import busy_milliseconds
from tests.benchmarks.timing import typical_ratios
from tests.gis_files import write_raster
from tests.gui.driver import Driver

SIDE, SITES, MOVES = 5000, 5000, 30
# The width of a blob of habitat in cells. At 1 the raster is noise, the worst case.
GRAINS = {"Smooth": 50, "Patchy": 5, "Noise": 1}
PEAK = """
import sys, metapva_engine
metapva_engine.habitat_patches(sys.argv[1], threshold=0.6)
print(next(line.split()[1] for line in open("/proc/self/status") if "VmHWM" in line))
"""


def raster_rows(name, grain, folder):
    coarse = np.random.default_rng(1).random((SIDE // grain,) * 2, dtype=np.float32)
    values = ndimage.zoom(coarse, grain, order=1) if grain > 1 else coarse
    path = write_raster(folder / "habitat.tif", values, cell=30, nodata=-9999)

    def plain():
        with rasterio.open(path) as file:
            ndimage.label(file.read(1) >= 0.6, np.ones((3, 3)))

    count = len(habitat_patches(path, threshold=0.6))
    (ratio,) = typical_ratios(plain, lambda: habitat_patches(path, threshold=0.6), repeats=5)
    what = f"{name} 5,000 × 5,000 raster, {count:,} patches"
    yield f"{what}: time over reading and labelling", float(ratio)
    if sys.platform == "linux":
        peak = int(subprocess.check_output([sys.executable, "-c", PEAK, path]))
        yield f"{what}: peak of the process (MB)", peak / 1024


def panning_rows(folder):
    rng = np.random.default_rng(1)
    places = rng.uniform((-132, 48), (-118, 57), (SITES, 2)).tolist()
    counts = np.exp(rng.normal(5, 1.5, (SITES, 1)) + rng.normal(0, 0.1, (SITES, 10)).cumsum(1))
    info = tuple(SiteInfo(longitude=east, latitude=north) for east, north in places)
    table = CountTable(tuple(f"Site {row}" for row in range(SITES)), 2000, counts, info=info)
    app = Driver(folder)
    app.load(Project(counts=table), "data/sites")
    plot = app.plot("Trend at each site")
    viewport, middle = plot.viewport(), plot.viewport().rect().center()
    for steps in (0, 3, 3, 3):
        plot.zoom(steps)
        QTest.mousePress(viewport, Qt.MouseButton.RightButton, pos=middle)
        ways = [middle + QPoint(3 * move, 2 * move) for move in (*range(1, MOVES), 0)]
        times = [busy_milliseconds(QTest.mouseMove, viewport, each) for each in ways]
        QTest.mouseRelease(viewport, Qt.MouseButton.RightButton, pos=middle)
        what = f"Panning 5,000 sites, {plot.patch_item.projection().in_sight().sum():,} in sight"
        yield f"{what}: median stall (ms)", float(np.median(times))
        yield f"{what}: longest stall (ms)", max(times)
    app.close()


def measure():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _ = QApplication.instance() or QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        rows = [row for each in GRAINS.items() for row in raster_rows(*each, Path(folder))]
        rows += panning_rows(Path(folder))
    return Table("Maps", (Column("Measure"), Column("Value")), tuple(rows))
