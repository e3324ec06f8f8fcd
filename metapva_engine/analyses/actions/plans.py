"""What would each plan achieve, what would be enough, and how likely is each to suffice?"""

import math
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.actions.model_plans import (
    model_futures,
    rests_on_model,
    risk_after,
)
from metapva_engine.analyses.growth.trend import interval_title, known_generation_time
from metapva_engine.analyses.model.futures import timed_event_of
from metapva_engine.analyses.risk.basis import (
    CAVEAT,
    project_exposure,
    risk_basis,
    support_notices,
)
from metapva_engine.analyses.risk.lasting_fall import lasting_fall_notices
from metapva_engine.analyses.risk.outlooks import outlook_notices
from metapva_engine.findings import Cell, Column, KeyFigure, Summary, Table
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import NoCountsError, Project
from metapva_engine.risk.action_options import BASELINE, Action, ActionOptions
from metapva_engine.risk.actions import plan_effect
from metapva_engine.risk.assessment import quoted_curve
from metapva_engine.risk.bands import Curve, Uncertain, span_text
from metapva_engine.risk.exposure import Exposure, timed_event
from metapva_engine.risk.options import RiskOptions
from metapva_engine.risk.outlooks.table import OUTLOOKS

PLAN_CAVEAT = "Gains are taken as certain, immediate and lasting, and σ² as unchanged."


@dataclass(frozen=True)
class Outcome:
    """`growing` is the support for λ ≥ 1."""

    name: str
    change_in_mu: float
    growth_rate: Uncertain
    growing: float | None
    curve: Curve
    risk: Uncertain


@dataclass(frozen=True)
class Plans:
    """The baseline's outcome comes first. With no usable estimate there are none, and the
    summary says why: the analysis does not fail, so that plans can still be edited.
    """

    options: RiskOptions
    level: float
    today: int | None
    outcomes: tuple[Outcome, ...]
    effects: Table
    summary: Summary

    def table(self) -> Table:
        interval = interval_title(self.level)
        columns = (
            Column("Plan"),
            Column("Gain in λ", signed_percent),
            Column("λ", phrases.rate),
            Column(interval),
            Column("Chance of λ ≥ 1", phrases.probability),
            Column("Risk", phrases.probability),
            Column(interval),
        )
        title = f"Plans, and the risk of {timed_event(self.options)}"
        return Table(title, columns, tuple(map(_row, self.outcomes)), f"{PLAN_CAVEAT} {CAVEAT}")


def analyse_plans(project: Project) -> Plans:
    try:
        return (_plans_in_model if rests_on_model(project) else _plans_for_estimate)(project)
    except NoCountsError as error:
        # Counts can be planned from typed variances, so the page must stay open for that.
        if project.actions.monitoring.sigma2 is None:
            raise
        notice = Notice(str(error), "note", remedies=(Remedy("Open counts", place="data"),))
    except InputError as error:
        notice = error.as_notice()
    summary = Summary("", notices=(notice,))
    return Plans(project.risk, project.estimate.level, None, (), _effects(project), summary)


def _plans_for_estimate(project: Project) -> Plans:
    exposure, basis = project_exposure(project), risk_basis(project)
    outcomes = tuple(_outcome(*each, exposure) for each in plan_changes(project).items())
    notices = (
        *plan_notices(project),
        *lasting_fall_notices(project),
        *outlook_notices(project.risk),
    )
    notices += (*support_notices(project), *basis.notices)
    summary = _summary(outcomes, project, notices)
    today = exposure.estimate.year
    return Plans(project.risk, exposure.level, today, outcomes, _effects(project), summary)


def _plans_in_model(project: Project) -> Plans:
    futures = model_futures(project)
    outcomes = tuple(_simulated(*each, project) for each in plan_changes(project).items())
    caveat = Notice("With no counts, the answers here take the model as true.", "note")
    warnings = (each for each in futures.notices if each.severity != "note")
    summary = _summary(outcomes, project, (*plan_notices(project), *warnings, caveat))
    today = futures.model.first_year
    return Plans(project.risk, futures.level, today, outcomes, _effects(project), summary)


def _simulated(name: str, change: float, project: Project) -> Outcome:
    """Where numbers limit growth, a gain in μ is not that gain in λ, so λ is measured again."""
    futures = model_futures(project)
    curve, growth = risk_after(project, change)
    if futures.is_long_run and futures.growth:
        growth = replace(futures.growth, mu=futures.growth.mu + change)
    rate = Uncertain(math.exp(min(growth.mu, 700)) if growth else 0.0, None)
    return Outcome(name, change, rate, None, curve, curve.at(futures.horizon))


def plan_changes(project: Project) -> dict[str, float]:
    """The change in μ under the baseline, and under each plan for which it is known."""
    options, generation = project.actions, known_generation_time(project)
    changes = {plan.name: plan_effect(plan, options, generation) for plan in options.all_plans}
    return {BASELINE: 0.0} | {name: each for name, each in changes.items() if each is not None}


def plan_notices(project: Project) -> tuple[Notice, ...]:
    known = plan_changes(project)
    waiting = [f"“{name}”" for name in project.actions.names if name not in known]
    notices = [*_harvest_notices(project.actions)]
    if waiting:
        text = (
            f"Enter the generation time, on the left, to see {phrases.listing(waiting, 3)}: "
            "harvest and survival act once in each generation."
        )
        notices.insert(0, Notice(text, "error"))
    return tuple(notices)


def signed_percent(share: float) -> str:
    if share > 100:
        return "out of reach"
    return f"{share + 0.0:+,.{1 if abs(share) < 1 else 0}%}".replace("-", "−")


def _effects(project: Project) -> Table:
    """What each action and plan consists of, for the record."""
    options, changes = project.actions, plan_changes(project)
    contents = {action.name: _describe(action) for action in options.actions}
    contents |= {plan.name: " + ".join(plan.actions) or "No actions" for plan in options.plans}
    rows: list[tuple[Cell, ...]] = []
    for name, content in contents.items():
        change = changes.get(name)
        rows.append((name, content, None if change is None else math.exp(change), change))
    columns = (
        Column("Action or plan"),
        Column("Consists of"),
        Column("Multiplies λ by", phrases.parameter),
        Column("Adds to μ", phrases.parameter),
    )
    generation = known_generation_time(project)
    note = f"Generations last {generation:.3g} years. " if generation else ""
    return Table("Effects on growth", columns, tuple(rows), note + PLAN_CAVEAT)


def _describe(action: Action) -> str:
    if action.kind == "harvest":
        before, after = map(phrases.percent, (action.harvest_before, action.harvest_after))
        return f"Harvest from {before} to {after}"
    if action.kind == "survival":
        down, up = 1 + action.downstream_gain, 1 + action.upstream_gain
        return f"Survival × {down:.6g} downstream and × {up:.6g} upstream"
    return "A direct change in growth"


def _harvest_notices(options: ActionOptions) -> list[Notice]:
    harvests = {action.name for action in options.actions if action.kind == "harvest"}
    return [
        Notice(
            f"“{plan.name}” adds up several harvest changes. That is right for separate "
            "fisheries, but counts the gain twice if they are options for the same one."
        )
        for plan in options.plans
        if len(harvests.intersection(plan.actions)) > 1
    ]


def _outcome(name: str, change: float, baseline: Exposure) -> Outcome:
    exposure = baseline.shifted(change)
    estimate, curve = exposure.estimate, quoted_curve(exposure)
    below = estimate.support_below(1)
    return Outcome(
        name,
        change,
        Uncertain(estimate.growth_rate, estimate.growth_rate_interval(exposure.level)),
        None if below is None else 1 - below,
        curve,
        curve.at(exposure.options.horizon),
    )


def _summary(
    outcomes: tuple[Outcome, ...], project: Project, notices: tuple[Notice, ...]
) -> Summary:
    baseline = outcomes[0]
    event = timed_event_of(project) if rests_on_model(project) else timed_event(project.risk)
    best = outcomes[int(np.argmax([each.change_in_mu for each in outcomes]))]
    before, after = (phrases.probability(each.risk.value) for each in (baseline, best))
    condition = "" if rests_on_model(project) else f", {OUTLOOKS[project.risk.outlook].condition}"
    opening = f"With no action, the probability of {event} is {before}{condition}."
    if len(outcomes) == 1:
        sentence, emphasis = opening, ""
    elif best is baseline:
        sentence, emphasis = f"{opening} No plan improves on that.", ""
    else:
        emphasis = signed_percent(math.expm1(best.change_in_mu))
        effect = f"stay {after}" if before == after else f"go from {before} to {after}"
        sentence = (
            f"“{best.name}” does most, with {emphasis} in λ. The probability of {event} would "
            f"{effect}{condition}."
        )
    figures = _figures(baseline, best, project.estimate.level)
    if rests_on_model(project):
        basis = f"in {project.run.replicates:,} futures, if the model is true"
        figures = tuple(replace(each, uncertainty=basis) for each in (figures[0], figures[-1]))
    return Summary(sentence, emphasis, figures, notices)


def _figures(baseline: Outcome, best: Outcome, level: float) -> tuple[KeyFigure, ...]:
    case = "with no action" if best is baseline else "with the best plan"
    before, growing = (
        "unknown" if each.growing is None else phrases.probability(each.growing)
        for each in (baseline, best)
    )
    rate, risk = best.growth_rate, best.risk
    return (
        KeyFigure(
            f"λ {case}",
            phrases.rate(rate.value),
            phrases.interval(rate.limits, level, phrases.rate),
        ),
        KeyFigure(
            f"Chance of λ ≥ 1 {case}",
            growing,
            "given the data" if best is baseline else f"{before} with no action",
        ),
        KeyFigure(
            f"Risk {case}",
            phrases.probability(risk.value),
            phrases.interval(risk.limits, level, phrases.probability),
        ),
    )


def _row(outcome: Outcome) -> tuple[Cell, ...]:
    return (
        outcome.name,
        math.expm1(outcome.change_in_mu),
        outcome.growth_rate.value,
        span_text(outcome.growth_rate.limits, phrases.rate),
        outcome.growing,
        outcome.risk.value,
        span_text(outcome.risk.limits, phrases.probability),
    )
