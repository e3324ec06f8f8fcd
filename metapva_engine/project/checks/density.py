"""Is growth density dependent?"""

from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.checks.density import (
    Evidence,
    GrowthTest,
    RecruitmentTest,
    judge_growth,
    judge_recruitment,
)
from metapva_engine.checks.truths import counting_error_of
from metapva_engine.data.generation import return_shares
from metapva_engine.data.zeros import zero_rule_notices
from metapva_engine.estimation.diagnostics import diagnose
from metapva_engine.estimation.methods import estimate_growth
from metapva_engine.findings import Column, Summary, Table
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.checks.needs import (
    lacks_counts,
    measured_share,
    require,
    run_note,
    whole_percent,
)
from metapva_engine.project.growth.method_comparison import returns_by_age
from metapva_engine.project.overview import project_series, series_table
from metapva_engine.project.project import Project

SIGNIFICANCE = 0.05
EXACT_COUNTS = Notice(
    "The Dennis method takes the counts as exact. If they are not, their errors pass for density "
    "dependence here: choose the state-space method."
)


@dataclass(frozen=True)
class DensityCheck:
    """The verdict rests on `recruitment` where ages are known, and otherwise on `growth`."""

    unit: str
    growth: GrowthTest
    recruitment: RecruitmentTest | None
    table: Table
    summary: Summary

    @property
    def evidence(self) -> Evidence:
        return (self.recruitment or self.growth).evidence


def check_density(project: Project) -> DensityCheck:
    require(lacks_counts, project)
    table, series, seed = series_table(project), project_series(project), project.randomness.seed
    found = diagnose(series, project.estimate, np.random.default_rng(seed))
    growth, recruitment = judge_growth(found, SIGNIFICANCE), None
    notices = [EXACT_COUNTS] if project.estimate.method == "dennis" else []
    if return_shares(table, series.options) is not None:
        exact = project.estimate.method == "dennis"
        slips = 0.0 if exact else counting_error_of(estimate_growth(series)) or 0.0
        try:
            recruitment = judge_recruitment(series, *returns_by_age(table, series), slips, seed)
        except InputError as error:
            notices.append(Notice(f"{error} Growth is tested against abundance instead.", "note"))
    evidence = (recruitment or growth).evidence
    verdict, meaning = _verdict(evidence)
    if recruitment:
        plain = f"AICc favours the {recruitment.best.name} curve, but would find density dependence"
    else:
        plain = "A plain regression would find it"
    count = len(evidence.simulated)
    sentence = (
        f"{series.subject} shows {verdict} (p = {_p_text(evidence.p_value)}). {meaning} {plain} in "
        f"{whole_percent(evidence.fooled)} of like series that have none. "
        f"{run_note(count, count, 'simulated series', seed)}"
    )
    summary = Summary(sentence, verdict, notices=(*notices, *zero_rule_notices(series)))
    shown = _curve_table(recruitment, growth) if recruitment else _growth_table(growth)
    return DensityCheck(series.unit, growth, recruitment, shown, summary)


def density_inputs(project: Project) -> object:
    return project.counts, project.series, project.fit, project.estimate, project.randomness


def _verdict(evidence: Evidence) -> tuple[str, str]:
    count = len(evidence.simulated) + 1
    limits = measured_share(round(evidence.p_value * count), count, 1 - SIGNIFICANCE).limits
    if limits and limits.high < SIGNIFICANCE:
        meaning = "Projections that ignore it may overstate long-term risk."
        return "evidence of density dependence", meaning
    if limits and limits.low <= SIGNIFICANCE:
        meaning = f"That is within Monte Carlo error of {SIGNIFICANCE}."
        return "borderline evidence of density dependence", meaning
    meaning = "That does not rule it out: it is hard to tell from counting error."
    return "no clear evidence of density dependence", meaning


def _curve_table(test: RecruitmentTest, growth: GrowthTest) -> Table:
    fits = sorted(test.fits, key=lambda each: each.aicc[0])
    behind = np.array([each.aicc[0] - fits[0].aicc[0] for each in fits])
    weights = np.exp(-behind / 2) / np.exp(-behind / 2).sum()
    rows = tuple(
        (each.name, each.parameters, float(each.aicc[0]), float(gap), float(weight))
        for each, gap, weight in zip(fits, behind, weights, strict=True)
    )
    columns = (
        Column("Curve"),
        Column("Parameters"),
        Column("AICc", "{:.1f}".format),
        Column("Behind the best", "{:.1f}".format),
        Column("Weight", phrases.probability),
    )
    note = (
        "Only the proportional curve has no density dependence. Without the ages, growth against "
        f"abundance gives p = {_p_text(growth.evidence.p_value)}."
    )
    return Table(f"Recruitment in {len(test.spawners)} brood years", columns, rows, note)


def _growth_table(test: GrowthTest) -> Table:
    rows = (
        ("Against simulation", test.evidence.p_value, "Go by this one"),
        (
            "Plain regression",
            test.plain_p_value,
            f"Fooled by {whole_percent(test.evidence.fooled)} of the simulated series",
        ),
    )
    columns = (Column("Test"), Column("p", _p_text), Column("Remark"))
    note = f"The slope of growth on log abundance is {phrases.number(test.slope)}."
    return Table("Does growth fall as numbers rise?", columns, rows, note)


def _p_text(value: float) -> str:
    return f"{value:.2f}" if value >= 0.1 else f"{value:.2g}"
