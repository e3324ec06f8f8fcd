"""The life cycle and the catastrophes of a RAMAS file."""

from dataclasses import replace

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.ramas.account import Account
from metapva_engine.model.ramas.layout import Layout
from metapva_engine.model.ramas.lines import Text
from metapva_engine.model.stages.life_cycle import (
    MOST_SURVIVAL,
    Distribution,
    Hazard,
    LifeCycle,
    Linked,
    Mating,
    Rates,
    Stage,
)
from metapva_engine.model.traits import Exposure
from metapva_engine.notices import InputError

LINKS: dict[str, Linked] = {"1": "all", "2": "rates", "3": "none"}
DISTRIBUTIONS: dict[str, Distribution] = {"Lognormal": "lognormal", "Normal": "normal"}
MATINGS: dict[str, Mating] = {
    "Monogamous": "monogamous",
    "Polygynous": "polygynous",
    "Polyandrous": "polyandrous",
}
# For each catastrophe: its first line, and the columns of its multiplier, chance and time since.
CATASTROPHES = ((11, 12, 13, 23), (18, 19, 20, 24))


def life_cycle(layout: Layout, account: Account) -> tuple[LifeCycle, list[int]]:
    """Without hazards, and with the index of each population's rates."""
    header = layout.header
    rates, used = _rates(layout, account)
    stages = _stages(layout, account)
    distribution = header[27].choice("the distribution", DISTRIBUTIONS)
    account.untested("normal variation in rates, cut off at 0 and 1", distribution == "normal")
    pooling = header[27].field(1)
    is_split = (np.count_nonzero(rates[0].sd * layout.survival_shares, axis=0) > 1).any()
    account.leave_out(
        f"the rule “{pooling.text}” for the variation of a stage's several survival rates",
        is_split and pooling.text not in ("", "0"),
    )
    cycle = LifeCycle(
        stages=stages,
        births=_births(layout, stages, account),
        rates=rates,
        linked=header[30].choice("the correlation within a population", LINKS),
        distribution=distribution,
    )
    return _with_mating(cycle, header, account) if header[38].has("TwoSexes") else cycle, used


def _stages(layout: Layout, account: Account) -> tuple[Stage, ...]:
    header, count = layout.header, len(layout.stages)
    names = account.named_apart((lines[0].text for lines in layout.stages), "Stage")
    is_all, is_selected = header[32].has("AllStages"), header[32].has("Selected")
    account.leave_out(f"the density basis “{header[32].text}”", not (is_all or is_selected))
    two_sexes = header[38].has("TwoSexes")
    females = header[39].whole("the number of female stages", 1, count) if two_sexes else count
    stages = []
    for index, (_, weight, left_out, crowds, breeding) in enumerate(layout.stages):
        is_weighted = weight.number("a stage's weight") != 1
        account.untested("the stages' weights are taken not to change totals", is_weighted)
        stage = Stage(
            name=names[index],
            counted=not left_out.flag("whether a stage is left out of totals"),
            crowds=crowds.flag("whether a stage counts towards density") or not is_selected,
            dispersal=float(layout.stage_dispersal[index]),
            male=index >= females,
            breeding=breeding.number("the share of a stage that breeds", 0, 1),
        )
        stages.append(stage)
    if not any(each.counted for each in stages):
        raise layout.stages[0][2].fault("every stage is left out of the totals.")
    return tuple(stages)


def _rates(layout: Layout, account: Account) -> tuple[tuple[Rates, ...], list[int]]:
    """One for each pairing of means and SDs that a population uses."""
    found: dict[tuple[int, int, float, float], int] = {}
    used = []
    for columns in layout.populations:
        mean = columns[15].whole("the stage matrix (column 15)", 1, len(layout.means))
        sd = columns[21].whole("the SD matrix (column 21)", 1, len(layout.deviations))
        births, survival = (_variation(columns[column], account) for column in (26, 27))
        used.append(found.setdefault((mean - 1, sd - 1, births, survival), len(found)))
    shares = layout.survival_shares
    account.untested("cells that are part survival and part fecundity", (shares % 1).any())
    names = account.named_apart((layout.means[key[0]].name.text for key in found), "Matrix")
    rates = (
        Rates(
            name=name,
            mean=layout.means[mean].cells,
            sd=layout.deviations[sd].cells * (births * (1 - shares) + survival * shares),
        )
        for name, (mean, sd, births, survival) in zip(names, found, strict=True)
    )
    return tuple(rates), used


def _variation(field: Text, account: Account) -> float:
    if account.side_files.is_named(field):
        account.leave_out("changes in variation by year (.VCH)")
        return 1.0
    factor = field.number("the relative variation (columns 26 and 27)", 0, 1000)
    account.untested("a population's relative variation multiplies its SDs", factor != 1)
    return factor


def _births(layout: Layout, stages: tuple[Stage, ...], account: Account) -> Floats:
    births = 1 - layout.survival_shares
    if layout.header[10].field(1, None).has("TRUE"):
        account.untested("constraints are ignored, so every cell is drawn as births")
        return np.ones_like(births)
    for index in sorted({columns[15].whole("the stage matrix") for columns in layout.populations}):
        matrix = layout.means[index - 1]
        survival = matrix.cells * layout.survival_shares
        for column in np.flatnonzero(survival.sum(axis=0) > MOST_SURVIVAL)[:1]:
            line = replace(matrix.name, line=matrix.first_line + int(survival[:, column].argmax()))
            raise line.fault(
                f"survival from “{stages[column].name}” (column {column + 1} of the stage matrix) "
                f"adds up to {survival[:, column].sum():.4g}, which is more than 1."
            )
    return births


def _with_mating(cycle: LifeCycle, header: dict[int, Text], account: Account) -> LifeCycle:
    mating = header[40].choice("the mating system", MATINGS)
    line = header[41 if mating == "polygynous" else 42]
    mates = 2.0 if mating == "monogamous" else line.number("the number of mates", 1, 1e6)
    account.untested(f"the limit on births in {mating} mating", mating != "monogamous")
    try:
        return replace(cycle, mating=mating, mates=mates)
    except InputError as error:
        raise header[38].fault(str(error)) from error


def hazards(layout: Layout, account: Account) -> list[tuple[Hazard, list[Exposure]]]:
    """Those that can strike and have an effect, each with the populations' exposures."""
    found = {number: each for number in (0, 1) if (each := _hazard(layout, number, account))}
    reset, link = layout.header[25].field(0), layout.header[25].field(1)
    account.leave_out("the restart of trends after catastrophe 2", 1 in found and reset.has("true"))
    account.leave_out(
        "the link between the two catastrophes", len(found) > 1 and not link.has("zero")
    )
    return list(found.values())


def _hazard(layout: Layout, number: int, account: Account) -> tuple[Hazard, list[Exposure]] | None:
    first, multiplier, chance, since = CATASTROPHES[number]
    title, regional, extent, effects, spread, _, reach = (
        layout.header[first + n] for n in range(7)
    )
    if not effects.text:
        return None
    series, name = account.side_files.series, title.text or f"Catastrophe {number + 1}"
    is_regional = extent.has("Regional")
    chances = series(regional, "the chance of a catastrophe", 1) if is_regional else ()
    local = [
        series(each[chance], f"the chance in column {chance}", 1) for each in layout.populations
    ]
    is_local = any(map(any, local))
    account.leave_out(f"the local chances of the regional “{name}”", is_regional and is_local)
    if not (any(chances) if is_regional else is_local):
        return None
    exposures = [
        Exposure(
            chances=own or (0.0,),
            multipliers=series(each[multiplier], f"the multiplier in column {multiplier}", 1e6),
            years_since=each[since].whole(f"the time in column {since}", 0, 1e6),
        )
        for each, own in zip(layout.populations, local, strict=True)
    ]
    rates, numbers = layout.blows[number]
    hazard = Hazard(
        name=name,
        regional=is_regional,
        chances=chances or (0.0,),
        numbers=numbers if effects.has("Abundances") else None,
        rates=rates if effects.has("Vital") else None,
        cuts_capacity=effects.has("Carrying"),
    )
    spreads = not spread.has("not spread") or reach.field(0).number("the spread of a catastrophe")
    account.leave_out(f"the spread of “{name}” between populations", spreads)
    account.leave_out(f"the effect of “{name}” on dispersal", effects.has("Dispersal"))
    account.leave_out(
        f"the extent “{extent.text}” of “{name}”", not (is_regional or extent.has("Local"))
    )
    account.untested(f"“{name}” lowers capacity for one year only", hazard.cuts_capacity)
    account.untested(f"“{name}” multiplies the year's vital rates", hazard.rates is not None)
    return hazard, exposures
