"""Maps of where effort buys most."""

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.sensitivity.density_ranking import DensityMap
from metapva_engine.analyses.sensitivity.effect_layers import LAYER_NAMES, error_text
from metapva_engine.analyses.sensitivity.intervention import Trial, selecting
from metapva_engine.analyses.sensitivity.patch_effects import EffectMap
from metapva_engine.arrays import Flags
from metapva_engine.data.density import ranks_of
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.heat_map import DIVERGING
from metapva_gui.plots.landscape import LandscapePlot
from metapva_gui.plots.sharpening import SharpeningMap
from metapva_gui.theme import Theme


def _brief(value: float) -> str:
    """Short enough for a cell of a grid."""
    if abs(value) >= 10:
        return phrases.number(value)
    text = f"{value:.2f}" if abs(value) >= 0.0995 else f"{value:.3f}"
    return "0" if not float(text) else text.replace("-", "−")


class EffectsMap(SharpeningMap[EffectMap]):
    def draw(self, result: EffectMap) -> None:
        name, values = LAYER_NAMES[result.layer], result.shown.values
        self._ranks = ranks_of(np.nan_to_num(values))
        model = result.effects.model
        steady = ", without degradation" * model.habitat_growth.degrades
        self.landscape(f"{name}, by patch{steady}", model)
        most = float(np.nanmax(abs(values))) or 1.0
        show = _brief if 0.02 <= most < 1e4 else "{:.2g}".format
        if result.layer == "dispersal":
            self.colour_by(values, Axis(name, limits=(-most, most)), DIVERGING, show)
        else:
            self.colour_by(values, Axis(name, limits=(0, most)), show=show)
        self.put_highest_first()

    def describe(self, index: int) -> str:
        if self.result is None or np.isnan(self.values[index]):
            return super().describe(index)
        value, error = phrases.number(self.values[index]), self.result.shown.errors[index]
        return (
            f"{self.patch_item.names[index]}\n"
            f"{self.colour_axis.label}: {value} ± {error_text(error)}\n"
            f"Rank {self._ranks[index]:,} of {len(self._ranks):,}"
        )


class InterventionMap(SharpeningMap[Trial]):
    def __init__(self, theme: Theme) -> None:
        super().__init__(theme)
        self.selected.connect(self._choose)

    def draw(self, result: Trial) -> None:
        values = result.effects.elasticity.values
        self.landscape("Patches to change", result.effects.model)
        axis = Axis(LAYER_NAMES["effect"], limits=(0, float(values.max())))
        self.colour_by(values, axis, show=_brief)
        self.put_highest_first()
        self.select(result.chosen)

    def _choose(self, chosen: Flags) -> None:
        names = tuple(self.patch_item.names[index] for index in np.flatnonzero(chosen))
        self.edited.emit("selection of patches", lambda project: selecting(project, names))


class SiteDensityMap(LandscapePlot[DensityMap]):
    def draw(self, result: DensityMap) -> None:
        values = np.array([each.density.value for each in result.standings])
        self.landscape(f"Sites by relative {result.quantity}", result.places)
        axis = Axis(f"Score (relative {result.quantity})", limits=(0, float(values.max())))
        self.colour_by(values, axis, show=_brief)
        self.put_highest_first()

    def describe(self, index: int) -> str:
        if self.result is None:
            return ""
        each = self.result.standings[index]
        others = f" ({each.ranks[0]} to {each.ranks[1]} in other periods)" if each.ranks else ""
        return f"{super().describe(index)}\nRank {each.rank}{others}"
