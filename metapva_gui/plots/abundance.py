"""Smoothed abundance, and the good and bad years that sites share."""

import numpy as np

from metapva_engine.project.populations.abundance import Abundance
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.plot import Plot
from metapva_gui.plots.traces import Trace
from metapva_gui.theme import translucent


class AbundancePlot(Plot[Abundance]):
    def draw(self, result: Abundance) -> None:
        curve, theme = result.curve, self.theme
        self.begin(
            f"Smoothed abundance: {result.name}", Axis("Year", "year"), Axis(result.unit, "log")
        )
        if result.sites:
            self._draw_sites(result)
        self.bands(curve.x, curve.bands, theme.accent)
        self.line(curve.x, curve.y, theme.accent, "Smoothed")
        if (result.counts > 0).any():
            self.points(curve.x, result.counts, theme.text, "Counts", size=5)

    def _draw_sites(self, result: Abundance) -> None:
        """As one broken line, which is far quicker than a line for each."""
        years, colour = result.curve.x, translucent(self.theme.muted, 0.35)
        broken = np.pad(result.by_site, ((0, 0), (0, 1)), constant_values=np.nan)
        self.line(
            np.tile(np.append(years, years[-1]), len(broken)), broken.ravel(), colour, width=1
        )
        self.add_key("Each site", colour, "line")
        pairs = zip(result.sites, result.by_site, strict=True)
        self.traces += [Trace(site, years, values) for site, values in pairs]


class SharedYearsPlot(Plot[Abundance]):
    def draw(self, result: Abundance) -> None:
        shared = result.shared
        upright = Axis("Growth relative to trend", "log")
        self.begin("Shared good and bad years", Axis("Year", "year"), upright)
        self.bands(shared.x, shared.bands[:1], self.theme.accent)
        self.guide(self.theme.muted, y=1)
        self.line(shared.x, shared.y, self.theme.accent, "Mean over sites")
