"""How sure can we be? The data's support, and how it depends on the prior."""

from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.trend import Trend
from metapva_engine.analyses.risk.basis import (
    prior_sites,
    project_exposure,
    require_true_counts,
    reuse_notices,
    risk_basis,
    standard_trend,
)
from metapva_engine.arrays import Floats
from metapva_engine.estimation.estimators.table import ESTIMATORS
from metapva_engine.estimation.priors import (
    SUPPORT_METHODS,
    SupportMethod,
    informative_prior,
    priors_apply,
)
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.project import Project
from metapva_engine.risk import support
from metapva_engine.risk.bands import Curve, span_text
from metapva_engine.risk.exposure import Exposure, expose, timed_event
from metapva_engine.risk.options import RiskOptions

PAPER_RANGE = "Bootstrap, paper's range"
# Each end of the risk's support must stand this far above its lower classes to be called a U.
U_RATIO = 1.5
LEAST_ARM = 0.01


@dataclass(frozen=True)
class DataSupport:
    trend: Trend
    options: RiskOptions
    variance: Curve
    risk_classes: Floats
    table: Table
    summary: Summary


@dataclass(frozen=True)
class MethodSupport:
    name: str
    growth: Curve | None


@dataclass(frozen=True)
class SupportComparison:
    methods: tuple[MethodSupport, ...]
    table: Table
    summary: Summary


def analyse_support(project: Project) -> DataSupport:
    exposure, options = project_exposure(project), project.risk
    estimate, rate = exposure.estimate, options.growth_of_interest
    variance, classes = support.variance_support(estimate), support.risk_support(exposure)
    ranges = support.range_support(estimate, options.growth_bounds)
    if variance is None or classes is None or ranges is None:
        raise unmeasured_error()
    chance = phrases.probability(estimate.support_below(rate) or 0)
    sentence = f"The support for λ below {rate:g} is {chance}."
    if min(classes[0], classes[-1]) > max(U_RATIO * np.quantile(classes, 0.25), LEAST_ARM):
        sentence += " Support for the risk is U-shaped: it may be very low or very high."
    rows = tuple(zip(support.range_names(options.growth_bounds), ranges.tolist(), strict=True))
    table = Table("Ranges of λ", (Column("λ"), Column("Support", phrases.probability)), rows)
    trend = risk_basis(project).trend
    return DataSupport(trend, options, variance, classes, table, Summary(sentence, chance))


def compare_support(project: Project) -> SupportComparison:
    """The answer under each prior and the bootstrap, whichever of them is in use."""
    standard = standard_trend(project).estimate
    if standard.uncertainty is None:
        raise unmeasured_error()
    if not priors_apply(standard):
        return _across_estimators(project)
    exposures, notices = {SUPPORT_METHODS["standard"]: _exposure_under(project, "standard")}, []
    for method, name in SUPPORT_METHODS.items():
        try:
            exposures[name] = _exposure_under(project, method)
        except InputError as error:
            notices.append(Notice(str(error), "note"))
    rows = [_row(name, exposure) for name, exposure in exposures.items()]
    note = ""
    if bootstrap := exposures.get(SUPPORT_METHODS["bootstrap"]):
        paper = support.range_inside_intervals(bootstrap, standard)
        rows.append((PAPER_RANGE, None, None, None, span_text(paper, phrases.probability), None))
        note = "The paper's range is over the draws whose μ and σ² both lie in their intervals."
    spread = _spread([each.estimate.support_below(1) or 0 for each in exposures.values()])
    sentence = f"Across the methods, support for decline is {spread}. The estimate is the same."
    if SUPPORT_METHODS["informative"] in exposures:
        informative = replace(project.risk.support, method="informative")
        prior = informative_prior(informative, prior_sites(project, informative))
        note += f" Informative prior: σ² {phrases.parameter(prior.sigma2)}, weight {prior.df:.3g}."
        notices += reuse_notices(project, informative)
    summary = Summary(sentence, spread, notices=tuple(notices))
    return _comparison(project, exposures, rows, note.strip(), summary)


def unmeasured_error() -> InputError:
    return InputError("With σ² = 0, support cannot be measured. Check the counts, or the typed σ².")


def _across_estimators(project: Project) -> SupportComparison:
    """The state-space posterior has no choice of prior, so compare the estimators instead."""
    exposures, notices = {}, []
    for method, estimator in ESTIMATORS.items():
        other = project.updated(replace(project.estimate, method=method))
        try:
            exposures[estimator.name] = _exposure_under(other, "standard")
        except InputError as error:
            if method == project.estimate.method:
                raise
            notices.append(Notice(str(error), "note"))
    priors = Notice(
        "The three priors and the bootstrap serve Dennis, running-sum and typed-in estimates.",
        "note",
        remedies=tuple(
            project.estimate.remedy(key) for key, each in ESTIMATORS.items() if each.has_priors
        ),
    )
    spread = _spread([float(each.at_estimate(each.within)) for each in exposures.values()])
    sentence = f"Across the estimators, the risk at the estimate is {spread}."
    rows = [_row(name, exposure) for name, exposure in exposures.items()]
    return _comparison(
        project, exposures, rows, "", Summary(sentence, spread, notices=(priors, *notices))
    )


def _spread(chances: list[float]) -> str:
    return " to ".join(dict.fromkeys(map(phrases.probability, (min(chances), max(chances)))))


def _exposure_under(project: Project, method: SupportMethod) -> Exposure:
    chosen = replace(project.risk.support, method=method)
    basis = risk_basis(project.updated(replace(project.risk, support=chosen)))
    # Refusals come from the project's own options, so that their remedies keep its prior.
    if basis.trend.series:
        require_true_counts(project)
    return expose(basis.estimate, basis.draws, project.risk, basis.trend.level)


def _row(name: str, exposure: Exposure) -> tuple[Cell, ...]:
    estimate = exposure.estimate
    return (
        name,
        estimate.support_below(1),
        span_text(estimate.growth_rate_interval(exposure.level), phrases.rate),
        span_text(estimate.sigma2_interval(exposure.level), phrases.parameter),
        span_text(exposure.figure(exposure.within).limits, phrases.probability),
        float(np.mean(exposure.drawn(exposure.within))),
    )


def _comparison(
    project: Project,
    exposures: dict[str, Exposure],
    rows: list[tuple[Cell, ...]],
    note: str,
    summary: Summary,
) -> SupportComparison:
    columns = (
        Column("Method"),
        Column("Support for λ < 1", phrases.probability),
        Column("λ interval"),
        Column("σ² interval"),
        Column("Risk interval"),
        Column("Average risk", phrases.probability),
    )
    level = phrases.percent(project.estimate.level)
    title = f"Support and {level} intervals, for {timed_event(project.risk)}"
    methods = tuple(
        MethodSupport(name, support.growth_rate_support(each.estimate))
        for name, each in exposures.items()
    )
    return SupportComparison(methods, Table(title, columns, tuple(rows), note), summary)
