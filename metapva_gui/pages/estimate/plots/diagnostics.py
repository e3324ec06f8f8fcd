"""The picture behind each diagnostic."""

import numpy as np

from metapva_engine.analyses.growth.diagnosis import Diagnosis
from metapva_gui.plots.axes import YEAR, Axis
from metapva_gui.plots.plot import Plot

RESIDUAL = "Residual (SDs)"


class DiagnosticPlot(Plot[Diagnosis]):
    def draw(self, result: Diagnosis) -> None:
        views = {
            "residuals": self._residuals,
            "normality": self._normality,
            "autocorrelation": self._autocorrelation,
            "abundance": self._abundance,
            "variance": self._variance,
        }
        views[result.view](result)

    def _residuals(self, result: Diagnosis) -> None:
        found = result.found
        self.begin("How far each count fell from its forecast", YEAR, Axis(RESIDUAL))
        self.guide(self.theme.muted, y=0)
        self.line(found.years, found.residuals, self.theme.control_border, width=1)
        self.points(found.years, found.residuals, self.theme.accent, "Residual")
        self.guide(self.theme.danger, "Outliers lie beyond", y=found.outlier_limit)
        self.guide(self.theme.danger, y=-found.outlier_limit)

    def _normality(self, result: Diagnosis) -> None:
        curve = result.normal_plot
        self.begin("Normal quantile plot", Axis("Expected from a bell curve"), Axis(RESIDUAL))
        self.line(curve.x, curve.x, self.theme.muted, "Perfect match", width=1, dashed=True)
        self.points(curve.x, curve.y, self.theme.accent, "Residual")

    def _autocorrelation(self, result: Diagnosis) -> None:
        residuals = result.found.residuals[np.isfinite(result.found.residuals)]
        correlation = f"{result.found.autocorrelation.statistic:z.2f}".replace("-", "−")
        self.begin(f"Lag-1 autocorrelation: {correlation}", Axis("Residual before"), Axis(RESIDUAL))
        self.guide(self.theme.muted, x=0)
        self.guide(self.theme.muted, y=0)
        self.points(residuals[:-1], residuals[1:], self.theme.accent, "Successive counts")

    def _abundance(self, result: Diagnosis) -> None:
        seen = np.isfinite(result.found.growth)
        across = Axis(f"{result.unit} at the start", "log")
        self.begin("Growth against abundance", across, Axis("Yearly log growth"))
        self.guide(self.theme.muted, "No change", y=0)
        counts, growth = result.found.previous_counts[seen], result.found.growth[seen]
        self.points(counts, growth, self.theme.accent, "From one count to the next")

    def _variance(self, result: Diagnosis) -> None:
        found, expected = result.found.lag_variances, result.expected_variances
        title, across = "Variance of change against time apart", Axis("Years apart, τ", "whole")
        if found is None or expected is None:
            self.begin(f"{title}: too few counts", across, Axis("V(τ)", "unlabelled"))
            return
        self.begin(title, across, Axis("V(τ)"))
        self.bands(expected.x, expected.bands, self.theme.accent)
        self.line(expected.x, expected.y, self.theme.accent, "The model")
        self.points(
            found.lags,
            found.observed,
            self.theme.text,
            "Running sums" if found.of_sums else "Counts",
        )
