"""Is growth density dependent?"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.checks.needs import lacks_counts, require
from metapva_engine.analyses.checks.wording import measured_share, run_note, whole_percent
from metapva_engine.analyses.growth.method_comparison import returns_by_age
from metapva_engine.analyses.model.monte_carlo import share_limits
from metapva_engine.analyses.overview import project_series, series_table
from metapva_engine.checks import weber
from metapva_engine.checks.broods import (
    RecruitmentTest,
    judge_recruitment,
    strong_recruitment_evidence,
)
from metapva_engine.checks.density import (
    SIGNIFICANCE,
    Evidence,
    GrowthTest,
    judge_growth,
    strong_growth_evidence,
)
from metapva_engine.checks.weber import Weber, fit_weber
from metapva_engine.data.corrections import has_hatchery_fish
from metapva_engine.data.generation import return_shares
from metapva_engine.data.zeros import zero_rule_notices
from metapva_engine.estimation.estimators.state_space import counting_error_of
from metapva_engine.estimation.filled import as_counts_notices
from metapva_engine.estimation.growth import estimate_growth
from metapva_engine.findings import Column, KeyFigure, Summary, Table
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.progress import report_progress
from metapva_engine.project.project import Project

SERIES_A_RESULT = 10
EXACT_COUNTS = Notice(
    "The Dennis method takes the counts as exact. If they are not, their errors pass for density "
    "dependence here: choose the state-space method."
)
IF_SPAWNERS = (
    "If these counts are one year's spawners, their overlapping broods can pass for density "
    "dependence. The test allows for that once it is told."
)
STOCKED = Notice(
    "These sites have hatchery fish. Releases hold numbers up when wild fish are few, which can "
    "pass for density dependence here."
)


@dataclass(frozen=True)
class DensityCheck:
    """The verdict rests on `recruitment` where ages are known, and otherwise on `growth`.

    `strong` is the measure of evidence in like series with strong density dependence.
    """

    unit: str
    growth: GrowthTest
    recruitment: RecruitmentTest | None
    table: Table
    summary: Summary
    weber: Weber | None = None
    strong: tuple[float, ...] = ()

    @property
    def evidence(self) -> Evidence:
        return (self.recruitment or self.growth).evidence


def study_density(project: Project) -> Iterator[DensityCheck]:
    """The verdict, with an ever better measure of how often the test finds what is there."""
    check, seed = check_density(project), project.randomness.seed
    planned, strong, found = project.checks.density.replicates, [], 0
    if check.recruitment:
        trials = strong_recruitment_evidence(check.recruitment, seed)
    else:
        trials = strong_growth_evidence(project_series(project), project.estimate, seed)
    for done, evidence in enumerate(islice(trials, planned), 1):
        report_progress(done / planned)
        strong.append(evidence.observed)
        found += evidence.p_value <= SIGNIFICANCE
        if done % SERIES_A_RESULT == 0 or done == planned:
            label = "Strong dependence would be found in"
            power = _share_figure(label, found, done, project.estimate.level)
            what = f"series with it and {len(check.evidence.simulated):,} without"
            sentence = f"{check.summary.sentence} {run_note(done, planned, what, seed)}"
            figures = (*check.summary.figures, power)
            summary = replace(check.summary, sentence=sentence, figures=figures)
            yield replace(check, summary=summary, strong=tuple(strong))


def check_density(project: Project) -> DensityCheck:
    require(lacks_counts, project)
    table, series, seed = series_table(project), project_series(project), project.randomness.seed
    growth, recruitment = judge_growth(series, project.estimate, np.random.default_rng(seed)), None
    exact = project.estimate.estimator.takes_counts_as_exact
    notices = [EXACT_COUNTS] * exact
    if has_hatchery_fish(table.select(sites=series.sites)):
        notices.append(STOCKED)
    if return_shares(table, series.options) is not None:
        slips = 0.0 if exact else counting_error_of(estimate_growth(series)) or 0.0
        try:
            recruitment = judge_recruitment(series, *returns_by_age(table, series), slips, seed)
        except InputError as error:
            notices.append(Notice(f"{error} Growth is tested against abundance instead.", "note"))
    shifting = None
    if recruitment:
        broods = series.years[recruitment.survey.used], recruitment.spawners, recruitment.recruits
        try:
            shifting = fit_weber(*broods, project.checks.density.periods)
        except InputError as error:
            notices.append(error.as_notice("warning"))
    evidence = (recruitment or growth).evidence
    verdict, meaning = _verdict(evidence)
    allows_for_broods = recruitment or series.options.measure == "spawners"
    if evidence.p_value <= SIGNIFICANCE and not allows_for_broods:
        spawners = Remedy("They are spawners", replace(project.series, measure="spawners"))
        notices.append(Notice(IF_SPAWNERS, remedies=(spawners,)))
    plain = "AICc alone" if recruitment else "A plain regression"
    false_alarms = _share_figure(
        f"{plain} would be fooled in",
        evidence.fooled,
        len(evidence.simulated),
        project.estimate.level,
    )
    summary = Summary(
        f"{series.subject} shows {verdict} (p = {_p_text(evidence.p_value)}). {meaning}",
        verdict,
        (false_alarms,),
        (*notices, *zero_rule_notices(series), *as_counts_notices(series, "These tests")),
    )
    shown = _curve_table(recruitment, shifting, growth) if recruitment else _growth_table(growth)
    return DensityCheck(series.unit, growth, recruitment, shown, summary, shifting)


def density_inputs(project: Project) -> object:
    counts = project.counts, project.series, project.fit
    return counts, project.estimate, project.checks.density, project.randomness


def _verdict(evidence: Evidence) -> tuple[str, str]:
    count = len(evidence.simulated) + 1
    low, high = share_limits(np.array(evidence.p_value), count, 1 - SIGNIFICANCE)
    if high < SIGNIFICANCE:
        meaning = "Projections that ignore it may overstate long-term risk."
        return "evidence of density dependence", meaning
    if low <= SIGNIFICANCE:
        meaning = f"That is within Monte Carlo error of {SIGNIFICANCE}."
        return "borderline evidence of density dependence", meaning
    return "no clear evidence of density dependence", "That does not rule it out."


def _share_figure(label: str, hits: int, count: int, level: float) -> KeyFigure:
    share = measured_share(hits, count, level)
    limits = phrases.interval(share.limits, level, whole_percent)
    return KeyFigure(label, f"{whole_percent(share.value)} of like series", limits)


def _curve_table(test: RecruitmentTest, shifting: Weber | None, growth: GrowthTest) -> Table:
    extra = [replace(shifting.curves[0], name=weber.NAME)] if shifting else []
    fits = sorted([*test.fits, *extra], key=lambda each: each.aicc[0])
    behind = np.array([each.aicc[0] - fits[0].aicc[0] for each in fits])
    weights = np.exp(-behind / 2) / np.exp(-behind / 2).sum()
    rows = tuple(
        (each.name, each.parameters, float(each.aicc[0]), float(gap), float(weight))
        for each, gap, weight in zip(fits, behind, weights, strict=True)
    )
    columns = (
        Column("Curve"),
        Column("Parameters"),
        Column("AICc", lambda value: f"{value:.1f}".replace("-", "−")),
        Column("Behind the best", "{:.1f}".format),
        Column("Weight", phrases.probability),
    )
    note = (
        "Only the proportional curve has no density dependence. The test that ignores ages gives "
        f"p = {_p_text(growth.evidence.p_value)}."
    )
    if shifting:
        pairs = zip(shifting.stretches, shifting.curves, strict=True)
        stretches = phrases.listing([f"{each:.2g} in {curve.name}" for each, curve in pairs])
        note += (
            f" Weber's c is {stretches}. His curve can lead through a change between periods "
            "alone, so the verdict leaves it out."
        )
    return Table(f"Recruitment in {len(test.spawners)} brood years", columns, rows, note)


def _growth_table(test: GrowthTest) -> Table:
    rows = (
        ("Against simulation", test.evidence.p_value, "Go by this one"),
        ("Plain regression", test.plain_p_value, "Finds it where there is none"),
    )
    columns = (Column("Test"), Column("p", _p_text), Column("Remark"))
    note = f"The slope of growth on log abundance is {phrases.number(test.slope)}."
    return Table("Does growth fall as numbers rise?", columns, rows, note)


def _p_text(value: float) -> str:
    return f"{value:.2f}" if value >= 0.1 else f"{value:.2g}"
