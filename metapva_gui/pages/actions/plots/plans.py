"""Each plan beside the baseline, and the gain that a goal needs."""

from metapva_engine import phrases
from metapva_engine.analyses.actions.goals import NeededGain
from metapva_engine.analyses.actions.plans import Plans
from metapva_engine.analyses.growth.trend import interval_title
from metapva_engine.risk.exposure import event_name
from metapva_gui.plots.axes import GROWTH_RATE, PROBABILITY, Axis, shortened
from metapva_gui.plots.draggable import DraggablePlot
from metapva_gui.plots.intervals import IntervalPlot
from metapva_gui.plots.plot import Plot
from metapva_gui.plots.risk_curve import add_horizon, year_axis
from metapva_gui.theme import translucent

LONGEST_KEY_NAME = 30


class PlanRiskPlot(DraggablePlot[Plans]):
    """Bands would hide each other, so only the baseline and the best plan have them."""

    def draw(self, result: Plans) -> None:
        today, event = result.today or 0, phrases.with_article(event_name(result.options))
        self.begin(f"Probability of {event}, by plan", year_axis(today), PROBABILITY)
        if not result.outcomes:
            return
        best = max(result.outcomes, key=lambda outcome: outcome.change_in_mu)
        for index, outcome in enumerate(result.outcomes):
            colour = self.theme.category(index - 1) if index else self.theme.text
            years = today + outcome.curve.x
            self.line(years, outcome.curve.y, colour, shortened(outcome.name, LONGEST_KEY_NAME))
            for band in outcome.curve.bands[: int(outcome is best or not index)]:
                label = (
                    f"{shortened(outcome.name, LONGEST_KEY_NAME)}, {phrases.percent(band.level)}"
                )
                self.band(years, band.low, band.high, translucent(colour, 0.1), label)
        add_horizon(self, today, result.options.horizon)


class PlanGrowthPlot(IntervalPlot[Plans]):
    def draw(self, result: Plans) -> None:
        rows = [(each.name, each.growth_rate) for each in result.outcomes]
        interval = interval_title(result.level)
        self.intervals("Growth rate by plan", GROWTH_RATE, rows, interval)
        self.guide(self.theme.muted, "No change", x=1)


class NeededGainPlot(Plot[NeededGain]):
    def draw(self, result: NeededGain) -> None:
        curve, theme = result.curve, self.theme
        upright = Axis("Confidence", "probability", (0, 1))
        self.begin("Confidence of reaching the goal", Axis("Gain in λ (%)"), upright)
        self.line(100 * curve.x, curve.y, theme.accent, "Any gain", width=2.5)
        self.guide(theme.muted, f"{phrases.percent(result.confidence)} sure", y=result.confidence)
        for index, (name, gain, chance) in enumerate(result.plans):
            colour = theme.category(index - 1) if index else theme.text
            self.points([100 * gain], [chance], colour, shortened(name, LONGEST_KEY_NAME), size=10)
