"""Why do the figures differ? Every quick route to the risk, with what it assumes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from metapva_engine import phrases
from metapva_engine.analyses.growth.trend import interval_title
from metapva_engine.analyses.model.futures import simulate_futures
from metapva_engine.analyses.risk.basis import (
    prior_sites,
    project_exposure,
    reuse_notices,
    standard_trend,
)
from metapva_engine.analyses.risk.outlooks import BOTH, RECORD_LIMITS, exposures_of
from metapva_engine.estimation.estimators.dennis import Dennis
from metapva_engine.estimation.estimators.table import ESTIMATORS
from metapva_engine.estimation.priors import (
    SUPPORT_METHODS,
    BootstrapUncertainty,
    SupportMethod,
    informative_prior,
)
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import span_text
from metapva_engine.risk.exposure import Exposure, timed_event
from metapva_engine.risk.support import range_inside_intervals

# Patches times futures times years: about a second's work.
QUICK_RUN = 2e7
OUTLOOK_ADVICE = {
    "continues": ("Today's trend never ends", "If a known threat goes on; for the Red List"),
    "fades": ("Trends fade and bad runs pass", "Otherwise: it has the better record"),
}
PRIOR_ADVICE: dict[SupportMethod, tuple[str, str]] = {
    "standard": ("Nothing is known of σ²", "Usually, with this estimator"),
    "flat": ("Large σ² is as likely as small", "To match Holmes & Semmens (2004)"),
    "informative": ("σ² is like that elsewhere", "With few counts"),
    "bootstrap": ("The estimate is the truth", "Seldom: too sure in short series"),
}
NOTE = (
    "“Averaged” allows for every growth rate that the data support; “At the estimate” takes the "
    "best one as true, and so is usually nearer 0 or 100%."
)


@dataclass(frozen=True)
class Route:
    name: str
    assumes: str
    quote: str
    exposure: Exposure


@dataclass(frozen=True)
class Routes:
    table: Table
    summary: Summary


def compare_routes(project: Project) -> Iterator[Routes]:
    """The model takes longest, and so comes last."""
    outlooks = [
        Route(exposure.outlook.name, *OUTLOOK_ADVICE[key], exposure)
        for key, exposure in exposures_of(project).items()
    ]
    others, notices = other_methods(project)
    rows = [*map(_row, (*outlooks, *others)), *_paper_range([outlooks[0], *others])]
    spread = _spread([each.exposure for each in (*outlooks, *others)])
    form = "averaged over uncertainty" if project.risk.is_averaged else "at the estimate"
    sentence = (
        f"The routes put the risk of {timed_event(project.risk)} at {spread}, {form}. Quote one of "
        "the first two, unless the last column gives a reason not to."
    )
    summary = Summary(sentence, spread, notices=(*notices, Notice(RECORD_LIMITS, "note")))
    yield Routes(_table(project, rows), summary)
    if project.model:
        yield Routes(_table(project, [*rows, _model_row(project)]), summary)


def other_methods(project: Project) -> tuple[list[Route], list[Notice]]:
    """The other estimators and priors, all with a trend that continues."""
    plain = project.updated(replace(project.risk, outlook=BOTH[0]))
    routes, notices = [], []
    for name, advice, other in _variants(plain):
        try:
            routes.append(Route(name, *advice, project_exposure(other)))
        except InputError as error:
            notices.append(Notice(f"{name}: {error}", "note"))
            continue
        if (support := other.risk.support).method == "informative":
            prior = informative_prior(support, prior_sites(other, support))
            assumes = f"σ² is near {phrases.parameter(prior.sigma2)}, with weight {prior.df:.3g}"
            routes[-1] = replace(routes[-1], assumes=assumes)
            reused = reuse_notices(other, support)
            notices += [replace(each, severity="note") for each in reused]
    return routes, notices


def _variants(project: Project) -> Iterator[tuple[str, tuple[str, str], Project]]:
    prefix, own, in_use = "", project.estimate, project.risk.support.method
    for key, each in ESTIMATORS.items():
        if key != own.method and not project.typed.in_use:
            other = _with_prior(project, "standard").updated(replace(own, method=key))
            yield each.name, (each.assumes, each.trust), other
    if standard_trend(project).estimate.uncertainty is None:
        return
    if not project.typed.in_use and not own.estimator.has_priors:
        # This estimator has a prior of its own, so the others are shown on the plainest one.
        prefix, in_use = f"{Dennis.name}: ", "standard"
        project = project.updated(replace(own, method=Dennis.key))
    for method, name in SUPPORT_METHODS.items():
        if method != in_use:
            label = prefix + name.lower() if prefix else name
            yield label, PRIOR_ADVICE[method], _with_prior(project, method)


def _with_prior(project: Project, method: SupportMethod) -> Project:
    return project.updated(
        replace(project.risk, support=replace(project.risk.support, method=method))
    )


def _row(route: Route) -> tuple[Cell, ...]:
    exposure = route.exposure
    averaged, is_continuing = (
        exposure.averaged(exposure.within),
        exposure.options.outlook == BOTH[0],
    )
    return (
        route.name,
        averaged.value,
        float(exposure.at_estimate(exposure.within)),
        span_text(averaged.limits, phrases.probability),
        exposure.estimate.support_below(1) if is_continuing else None,
        route.assumes,
        route.quote,
    )


def _paper_range(routes: list[Route]) -> Iterator[tuple[Cell, ...]]:
    advice = "μ and σ² lie in their intervals", PRIOR_ADVICE["flat"][1]
    for exposure in (each.exposure for each in routes):
        if isinstance(spread := exposure.estimate.uncertainty, BootstrapUncertainty):
            fitted = replace(exposure.estimate, uncertainty=spread.fitted)
            span = span_text(range_inside_intervals(exposure, fitted), phrases.probability)
            yield ("Bootstrap, paper's range", None, None, span, None, *advice)


def _model_row(project: Project) -> tuple[Cell, ...]:
    advice = "Its settings are true", "To compare places and actions"
    work = len(project.require_model().patches) * project.run.replicates * project.risk.horizon
    if work > QUICK_RUN:
        return ("The model", None, None, "Run it on the Model page", None, *advice)
    try:
        *_, futures = simulate_futures(project)
    except InputError as error:
        return ("The model", None, None, None, None, advice[0], str(error))
    return ("The model", None, float(futures.risk.y[-1]), None, None, *advice)


def _spread(exposures: list[Exposure]) -> str:
    chances = [each.quoted(each.within).value for each in exposures]
    return " to ".join(dict.fromkeys(map(phrases.probability, (min(chances), max(chances)))))


def _table(project: Project, rows: list[tuple[Cell, ...]]) -> Table:
    columns = (
        Column("Route"),
        Column("Averaged", phrases.probability),
        Column("At the estimate", phrases.probability),
        Column(interval_title(project.estimate.level)),
        Column("Support for λ < 1", phrases.probability),
        Column("Assumes"),
        Column("When to quote it"),
    )
    note = f"{NOTE} The other estimators and priors take the trend to continue."
    return Table(f"The risk of {timed_event(project.risk)}", columns, tuple(rows), note)
