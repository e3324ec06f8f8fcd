"""What to fund and how much to count, for Python programs."""

from dataclasses import dataclass, replace
from pathlib import Path

from metapva_engine.analyses.actions.budget import describe_selection
from metapva_engine.analyses.actions.funding import select_projects
from metapva_engine.analyses.actions.monitoring import LONGEST_WAIT, asked_design
from metapva_engine.analyses.actions.monitoring_basis import monitoring_basis, study_of
from metapva_engine.analyses.actions.monitoring_text import CHANGES, decline_name, design_name
from metapva_engine.analyses.actions.places import acting_model
from metapva_engine.analyses.actions.project_list import read_project_list
from metapva_engine.analyses.actions.prospects import prospects_of
from metapva_engine.analyses.actions.shortlist import shortlist_of
from metapva_engine.checks.power import FINE
from metapva_engine.data.counts import CountTable
from metapva_engine.findings import Summary, Table
from metapva_engine.importing.money import typed_money
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import final_result
from metapva_engine.project.opening import is_project_file, open_file, open_model
from metapva_engine.project.project import Project, Randomness
from metapva_engine.risk.funding_options import Funding
from metapva_engine.risk.monitoring_options import Monitoring


@dataclass(frozen=True, eq=False, repr=False)
class FundedProjects:
    """`mu_gain` is the gain in ln λ. `left_out` names the projects that could not be weighed.

    `proven_best` if every set that could be best was compared.
    """

    chosen: tuple[str, ...]
    spent: float
    left_over: float
    mu_gain: float
    mu_gain_error: float
    risk_before: float
    risk_after: float
    proven_best: bool
    left_out: tuple[str, ...]
    summary: Summary
    table: Table

    def __repr__(self) -> str:
        return f"<FundedProjects: {self.summary.sentence}>"


@dataclass(frozen=True, eq=False, repr=False)
class SurveyPower:
    """The shares of the simulated `surveys` that detect a decline: with one, and with none.

    `years_needed` reach an 80% chance while the decline goes on at its pace; None if 60 do not.
    """

    power: float
    false_alarms: float
    surveys: int
    sites: int
    years_needed: int | None
    question: str
    notices: tuple[Notice, ...]

    def __repr__(self) -> str:
        return f"<SurveyPower: {self.power:.0%}, with {self.false_alarms:.1%} false alarms>"


def fund_projects(
    model: Project | str | Path,
    projects: str | Path | None = None,
    *,
    budget: float | str | None = None,
    seed: int | None = None,
) -> FundedProjects:
    """The best set of the projects listed in a file, as `metapva-cli budget` finds it.

    `model` is a project, a project file, a table of patches or a table of counts. What is not
    given is the project's. A `budget` may be written as money, such as "$1.2M".
    """
    project, notices = (model, ()) if isinstance(model, Project) else open_places(Path(model))
    project = project if seed is None else project.updated(Randomness(seed=seed))
    funding, rows = project.actions.funding, tuple[int, ...]()
    if projects is not None:
        listed = read_project_list(Path(projects))
        funding = replace(funding, projects=listed.projects, currency=listed.currency)
        notices, rows = (*notices, *listed.notices), listed.rows
    shortlist = shortlist_of(_with_budget(funding, budget), acting_model(project))
    notices = (*notices, *shortlist.notices(rows))
    if not shortlist.places:
        faults = [notice.text for notice in shortlist.notices(rows)] or ["Give a list of projects."]
        raise InputError(f"No project can be weighed. {faults[0]}")
    prospects = prospects_of(project)
    found = final_result(select_projects(prospects, shortlist, with_curve=False))
    described = describe_selection(prospects, found, notices)
    return FundedProjects(
        chosen=found.chosen,
        spent=found.after.spent,
        left_over=found.left_over,
        mu_gain=found.mu_gain,
        mu_gain_error=float(found.gains.errors[1]),
        risk_before=found.before.value,
        risk_after=found.after.risk.value,
        proven_best=found.best.is_proven,
        left_out=tuple(funding.projects[place].name for place in shortlist.faults),
        summary=described.summary,
        table=described.table,
    )


def survey_power(
    counts: Project | CountTable | str | Path | None = None,
    *,
    decline: float = Monitoring.decline,
    over: int = Monitoring.over,
    sites: int | None = None,
    every: int = 1,
    rotating: bool = False,
    repeats: int = 1,
    long_term: bool = False,
    sigma2: float | None = None,
    error_sd: float | None = None,
    correlation: float = Monitoring.correlation,
    level: float | None = None,
    seed: int | None = None,
) -> SurveyPower:
    """The chance of detecting a `decline` from the first of `over` years to the last.

    As with `metapva-cli power`, the variances are those of the counts unless they are given.
    """
    if counts is None and None in (sigma2, error_sd):
        raise InputError("Give a table of counts, or else both sigma2 and error_sd.")
    if isinstance(counts, str | Path):
        counts = open_file(Path(counts))
    project = counts if isinstance(counts, Project) else Project(counts=counts)
    options = Monitoring(
        decline=decline,
        over=over,
        change="long-term" if long_term else "these-years",
        sites=sites,
        every=every,
        rotating=rotating,
        repeats=repeats,
        sigma2=sigma2,
        error_sd=error_sd,
        correlation=correlation,
    )
    project = project.updated(replace(project.actions, monitoring=options))
    project = project if seed is None else project.updated(Randomness(seed=seed))
    project = project if level is None else project.updated(replace(project.estimate, level=level))
    basis = monitoring_basis(project)
    study, design = study_of(project, basis), asked_design(options, basis, over)
    found = study.power(design, 2 * FINE)
    needed = study.shortest(replace(design, years=LONGEST_WAIT), options.goal)
    return SurveyPower(
        found.power,
        found.false_alarms,
        found.surveys,
        design.sites,
        needed.years if needed else None,
        f"Counting {design_name(design, basis)}, to detect {decline_name(options)}",
        (*basis.notices, Notice(CHANGES[options.change], "note")),
    )


def open_places(path: Path) -> tuple[Project, tuple[Notice, ...]]:
    """A project from a file that has a model, or else counts."""
    if is_project_file(path):
        return open_file(path), ()
    try:
        return open_model(path)
    except InputError as not_a_model:
        try:
            project = open_file(path)
        except InputError:
            raise not_a_model from None
    return project, project.source.notices


def _with_budget(funding: Funding, budget: float | str | None) -> Funding:
    if not isinstance(budget, str):
        return funding if budget is None else replace(funding, budget=float(budget))
    if (money := typed_money(budget)) is None:
        raise InputError("The budget is blank. Write it like $500,000, 500k or 1.2M.")
    return replace(funding.in_currency(money.currency), budget=money.amount)
