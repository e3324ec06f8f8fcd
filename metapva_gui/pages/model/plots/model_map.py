"""One layer of a model on its map, with the sources and sinks marked."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from metapva_engine.analyses.model.overview import ModelMap
from metapva_engine.arrays import Floats
from metapva_engine.model.growth import role_of
from metapva_gui.pages.model.plots.layers import GROUPS, LAYERS, Layer
from metapva_gui.plots.axes import UNLABELLED
from metapva_gui.plots.landscape import LandscapePlot

MARKS_KEY = "▲ source    ▽ sink"


class ModelMapPlot(LandscapePlot[ModelMap]):
    def draw(self, result: ModelMap) -> None:
        model = result.model
        if model is None:
            self.begin("There is no model yet", UNLABELLED, UNLABELLED)
            return
        layer = LAYERS.get(result.layer)
        self.landscape(f"{layer.title if layer else 'Group'} of each patch", model)
        self.add_key(MARKS_KEY, QColor(Qt.GlobalColor.transparent), "point")
        self.patch_item.marks = result.sources
        if result.layer == GROUPS:
            self.colour_by_group(model.patches.groups)
        elif layer:
            self.show_layer(layer, layer.values(model))

    def show_layer(self, layer: Layer, values: Floats) -> None:
        self.colour_by(values, layer.axis(values), layer.colours, _short)

    def describe(self, index: int) -> str:
        marks = self.patch_item.marks
        if marks is None or self.result is None or self.result.model is None:
            return super().describe(index)
        role = role_of(self.result.model, index, is_source=marks[index])
        return f"{super().describe(index)}\n{role}"


def _short(value: float) -> str:
    text = f"{value:,.0f}" if abs(value) >= 100 else f"{value + 0.0:.{2 + (abs(value) >= 0.1)}g}"
    return text.replace("-", "−")
