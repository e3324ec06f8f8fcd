"""Every site's own estimate, made as the total's is."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from metapva_engine import phrases
from metapva_engine.analyses.overview import project_series
from metapva_engine.data.choice import chosen_counts
from metapva_engine.data.counts import CountTable
from metapva_engine.data.series import Series, SeriesOptions
from metapva_engine.data.sufficiency import unclassified_sites
from metapva_engine.data.zeros import replace_zeros_remedy
from metapva_engine.estimation.all_sites.series import with_zeros_as_data
from metapva_engine.estimation.estimate import GrowthEstimate
from metapva_engine.estimation.growth import estimate_growth
from metapva_engine.estimation.series import make_series
from metapva_engine.notices import InputError, Notice
from metapva_engine.progress import report_progress
from metapva_engine.project.project import Project

# Gaps in the other layers are filled from the other sites.
OWN_LAYERS = {"counts", "effort", "log_error"}


@dataclass(frozen=True)
class SiteTrend:
    """Where there is no `estimate`, `reason` says why."""

    site: str
    series: Series | None
    estimate: GrowthEstimate | None
    reason: str = ""


def with_total(project: Project) -> Project:
    """The project with the total as its series, even if one site is picked."""
    return project.updated(replace(project.series, site=None))


def site_trends(project: Project) -> tuple[SiteTrend, ...]:
    return tuple(each_site_trend(project))


def each_site_trend(project: Project) -> Iterator[SiteTrend]:
    """Each chosen site, in the total or not, over the years of the total."""
    whole = with_total(project)
    options = replace(whole.series, years=_years_of_total(whole))
    return (
        _estimated(site, series, project) if series else SiteTrend(site, None, None, reason)
        for site, series, reason in site_series(project.require_counts(), options)
    )


def site_series(
    table: CountTable, options: SeriesOptions
) -> Iterator[tuple[str, Series | None, str]]:
    """Each chosen site with its series, or with the reason why it has none."""
    chosen = chosen_counts(table, options)
    # A site's own trend never rests on filled-in counts.
    own_counts = replace(options, total="complete-sites")
    for row, site in enumerate(chosen.sites):
        report_progress(row / len(chosen.sites))
        # Plain counts owe nothing to other sites, and listing those for each is slow.
        own = table.select(sites=[site]) if set(table.layers) <= OWN_LAYERS else table
        try:
            series = make_series(own, replace(own_counts, site=site))
        except InputError as error:
            yield site, None, str(error)
            continue
        if options.total == "all-sites":
            series = with_zeros_as_data(
                replace(series, options=replace(options, site=site)), chosen
            )
        yield site, series, ""


def site_zero_notices(sites: list[Series], options: SeriesOptions) -> tuple[Notice, ...]:
    """`options` are the project's: a remedy made from a site's own would pick that site."""
    with_zeros = [each for each in sites if (each.counts == 0).any()]
    if not with_zeros:
        return ()
    details = tuple(
        f"{each.name}: {phrases.year_list(each.years[each.counts == 0])}" for each in with_zeros
    )
    opening = f"Zeros at {phrases.counted(len(with_zeros), 'site')} are"
    if options.total == "all-sites" and (value := with_zeros[0].options.zero_value):
        return (Notice(f"{opening} taken as {value:g} where a log is needed.", "note", details),)
    if value := options.zero_value:
        return (Notice(f"{opening} replaced by {value:g}.", details=details),)
    text = f"{opening} treated as missing, which overstates numbers and can hide a fall."
    remedy = replace_zeros_remedy(replace(with_zeros[0], options=options))
    return (Notice(text, details=details, remedies=(remedy,)),)


def _estimated(site: str, series: Series, project: Project) -> SiteTrend:
    alone = CountTable((site,), series.first_year, series.counts[None])
    for each in unclassified_sites(alone, series.options.zero_value):
        return SiteTrend(site, series, None, f"Too little data: {each.reason}.")
    try:
        return SiteTrend(site, series, estimate_growth(series, project.estimate))
    except InputError as error:
        return SiteTrend(site, series, None, str(error))


def _years_of_total(project: Project) -> tuple[int, int] | None:
    if project.series.years:
        return project.series.years
    try:
        total = project_series(project)
    except InputError:
        # Sites that never overlap have no total, but each still has a trend.
        return None
    return total.first_year, total.last_year
