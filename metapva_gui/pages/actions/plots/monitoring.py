"""Maps of years against sites: the chance of detecting a decline, and of a false alarm."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from metapva_engine.analyses.actions.monitoring import CountPlan
from metapva_engine.analyses.actions.monitoring_text import Counting, effort_name
from metapva_engine.arrays import Floats
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.heat_map import HeatMap

# False alarms are coloured up to this share at least, so that a few do not look like many.
LEAST_ALARM_SCALE = 0.1
# Above this share of the scale, the colours are light enough for dark figures.
LIGHT_FROM = 0.6


class _Figures(pg.GraphicsObject):
    """Each has a place, a text and a colour. As separate items they would take long to draw."""

    def __init__(self, figures: list[tuple[QPointF, str, str]]) -> None:
        super().__init__()
        self.figures = figures

    def boundingRect(self) -> QRectF:
        return QRectF(self.viewRect() or QRectF())

    def paint(self, painter: QPainter, *_: Any) -> None:
        to_pixels, box = painter.transform(), QRectF(0, 0, 40, 40)
        painter.resetTransform()
        for place, text, colour in self.figures:
            box.moveCenter(to_pixels.map(place))
            painter.setPen(QColor(colour))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


class _DesignMap(HeatMap[Counting]):
    def draw_map(self, title: str, plan: CountPlan, values: Floats, scale: Axis) -> None:
        years, sites = plan.map.years.astype(float), plan.map.sites
        rows = np.arange(len(sites), dtype=float)
        across = Axis("Years of counting", "whole", labelled=(years[0], years[-1]))
        self.begin(title, across, Axis("Sites", names=tuple(f"{count:,}" for count in sites)))
        self.colour_bar(scale)
        self.cells(years, rows, values)
        top = (scale.limits or (0, 1))[1]
        figures = [
            (
                QPointF(years[column], row),
                f"{min(100 * value, 99):.0f}",
                "black" if value > LIGHT_FROM * top else "white",
            )
            for (row, column), value in np.ndenumerate(values)
            if np.isfinite(value)
        ]
        self.add(_Figures(figures), in_range=False)


class PowerMap(_DesignMap):
    def draw(self, result: Counting) -> None:
        plan = result.plan
        title = f"Chance of detection (%), {effort_name(plan.asked.design)}"
        self.draw_map(title, plan, plan.map.power, Axis("Chance", "probability", (0, 1)))


class FalseAlarmMap(_DesignMap):
    def draw(self, result: Counting) -> None:
        alarms = result.plan.map.false_alarms
        scale = Axis(
            "Chance", "probability", (0, float(np.nanmax(alarms, initial=LEAST_ALARM_SCALE)))
        )
        self.draw_map("False alarms (%), with no decline", result.plan, alarms, scale)
