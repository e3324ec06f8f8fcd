"""How long, how often and where must one count to detect a decline?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from metapva_engine.analyses.actions.monitoring_basis import Basis, monitoring_basis, study_of
from metapva_engine.arrays import Floats, Integers
from metapva_engine.checks.power import FEWEST_YEARS, FINE, ROUGH, Power, Study
from metapva_engine.checks.surveys import Design
from metapva_engine.progress import report_progress
from metapva_engine.project.project import Project
from metapva_engine.risk.monitoring_options import Monitoring

Obstacle = Literal["error", "variation"]
# The years from one count of a site to the next, and whether panels rotate.
SCHEDULES = ((1, False), (2, False), (3, True))
REPEATS = (1, 2, 4)
MAP_YEARS, MAP_SITES, PRICED_SITES = 9, 6, 12
LONGEST_WAIT = 60
# So many repeats that no counting error is left.
PERFECT = 10**6


@dataclass(frozen=True)
class Rated:
    """A design that reaches the goal, or else the most that its kind can do in time."""

    design: Design
    power: Power
    is_enough: bool


@dataclass(frozen=True)
class PowerMap:
    """Rows follow `sites` and columns `years`. Cells are NaN until they have been simulated."""

    sites: Integers
    years: Integers
    power: Floats
    false_alarms: Floats


@dataclass(frozen=True)
class CountPlan:
    """The answer so far. `asked` has the chosen sites and schedule, and `others` the rest.

    `by_then` is for the asked design over the years of the decline itself. If no design is enough,
    the `obstacle` is what stands in the way, and `longer` is one that takes more years.
    """

    options: Monitoring
    basis: Basis
    asked: Rated
    by_then: Power
    map: PowerMap
    others: tuple[Rated, ...] = ()
    obstacle: Obstacle | None = None
    longer: Design | None = None
    is_done: bool = False

    @property
    def advised(self) -> Rated:
        """The asked design, unless another is needed or, with a price, cheaper."""
        enough = [each for each in (self.asked, *self.others) if each.is_enough]
        if not enough or (self.asked.is_enough and self.options.visit_price is None):
            return self.asked
        return min(enough, key=lambda each: (each.design.visits, each.design.years))


def asked_design(options: Monitoring, basis: Basis, years: int) -> Design:
    sites = options.sites or basis.sites
    return Design(sites, years, options.every, options.rotating, options.repeats)


def plan_counts(project: Project) -> Iterator[CountPlan]:
    """A rough answer and map first. Then both are sharpened, and other designs are tried."""
    options, basis = project.actions.monitoring, monitoring_basis(project)
    study, design = study_of(project, basis), asked_design(options, basis, options.within)
    blank, by_then = _blank_map(options, basis), replace(design, years=options.over)
    asked = _rated(study, design, options.goal, ROUGH)
    yield (plan := CountPlan(options, basis, asked, study.power(by_then, ROUGH), blank))
    for filled in _filled(blank, study, design, ROUGH):
        yield (plan := replace(plan, map=filled))
    asked = _rated(study, design, options.goal, FINE)
    yield (plan := replace(plan, asked=asked, by_then=study.power(by_then)))
    for other in _others(study, design, options, basis.sites):
        yield (plan := replace(plan, others=(*plan.others, other)))
    if not plan.advised.is_enough:
        yield (plan := _explained(plan, study))
    for filled in _filled(plan.map, study, design, FINE):
        yield (plan := replace(plan, map=filled))
    yield replace(plan, is_done=True)


def _rated(study: Study, design: Design, goal: float, batches: int) -> Rated:
    shortest = study.shortest(design, goal, batches)
    return Rated(shortest or design, study.power(shortest or design, batches), shortest is not None)


def _others(study: Study, asked: Design, options: Monitoring, sites: int) -> Iterator[Rated]:
    """For each schedule and number of repeats: the fewest years or, with a price, visits."""
    schedules = dict.fromkeys([*SCHEDULES, (asked.every, asked.rotating)])
    kinds = [(*schedule, n) for n in sorted({*REPEATS, asked.repeats}) for schedule in schedules]
    for done, (every, rotating, repeats) in enumerate(kinds):
        report_progress(done / len(kinds))
        design = Design(sites, asked.years, every, rotating, repeats)
        if options.visit_price is not None:
            counts = np.union1d(_ladder(sites, PRICED_SITES), [asked.sites]).tolist()
            fewer = [replace(design, sites=n) for n in counts if n >= every or not rotating]
            if cheapest := study.cheapest(fewer, options.goal):
                yield Rated(cheapest, study.power(cheapest), is_enough=True)
            elif fewer:
                yield _rated(study, design, options.goal, FINE)
        elif sites >= every or not rotating:
            rated = _rated(study, replace(design, sites=asked.sites), options.goal, FINE)
            yield rated if rated.is_enough else _rated(study, design, options.goal, FINE)


def _explained(plan: CountPlan, study: Study) -> CountPlan:
    options = plan.options
    perfect = Design(plan.basis.sites, options.within, repeats=PERFECT)
    obstacle: Obstacle = "error" if study.power(perfect).power >= options.goal else "variation"
    patient = Design(plan.basis.sites, max(LONGEST_WAIT, options.within), repeats=options.repeats)
    return replace(plan, obstacle=obstacle, longer=study.shortest(patient, options.goal, FINE // 2))


def _ladder(sites: int, rungs: int) -> Integers:
    if sites <= rungs:
        return np.arange(1, sites + 1)
    return np.unique(np.rint(np.linspace(1, sites ** (1 / 3), rungs) ** 3).astype(int))


def _blank_map(options: Monitoring, basis: Basis) -> PowerMap:
    step = math.ceil((options.within - FEWEST_YEARS + 1) / MAP_YEARS)
    years = np.arange(options.within, FEWEST_YEARS - 1, -step)[::-1]
    sites = np.union1d(_ladder(basis.sites, MAP_SITES), [options.sites or basis.sites])[::-1]
    return PowerMap(sites, years, *np.full((2, len(sites), len(years)), np.nan))


def _filled(known: PowerMap, study: Study, asked: Design, batches: int) -> Iterator[PowerMap]:
    for row, sites in enumerate(known.sites.tolist()):
        report_progress(row / len(known.sites))
        power, false_alarms = known.power.copy(), known.false_alarms.copy()
        for column, years in enumerate(known.years.tolist()):
            found = study.power(replace(asked, sites=sites, years=years), batches)
            power[row, column], false_alarms[row, column] = found.power, found.false_alarms
        yield (known := replace(known, power=power, false_alarms=false_alarms))
