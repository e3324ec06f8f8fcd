"""Every site's own estimate, made as the total's is."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from metapva_engine.data.series import Series
from metapva_engine.data.totals import chosen_counts, make_series
from metapva_engine.estimation.estimate import GrowthEstimate
from metapva_engine.estimation.methods import estimate_growth
from metapva_engine.notices import InputError
from metapva_engine.progress import report_progress
from metapva_engine.project.overview import project_series
from metapva_engine.project.project import Project


@dataclass(frozen=True)
class SiteTrend:
    """Where there is no `estimate`, `reason` says why."""

    site: str
    series: Series | None
    estimate: GrowthEstimate | None
    reason: str = ""


def pooled(project: Project) -> Project:
    """The project with the total as its series, even if one site is picked."""
    return project.updated(replace(project.series, site=None))


def site_trends(project: Project) -> tuple[SiteTrend, ...]:
    """Each chosen site, in the total or not, over the years of the total."""
    return tuple(_site_trends(pooled(project)))


def _site_trends(project: Project) -> Iterator[SiteTrend]:
    table = chosen_counts(project.require_counts(), project.series)
    years = _years_of_total(project)
    for row, site in enumerate(table.sites):
        report_progress(row / len(table.sites))
        series = None
        try:
            options = replace(project.series, site=site, years=years)
            series = make_series(table.select(sites=[site]), options)
            yield SiteTrend(site, series, estimate_growth(series, project.estimate))
        except InputError as error:
            yield SiteTrend(site, series, None, str(error))


def _years_of_total(project: Project) -> tuple[int, int] | None:
    if project.series.years:
        return project.series.years
    try:
        total = project_series(project)
    except InputError:
        # Sites that never overlap have no total, but each still has a trend.
        return None
    return total.first_year, total.last_year
