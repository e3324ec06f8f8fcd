"""How closely each pair of sites shares good and bad years."""

import numpy as np

from metapva_engine.analyses.populations.estimates import PopulationEstimates
from metapva_engine.findings import Column, Table
from metapva_gui.plots.axes import Axis, shortened
from metapva_gui.plots.heat_map import DIVERGING, HeatMap

LONGEST_NAME = 11


class CorrelationPlot(HeatMap[PopulationEstimates]):
    def draw(self, result: PopulationEstimates) -> None:
        places = np.arange(len(result.sites), dtype=float)
        # Names do not fit along the bottom, so both axes carry the sites' numbers.
        names = tuple(
            f"{number} {shortened(site, LONGEST_NAME)}"
            for number, site in enumerate(result.sites, 1)
        )
        self.begin(
            "Correlation: ◥ fitted, ◣ in counts"
            if len(names) > 1
            else "One site has no correlation",
            Axis("Site number", "whole", (0.5, len(places) + 0.5)),
            Axis("", limits=(-0.5, len(places) - 0.5), names=names),
        )
        self.colour_bar(Axis("", limits=(-1, 1)), DIVERGING)
        self.cells(places + 1, places, result.correlations)

    def read_out(self, x: float, y: float) -> str:
        result, row, column = self.result, round(y), round(x) - 1
        if result is None or not (0 <= row < len(result.sites) and 0 <= column < len(result.sites)):
            return ""
        value = result.correlations[row, column]
        source = "Yearly changes in counts" if row > column else "In the model"
        shown = "unknown" if np.isnan(value) else f"{value:z.2f}".replace("-", "−")
        return f"{result.sites[row]}\n{result.sites[column]}\n{source}: {shown}"

    def data_table(self) -> Table:
        sites = self.result.sites if self.result else ()
        rows = [
            (site, *row[1:]) for site, row in zip(sites, super().data_table().rows, strict=True)
        ]
        return Table(self.title, tuple(map(Column, ("Site", *sites))), tuple(rows))
