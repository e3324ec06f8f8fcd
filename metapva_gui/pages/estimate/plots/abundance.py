"""Smoothed abundance, and the good and bad years that sites share."""

from metapva_engine.analyses.populations.abundance import Abundance
from metapva_gui.plots.axes import YEAR, Axis
from metapva_gui.plots.plot import Plot
from metapva_gui.plots.traces import Trace
from metapva_gui.theme import translucent


class AbundancePlot(Plot[Abundance]):
    def draw(self, result: Abundance) -> None:
        curve, theme = result.curve, self.theme
        self.begin(f"Smoothed abundance: {result.name}", YEAR, Axis(result.unit, "log"))
        if result.sites:
            self._draw_sites(result)
        self.bands(curve.x, curve.bands, theme.accent)
        self.line(curve.x, curve.y, theme.accent, "Smoothed")
        if (result.counts > 0).any():
            self.points(curve.x, result.counts, theme.text, "Counts", size=5)

    def _draw_sites(self, result: Abundance) -> None:
        years = result.curve.x
        self.lines(years, result.by_site, translucent(self.theme.muted, 0.35), "Each site")
        pairs = zip(result.sites, result.by_site, strict=True)
        self.traces += [Trace(site, years, values) for site, values in pairs]


class SharedYearsPlot(Plot[Abundance]):
    def draw(self, result: Abundance) -> None:
        shared = result.shared
        upright = Axis("Growth relative to trend", "log")
        self.begin("Shared good and bad years", YEAR, upright)
        self.bands(shared.x, shared.bands[:1], self.theme.accent)
        self.guide(self.theme.muted, y=1)
        self.line(shared.x, shared.y, self.theme.accent, "Mean over sites")
