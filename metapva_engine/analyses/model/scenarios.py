"""Which scenario does better? All are run on the same random numbers."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.model.futures import (
    fan_of,
    risk_of,
    run_inputs,
    simulation_of,
    start_notices,
)
from metapva_engine.analyses.model.monte_carlo import share_error
from metapva_engine.arrays import Floats
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.model.equilibrium import mean_with_error
from metapva_engine.model.parallel import usual_threads
from metapva_engine.model.scenarios import Scenario
from metapva_engine.model.simulation import Simulation
from metapva_engine.model.tally import NEVER, Tally
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import report_progress
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Curve
from metapva_engine.risk.exposure import event_name

CURRENT = "Current model"


@dataclass(frozen=True)
class Outcome:
    """Its curves run over years from the start, since scenarios may differ in their calendars."""

    name: str
    fan: Curve
    risk: Curve


@dataclass(frozen=True)
class Comparison:
    event: str
    outcomes: tuple[Outcome, ...]
    risks: Table
    growth: Table
    summary: Summary


def comparison_inputs(project: Project) -> tuple[object, ...]:
    return *run_inputs(project), project.scenarios


def compare_scenarios(project: Project) -> Iterator[Comparison]:
    scenarios = _scenarios(project)
    runs = {each.name: _simulation(project, each) for each in scenarios}
    rounds = {name: run.tallies(usual_threads()) for name, run in runs.items()}
    tallies = {name: _first_tally(name, each) for name, each in rounds.items()}
    while True:
        yield _comparison(project, runs, tallies)
        done = min(each.replicates for each in tallies.values())
        if done == project.run.replicates:
            return
        for name in [name for name, each in tallies.items() if each.replicates == done]:
            tallies[name] = next(rounds[name])
        report_progress(done / project.run.replicates)


def _scenarios(project: Project) -> list[Scenario]:
    kept, model = list(project.scenarios.kept), project.model
    if not kept:
        raise InputError(
            "No scenario is kept yet. Press “Keep this model”, change the model, and compare."
        )
    name = CURRENT
    while any(each.name == name for each in kept):
        name += " (now)"
    is_new = model is not None and all(each.model != model for each in kept)
    return [*kept, Scenario(name, model)] if model and is_new else kept


def _simulation(project: Project, scenario: Scenario) -> Simulation:
    try:
        return simulation_of(project, scenario.model, by_patch=False)
    except InputError as error:
        raise InputError(f"“{scenario.name}”: {error}") from error


def _first_tally(name: str, rounds: Iterator[Tally]) -> Tally:
    try:
        return next(rounds)
    except InputError as error:
        raise InputError(f"“{name}”: {error}") from error


def _comparison(
    project: Project, runs: dict[str, Simulation], tallies: dict[str, Tally]
) -> Comparison:
    level, count = project.estimate.level, min(each.replicates for each in tallies.values())
    tallies = {name: each.first(count) for name, each in tallies.items()}
    outcomes = tuple(
        Outcome(name, fan_of(each, 0, level), risk_of(each, 0)) for name, each in tallies.items()
    )
    event = event_name(project.risk)
    within = f"{phrases.with_article(event)} within {phrases.counted(project.risk.horizon, 'year')}"
    summary = _summary(outcomes, within, count, tuple(_notices(runs)))
    return Comparison(event, outcomes, _risk_table(tallies), _growth_table(tallies), summary)


def _summary(
    outcomes: tuple[Outcome, ...], within: str, count: int, notices: tuple[Notice, ...]
) -> Summary:
    best, worst = (pick(outcomes, key=lambda each: each.risk.y[-1]) for pick in (min, max))
    low, high = (phrases.probability(each.risk.y[-1]) for each in (best, worst))
    opening = f"In {count:,} simulated futures, the probability of {within}"
    if len(outcomes) == 1:
        return Summary(
            f"{opening} is {low}. Change the model, and compare again.", low, (), notices
        )
    if low == high:
        return Summary(f"{opening} is {low} in every scenario.", low, (), notices)
    sentence = f"{opening} runs from {low} (“{best.name}”) to {high} (“{worst.name}”)."
    return Summary(sentence, notices=notices)


def _notices(runs: dict[str, Simulation]) -> Iterator[Notice]:
    first, *others = runs
    names = runs[first].model.patches.names
    if unlike := [f"“{each}”" for each in others if runs[each].model.patches.names != names]:
        yield Notice(
            f"The patches of {phrases.listing(unlike)} are not those of “{first}”, so they cannot "
            "have the same good and bad years. The differences are less precise.",
            "note",
        )
    for name, run in runs.items():
        yield from (Notice(f"“{name}”: {each.text}") for each in start_notices(run))


def _risk_table(tallies: dict[str, Tally]) -> Table:
    first, base = next(iter(tallies.items()))
    rows: list[tuple[Cell, ...]] = []
    for name, tally in tallies.items():
        fell, base_fell = ((each.fell_in != NEVER).astype(float) for each in (tally, base))
        risk = float(fell.mean())
        change = (None, None) if tally is base else _change(fell - base_fell)
        rows.append((name, risk, float(share_error(risk, tally.replicates)), *change))
    error = Column("SE", "{:.1%}".format)
    columns = (
        Column("Scenario"),
        *(Column("Risk", phrases.probability), error),
        *(Column("Change", _signed), error),
    )
    note = f"Changes are in percentage points, from “{first}”."
    return Table("Risk in each scenario", columns, tuple(rows), note)


def _change(differences: Floats) -> tuple[float, float]:
    """Where no future differs, a few more might, so the error is never less than that."""
    mean, error = mean_with_error(differences)
    return mean, max(error, float(share_error(0, len(differences))))


def _growth_table(tallies: dict[str, Tally]) -> Table:
    rows = tuple(
        (name, *_growth_rate(tally), *mean_with_error(tally.lowest))
        for name, tally in tallies.items()
    )
    columns = (
        Column("Scenario"),
        *(Column("λ", phrases.rate), Column("SE", "{:.4f}".format)),
        *(Column("Minimum"), Column("SE")),
    )
    note = "SE is the Monte Carlo standard error."
    return Table("Growth in these years, and expected minimum", columns, rows, note)


def _growth_rate(tally: Tally) -> tuple[float | None, float | None]:
    if not tally.horizon or not np.isfinite(tally.log_ratios).all():
        return None, None
    mu, error = mean_with_error(tally.log_ratios / tally.horizon)
    return math.exp(mu), math.exp(mu) * error


def _signed(change: float) -> str:
    return f"{change:+.1%}".replace("-", "−")
