"""A project split into its units, groups or sites, each as a project of its own."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from metapva_engine.analyses.growth.trend import known_generation_time
from metapva_engine.data.choice import chosen_counts, groups_of, name_in_unit, units_of, with_unit
from metapva_engine.data.counts import CountTable
from metapva_engine.data.series import SeriesOptions
from metapva_engine.estimation.trend_options import StatusRows
from metapva_engine.project.project import Project

NO_GROUP = "(No group)"


@dataclass(frozen=True)
class Subject:
    """`project` holds only its own sites. `choice` picks it out in the whole project."""

    name: str
    project: Project
    choice: SeriesOptions


def rows_in_use(project: Project) -> StatusRows:
    """What the table has a row for, once "auto" is settled."""
    table, rows = project.require_counts(), project.trends.status_rows
    if len(units_of(table)) > 1 and rows in ("auto", "units"):
        return "units"
    whole = chosen_counts(table, replace(project.series, site=None, group=None))
    return "groups" if len(groups_of(whole)) > 1 and rows != "sites" else "sites"


def unit_subjects(project: Project) -> Iterator[Subject]:
    """One for each unit, or one for the whole table if it has no units."""
    table = project.require_counts()
    for unit, sites in _sites_by(table, "unit").items():
        choice = replace(project.series, unit_name=unit or None, site=None, group=None)
        yield _subject(unit, project, table.select(sites=sites), choice)


def group_subjects(project: Project) -> Iterator[Subject]:
    whole = with_unit(project.require_counts(), replace(project.series, site=None, group=None))
    table = chosen_counts(project.require_counts(), whole)
    for group, sites in _sites_by(table, "group").items():
        choice = replace(whole, group=group or None)
        if not group:
            choice = replace(choice, excluded=(*whole.excluded, *sorted({*table.sites} - {*sites})))
        yield _subject(group or NO_GROUP, project, table.select(sites=sites), choice)


def site_subjects(project: Project) -> Iterator[Subject]:
    whole = with_unit(project.require_counts(), replace(project.series, site=None))
    table = chosen_counts(project.require_counts(), whole)
    for site in table.sites:
        name, own = name_in_unit(site, whole.unit_name), table.select(sites=[site])
        yield _subject(name, project, own, replace(whole, site=site))


def _sites_by(table: CountTable, field: str) -> dict[str, list[str]]:
    sites = defaultdict(list)
    for site, info in zip(table.sites, table.site_info, strict=True):
        sites[getattr(info, field)].append(site)
    return sites


def _subject(name: str, project: Project, own: CountTable, choice: SeriesOptions) -> Subject:
    table = project.require_counts()
    # Its generation time may come from the ages at other sites.
    generation = known_generation_time(project.updated(choice)) if _has_own(table, choice) else None
    series = replace(
        choice, generation_time=generation or choice.generation_time, own_generations=()
    )
    alone = Project(
        randomness=project.randomness,
        counts=own,
        series=series,
        estimate=project.estimate,
        # A size that the user entered belongs to the series on show, and to no other.
        risk=replace(project.risk, size=None),
        criteria=replace(project.criteria, mature=None),
        drivers=project.drivers,
    )
    if _has_size(project) and with_unit(table, choice) == with_unit(table, project.series):
        alone = alone.updated((project.risk, project.criteria))
    return Subject(name, alone, choice)


def _has_own(table: CountTable, choice: SeriesOptions) -> bool:
    return table.age_shares is not None or bool(choice.own_generations)


def _has_size(project: Project) -> bool:
    return project.risk.size is not None or project.criteria.mature is not None
