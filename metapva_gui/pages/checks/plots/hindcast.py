"""What the first halves of the series predicted, against what the second halves did."""

from metapva_engine import phrases
from metapva_engine.analyses.checks.hindcast import HindcastCheck
from metapva_engine.checks.hindcast import PERIOD_YEARS
from metapva_gui.plots.axes import UNLABELLED, Axis
from metapva_gui.plots.plot import BAND_OPACITY, Plot
from metapva_gui.theme import translucent


class HalvesPlot(Plot[HindcastCheck]):
    def draw(self, result: HindcastCheck) -> None:
        self.begin("Trends before and after", Axis("λ in the first half"), Axis("λ in the second"))
        ends = [result.rates.min(), result.rates.max()]
        self.line(ends, ends, self.theme.muted, width=1, dashed=True)
        self.add_key("No change", self.theme.muted, "dashed")
        self.points(result.rates[:, 0], result.rates[:, 1], self.theme.accent, "A series")


class DeclinesPlot(Plot[HindcastCheck]):
    def draw(self, result: HindcastCheck) -> None:
        seen, title = result.declines, f"{phrases.percent(result.decline)} declines"
        upright = Axis("Share of series", "probability", (0, 1))
        self.begin(f"{title}, predicted and seen", Axis("Years after the split", "whole"), upright)
        self.bands(seen.x, seen.bands, self.theme.accent)
        self.line(seen.x, seen.y, self.theme.accent, "Seen")
        self.line(seen.x, result.predicted, self.theme.danger, "Predicted")
        self.line(seen.x, result.formula, self.theme.muted, "Risk at the estimate", dashed=True)


class PeriodsPlot(Plot[HindcastCheck]):
    def draw(self, result: HindcastCheck) -> None:
        curve, across = result.periods, Axis("First year of the later period", "year")
        if result.period_sites is None:
            title = f"Too few years to compare {PERIOD_YEARS}-year periods"
            self.begin(title, UNLABELLED, UNLABELLED)
            return
        title = f"Change of trend between {PERIOD_YEARS}-year periods"
        self.begin(title, across, Axis("Mean t (up is better)"))
        (band,) = curve.bands
        shade = translucent(self.theme.muted, BAND_OPACITY)
        self.band(
            curve.x, band.low, band.high, shade, f"Chance, {phrases.percent(band.level)} band"
        )
        counts = "–".join(dict.fromkeys(f"{each:,.0f}" for each in result.period_sites))
        self.line(curve.x, curve.y, self.theme.accent, f"Mean of {counts} series")
        self.points(curve.x, curve.y, self.theme.accent)
