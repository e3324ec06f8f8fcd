"""What the methods say of a life cycle, and of the rest that a model can run by stage."""

from collections.abc import Iterator

from metapva_engine import phrases
from metapva_engine.analyses.model.futures import timed_event_of
from metapva_engine.findings import Method, paragraph
from metapva_engine.model.model import Model
from metapva_engine.model.schedule import Event
from metapva_engine.model.stages.life_cycle import LifeCycle
from metapva_engine.project.project import Project

MOST_EVENTS = 8


def life_cycle(project: Project) -> Method:
    return paragraph(
        "The life cycle",
        "λ is the dominant eigenvalue of the mean matrix, and the stable stages and reproductive "
        "values are its right and left eigenvectors. Generation time is ln R₀/ln λ (Caswell 2001).",
    )


def doubts(project: Project) -> Method:
    return paragraph(
        "Doubtful inputs",
        "Each doubtful input was set to its low and its high value in turn, with the others as in "
        "the model. Doubts are ranked by the change in the probability of "
        f"{timed_event_of(project)}.",
    )


def stage_assumptions(model: Model) -> Iterator[str]:
    if cycle := model.life_cycle:
        yield from _cycle(cycle)
    traits, events = model.patches.traits, model.schedule
    if any(each.rates or each.survival or each.births for each in traits):
        yield "Patches differ in their survival or births."
    if any(each.crowding or each.max_growth or each.allee is not None for each in traits):
        yield "Some patches have density dependence of their own."
    if "the table by year" in model.extras:
        yield "Capacity or rates change by year, as a table gives them."
    if any(each.crowded_leaving for each in traits):
        yield "The share that leaves changes with crowding."
    yield from map(_event, events[:MOST_EVENTS])
    if len(events) > MOST_EVENTS:
        yield f"The schedule has {phrases.counted(len(events) - MOST_EVENTS, 'more event')}."
    if model.counting_error:
        yield f"The total is seen with an error whose CV is {model.counting_error:g}."
    if model.risk_from:
        yield f"Risk and minima are watched from year {model.risk_from}."
    if model.estimate_errors:
        yield "Each future has its own μ and σ², drawn from what the counts allow."
    if model.ramas:
        yield from model.ramas.unsupported


def _cycle(cycle: LifeCycle) -> Iterator[str]:
    yield (
        f"Each patch holds the stages {phrases.listing(cycle.names, 20)}, which a matrix projects; "
        "the patch's growth factor multiplies all of its rates."
    )
    if uncounted := [each.name for each in cycle.stages if not each.counted]:
        yield f"Totals leave out {phrases.listing(uncounted)}."
    if cycle.yearly:
        yield f"Each year's matrix is drawn from a set of {len(cycle.rates):,}."
    elif cycle.varies:
        together = "independently" if cycle.linked == "none" else "together"
        yield f"Rates are {cycle.distribution} between years; births and survival vary {together}."
    if cycle.mating != "none":
        yield f"Mating is {cycle.mating}, and births fall when mates are short."
    for hazard in cycle.hazards:
        yield f"The catastrophe “{hazard.name}” is {'regional' if hazard.regional else 'local'}."


def _event(event: Event) -> str:
    amount = phrases.percent(event.amount) if event.is_share else f"{event.amount:g}"
    verb = {"release": "released in", "harvest": "harvested from", "move": "moved from"}[event.kind]
    ending = f" to {event.destination}" * (event.kind == "move")
    years = phrases.year_span(event.first_year, event.last_year)
    every = f", every {event.every} years" * (event.every > 1)
    return f"In year {years}{every}, {amount} are {verb} {event.patch or 'each patch'}{ending}."
