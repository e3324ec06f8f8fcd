"""What a life cycle implies by itself: λ, stable stages, reproductive values and elasticities."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.findings import Cell, Column, KeyFigure, Summary, Table
from metapva_engine.model.model import Model
from metapva_engine.model.stages.editing import changed, with_variation
from metapva_engine.model.stages.life_cycle import LifeCycle
from metapva_engine.model.stages.projection import Projection, project_matrix
from metapva_engine.model.stages.templates import USUAL_VARIATION
from metapva_engine.notices import Notice, Remedy
from metapva_engine.project.project import Project

EXACT = "if the rates are right"


@dataclass(frozen=True, eq=False)
class LifeCycleView:
    """Of the matrix that is `shown`. The `projection` of yearly matrices is that of their mean."""

    cycle: LifeCycle | None
    shown: int = 0
    projection: Projection | None = None
    summary: Summary = Summary("")

    def stage_table(self) -> Table:
        if self.cycle is None or self.projection is None:
            return Table("Stages", (), ())
        births = None if self.cycle.births_guessed else self.cycle.births
        return stage_table(self.cycle.names, self.projection, births)

    def matrix_table(self) -> Table:
        if self.cycle is None:
            return Table("Rates", (), ())
        title = "Mean yearly rates" if self.cycle.yearly else "Yearly rates"
        return matrix_table(title, self.cycle.names, self.cycle.mean_matrix(self.shown))


def shown_matrix(project: Project) -> int:
    return min(project.run.matrix_shown, len(project.require_model().cycle.rates) - 1)


def life_cycle_inputs(project: Project) -> tuple[object, ...]:
    return project.model, project.run.matrix_shown


def view_life_cycle(project: Project) -> LifeCycleView:
    model = project.model
    if model is None or (cycle := model.life_cycle) is None:
        sentence = "This model has no life cycle: all its individuals are alike."
        return LifeCycleView(None, summary=Summary(sentence if model else ""))
    shown = shown_matrix(project)
    found = project_matrix(cycle.mean_matrix(shown), cycle.births)
    subject = (
        "At these rates"
        if len(cycle.rates) == 1
        else f"At the rates of “{cycle.rates[shown].name}”"
    )
    subject = "At the mean of the yearly matrices" if cycle.yearly else subject
    if (rate := found.growth_rate) > 0:
        course = f"{'grows' if rate > 1 else 'falls'} {phrases.yearly_change(np.log(rate))} a year"
    else:
        course = "dies out"
    sentence = f"{subject}, with no bad years, crowding or dispersal, a population {course}."
    notices = (*_notices(model, cycle), *projection_notices(cycle.names, found))
    summary = Summary(sentence, course, _figures(cycle, found), notices)
    return LifeCycleView(cycle, shown, found, summary)


def _figures(cycle: LifeCycle, found: Projection) -> tuple[KeyFigure, ...]:
    def figure(name: str, value: float | None, unit: str = "") -> KeyFigure:
        if cycle.births_guessed or value is None:
            why = (
                "say which cells are births" if cycle.births_guessed else "needs births and deaths"
            )
            return KeyFigure(name, "–", why)
        return KeyFigure(name, phrases.number(value) + unit, EXACT)

    return (
        KeyFigure("Growth rate λ in steady years", phrases.rate(found.growth_rate), EXACT),
        figure("Generation time", found.generation_time, " years"),
        figure("Young in a lifetime, R₀", found.lifetime_young),
    )


def _notices(model: Model, cycle: LifeCycle) -> Iterator[Notice]:
    if cycle.births_guessed:
        yield Notice(
            "A matrix does not say which cells are births, so the orange ones are a guess. To "
            "change them, show “Which are births”.",
            remedies=(Remedy("They are right", changed(model, births_guessed=False)),),
        )
    traits = model.patches.traits
    is_set = model.crowding.max_growth or any(each.max_growth for each in traits)
    if is_set and model.crowding.kind in ("contest", "ricker"):
        yield Notice("Crowding scales these rates, so their own λ does not set growth.", "note")


def steady_notices(model: Model) -> Iterator[Notice]:
    """For a life cycle that has no good and bad years."""
    cycle = model.life_cycle
    if cycle and not (cycle.varies or model.patches.sigma2.any() or model.ramas):
        label = f"Vary the rates by {phrases.percent(USUAL_VARIATION)}"
        yield Notice(
            "The rates are the same in every year, which understates the risk. Give them SDs, or "
            "add yearly matrices.",
            remedies=()
            if cycle.yearly
            else (Remedy(label, with_variation(model, USUAL_VARIATION)),),
        )


def projection_notices(names: tuple[str, ...], found: Projection) -> Iterator[Notice]:
    if not found.is_unique:
        yield Notice(
            "No single loop of this life cycle grows fastest, so it has no elasticities, and its "
            "stable stages depend on the start. Check that every stage leads on to breeding."
        )
    elif not found.reproductive_value[0]:
        yield Notice(
            f"“{names[0]}” adds nothing to the long run, so reproductive values are relative to "
            "the first stage that does. Check that columns are the stages moved from."
        )
    elif found.damping_ratio and found.damping_ratio < 1 + 1e-9:
        yield Notice(
            "The stages go round in a cycle, so their shares are averages over it.", "note"
        )


def stage_table(names: tuple[str, ...], found: Projection, births: Floats | None) -> Table:
    columns = [Column("Stage"), Column("Share", "{:.1%}".format), Column("Value")]
    parts = [found.stable_stage, found.reproductive_value]
    note = "“Share” is of the stable stages, and “Value” is reproductive value."
    if found.elasticity is not None:
        split = (
            {"Elasticity": np.ones(1)}
            if births is None
            else {"Survival": 1 - births, "Births": births}
        )
        columns += [Column(title, "{:.3f}".format) for title in split]
        parts += [(found.elasticity * share).sum(axis=0) for share in split.values()]
        note += " The rest are the elasticities of λ to the stage's rates." * (births is not None)
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        zip(names, *(p.tolist() for p in parts), strict=True)
    )
    return Table("Stages in the long run", tuple(columns), rows, note)


def matrix_table(title: str, names: tuple[str, ...], matrix: Floats) -> Table:
    columns = (Column("To, from:"), *(Column(name, "{:.4g}".format) for name in names))
    rows = tuple((name, *row.tolist()) for name, row in zip(names, matrix, strict=True))
    return Table(title, columns, rows)
