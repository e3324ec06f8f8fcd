"""A model's simulated futures on the map."""

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.model.futures import Futures
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.landscape import LandscapePlot
from metapva_gui.theme import Theme

# Patches that have all but vanished share the lowest colour.
COLOUR_RANGE = 1e6


class AbundanceMap(LandscapePlot[Futures]):
    """Shows the last year until `show_year` is called. All years share one colour scale."""

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme)
        self._year: int | None = None

    def draw(self, result: Futures) -> None:
        low, high = result.patches.typical_limits
        axis = Axis("Typical size", "log", (max(low, high / COLOUR_RANGE), high))
        self.landscape(self._title(result), result.model)
        self.colour_by(result.patches.typical[self._index(result)], axis, show=phrases.number)

    def show_year(self, year: int) -> None:
        """`year` counts from the start."""
        self._year = year
        if result := self.result:
            self.title = self._title(result)
            self._arrange_heading()
            self.recolour(result.patches.typical[self._index(result)])

    def _index(self, result: Futures) -> int:
        return result.horizon if self._year is None else min(self._year, result.horizon)

    def _title(self, result: Futures) -> str:
        first = result.model.first_year
        return f"Typical size in {'' if first else 'year '}{first + self._index(result)}"


class PeakYearMap(LandscapePlot[Futures]):
    def draw(self, result: Futures) -> None:
        years = result.fan.x
        self.landscape("The year in which each patch peaks", result.model)
        self.colour_by(result.patches.peak_years, Axis("Peak year", "year", (years[0], years[-1])))

    def describe(self, index: int) -> str:
        text, result = super().describe(index), self.result
        if result is None or not result.is_random or np.isnan(result.patches.peak_limits).any():
            return text
        years = phrases.year_span(*result.patches.peak_limits[:, index].astype(int))
        return f"{text}\nIn {phrases.percent(result.level)} of futures: {years}"
