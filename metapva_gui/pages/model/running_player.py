"""The map of abundance, with a time slider that can play through the years."""

from dataclasses import dataclass
from typing import Any, cast

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QHBoxLayout, QSlider, QVBoxLayout

from metapva_engine.analyses.model.futures import Futures
from metapva_gui.pages.model.plots.future_maps import AbundanceMap
from metapva_gui.pages.page import Figure
from metapva_gui.plots.plot import Plot
from metapva_gui.widgets.basics import button, filled
from metapva_gui.widgets.card import Card
from metapva_gui.widgets.controls import prepare_field
from metapva_gui.widgets.figure import FigureCard
from metapva_gui.workspace import Workspace

FRAME_MILLISECONDS = 100
MOST_FRAMES = 100
# Room for “Pause” too, so that the slider keeps its place.
BUTTON_WIDTH = 76


@dataclass(frozen=True)
class Played(Figure):
    """To a report it is a figure like any other."""

    plot: type[AbundanceMap]

    def __call__(self, workspace: Workspace) -> Card[Any]:
        return PlayerCard(workspace, self.plot)


class PlayerCard(FigureCard[Futures]):
    def __init__(self, workspace: Workspace, plot_type: type[AbundanceMap]) -> None:
        super().__init__(workspace, plot_type)
        self._map = cast(AbundanceMap, self.plot)
        self._slider = QSlider(Qt.Orientation.Horizontal)
        prepare_field(self._slider, "Year shown", "Drag to see the patches in another year.")
        self._slider.valueChanged.connect(self._map.show_year)
        self._slider.sliderPressed.connect(self._pause)
        self._play = button("Play", self._toggle)
        self._play.setFixedWidth(BUTTON_WIDTH)
        self._timer = QTimer(self, interval=FRAME_MILLISECONDS)
        self._timer.timeout.connect(self._next_frame)
        controls = filled(QHBoxLayout(), self._play, margin=6)
        controls.addWidget(self._slider, 1)
        cast(QVBoxLayout, self.layout()).addLayout(controls)
        self._map.show_year(0)

    def show_result(self, result: Futures) -> None:
        super().show_result(result)
        self._slider.setMaximum(result.horizon)

    def match_view(self, twin: Plot[Futures]) -> None:
        super().match_view(twin)
        cast(AbundanceMap, twin).show_year(self._slider.value())

    def hideEvent(self, event: QHideEvent) -> None:
        self._pause()

    def _toggle(self) -> None:
        if self._timer.isActive():
            self._pause()
            return
        if self._slider.value() == self._slider.maximum():
            self._slider.setValue(0)
        self._play.setText("Pause")
        self._timer.start()

    def _pause(self) -> None:
        self._timer.stop()
        self._play.setText("Play")

    def _next_frame(self) -> None:
        self._slider.setValue(self._slider.value() + max(self._slider.maximum() // MOST_FRAMES, 1))
        if self._slider.value() == self._slider.maximum():
            self._pause()
