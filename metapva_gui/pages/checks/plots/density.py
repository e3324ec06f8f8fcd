"""Signs of density dependence, and how often they appear without it."""

from dataclasses import replace

import numpy as np

from metapva_engine.analyses.checks.density import DensityCheck
from metapva_engine.checks.broods import RecruitmentTest
from metapva_engine.checks.weber import Weber
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.plot import Plot
from metapva_gui.theme import translucent

BINS = 30
CURVE_POINTS = 100


class CrowdingPlot(Plot[DensityCheck]):
    def draw(self, result: DensityCheck) -> None:
        if result.recruitment:
            self._recruitment(result.recruitment, result.weber)
            return
        test, across = result.growth, Axis(f"{result.unit} at the start", "log")
        self.begin("Growth against abundance", across, Axis("Yearly log growth"))
        self.points(test.counts, test.growth, self.theme.accent, "From one count to the next")
        order = np.argsort(test.counts)
        self.line(test.counts[order], test.fitted[order], self.theme.muted, "Plain regression")

    def _recruitment(self, test: RecruitmentTest, weber: Weber | None) -> None:
        self.begin("Recruits against spawners", Axis("Spawners", "log"), Axis("Recruits", "log"))
        self.points(test.spawners, test.recruits, self.theme.muted, "Brood year")
        spawners = np.geomspace(test.spawners.min(), test.spawners.max(), CURVE_POINTS)
        periods = (
            [replace(each, name=f"Weber, {each.name}") for each in weber.curves] if weber else []
        )
        best = min(each.aicc[0] for each in (*test.fits, *periods))
        for index, fit in enumerate((*test.fits, *periods)):
            recruits = np.exp(fit.log_recruits(np.log(spawners)))
            colour = self.theme.category(index)
            self.line(spawners, recruits, colour, fit.name, dashed=fit.aicc[0] > best)


class ChanceEvidencePlot(Plot[DensityCheck]):
    def draw(self, result: DensityCheck) -> None:
        evidence = result.evidence
        measure = "Gain in log-likelihood from density dependence"
        if result.recruitment:
            measure = "Lead in AICc over the proportional curve"
        upright = Axis("Share of like series", "probability")
        self.begin("The evidence, against chance", Axis(measure), upright)
        edges = np.histogram_bin_edges(np.append(evidence.simulated, result.strong), BINS)
        for values, colour, label in (
            (evidence.simulated, self.theme.accent, "No dependence"),
            (np.array(result.strong), self.theme.category(1), "Strong dependence"),
        ):
            steps = np.repeat(edges, 2)[1:-1]
            heights = np.repeat(np.histogram(values, edges)[0] / len(values), 2)
            self.band(steps, 0 * heights, heights, translucent(colour, 0.4), label)
        self.guide(self.theme.text, "Your counts", x=evidence.observed)
