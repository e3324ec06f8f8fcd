"""Choosing the years of the series by dragging across a plot."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QMouseEvent

from metapva_engine import phrases
from metapva_engine.analyses.overview import DataOverview
from metapva_engine.data.series import Series
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.plot import Plot
from metapva_gui.theme import translucent

# A shorter drag is a click that slipped.
SHORTEST_DRAG = 6


def year_axis(result: DataOverview) -> Axis:
    """Every year of the table, so that a drag can widen the choice as well as narrow it."""
    return Axis("Year", "year", (result.table.first_year - 0.5, result.table.last_year + 0.5))


def shade_unused_years(plot: Plot[Any], result: DataOverview) -> None:
    table, series = result.table, result.series
    if series is None:
        return
    colour = translucent(plot.theme.muted, 0.14)
    spans = _unused_spans(table.first_year, table.last_year, series)
    for first, last in spans:
        plot.add(_region(first, last, colour), in_range=False)
    if spans:
        plot.add_key("Years not used", colour, "area")


def _unused_spans(first: int, last: int, series: Series) -> list[tuple[int, int]]:
    spans = [(first, series.first_year - 1), (series.last_year + 1, last)]
    return [span for span in spans if span[0] <= span[1]]


def _region(first: int, last: int, colour: object) -> Any:
    edges = (first - 0.5, last + 0.5)
    return pg.LinearRegionItem(edges, brush=colour, pen=pg.mkPen(None), movable=False)


class YearPicker(QObject):
    """Takes over a plot's plain drag. With Shift held, a drag still zooms."""

    def __init__(self, plot: Plot[DataOverview]) -> None:
        super().__init__(plot)
        self._plot = plot
        self._start: tuple[float, int] | None = None
        self._marker = _region(0, 0, translucent(plot.theme.accent, 0.25))
        self._marker.setZValue(10)
        self._marker.hide()
        plot.view.addItem(self._marker, ignoreBounds=True)
        plot.viewport().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent) or self._plot.result is None:
            return False
        if event.type() == QEvent.Type.MouseButtonPress:
            return self._press(event)
        if self._start is None:
            return False
        pixel, year = self._start
        first, last = sorted((year, self._year_at(event)))
        if event.type() == QEvent.Type.MouseMove:
            self._marker.setRegion((first - 0.5, last + 0.5))
            self._marker.show()
            self._plot.pointed.emit(phrases.year_span(first, last), event.position().toPoint())
        elif event.type() == QEvent.Type.MouseButtonRelease:
            self._start = None
            self._marker.hide()
            if first < last and abs(event.position().x() - pixel) >= SHORTEST_DRAG:
                self._plot.edited.emit(
                    "choice of years", lambda p: replace(p.series, years=(first, last))
                )
        return True

    def _press(self, event: QMouseEvent) -> bool:
        in_scene = self._plot.mapToScene(event.position().toPoint())
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        if is_plain and self._plot.view.sceneBoundingRect().contains(in_scene):
            self._start = (event.position().x(), self._year_at(event))
        return self._start is not None

    def _year_at(self, event: QMouseEvent) -> int:
        at = self._plot.view.mapSceneToView(self._plot.mapToScene(event.position().toPoint()))
        first, last = self._plot.axes[0].limits or (0, 0)
        return round(float(np.clip(at.x(), first + 0.5, last - 0.5)))
