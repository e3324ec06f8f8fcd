"""The Budget tab: the projects to fund, or else the money for each patch."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.actions.funding import Selection, select_projects
from metapva_engine.analyses.actions.guesses import TRIALS
from metapva_engine.analyses.actions.places import acting_model
from metapva_engine.analyses.actions.prospects import Prospects, prospects_of
from metapva_engine.analyses.actions.shortlist import Shortlist, shortlist_of
from metapva_engine.analyses.actions.spending import Spending, spend_budget
from metapva_engine.analyses.model.futures import timed_event_of
from metapva_engine.analyses.sensitivity.intervention import Proposal
from metapva_engine.analyses.sensitivity.patch_effects import monte_carlo
from metapva_engine.arrays import Floats
from metapva_engine.findings import Cell, Column, KeyFigure, Summary, Table
from metapva_engine.model.best_choice import NEGLIGIBLE
from metapva_engine.model.model import Model
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import NoCountsError, Project
from metapva_engine.project.report_options import ReportOptions
from metapva_engine.risk.action_options import ActionOptions

INVITATION = "List the projects that could be funded: type, paste or import them, or click the map."
TITLE = "What to fund"


@dataclass(frozen=True)
class Funded:
    """With no `selection` the summary says why, and the list can still be edited."""

    model: Model | None
    summary: Summary
    table: Table
    selection: Selection | None = None
    proposal: Proposal | None = None

    @property
    def improvement(self) -> Floats:
        """The share by which the funded projects raise each patch's growth, or their rates."""
        steps = np.zeros(len(self.model.patches) if self.model else 0)
        if found := self.selection:
            bought = found.best.plan * np.log1p(found.shortlist.guesses[1])
            for target, step in zip(found.shortlist.targets, bought, strict=True):
                steps[list(target.patches)] += step
        return np.expm1(steps)


def budget_inputs(project: Project) -> Project:
    actions = ActionOptions(funding=project.actions.funding)
    return replace(project, actions=actions, report=ReportOptions())


def analyse_budget(project: Project) -> Iterator[Funded | Spending]:
    funding, model = project.actions.funding, None
    notices: tuple[Notice, ...] = ()
    try:
        if funding.spent_on == "patches":
            yield from spend_budget(project)
            return
        model = acting_model(project)
        shortlist = shortlist_of(funding, model)
        notices = shortlist.notices()
        if not shortlist.places:
            sentence = "No project can be weighed yet." if funding.projects else INVITATION
            yield Funded(model, Summary(sentence, notices=notices), _table(shortlist, None))
            return
        prospects = prospects_of(project)
        for selection in select_projects(prospects, shortlist):
            yield describe_selection(prospects, selection, notices)
    except NoCountsError:
        remedies = Remedy("Open counts", place="data"), Remedy("Draw a model", place="model/map")
        raise InputError("A budget needs counts or a model.", *remedies) from None
    except InputError as error:
        summary = Summary("The budget cannot be spent yet.", notices=(error.as_notice(), *notices))
        yield Funded(model, summary, Table(TITLE, (Column("Project"),), ()))


def describe_selection(
    prospects: Prospects, found: Selection, notices: tuple[Notice, ...]
) -> Funded:
    money = found.shortlist.money
    notices = (*notices, *_sureness_notices(found), *prospects.notices)
    summary = Summary(*_sentence(found), _figures(prospects, found), notices)
    proposal = Proposal(f"Projects for {money(found.after.spent)}", found.mu_gain)
    return Funded(
        prospects.model,
        summary,
        _table(found.shortlist, found),
        found,
        proposal if found.best.is_done and found.chosen else None,
    )


def _sentence(found: Selection) -> tuple[str, str]:
    shortlist, best = found.shortlist, found.best
    opening = f"With {shortlist.money(shortlist.budget)}"
    opening += ", half of all the prices" * (shortlist.funding.budget is None)
    if not found.chosen:
        return f"{opening}, no project that would help can be funded.", "no project"
    names = phrases.listing([f"“{name}”" for name in found.chosen], most=4)
    if not best.is_done:
        sureness = " Not yet final."
    elif not best.is_proven:
        sureness = " That is the best set found."
    else:
        sureness = " No other set raises λ more." * (best.compared > 1 and best.doubt <= NEGLIGIBLE)
    return f"{opening}, fund {names}.{sureness}", names


def _figures(prospects: Prospects, found: Selection) -> tuple[KeyFigure, ...]:
    project, money = prospects.project, found.shortlist.money
    level, after = project.estimate.level, found.rate * math.exp(found.mu_gain)
    rate_doubt = f"{monte_carlo(after * float(found.gains.errors[1]))} in the change"
    risk, futures = found.after.risk, project.run.replicates
    variance = max(risk.value * (1 - risk.value), 1 / futures) / futures
    risk_doubt = f"{monte_carlo(100 * math.sqrt(variance))}%"
    if exposure := prospects.exposure:
        limits = exposure.estimate.shifted(found.mu_gain).growth_rate_interval(level)
        rate_doubt = f"after: {phrases.interval(limits, level, phrases.rate)}"
        risk_doubt = f"after: {phrases.interval(risk.limits, level, phrases.probability)}"
    elif not prospects.is_random:
        rate_doubt = risk_doubt = "nothing in this model is random"
    risks = map(phrases.probability, (found.before.value, risk.value))
    return (
        KeyFigure("Spent", money(found.after.spent), f"{money(found.left_over)} left over"),
        KeyFigure(
            prospects.rate_name, _change(*map(phrases.rate, (found.rate, after))), rate_doubt
        ),
        KeyFigure(f"Risk of {timed_event_of(project)}", _change(*risks), risk_doubt),
    )


def _change(before: str, after: str) -> str:
    return f"still {before}" if before == after else f"{before} → {after}"


def _sureness_notices(found: Selection) -> Iterator[Notice]:
    best = found.best
    if best.is_done and not best.is_proven:
        share = found.mu_gain / found.gains.values[3] if found.gains.values[3] > 0 else 1
        yield Notice(
            f"There are too many sets to try them all. {best.agreeing} of {best.climbs} searches "
            "from different starts came within 1% of this one's gain, and no swap improves it. "
            f"It gains {share:.0%} of what funding every project would, which no set can pass.",
            "note",
        )
    if best.is_done and best.doubt > NEGLIGIBLE:
        yield Notice(
            f"Of the {best.compared:,} sets compared, some are too close to this one for the "
            f"simulation to tell apart. None is likely to gain over {best.doubt:.1%} more.",
            "note",
        )


def _table(shortlist: Shortlist, found: Selection | None) -> Table:
    projects, trials = shortlist.funding.projects, found.trials if found else None
    verdicts = dict.fromkeys(range(len(projects)), "Left out")
    shares: dict[int, float] = {}
    for order, place in enumerate(shortlist.places if found else ()):
        usual = "Yes" if found and found.best.plan[order] else "No"
        verdicts[place] = usual + ", fixed" * (projects[place].fixed != "free")
        shares[place] = math.nan if trials is None else float(trials[:, order].mean())
    rows: list[tuple[Cell, ...]] = [
        (each.name, verdicts[place], shares.get(place), each.price)
        for place, each in enumerate(projects)
    ]
    rows.sort(key=lambda row: ["Y", "N", "L"].index(str(row[1])[0]))
    columns: tuple[Column, ...] = (
        Column("Project"),
        Column("Fund"),
        Column("Chosen across guesses", "{:.0%}".format),
        Column("Price", shortlist.money),
    )
    if trials is None:
        columns, rows = (*columns[:2], *columns[3:]), [(*row[:2], *row[3:]) for row in rows]
    return Table(TITLE, columns, tuple(rows), _guess_note(found) if found else "")


def listed_table(result: Funded | Spending) -> Table:
    """The projects as they were given, for a report."""
    if not isinstance(result, Funded) or result.selection is None:
        return Table("", (), ())
    shortlist = result.selection.shortlist
    gains = (Column(title, phrases.percent) for title in ("Low", "Gain", "High"))
    columns = (
        Column("Project"),
        Column("Where"),
        Column("Raises"),
        Column("Price", shortlist.money),
    )
    rows = tuple(
        (each.name, each.where, each.rate or "growth", each.price, each.low, each.gain, each.high)
        for each in shortlist.funding.projects
    )
    return Table("The projects", (*columns, *gains), rows)


def _guess_note(found: Selection) -> str:
    if not np.ptp(found.shortlist.guesses, axis=0).any():
        return "Gains are taken as certain. Give low and high guesses to see which choices hold."
    if found.trials is None:
        return ""
    low, high = (phrases.rate(found.rate * math.exp(found.gains.values[row])) for row in (0, 2))
    always = int((found.trials.all(axis=0) * found.best.plan).sum())
    return (
        f"Chosen in all {TRIALS} trials of the guesses: {always} of the {len(found.chosen)} "
        f"funded. λ is {low} if all gains are low, and {high} if all are high."
    )
