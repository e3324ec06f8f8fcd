"""A plot in a card, with a read-out under the pointer and Copy / Save image / Save data."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QVBoxLayout

from metapva_engine.findings import Table
from metapva_engine.geography.export import GIS_KINDS, gis_bytes
from metapva_engine.geography.places import Positions
from metapva_gui.plots.export import (
    IMAGE_KINDS,
    Drawing,
    image_bytes,
    prepare_for_print,
    record,
    render_image,
    unseen_plot,
)
from metapva_gui.plots.landscape import LandscapePlot
from metapva_gui.plots.plot import Plot
from metapva_gui.widgets.basics import filled, label
from metapva_gui.widgets.card import Card
from metapva_gui.workspace import Workspace

R = TypeVar("R")

POINTER_GAP = 16


class FigureCard(Card[R]):
    def __init__(self, workspace: Workspace, plot_type: type[Plot[R]]) -> None:
        super().__init__(workspace)
        self.plot = plot_type(workspace.appearance.theme)
        self.column = filled(QVBoxLayout(self), self.plot, margin=3, gap=0)
        actions: dict[str, Callable[[], object]] = {
            "Copy": self._copy,
            "Save image…": self._save_image,
            "Save data…": self._save_data,
        }
        if isinstance(self.plot, LandscapePlot):
            actions["Save for GIS…"] = lambda: save_for_gis(workspace, *self.plot.gis_layer())
            workspace.document.changed.connect(self._show_layers)
            self._show_layers()
        self._menu = self.menu_button(actions | {"Reset zoom": self.plot.reset_zoom})
        self.readout = label(role="readout", wrap=False)
        self.readout.setParent(self)
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.readout.hide()
        self.plot.pointed.connect(self._show_readout)
        self.plot.edited.connect(self._edit)
        workspace.appearance.changed.connect(self._recolour)

    def show_result(self, result: R) -> None:
        self.readout.hide()
        self.plot.show_result(result)

    def match_view(self, twin: Plot[R]) -> None:
        """Make a copy of the plot, which has the same result, show what this one shows."""
        twin.view.setRange(self.plot.view.viewRect(), padding=0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._menu.adjustSize()
        self._menu.move(self.width() - self._menu.width() - 6, 6)

    def _edit(self, text: str, change: object) -> None:
        project = self.workspace.project
        self.workspace.document.edit(
            text, change(project) if callable(change) else change, merge=True
        )

    def _show_layers(self) -> None:
        if self.plot.geography is not self.workspace.project.geography:
            self.plot.show_layers(self.workspace.project.geography)

    def _recolour(self) -> None:
        self.plot.set_theme(self.workspace.appearance.theme)

    def _show_readout(self, text: str, pointer: QPoint) -> None:
        self.readout.setVisible(bool(text))
        self.readout.setText(text)
        self.readout.adjustSize()
        size = self.readout.size()
        left = pointer.x() + POINTER_GAP
        if left + size.width() > self.width():
            left = pointer.x() - POINTER_GAP - size.width()
        top = min(pointer.y() + POINTER_GAP, self.height() - size.height())
        self.readout.move(max(left, 0), max(top, 0))

    def _record(self) -> Drawing:
        plot, geography = self.plot, self.workspace.project.geography
        with unseen_plot(type(plot), plot.result, plot.size(), geography) as twin:
            self.match_view(twin)
            prepare_for_print(twin)
            return record(twin)

    def _copy(self) -> None:
        QApplication.clipboard().setImage(render_image(self._record()))

    def _save_image(self) -> None:
        if path := self.workspace.ask_file_to_save("Save image", self.plot.title, IMAGE_KINDS):
            drawing = self._record()
            self.workspace.export(path, lambda: image_bytes(drawing, path.suffix))

    def _save_data(self) -> None:
        table = self.plot.data_table()
        self.save_table(self.plot.title, lambda: table)


def save_for_gis(workspace: Workspace, table: Table, positions: Positions) -> None:
    if path := workspace.ask_file_to_save("Save for GIS", table.title, GIS_KINDS):
        workspace.export(path, lambda: gis_bytes(table, positions, path.suffix))
