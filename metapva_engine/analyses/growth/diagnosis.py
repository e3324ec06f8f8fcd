"""Does the model suit the counts? Each diagnostic with a plain verdict."""

from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.overview import project_series
from metapva_engine.checks.density import judge_growth
from metapva_engine.estimation.diagnostics import Diagnostics, Test, diagnose, normal_scores
from metapva_engine.estimation.filled import as_counts_notices
from metapva_engine.estimation.growth import estimate_growth
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.estimation.trend_options import DiagnosticView
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.notices import Notice, Remedy
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Curve, bands_of

DOUBT, FAILURE = 0.05, 0.01
FEW_RESIDUALS = 15
NOTE = "p is the share of series from the fitted model that look as odd. One doubt is often chance."


@dataclass(frozen=True)
class Check:
    """`meaning` says what a failure would mean. `test` is None where there are too few counts."""

    question: str
    view: DiagnosticView
    test: Test | None
    meaning: str
    remedies: tuple[Remedy, ...] = ()

    @property
    def verdict(self) -> str:
        if self.test is None:
            return "Too few counts"
        if self.test.p_value <= FAILURE:
            return "Does not hold"
        return "Some doubt" if self.is_doubtful else "Looks fine"

    @property
    def is_doubtful(self) -> bool:
        return self.test is not None and self.test.p_value <= DOUBT


@dataclass(frozen=True)
class Diagnosis:
    """`normal_plot` is the ordered residuals by normal score. `expected_variances` is the
    median V(τ) of series from the fitted model, with their range.
    """

    summary: Summary
    table: Table
    checks: tuple[Check, ...]
    found: Diagnostics
    normal_plot: Curve
    expected_variances: Curve | None
    view: DiagnosticView
    unit: str


def analyse_diagnostics(project: Project) -> Diagnosis:
    series = project_series(project)
    estimate_growth(series, project.estimate)
    found = diagnose(series, project.estimate, np.random.default_rng(project.randomness.seed))
    if series.options.measure == "spawners":
        rng = np.random.default_rng(project.randomness.seed)
        evidence = judge_growth(series, project.estimate, rng).evidence
        found = replace(found, density_dependence=Test(evidence.observed, evidence.p_value))
    checks = _checks(found, project)
    ordered = np.sort(found.residuals[np.isfinite(found.residuals)])
    expected = None
    if spread := found.lag_variances:
        bands = bands_of(spread.simulated.T, project.estimate.level)[:1]
        expected = Curve(spread.lags.astype(float), np.median(spread.simulated, axis=0), bands)
    return Diagnosis(
        summary=_summary(checks, len(ordered), as_counts_notices(series, "These checks")),
        table=_table(checks, project),
        checks=checks,
        found=found,
        normal_plot=Curve(normal_scores(len(ordered)), ordered),
        expected_variances=expected,
        view=project.trends.diagnostic,
        unit=series.unit,
    )


def _checks(found: Diagnostics, project: Project) -> tuple[Check, ...]:
    outliers = found.years[np.abs(found.residuals) > found.outlier_limit]
    return (
        Check(
            "The trend is steady",
            "residuals",
            found.drift,
            f"Growth has {'risen' if found.drift.statistic > 0 else 'fallen'} over the years, so "
            "one trend may not describe the future.",
            (Remedy("Compare periods", place="estimate/periods"),),
        ),
        Check(
            "Ups and downs keep their size",
            "residuals",
            found.spread,
            "Ups and downs have grown over the years, so future risk may be understated."
            if found.spread.statistic > 0
            else "Ups and downs have shrunk over the years, as they do when counting improves.",
        ),
        Check(
            "No year is an outlier",
            "residuals",
            found.outliers,
            f"The count of {phrases.year_list(outliers) or 'one year'} is far from its forecast. "
            "Check for a slip; if it is real, such years may come again.",
        ),
        Check(
            "Changes follow a bell curve",
            "normality",
            found.normality,
            "Changes do not follow a bell curve, so the chance of a sudden crash may be misjudged.",
        ),
        _autocorrelation_check(found.autocorrelation, project),
        Check(
            "Growth ignores abundance",
            "abundance",
            found.density_dependence,
            "Growth is lower when numbers are high. Density dependence does that, as can "
            "overlapping broods or more counting error than the method allows; long-term risk may "
            "be overstated.",
            (Remedy("Test it in full", place="checks/density-dependence"),),
        ),
        Check(
            "Variance builds up steadily",
            "variance",
            found.lag_variances.test if found.lag_variances else None,
            "Variance does not build up with time as the model expects. Counts that cycle do "
            "that, and σ² is then a poor guide to long-term risk.",
        ),
    )


def _autocorrelation_check(test: Test, project: Project) -> Check:
    remedies: tuple[Remedy, ...] = ()
    if test.statistic > 0:
        meaning = "Good and bad years come in runs, so the intervals may be too narrow."
    else:
        meaning = "Rises and falls alternate, as counting error or a two-year cycle makes them."
        if project.estimate.estimator.takes_counts_as_exact:
            remedies = (project.estimate.remedy(),)
    return Check("Years are independent", "autocorrelation", test, meaning, remedies)


def _summary(checks: tuple[Check, ...], residuals: int, caveats: tuple[Notice, ...]) -> Summary:
    made = [check for check in checks if check.test]
    doubtful = sorted(
        (check for check in made if check.is_doubtful),
        key=lambda check: check.test.p_value if check.test else 1,
    )
    notices = [Notice(check.meaning, remedies=check.remedies) for check in doubtful]
    if residuals < FEW_RESIDUALS:
        text = f"With only {residuals + 1} counts, these checks would miss all but gross faults."
        notices.append(Notice(text, "note"))
    verb = "casts" if len(doubtful) < 2 else "cast"
    finding = f"{len(doubtful) or 'None'} of {len(made)} checks"
    return Summary(f"{finding} {verb} doubt on the model.", finding, notices=(*notices, *caveats))


def _table(checks: tuple[Check, ...], project: Project) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (check.question, check.verdict, check.test.p_value if check.test else None)
        for check in checks
    ]
    columns = (Column("Assumption"), Column("Verdict"), Column("p", _p_text))
    used = project.estimate.estimator
    model = (used if used.takes_counts_as_exact else EstimateOptions().estimator).phrase
    return Table(f"Checks of the {model} model", columns, tuple(rows), NOTE)


def _p_text(value: float) -> str:
    return f"{value:.3f}" if value > 0.001 else "≤ 0.001"
