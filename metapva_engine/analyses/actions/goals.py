"""What gain would reach the goal, and how likely is each choice to be enough?"""

from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.actions.model_plans import change_for_goal, rests_on_model
from metapva_engine.analyses.actions.plans import PLAN_CAVEAT, plan_changes, signed_percent
from metapva_engine.analyses.growth.trend import known_generation_time
from metapva_engine.analyses.risk.basis import CAVEAT, project_exposure
from metapva_engine.analyses.risk.support import unmeasured_error
from metapva_engine.arrays import Floats
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import Project
from metapva_engine.risk import actions
from metapva_engine.risk.action_options import Judgement
from metapva_engine.risk.bands import Curve
from metapva_engine.risk.exposure import timed_event
from metapva_engine.risk.support import range_names, range_support

TYPED = "Typed in"
TABLED_CONFIDENCES = (0.5, 0.8, 0.9, 0.95)


@dataclass(frozen=True)
class NeededGain:
    """`curve` is the confidence of reaching the goal against the gain in λ; `plans` lie on it."""

    confidence: float
    curve: Curve
    plans: tuple[tuple[str, float, float], ...]
    table: Table
    summary: Summary


@dataclass(frozen=True)
class Decision:
    """Like `Plans`, this stands even with no usable estimate, so that its editor stays."""

    table: Table
    summary: Summary


def goal_name(project: Project) -> str:
    options = project.actions
    if options.goal == "growth":
        return f"λ ≥ {options.target_growth:g}"
    return f"a risk under {phrases.percent(options.target_risk)} of {timed_event(project.risk)}"


def analyse_needed_gain(project: Project) -> NeededGain:
    if rests_on_model(project):
        return _gain_in_model(project)
    exposure, options = project_exposure(project), project.actions
    tabled = np.union1d(TABLED_CONFIDENCES, [options.confidence])
    confidences = np.union1d(np.arange(1, 100) / 100, tabled)
    changes = actions.needed_change(exposure, options, confidences)
    support = range_support(exposure.estimate, project.risk.growth_bounds)
    if changes is None or support is None:
        raise unmeasured_error()
    generation, goal = known_generation_time(project), goal_name(project)
    change_at = dict(zip(confidences.tolist(), changes.tolist(), strict=True))
    rows = (
        ("At the estimate", *_gains(actions.change_at_estimate(exposure, options), generation)),
        *((phrases.percent(each), *_gains(change_at[each], generation)) for each in tabled),
    )
    table = _gain_table(rows, generation)
    plans = tuple(
        (name, float(np.expm1(change)), actions.overall_chance(support, chances))
        for name, change in plan_changes(project).items()
        if (chances := actions.chances_by_range(exposure, options, change)) is not None
    )
    needed, reachable = (
        change_at[options.confidence],
        np.abs(changes) < actions.LARGEST_CHANGE - 0.01,
    )
    curve = Curve(np.expm1(changes[reachable]), confidences[reachable])
    summary = _needed_summary(
        f"{phrases.percent(options.confidence)} sure of {goal}", needed, generation
    )
    return NeededGain(options.confidence, curve, plans, table, summary)


def _gain_in_model(project: Project) -> NeededGain:
    """A model is taken as true, so a gain is either enough or not."""
    needed, generation = change_for_goal(project), known_generation_time(project)
    changes, gain = plan_changes(project), float(np.expm1(needed))
    plans = tuple((name, float(np.expm1(c)), float(c >= needed)) for name, c in changes.items())
    gains = [gain, *(each for _, each, _ in plans)]
    steps = np.array([min(gains) - 0.01, gain, gain, max(gains) + 0.01])
    return NeededGain(
        project.actions.confidence,
        Curve(steps, np.array([0.0, 0, 1, 1])),
        plans,
        _gain_table((("If the model is true", *_gains(needed, generation)),), generation),
        _needed_summary(f"sure of {goal_name(project)} in the model", needed, generation),
    )


def _gain_table(rows: tuple[tuple[Cell, ...], ...], generation: float | None) -> Table:
    columns = (
        Column("Confidence"),
        Column("In λ", signed_percent),
        Column("Or in survival", signed_percent),
    )
    note = "Survival is over a whole life" + (
        "." if generation else ", and needs the generation time."
    )
    return Table("Gain needed", columns, rows, f"{note} {PLAN_CAVEAT} {CAVEAT}")


def analyse_decision(project: Project) -> Decision:
    names, options = range_names(project.risk.growth_bounds), project.actions
    columns = (
        Column("Choice"),
        Column("Source"),
        *(Column(f"λ {name}", phrases.probability) for name in names),
        Column("Overall", phrases.probability),
    )
    title = "Chance of being enough, for each range of today's λ"
    if rests_on_model(project):
        text = "This weighs what λ may be, which takes counts or an estimate. A model has one λ."
        remedy = Remedy("Type in an estimate", replace(project.typed, in_use=True))
        notice = Notice(text, remedies=(remedy,))
        return Decision(Table(title, columns, ()), Summary("", notices=(notice,)))
    try:
        exposure = project_exposure(project)
    except InputError:
        # The page's headline gives the reason.
        return Decision(Table(title, columns, ()), Summary(""))
    support = range_support(exposure.estimate, project.risk.growth_bounds)
    if support is None:
        notices: tuple[Notice, ...] = (unmeasured_error().as_notice(),)
        return Decision(Table(title, columns, ()), Summary("", notices=notices))
    choices: list[tuple[str, str, Floats]] = [
        (name, "Computed", chances)
        for name, change in plan_changes(project).items()
        if (chances := actions.chances_by_range(exposure, options, change)) is not None
    ]
    choices += [
        (each.name, TYPED, np.array([each.chance_in(index) for index in range(len(names))]))
        for each in options.judgements
    ]
    overall = [actions.overall_chance(support, chances) for *_, chances in choices]
    rows: tuple[tuple[Cell, ...], ...] = (
        ("Support for the range", "From the data", *support.tolist(), None),
        *(
            (name, source, *_chance_cells(source, chances), chance)
            for (name, source, chances), chance in zip(choices, overall, strict=True)
        ),
    )
    note = (
        f"Computed chances are of {goal_name(project)}. Overall is each chance times the support "
        "for its range, summed. A blank range has too little support to say."
    )
    best, chance = choices[int(np.argmax(overall))][0], phrases.probability(max(overall))
    sentence = f"“{best}” is the likeliest to be enough, with an overall chance of {chance}."
    if len(choices) == 1:
        sentence = f"With no action, the chance of {goal_name(project)} is {chance}."
    summary = Summary(sentence, chance, notices=_misfit_notices(options.judgements, len(names)))
    return Decision(Table(title, columns, rows, note), summary)


def _misfit_notices(judgements: tuple[Judgement, ...], ranges: int) -> tuple[Notice, ...]:
    names = [f"“{each.name}”" for each in judgements if len(each.chances) != ranges]
    text = (
        f"The chances of {phrases.listing(names)} were not typed for {ranges} ranges. Check them."
    )
    return (Notice(text),) if names else ()


def _chance_cells(source: str, chances: Floats) -> list[Cell]:
    """Typed chances read as they were typed, even at 0% and 100%."""
    return [phrases.percent(each) if source == TYPED else each for each in chances.tolist()]


def _gains(change_in_mu: float, generation: float | None) -> tuple[float, float | None]:
    """The gain in λ, and the gain in lifetime survival that would bring it."""
    with np.errstate(over="ignore"):
        survival = None if generation is None else float(np.expm1(change_in_mu * generation))
        return float(np.expm1(change_in_mu)), survival


def _needed_summary(aim: str, change_in_mu: float, generation: float | None) -> Summary:
    if change_in_mu <= 0:
        return Summary(f"No gain is needed to be {aim}.", "No gain")
    if change_in_mu >= actions.LARGEST_CHANGE:
        return Summary(f"No feasible gain in growth is enough to be {aim}.", "No feasible gain")
    growth, survival = _gains(change_in_mu, generation)
    needed = f"{signed_percent(growth)} in λ"
    other = (
        "" if survival is None or survival > 100 else f", or {signed_percent(survival)} in survival"
    )
    return Summary(f"To be {aim} takes {needed}{other}.", needed)
