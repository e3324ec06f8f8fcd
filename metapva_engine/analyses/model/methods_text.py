"""What a model of patches assumes, and how it was run."""

from collections.abc import Iterator

from metapva_engine import phrases
from metapva_engine.analyses.model.futures import timed_event_of
from metapva_engine.analyses.model.monte_carlo import CAVEAT
from metapva_engine.analyses.model.stage_methods import stage_assumptions
from metapva_engine.analyses.sensitivity.intervention_rate import (
    WHAT_RATE_MEANS,
    is_degrading,
    rate_name,
    tried_rate,
)
from metapva_engine.arrays import Floats
from metapva_engine.findings import Method, paragraph
from metapva_engine.model.changes import GROWTH
from metapva_engine.model.model import Model
from metapva_engine.model.outflow import share_text
from metapva_engine.model.scenarios import Scenario
from metapva_engine.phrases import percent
from metapva_engine.project.project import Project

STARTS = {
    "sizes": "the patches' given sizes",
    "equilibrium": "the given total, shared among the patches as in the long run",
}


def model(project: Project) -> Method:
    used = project.require_model()
    return paragraph(
        "The model",
        "Each year, every patch grows by a random factor and a share of its animals moves to other "
        "patches (Holmes & Semmens 2004, eq. 1).",
        *_assumptions(used),
        f"Its origin: {used.origin}" * bool(used.origin),
    )


def simulation(project: Project) -> Method:
    run = project.run
    start = STARTS[run.start]
    return paragraph(
        "Simulation",
        f"{run.replicates:,} futures were simulated, starting from {start}. Risk is the share of "
        f"them in which the total shows {timed_event_of(project)}, at a yearly census.",
        "A total under one animal counts as gone." * project.require_model().in_animals,
        "The risk's interval comes from runs at the two values of μ and σ² that bound it."
        * bool(project.require_model().estimate_errors),
        CAVEAT,
        "Where a diffusion curve is drawn (Dennis et al. 1991), it uses the model's own λ and σ², "
        "and allows for the yearly census.",
    )


def scenarios(project: Project) -> Method:
    current = project.require_model()
    return paragraph(
        "Scenarios",
        "Each scenario was run with the same settings and seed as the model.",
        *(_differences(each, current) for each in project.scenarios.kept),
    )


def survey(project: Project) -> Method:
    counted = project.run.survey
    return paragraph(
        "The manager's view",
        f"In one simulated future, some patches were counted from year {counted.years[0]} to year "
        f"{counted.years[1]}, with lognormal error of standard deviation {counted.error:g}. Trends "
        "were estimated from those counts as if they were real (Cooper & Mangel 1999).",
    )


def elasticities(project: Project) -> Method:
    extras = project.require_model().extras
    return paragraph(
        "Effects of patches on λ",
        "A patch's elasticity is the change in ln λ for a unit change in its mean log growth. It "
        "was found as the time average of the patch's share of the total times its reproductive "
        "value, over simulated years (Holmes & Semmens 2004).",
        f"This long-term figure needs steady growth, so it leaves out {phrases.listing(extras)}."
        * bool(extras),
    )


def density_ranking(project: Project) -> Method:
    years = project.sensitivity.density.years
    return paragraph(
        "Ranking by density",
        "Each density was divided by that year's largest, and averaged over "
        f"{phrases.year_span(*years) if years else 'the years'} (Holmes & Semmens 2004). This "
        "stands in for the effect on λ. It fails under one-way dispersal, and without habitat "
        "sizes it favours sites that are merely large. Gaps were first filled from a fit of site "
        "level times year level, and counts were not corrected for hatchery fish or harvest.",
    )


def landscapes(project: Project) -> Method:
    return paragraph(
        "Density on simulated landscapes",
        f"Ranks by density and by elasticity were compared on {project.sensitivity.landscapes:,} "
        "random landscapes for each kind of dispersal (Holmes & Semmens 2004).",
    )


def intervention(project: Project) -> Method:
    trial = project.sensitivity.intervention
    where = "the patch with the most effect on λ"
    rate = "the yearly growth factor" if tried_rate(project) == GROWTH else tried_rate(project)
    change = {
        "improve": f"{rate} raised by {percent(trial.change)} in",
        "degrade": f"{rate} lowered by {percent(trial.change)} in",
        "remove": "the loss of",
    }[trial.treatment]
    return paragraph(
        "The intervention",
        f"The model was simulated without and with {change} "
        f"{where if trial.patches is None else phrases.listing(trial.patches, 30)}.",
        "Both runs used the same random numbers, and errors are those of the paired differences.",
        *_degradation(project),
    )


def _degradation(project: Project) -> Iterator[str]:
    if is_degrading(project):
        yield f"Effects and gains are for {rate_name(project)}, from {STARTS[project.run.start]}."
        yield WHAT_RATE_MEANS


def _differences(scenario: Scenario, current: Model) -> str:
    own, usual = _assumptions(scenario.model), _assumptions(current)
    gained = " ".join(text for text in own if text not in usual)
    lost = " ".join(text for text in usual if text not in own)
    name = f"“{scenario.name}”"
    parts = [
        f"In {name}, this holds: {gained}" * bool(gained),
        f"In {name}, this does not hold: {lost}" * bool(lost),
    ]
    alike = f"{name} fits the same description, though single patches may differ."
    return " ".join(filter(None, parts)) or alike


def _assumptions(model: Model) -> list[str]:
    patches = model.patches
    place = {
        "grid": "on a grid",
        "chain": "along a river",
        "points": "at free positions",
        "globe": "placed by latitude and longitude",
    }[model.landscape]
    order = "before" if model.order == "growth-first" else "after"
    return [
        f"It has {phrases.counted(len(patches), 'patch', 'patches')} {place}, with a total of "
        f"{phrases.number(patches.size.sum())} at the start.",
        f"Growth comes {order} dispersal.",
        *_growth(model),
        *_dispersal(model),
        *_environment(model),
        *_extras(model),
        *stage_assumptions(model),
    ]


def _growth(model: Model) -> Iterator[str]:
    habitat = model.habitat_growth
    if not habitat.enabled:
        yield f"The patches' mean log growth is {_spread(model.patches.mu, phrases.number)}."
    else:
        yield (
            f"Habitat sets each patch's growth factor, as {habitat.baseline:g} + {habitat.gain:g}·"
            f"(1 − exp(−benefit)) − {habitat.loss:g}·(1 − exp(−harm)) (Cooper & Mangel 1999)."
        )
    if habitat.degrades:
        yield (
            f"From year {habitat.degradation_year}, benefit falls and harm rises by "
            f"{percent(habitat.degradation_rate)} a year in patches whose factor starts at "
            f"{habitat.degraded_from:g} or more."
        )
    yield f"The variance of log growth is {_spread(model.patches.sigma2, phrases.number)}."


def _dispersal(model: Model) -> Iterator[str]:
    moves, shares = model.dispersal, model.patches.dispersal
    if not shares.any():
        yield "No animals disperse."
        return
    further = share_text(moves.global_share)
    rest = f", but {further} go equally to the rest" * bool(moves.global_share)
    where = {
        "even": "equally to all other patches",
        "size": "to the other patches in proportion to their starting sizes",
        "neighbours": f"to the neighbours{rest}",
        "directional": f"to the neighbours towards the {moves.direction}{rest}",
        "distance": f"to other patches in proportion to exp(−distance/{moves.reach:g})",
        "matrix": "where a given matrix sends them",
    }[moves.kernel]
    yield f"The share that leaves each year is {_spread(100 * shares, _percentage)}."
    yield f"Dispersers go {where}."
    if moves.variation:
        yield f"That share d is drawn yearly from d ± {moves.variation:.3g}·min(d, 1 − d)."
    if moves.mortality:
        yield f"On the way, {percent(moves.mortality)} die."


def _environment(model: Model) -> Iterator[str]:
    years = model.environment
    correlation = {
        "uniform": phrases.number(years.correlation),
        "distance": f"exp(−distance/{years.reach:g})",
        "matrix": "given by a matrix",
    }[years.kind]
    yield f"The correlation of good and bad years between patches is {correlation}."
    if years.tails == "heavy":
        yield f"Shocks follow Student's t with {years.tail_df:g} degrees of freedom."
    if years.autocorrelation:
        yield f"Successive years have a correlation of {phrases.number(years.autocorrelation)}."
    if years.cycle_amplitude:
        yield f"Growth cycles by ±{years.cycle_amplitude:g} over {years.cycle_period:g} years."


def _extras(model: Model) -> Iterator[str]:
    crowding, blows = model.crowding, model.catastrophes
    capacity = f"{crowding.capacity:,.12g} for each unit of habitat"
    yield {
        "none": "Growth does not depend on density.",
        "ceiling": f"Each patch is cut back to a ceiling of {capacity}.",
        "ricker": f"Growing patches have Ricker density dependence, with a capacity of {capacity}.",
        "contest": f"Growing patches have Beverton–Holt crowding, with a capacity of {capacity}.",
    }[crowding.kind]
    if crowding.kind in ("ricker", "contest"):
        if crowding.max_growth:
            yield f"Uncrowded, a patch's growth factor is {crowding.max_growth:g}."
        if model.acted_on != "all":
            yield f"Crowding acts on {model.acted_on}."
    if crowding.allee:
        yield f"An Allee effect multiplies growth by N/({crowding.allee:g} + N)."
    for kind, chance, loss in (
        ("local", blows.local_chance, blows.local_loss),
        ("regional", blows.regional_chance, blows.regional_loss),
    ):
        if chance and loss:
            yield (
                f"A {kind} catastrophe has a yearly chance of {percent(chance)}, and kills "
                f"{percent(loss)}."
            )
    if model.demographic_noise and model.life_cycle:
        yield "Individuals are whole: survival and dispersal are multinomial, and births Poisson."
    elif model.demographic_noise:
        yield "Each patch's size is a Poisson draw, for demographic noise."


def _spread(values: Floats, show: phrases.Format) -> str:
    return " to ".join(dict.fromkeys(map(show, (float(values.min()), float(values.max())))))


def _percentage(value: float) -> str:
    return f"{phrases.number(value)}%"
