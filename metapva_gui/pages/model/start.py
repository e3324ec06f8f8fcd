"""The ways to begin a model, shown while there is none."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFormLayout,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from metapva_engine.model import editing
from metapva_engine.model.model import Model
from metapva_engine.model.patches import MOST_PATCHES
from metapva_engine.model.presets import PRESETS, Preset
from metapva_engine.notices import InputError
from metapva_gui.maps.options import model_from_map_button
from metapva_gui.pages.model.files import build_from_data, import_patches
from metapva_gui.pages.model.icons import IconButton
from metapva_gui.widgets.basics import button, filled, frame, label, tooltip
from metapva_gui.widgets.controls import NumberBox, prepare_field
from metapva_gui.workspace import Workspace

PRESET_COLUMNS = 4
FROM_DATA_TIP = (
    "A patch for each counted site, with the sizes, trend and shared good and bad years of your "
    "counts. It is one model that agrees with them, not the only one."
)
IMPORT_TIP = (
    "A table with a row for each patch, and the columns name, size, mu, sigma2 and dispersal. "
    "It may also have x and y or latitude and longitude, group, habitat and cost."
)


class StartView(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._problem = label(role="problem")
        column = filled(QVBoxLayout(self), gap=6)
        column.setContentsMargins(20, 4, 20, 4)
        column.addWidget(label("Draw your own", "section"))
        column.addLayout(filled(QHBoxLayout(), *self._blank_maps()))
        column.addWidget(label("Or start from what you have", "section"))
        column.addLayout(self._own_data())
        column.addWidget(
            label("Or from Holmes & Semmens (2004) or Cooper & Mangel (1999)", "section")
        )
        column.addLayout(self._presets())
        column.addWidget(self._problem)
        column.addStretch()

    def _blank_maps(self) -> list[QFrame]:
        columns, rows = _count("Columns", 7), _count("Rows", 7)
        streams, points, sites = _count("Streams", 10), _count("Points", 12), _count("Sites", 12)
        north = _number("Latitude", "The middle of the map, in degrees north.", -89, 89, 45)
        east = _number("Longitude", "The middle of the map, in degrees east.", -179, 179, 0)
        return [
            self._tile(
                ("grid", "Grid", "Cells to paint. Erase some to give the landscape a shape."),
                lambda: editing.new_grid(_whole(columns), _whole(rows)),
                columns,
                rows,
            ),
            self._tile(
                ("chain", "River", "A chain of streams or sites along a line."),
                lambda: editing.new_chain(_whole(streams)),
                streams,
            ),
            self._tile(
                ("points", "Free points", "Patches that can be dragged anywhere, in any unit."),
                lambda: editing.new_points(_whole(points)),
                points,
            ),
            self._tile(
                (
                    "globe",
                    "Latitude and longitude",
                    "Places on Earth. Distances are in kilometres.",
                ),
                lambda: editing.new_points(_whole(sites), (east.value(), north.value())),
                sites,
                north,
                east,
            ),
        ]

    def _tile(
        self, looks: tuple[str, str, str], make: Callable[[], Model], *fields: NumberBox
    ) -> QFrame:
        opener = IconButton(self._workspace.appearance, *looks, side=64)
        opener.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        opener.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        opener.setCursor(Qt.CursorShape.PointingHandCursor)
        opener.setStyleSheet("QToolButton { font-weight: bold; }")
        opener.clicked.connect(lambda: self._begin(make))
        form = QFormLayout()
        form.setSpacing(4)
        for field in fields:
            form.addRow(field.accessibleName(), field)
        tile = frame("card")
        filled(QVBoxLayout(tile), opener, form, margin=8).addStretch()
        return tile

    def _own_data(self) -> QHBoxLayout:
        build = button("Build from my data", lambda: build_from_data(self._workspace), "primary")
        build.setToolTip(tooltip(FROM_DATA_TIP))
        read = button("Import patches…", lambda: import_patches(self._workspace))
        read.setToolTip(tooltip(IMPORT_TIP))
        row = filled(QHBoxLayout(), build, read, model_from_map_button(self._workspace))
        row.addStretch()
        return row

    def _presets(self) -> QGridLayout:
        """A row for each family, the longest last."""
        grid = QGridLayout()
        grid.setSpacing(6)
        first_rows = len(PRESETS) - PRESET_COLUMNS
        for place, (name, preset) in enumerate(PRESETS.items()):
            opener = button(name, partial(self._begin_preset, preset), "choice")
            opener.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            opener.setToolTip(tooltip(preset.origin))
            row, column = divmod(place, PRESET_COLUMNS - 1)
            if place >= first_rows:
                row, column = first_rows, place - first_rows
            grid.addWidget(opener, row, column)
        return grid

    def _begin_preset(self, preset: Preset) -> None:
        self._begin(lambda: preset(self._workspace.project.randomness.seed))

    def _begin(self, make: Callable[[], Model]) -> None:
        try:
            self._workspace.document.edit("new model", make())
        except InputError as error:
            self._problem.setText(str(error))
        else:
            self._problem.clear()


def _number(name: str, tip: str, low: float, high: float, value: float) -> NumberBox:
    field = NumberBox(low, high, decimals=3 if low < 0 else 0)
    field.setValue(value)
    prepare_field(field, name, tip)
    return field


def _count(name: str, value: int) -> NumberBox:
    return _number(name, "How many to start with. You can add more later.", 1, MOST_PATCHES, value)


def _whole(field: NumberBox) -> int:
    field.interpretText()
    return round(field.value())
