"""Figures on which a drag chooses the years, each with a switch for how it is viewed."""

from dataclasses import dataclass, replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QCheckBox, QHBoxLayout, QScrollBar, QWidget

from metapva_engine.analyses.overview import DataOverview
from metapva_gui.pages.page import Figure
from metapva_gui.plots.heading import MENU_BUTTON_ROOM
from metapva_gui.plots.plot import Plot
from metapva_gui.plots.year_picker import YearPicker
from metapva_gui.widgets.basics import filled, label, tooltip
from metapva_gui.widgets.figure import FigureCard
from metapva_gui.workspace import Workspace

DRAG_TIP = "Drag across the plot to choose the years. Shift and drag zooms; a double click resets."
NAMED_ROW_HEIGHT = 17
# Narrower than this, the hint would run into the title.
ROOM_FOR_HINT = 760


class _YearCard(FigureCard[DataOverview]):
    def __init__(
        self, workspace: Workspace, plot_type: type[Plot[DataOverview]], switch: str, tip: str
    ) -> None:
        super().__init__(workspace, plot_type)
        YearPicker(self.plot)
        self.switch = QCheckBox(switch)
        self.switch.setToolTip(tooltip(tip))
        self._hint = label("Drag to choose years", "muted", wrap=False)
        self._hint.setToolTip(tooltip(DRAG_TIP))
        self._corner = QWidget(self)
        filled(QHBoxLayout(self._corner), self._hint, self.switch, gap=14)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_corner()

    def _place_corner(self) -> None:
        self._hint.setVisible(self.width() >= ROOM_FOR_HINT)
        self._corner.adjustSize()
        self._corner.move(self.width() - self._corner.width() - MENU_BUTTON_ROOM - 14, 8)


class ScaleCard(_YearCard):
    """The scale is a way of looking, so it is no edit of the project and recomputes nothing."""

    def __init__(self, workspace: Workspace, plot_type: type[Plot[DataOverview]]) -> None:
        tip = "On a log scale, equal steps are equal percentage changes. No result depends on it."
        super().__init__(workspace, plot_type, "Log scale", tip)
        self._log_scale: bool | None = None
        self.switch.clicked.connect(self._rescale)

    def show_result(self, result: DataOverview) -> None:
        super().show_result(replace(result, log_scale=self._log_scale))
        if self.plot.axes[1].label:
            self.switch.setChecked(self.plot.axes[1].scale == "log")

    def _rescale(self, log_scale: bool) -> None:
        self._log_scale = log_scale
        if self.plot.result is not None:
            self.show_result(self.plot.result)


class CoverageCard(_YearCard):
    """With more sites than can be named at once, it can scroll through them instead."""

    def __init__(self, workspace: Workspace, plot_type: type[Plot[DataOverview]]) -> None:
        tip = "Give each site room for its name, and scroll through them."
        super().__init__(workspace, plot_type, "Name every site", tip)
        self._bar = QScrollBar(Qt.Orientation.Vertical, self)
        self._bar.setAccessibleName("Scroll through the sites")
        self._bar.valueChanged.connect(self._scroll)
        self.switch.clicked.connect(self._arrange)
        self.plot.view.sigResized.connect(self._arrange)

    def show_result(self, result: DataOverview) -> None:
        super().show_result(result)
        self._arrange()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self._bar.isVisible():
            QApplication.sendEvent(self._bar, event)
        event.setAccepted(self._bar.isVisible())

    def _arrange(self) -> None:
        top, bottom = self.plot.axes[1].limits or (0, 0)
        sites = round(bottom - top)
        room = max(int(self.plot.view.height() / NAMED_ROW_HEIGHT), 1)
        scrolls = self.switch.isChecked() and sites > room
        self.switch.setVisible(sites > room)
        self._place_corner()
        self._bar.setVisible(scrolls)
        width = self._bar.sizeHint().width()
        self._bar.setGeometry(self.width() - width - 3, 40, width, self.height() - 48)
        self._bar.setPageStep(room if scrolls else sites)
        self._bar.setRange(0, sites - self._bar.pageStep())
        self._scroll()

    def _scroll(self) -> None:
        top = self._bar.value() - 0.5
        self.plot.view.setYRange(top, top + max(self._bar.pageStep(), 1), padding=0)


@dataclass(frozen=True)
class YearFigure(Figure):
    card: type[ScaleCard | CoverageCard] = ScaleCard

    def __call__(self, workspace: Workspace) -> FigureCard[DataOverview]:
        return self.card(workspace, self.plot)
