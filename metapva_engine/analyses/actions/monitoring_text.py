"""A plan for counting, in words and tables."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.actions.monitoring import (
    LONGEST_WAIT,
    CountPlan,
    Rated,
    plan_counts,
)
from metapva_engine.analyses.actions.monitoring_basis import Basis
from metapva_engine.checks.surveys import ERROR, Design
from metapva_engine.findings import Cell, Column, KeyFigure, Summary, Table
from metapva_engine.importing.money import money_text
from metapva_engine.notices import Notice, Remedy
from metapva_engine.project.project import Project
from metapva_engine.project.report_options import ReportOptions
from metapva_engine.risk.action_options import ActionOptions
from metapva_engine.risk.funding_options import Funding
from metapva_engine.risk.monitoring_options import Monitoring

ORDINALS = {2: "second", 3: "third", 4: "fourth", 5: "fifth"}
OBSTACLES = {
    "error": "counting error hides the decline, even with four counts a year at every site",
    "variation": "good and bad years hide the decline, however well every site is counted",
}
CHANGES = {
    "these-years": "This is the fall of the total in the years counted, not its long-term trend.",
    "long-term": "This is the long-term trend μ, which good and bad years hide from any count.",
}


@dataclass(frozen=True)
class Counting:
    """`designs` are those of the table's rows."""

    plan: CountPlan
    summary: Summary
    table: Table
    designs: tuple[Design, ...]
    sites: Table


def counting_inputs(project: Project) -> Project:
    funding = Funding(currency=project.actions.funding.currency)
    actions = ActionOptions(funding=funding, monitoring=project.actions.monitoring)
    return replace(project, actions=actions, report=ReportOptions())


def analyse_counting(project: Project) -> Iterator[Counting]:
    money = partial(money_text, currency=project.actions.funding.currency)
    for plan in plan_counts(project):
        rated = _listed(plan)
        figures = _figures(plan, money)
        summary = Summary(*_sentence(plan, money), figures, _notices(project, plan))
        designs = tuple(each.design for each in rated)
        yield Counting(plan, summary, _designs(plan, rated, money), designs, _sites(plan))


def adopting(project: Project, counting: Counting, row: int) -> ActionOptions:
    """With the sites and the schedule of a row of the table."""
    design = counting.designs[row]
    options = replace(
        project.actions.monitoring,
        sites=design.sites,
        every=design.every,
        rotating=design.rotating,
        repeats=design.repeats,
    )
    return replace(project.actions, monitoring=options)


def schedule_name(every: int, rotating: bool) -> str:
    if every == 1:
        return "every year"
    if rotating:
        return f"in {every} rotating panels"
    return f"every {ORDINALS.get(every, f'{every}th')} year"


def effort_name(design: Design) -> str:
    times = "twice " if design.repeats == 2 else f"{design.repeats} times " * (design.repeats > 1)
    return times + schedule_name(design.every, design.rotating and design.sites > 1)


def decline_name(options: Monitoring) -> str:
    kind = "a long-term decline" if options.change == "long-term" else "a decline"
    return f"{kind} of {phrases.percent(options.decline)} in {options.over} years"


def design_name(design: Design, basis: Basis) -> str:
    """Such as "these 12 sites every year for 9 years"."""
    sites = phrases.counted(design.sites, "site")
    if basis.names and design.sites == 1:
        sites = "this site" if basis.sites == 1 else f"“{basis.names[0]}”"
    elif basis.names:
        sites = (
            f"these {sites}"
            if design.sites == basis.sites
            else f"the {design.sites:,} largest sites"
        )
    return f"{sites} {effort_name(design)} for {design.years} years"


def _sentence(plan: CountPlan, money: phrases.Format) -> tuple[str, str]:
    options, advised = plan.options, plan.advised
    goal = phrases.with_article(f"{phrases.percent(options.goal)} chance")
    aim, name = (
        f"{goal} of detecting {decline_name(options)}",
        design_name(advised.design, plan.basis),
    )
    unfinished = " Not yet final." * (not plan.is_done)
    if advised.is_enough:
        sentence = f"Count {name} to have {aim}."
        if options.visit_price is not None and plan.is_done:
            cost = money(options.visit_price * advised.design.visits)
            sentence += f" At {cost}, that is the cheapest design found."
        return sentence + unfinished, name
    if plan.obstacle is None:
        return f"Counting {name} falls short of {aim}.{unfinished}", "falls short"
    sentence = f"Within {options.within} years, no design gives {aim}: {OBSTACLES[plan.obstacle]}."
    if plan.longer:
        sentence += f" It takes {design_name(plan.longer, plan.basis)}."
    elif options.within < LONGEST_WAIT:
        sentence += f" Nor would {LONGEST_WAIT} years of yearly counts do."
    return sentence + unfinished, "no design"


def _figures(plan: CountPlan, money: phrases.Format) -> tuple[KeyFigure, ...]:
    options, design, found = plan.options, plan.advised.design, plan.advised.power

    def share(label: str, value: float, surveys: int) -> KeyFigure:
        return KeyFigure(label, phrases.probability(value), f"in {surveys:,} simulated surveys")

    fallen = phrases.probability(-math.expm1(options.mu * design.span))
    figures = [
        share(f"Chance in {design.years} years, {fallen} down", found.power, found.surveys),
        share("False alarms, with no decline", found.false_alarms, found.surveys),
    ]
    if options.visit_price is not None:
        cost = money(options.visit_price * design.visits)
        figures.append(KeyFigure("Cost", cost, phrases.counted(design.visits, "visit")))
    elif design.years != options.over and plan.advised == plan.asked:
        label = f"Chance in {options.over} years, {phrases.percent(options.decline)} down"
        figures.insert(1, share(label, plan.by_then.power, plan.by_then.surveys))
    return tuple(figures)


def _notices(project: Project, plan: CountPlan) -> tuple[Notice, ...]:
    options, notices = plan.options, list(plan.basis.notices)
    if plan.advised.is_enough and not plan.asked.is_enough:
        name = design_name(plan.asked.design, plan.basis)
        chance = phrases.probability(plan.asked.power.power)
        notices.append(Notice(f"Counting {name}, as set on the left, has a chance of {chance}."))
    if (alarms := plan.advised.power.false_alarms) > 1 - project.estimate.level and plan.is_done:
        text = f"With no decline, this design would still report one {alarms:.0%} of the time."
        notices.append(Notice(text))
    is_long_term = options.change == "long-term"
    other = replace(options, change="these-years" if is_long_term else "long-term")
    label = "Plan for the years counted" if is_long_term else "Plan for the long-term trend"
    remedy = Remedy(label, replace(project.actions, monitoring=other))
    return (*notices, Notice(CHANGES[options.change], "note", remedies=(remedy,)))


def _listed(plan: CountPlan) -> list[Rated]:
    """The advised design, then those that are enough, cheapest first."""
    rated = dict.fromkeys((plan.advised, *plan.others))
    return sorted(rated, key=lambda r: (r != plan.advised, not r.is_enough, r.design.visits))


def _designs(plan: CountPlan, rated: list[Rated], money: phrases.Format) -> Table:
    price = plan.options.visit_price
    columns = (
        Column("Count"),
        Column("Sites"),
        Column("Years"),
        Column("Chance", phrases.probability),
        Column("Visits") if price is None else Column("Cost", money),
    )
    rows = tuple(
        (
            effort_name(each.design).capitalize(),
            each.design.sites,
            each.design.years,
            each.power.power,
            each.design.visits * (1 if price is None else price),
        )
        for each in rated
    )
    title = "Designs, each in its " + ("fewest years" if price is None else "cheapest form")
    return Table(title, columns, rows, "Click a row to map it.")


def _sites(plan: CountPlan) -> Table:
    basis, counted = plan.basis, plan.advised.design.sites
    shares, errors = basis.population.shares, np.sqrt(basis.population.variances[:, ERROR])
    names = basis.names or [f"Site {place + 1}" for place in range(basis.sites)]
    rows: list[tuple[Cell, ...]] = [
        (name, "Yes" if place < counted else "No", float(shares[place]), float(errors[place]))
        for place, name in enumerate(names)
    ]
    columns = (
        Column("Site"),
        Column("Count"),
        Column("Share", "{:.1%}".format),
        Column("Error SD", "{:.2f}".format),
    )
    half = int(np.searchsorted(shares.cumsum(), 0.5 - 1e-9)) + 1
    note = f"The first {half:,} of {basis.sites:,} hold at least half of the total."
    if np.ptp(shares) < 1e-12:
        note = "The sites are taken to count alike." * (basis.sites > 1)
    return Table("Sites that matter most to the total", columns, tuple(rows), note)
