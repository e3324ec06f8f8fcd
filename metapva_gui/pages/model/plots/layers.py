"""The layers of a model's map: each is one number that every patch has."""

from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg

from metapva_engine.arrays import Floats
from metapva_engine.model.growth import mean_log_growth
from metapva_engine.model.model import Model
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.heat_map import DIVERGING, SEQUENTIAL

GROUPS = "groups"
# Values that span more than this factor are coloured on a log scale.
WIDE_SPAN = 100


@dataclass(frozen=True)
class Layer:
    """Users see the patches' `field` times `scale`.

    The colours always cover the `usual` range, so that most strokes leave the scale as it is.
    """

    field: str
    name: str
    title: str
    tip: str
    usual: tuple[float, float]
    brush: float
    step: float
    scale: float = 1

    @property
    def colours(self) -> pg.ColorMap:
        return DIVERGING if self.field == "mu" else SEQUENTIAL

    def is_derived(self, model: Model) -> bool:
        return self.field == "mu" and model.habitat_growth.enabled

    def values(self, model: Model) -> Floats:
        if self.is_derived(model):
            return mean_log_growth(model.without_extras())
        return np.asarray(getattr(model.patches, self.field) * self.scale)

    def axis(self, values: Floats) -> Axis:
        least, most = float(values.min()), float(values.max())
        low, high = min(least, self.usual[0]), max(most, self.usual[1])
        if self.field == "mu":
            return Axis(self.title, limits=(min(low, -high), max(high, -low)))
        if 0 < least * WIDE_SPAN < most:
            return Axis(self.title, "log", (least, most))
        return Axis(self.title, limits=(low, high))


_ALL = (
    Layer("size", "Size", "Size", "The number of individuals at the start.", (0, 300), 250, 10),
    Layer(
        "mu",
        "Growth",
        "Growth μ",
        "Mean yearly log growth, before dispersal. 0.1 is about 10% up a year, and −0.1 about "
        "10% down. With a life cycle, it comes on top of that cycle's own growth.",
        (-0.15, 0.15),
        0.1,
        0.01,
    ),
    Layer(
        "sigma2",
        "Variance",
        "Variance σ²",
        "How much log growth varies between years. More variation means more risk.",
        (0, 0.15),
        0.1,
        0.01,
    ),
    Layer(
        "dispersal",
        "Dispersal",
        "Dispersal (%)",
        "The share that leaves the patch each year. More ties the patches closer together.",
        (0, 20),
        15,
        1,
        scale=100,
    ),
    Layer(
        "habitat",
        "Habitat size",
        "Habitat size",
        "How much habitat there is, in any unit. It sets densities and capacity, not growth.",
        (0.1, 3),
        2,
        0.1,
    ),
    Layer(
        "cost",
        "Cost",
        "Cost",
        "The price of 1% more growth here. Dearer patches rank lower for a limited budget.",
        (0.1, 3),
        2,
        0.1,
    ),
    Layer(
        "benefit",
        "Good habitat",
        "Good habitat",
        "The amount of helpful features, such as pools. More raises growth, ever more slowly.",
        (0, 3),
        2.5,
        0.1,
    ),
    Layer(
        "harm",
        "Bad habitat",
        "Bad habitat",
        "The amount of harmful features, such as silt. More lowers growth, ever more slowly.",
        (0, 3),
        2.5,
        0.1,
    ),
)
LAYERS = {layer.field: layer for layer in _ALL}


def layers_of(model: Model) -> list[Layer]:
    """Good and bad habitat count only while habitat sets growth."""
    idle = () if model.habitat_growth.enabled else ("benefit", "harm")
    return [layer for layer in _ALL if layer.field not in idle]
