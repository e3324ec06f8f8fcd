"""The choices down the left of the dialog for a GIS file."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QSlider, QWidget

from metapva_engine.analyses.maps.choices import LayerChoices, Use
from metapva_engine.analyses.maps.proposal import MapFile, Proposal
from metapva_engine.geography.habitat import round_thresholds
from metapva_engine.geography.vectors import Features
from metapva_gui.maps.projection_picker import ProjectionPicker
from metapva_gui.widgets.basics import label
from metapva_gui.widgets.controls import NumberBox, combo_box, prepare_field
from metapva_gui.widgets.form import LABEL_WIDTH
from metapva_gui.workspace import Workspace

WIDTH = 290
USE_NAMES: dict[Use, str] = {
    "backdrop": "A backdrop only",
    "place": "The sites' positions",
    "group": "Groups of sites",
    "patches": "Patches of a new model",
    "habitat": "Patches of a new model",
    "grid": "A new grid model",
    "rivers": "Rivers to disperse along",
    "table": "The sites' positions",
}
# For each number: its label, tip, limits, decimals and unit.
NUMBERS: dict[str, tuple[str, str, tuple[float, float], int, str]] = {
    "threshold": ("Threshold", "Cells at or above it are habitat.", (-1e15, 1e15), 9, ""),
    "smallest": ("Fewest cells", "Smaller patches are left out.", (1, 1e8), 0, ""),
    "capacity": (
        "Capacity per unit",
        "How many a unit of habitat holds: 1 in the sum of a patch's cells, or 1 km² of a polygon.",
        (1e-6, 1e9),
        6,
        "",
    ),
    "reach": (
        "Reach",
        "A patch this much further by water gets 37% as many dispersers. It starts at a guess, "
        "from the spacing of the patches.",
        (0.001, 1e5),
        3,
        " km",
    ),
    "furthest": ("Snap from", "A patch further from every line is cut off.", (0, 1e6), 0, " m"),
    "widest_gap": (
        "Close gaps of",
        "A line that ends this near another part of the network is joined to it.",
        (0, 1e5),
        0,
        " m",
    ),
}
NUMBERS_OF: dict[Use | None, tuple[str, ...]] = {
    "habitat": ("threshold", "smallest", "capacity"),
    "grid": ("threshold", "capacity"),
    "rivers": ("reach", "furthest", "widest_gap"),
}


class LayerForm(QWidget):
    """`choices` holds only what the user has chosen. The fields also show what was left open."""

    changed = Signal()

    def __init__(self, workspace: Workspace, choices: LayerChoices) -> None:
        super().__init__()
        self.choices = choices
        self.setFixedWidth(WIDTH)
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._part = self._choice(
            "Layer", "The file has several layers or bands.", self._choose_part
        )
        self._use = self._choice("Use as", "What the file is for.", self._choose_use)
        self._field = self._choice(
            "Names from", "The column of names.", lambda field: self._change(field=field)
        )
        self._numbers = {name: self._number(name) for name in NUMBERS}
        self._stops = np.zeros(1)
        self._slider = QSlider(Qt.Orientation.Horizontal)
        prepare_field(self._slider, "Threshold slider", "Drag it, and watch the patches form.")
        self._slider.valueChanged.connect(self._slide)
        self._form.insertRow(4, self._slider)
        self.projection = ProjectionPicker(workspace)
        self.projection.chosen.connect(lambda crs: self._change(crs=crs))
        self._swap = QCheckBox("Swap x and y")
        prepare_field(self._swap, "Swap x and y", "For a file that has them the wrong way round.")
        self._swap.clicked.connect(lambda ticked: self._change(swapped=ticked))
        for widget in (label("Projection", "section"), self.projection, self._swap):
            self._form.addRow(widget)
        for row in range(self._form.rowCount()):
            self._form.setRowVisible(row, False)

    def show_proposal(self, file: MapFile, proposal: Proposal) -> None:
        choices, source = proposal.outcome.choices, file.source
        fields = list(source.fields) if isinstance(source, Features) else []
        has_area = choices.use == "patches" and getattr(source, "kind", "") == "polygons"
        numbers = ("capacity",) if has_area else NUMBERS_OF.get(choices.use, ())
        shown: dict[QWidget, bool] = {
            self._part: len(file.parts) > 1,
            self._use: len(proposal.offered) > 1,
            self._field: bool(fields) and choices.use in ("place", "group", "patches"),
            self._slider: "threshold" in numbers,
            self._swap: isinstance(source, Features) and choices.use != "table",
            **{box: name in numbers for name, box in self._numbers.items()},
        }
        for row in range(self._form.rowCount()):
            item = self._form.itemAt(row, QFormLayout.ItemRole.FieldRole)
            self._form.setRowVisible(row, shown.get(item.widget() or self, True) if item else True)
        _offer(self._part, dict(enumerate(file.parts)), choices.part)
        _offer(self._use, {use: USE_NAMES[use] for use in proposal.offered}, choices.use)
        _offer(
            self._field, {"": "None: number them"} | {each: each for each in fields}, choices.field
        )
        for name in numbers:
            if (value := getattr(choices, name)) not in (None, self._numbers[name].value()):
                with QSignalBlocker(self._numbers[name]):
                    self._numbers[name].setValue(value)
        if file.values is not None and not self._slider.isSliderDown():
            self._stops = round_thresholds(file.values)
            with QSignalBlocker(self._slider):
                self._slider.setRange(0, len(self._stops) - 1)
                self._slider.setValue(int(np.searchsorted(self._stops, choices.threshold or 0)))
        self._swap.setChecked(bool(choices.swapped))
        self.projection.show_current(choices.crs or "", proposal.crs_name)

    def _change(self, **changes: Any) -> None:
        self.choices = replace(self.choices, **changes)
        self.changed.emit()

    def _choose_part(self, part: int) -> None:
        self._change(part=part, field=None, threshold=None)

    def _choose_use(self, use: Use) -> None:
        self._change(use=use, field=None)

    def _slide(self, stop: int) -> None:
        self._numbers["threshold"].setValue(float(self._stops[stop]))

    def _choice(self, name: str, tip: str, take: Callable[[Any], None]) -> QComboBox:
        box = combo_box()
        box.activated.connect(lambda row: take(box.itemData(row)))
        self._add(box, name, tip)
        return box

    def _number(self, name: str) -> NumberBox:
        title, tip, limits, decimals, unit = NUMBERS[name]
        box = NumberBox(*limits, decimals, unit)
        box.setStepType(NumberBox.StepType.AdaptiveDecimalStepType)
        box.valueChanged.connect(
            lambda value: self._change(**{name: value if decimals else round(value)})
        )
        self._add(box, title, tip)
        return box

    def _add(self, field: QWidget, name: str, tip: str) -> None:
        prepare_field(field, name, tip)
        caption = label(name)
        caption.setFixedWidth(LABEL_WIDTH)
        self._form.addRow(caption, field)


def _offer(box: QComboBox, names: Mapping[Any, str], chosen: object) -> None:
    if [box.itemText(row) for row in range(box.count())] != list(names.values()):
        box.clear()
        for value, name in names.items():
            box.addItem(name, value)
    box.setCurrentIndex(list(names).index(chosen) if chosen in names else -1)
