"""The editor's tools, and the bar with the settings of the one in hand."""

from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSizePolicy, QSlider, QWidget

from metapva_engine.model.model import Model
from metapva_engine.model.patches import PATCH_FIELDS
from metapva_gui.pages.model.plots.layers import LAYERS, Layer
from metapva_gui.widgets.basics import button, filled, label, tooltip
from metapva_gui.widgets.controls import NumberBox, prepare_field

ToolKind = Literal["select", "brush", "rectangle", "random", "group", "add", "move", "erase"]

WIDEST_BRUSH = 25
FIELD_WIDTH = 84
PADDING = 9
DECIMALS = 6


@dataclass(frozen=True)
class Tool:
    kind: ToolKind
    name: str
    key: str
    hint: str


TOOLS = (
    Tool(
        "select", "Select", "S", "Click a patch to see where its dispersers go. Drag for several."
    ),
    Tool("brush", "Brush", "B", "Drag over patches to paint them."),
    Tool("rectangle", "Rectangle", "R", "Drag a rectangle to paint what is in it."),
    Tool("random", "Random fill", "F", "Drag a rectangle to fill it at random."),
    Tool("group", "Group", "G", "Name a group, then draw a loop round its patches."),
    Tool("add", "Add", "A", "Click empty ground to add a patch. Zoom out for more room."),
    Tool("move", "Move", "M", "Drag a patch or the selection. Drag empty ground to move the map."),
    Tool("erase", "Erase", "E", "Drag over patches to remove them."),
)


class ToolSettings(QWidget):
    """Each layer remembers its own value and range."""

    fill_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._layer: Layer | None = None
        self._memory = {each.field: [each.brush, *each.usual] for each in LAYERS.values()}
        self._numbers = [
            self._number("Value", "What to paint. You can also click the colour bar."),
            self._number("From", "The lowest value that can be drawn."),
            self._number("To", "The highest value that can be drawn."),
        ]
        self._group = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self._group.setCompleter(None)  # type: ignore[arg-type]  # The stub forbids None.
        self._group.setEditText("Group 1")
        _prepare(self._group, "Group name", "Type a new name, or clear it to ungroup.", 150)
        self._width = QSlider(Qt.Orientation.Horizontal)
        self._width.setRange(1, WIDEST_BRUSH)
        self._width.setPageStep(2)
        _prepare(
            self._width, "Brush size", "About how many patches wide the brush is.", FIELD_WIDTH
        )
        self._fill = button("Fill all", self._request_fill)
        self._fill.setToolTip(tooltip("Fill the selected patches, or all if none is selected."))
        self._name, self._hint = label(role="heading", wrap=False), label(role="muted", wrap=False)
        self._hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        row = filled(QHBoxLayout(self), self._name, gap=6)
        self._captions = {
            field: label(field.accessibleName(), wrap=False)
            for field in (*self._numbers, self._group, self._width)
        }
        for field, caption in self._captions.items():
            row.addWidget(caption)
            row.addWidget(field)
        row.addWidget(self._fill)
        row.addWidget(self._hint, 1)
        # One height for every tool, so that a change of tool does not shift the map.
        self.setFixedHeight(self.fontMetrics().height() + 2 * PADDING)

    @property
    def value(self) -> float:
        """As users see it, like `limits`."""
        return self._numbers[0].value()

    @property
    def limits(self) -> tuple[float, float]:
        return self._numbers[1].value(), self._numbers[2].value()

    @property
    def group(self) -> str:
        return self._group.currentText().strip()

    @property
    def brush_size(self) -> int:
        return self._width.value()

    def pick(self, value: float) -> None:
        self._numbers[0].setValue(value)

    def show_for(self, tool: Tool, layer: Layer | None) -> None:
        """With no `layer`, the map shows groups."""
        paints = tool.kind in ("brush", "rectangle", "group")
        value, low, high = self._numbers
        shown = {
            value: paints and layer is not None,
            low: tool.kind == "random",
            high: tool.kind == "random",
            self._group: paints and layer is None,
            self._width: tool.kind in ("brush", "erase"),
        }
        for field, caption in self._captions.items():
            field.setVisible(shown[field])
            caption.setVisible(shown[field])
        self._fill.setVisible(paints or tool.kind == "random")
        self._name.setText(tool.name)
        self._hint.setText(tool.hint)
        if layer:
            self._recall(layer)

    def show_selected(self, count: int) -> None:
        self._fill.setText("Fill selection" if count else "Fill all")

    def show_groups(self, model: Model) -> None:
        typed = self._group.currentText()
        self._group.clear()
        self._group.addItems(list(model.patches.members))
        self._group.setEditText(typed)

    def _request_fill(self) -> None:
        for field in self._numbers:
            field.interpretText()
        self.fill_requested.emit()

    def _number(self, name: str, tip: str) -> NumberBox:
        field = NumberBox(0, 1, DECIMALS)
        _prepare(field, name, tip, FIELD_WIDTH)
        field.valueChanged.connect(self._remember)
        return field

    def _remember(self) -> None:
        if self._layer:
            self._memory[self._layer.field] = [field.value() for field in self._numbers]

    def _recall(self, layer: Layer) -> None:
        self._layer, allowed = layer, PATCH_FIELDS[layer.field]
        self._captions[self._numbers[0]].setText(layer.title)
        for field, value in zip(self._numbers, self._memory[layer.field], strict=True):
            with QSignalBlocker(field):
                field.setRange(allowed.low * layer.scale, allowed.high * layer.scale)
                field.setSingleStep(layer.step)
                field.setValue(value)


def _prepare(field: QWidget, name: str, tip: str, width: int) -> None:
    prepare_field(field, name, tip)
    field.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
    field.setFixedWidth(width)
