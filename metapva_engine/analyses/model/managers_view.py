"""What would a manager see? Trends in simulated counts, beside the true sources and sinks.

Immigrants can hold a sink's numbers steady while its sources fail (Cooper & Mangel 1999).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.model.futures import simulation_of, start_notices
from metapva_engine.arrays import Floats
from metapva_engine.data.counts import CountTable, SiteInfo
from metapva_engine.data.layers import LARGEST_COUNT
from metapva_engine.data.series import SeriesOptions
from metapva_engine.estimation.estimate import GrowthEstimate
from metapva_engine.estimation.growth import estimate_growth
from metapva_engine.estimation.series import make_series
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.model.growth import log_growth_alone, sources
from metapva_engine.model.model import Model
from metapva_engine.model.run_options import Survey
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.progress import report_progress
from metapva_engine.project.project import NEW_PROJECT, About, Project
from metapva_engine.risk.bands import Uncertain

USUAL_PATCHES = 12
MOST_SURVEYED = 200
# Counts that fall by under 1% a year look steady.
STEADY = 0.99
SURVEY, COUNTING = 103, 104
ORIGIN = "Simulated counts from a model of patches. They are not observations of any population."

Role = Literal["Source", "Sink", "Failed source"]


@dataclass(frozen=True)
class Sighting:
    """`apparent` is λ from the patch's counts, and `alone` its true λ without immigrants.

    A "Failed source" was a source at the start, but is a sink over the counted years.
    """

    name: str
    role: Role
    alone: float
    apparent: Uncertain | None

    @property
    def looks(self) -> str:
        if self.apparent is None:
            return "No trend"
        low, high = self.apparent.limits or (self.apparent.value,) * 2
        if high < 1:
            return "Declining"
        return "Growing" if low > 1 else "Unclear"

    @property
    def holds_up(self) -> bool:
        return self.apparent is not None and self.apparent.value >= STEADY


@dataclass(frozen=True)
class ManagersView:
    """`project` holds the simulated counts, ready to be opened."""

    counts: CountTable
    sightings: tuple[Sighting, ...]
    level: float
    project: Project
    notices: tuple[Notice, ...]

    @property
    def summary(self) -> Summary:
        sinks = [each for each in self.sightings if each.role != "Source"]
        patches = phrases.counted(len(self.sightings), "counted patch", "counted patches")
        if not sinks:
            return Summary(f"There is no sink among the {patches}.", notices=self.notices)
        steady = sum(each.holds_up for each in sinks)
        clear = sum(each.looks == "Declining" for each in sinks)
        emphasis = f"hold steady or grow in {steady or 'none'}"
        rest = f", and clearly fall in {clear or 'none'}"
        if not (steady or clear):
            emphasis, rest = "show no clear fall in any", ""
        sentence = (
            f"Of the {patches}, {len(sinks)} would dwindle without immigrants. In one simulated "
            f"future their counts {emphasis}{rest}."
        )
        return Summary(sentence, emphasis, notices=self.notices)

    def table(self) -> Table:
        rows: list[tuple[Cell, ...]] = []
        for each in self.sightings:
            seen = each.apparent.value if each.apparent else None
            rows.append((each.name, each.role, each.looks, each.alone, seen))
        titles = ("True λ alone", "λ in counts")
        columns = (
            *map(Column, ("Patch", "True role", "Counts look")),
            *(Column(title, phrases.rate) for title in titles),
        )
        note = (
            "“Alone” means without immigrants. How the counts look goes by the "
            f"{phrases.percent(self.level)} interval of their λ, which the plot shows."
        )
        return Table("Apparent trends, and the truth", columns, tuple(rows), note)


def view_inputs(project: Project) -> tuple[object, ...]:
    run = project.run
    return project.model, run.start, run.survey, project.estimate, project.randomness


def surveyed_names(model: Model, survey: Survey) -> tuple[str, ...]:
    """The chosen patches that are still in the model, or else a few spread through it."""
    names = model.patches.names
    if survey.patches is None:
        spread = np.linspace(0, len(names) - 1, min(USUAL_PATCHES, len(names)))
        return tuple(names[round(index)] for index in spread)
    chosen = set(survey.patches)
    return tuple(name for name in names if name in chosen)


def managers_view(project: Project) -> ManagersView:
    model, survey = project.require_model(), project.run.survey
    rows = _surveyed_rows(project, model)
    counts, notices = _count(project, model, rows)
    years = range(survey.years[0], max(survey.years[1], survey.years[0] + 1))
    alone = np.exp(log_growth_alone(model, years))
    kinds: tuple[Role, ...] = ("Sink", "Failed source", "Source")
    roles = np.where(sources(model, years), 2, sources(model))
    sightings: list[Sighting] = []
    failures = []
    for row, name in zip(rows, counts.sites, strict=True):
        report_progress(len(sightings) / len(rows))
        try:
            apparent = _apparent(_estimate(project, counts, name), project.estimate.level)
        except InputError as error:
            apparent = None
            failures.append(f"{name}: {error}")
        sightings.append(Sighting(name, kinds[roles[row]], float(alone[row]), apparent))
    about = About(title="Simulated counts", origin=ORIGIN)
    return ManagersView(
        counts,
        tuple(sightings),
        project.estimate.level,
        replace(NEW_PROJECT, about=about, counts=counts, estimate=project.estimate),
        (*notices, *_notices(model, survey, counts, failures)),
    )


def _surveyed_rows(project: Project, model: Model) -> list[int]:
    names = set(surveyed_names(model, project.run.survey))
    if not 0 < len(names) <= MOST_SURVEYED:
        usual = replace(project.run, survey=replace(project.run.survey, patches=None))
        raise InputError(
            f"Tick from 1 to {MOST_SURVEYED} patches to count; {len(names):,} are ticked.",
            Remedy("Pick some for me", usual),
        )
    return [row for row, name in enumerate(model.patches.names) if name in names]


def _count(
    project: Project, model: Model, rows: list[int]
) -> tuple[CountTable, tuple[Notice, ...]]:
    survey, seed = project.run.survey, project.randomness.seed
    simulation = simulation_of(project, model)
    future, sizes = simulation.start(1, (seed, SURVEY)), []
    rng = np.random.default_rng([seed, COUNTING])
    for year in range(survey.years[1] + 1):
        # Drawn for every patch and year, so that a count does not depend on what else is ticked.
        errors = np.exp(survey.error * rng.standard_normal(len(model.patches)))
        if year >= survey.years[0]:
            sizes.append(np.minimum(future.true_sizes()[rows, 0], 1e100) * errors[rows])
        future.advance()
    counts: Floats = np.round(np.array(sizes).T)
    if counts.max() > LARGEST_COUNT:
        raise InputError("The patches grow too large to count in these years. Choose earlier ones.")
    names = tuple(model.patches.names[row] for row in rows)
    info = tuple(_site_info(model, row) for row in rows)
    table = CountTable(names, model.first_year + survey.years[0], counts, info=info)
    return table, start_notices(simulation)


def _site_info(model: Model, row: int) -> SiteInfo:
    patches = model.patches
    x, y = float(patches.x[row]), float(patches.y[row])
    habitat, cost = float(patches.habitat[row]), float(patches.cost[row])
    info = SiteInfo(group=patches.groups[row], habitat=habitat, cost=cost)
    if model.landscape == "globe":
        return replace(info, longitude=x, latitude=y)
    return replace(info, x=x, y=y)


def _estimate(project: Project, counts: CountTable, name: str) -> GrowthEstimate:
    options = SeriesOptions(site=name, years=(counts.first_year, counts.last_year))
    return estimate_growth(make_series(counts, options), project.estimate)


def _apparent(estimate: GrowthEstimate, level: float) -> Uncertain:
    return Uncertain(math.exp(estimate.mu), estimate.growth_rate_interval(level))


def _notices(
    model: Model, survey: Survey, counts: CountTable, failures: list[str]
) -> Iterator[Notice]:
    if failures:
        subject = phrases.counted(len(failures), "patch", "patches")
        yield Notice(f"The counts of {subject} give no trend.", details=tuple(failures))
    if zeros := int((counts.counts == 0).sum()):
        subject = phrases.counted(zeros, "count is", "counts are")
        yield Notice(f"{subject} zero and treated as missing, which makes declines look milder.")
    if gone := sorted(set(survey.patches or ()) - set(model.patches.names)):
        text = "Some ticked patches are no longer in the model."
        yield Notice(text, "note", details=tuple(gone))
    if model.crowding.kind != "none" or model.catastrophes.possible:
        yield Notice("Sources and sinks are told apart without crowding or catastrophes.", "note")
