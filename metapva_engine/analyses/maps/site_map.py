"""Each site in its place, with its trend and its numbers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.site_trends import SiteTrend, site_trends
from metapva_engine.analyses.overview import analyse_data
from metapva_engine.arrays import Flags, Interval
from metapva_engine.data.choice import unit_counts
from metapva_engine.data.counts import CountTable
from metapva_engine.findings import Cell, Column, Method, Summary, Table, paragraph, without_columns
from metapva_engine.geography.base_map import load_base_map
from metapva_engine.geography.features import naming
from metapva_engine.geography.layers import Geography
from metapva_engine.geography.places import Places, Positions, projected_rows, site_positions
from metapva_engine.geography.slips import SWAP, Slip, all_look_swapped, strays
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import Project

TOO_WIDE = ("Years counted", "Period")


@dataclass(frozen=True, eq=False)
class SiteMap:
    """It `is_whole` once it has the trends."""

    places: Places
    table: Table
    summary: Summary
    is_whole: bool = False

    @property
    def brief(self) -> Table:
        """Narrow enough to stand beside the map, if there is one."""
        titles = [each.title for each in self.table.columns]
        wide = {place for place, title in enumerate(titles) if title in TOO_WIDE}
        return without_columns(self.table, wide if self.places.positions.known.any() else set())


def site_map_inputs(project: Project) -> object:
    return project.counts, project.series, project.estimate, project.geography.site_crs


def map_sites(project: Project) -> Iterator[SiteMap]:
    """The map comes first, and then the trends, which take longer."""
    table, facts = project.require_counts(), analyse_data(project).sites
    positions, notices = _positions(table, project.geography)
    if positions.on_globe and positions.known.any():
        load_base_map()
    # Species that were counted at one place would hide each other.
    in_unit = np.isin(table.sites, unit_counts(table, project.series.unit_name).sites)
    positions = replace(positions, x=np.where(in_unit, positions.x, np.nan))
    yield _site_map(
        project, facts, positions, {}, Summary("Estimating each site's trend…", notices=notices)
    )
    try:
        trends = {each.site: each for each in site_trends(project)}
    except InputError as error:
        trends, notices = {}, (*notices, error.as_notice("warning"))
    sentence = _sentence(list(trends.values()))
    whole = _site_map(project, facts, positions, trends, Summary(sentence, notices=notices))
    yield replace(whole, is_whole=True)


def map_methods(project: Project) -> Method:
    positions, _ = usable_positions(project.require_counts(), project.geography)
    base = (
        "Coasts, lakes, rivers and borders are from GSHHG, the Global Self-consistent, "
        "Hierarchical, High-resolution Geography database."
    )
    return paragraph("Maps", base if positions.on_globe else "Sites are drawn by their x and y.")


def with_slip_mended(table: CountTable, slip: Slip, chosen: Flags) -> CountTable:
    info = list(table.site_info)
    for row in np.flatnonzero(chosen).tolist():
        site = info[row]
        if site.longitude is not None and site.latitude is not None:
            east, north = slip.mend(np.array(site.longitude), np.array(site.latitude))
            info[row] = replace(site, longitude=float(east), latitude=float(north))
    return replace(table, info=tuple(info))


def can_swap(table: CountTable) -> bool:
    longitudes = [each.longitude for each in table.info if each.longitude is not None]
    return bool(longitudes) and max(map(abs, longitudes)) <= 90


def with_all_swapped(table: CountTable) -> CountTable:
    return with_slip_mended(table, SWAP, np.ones(len(table.sites), dtype=bool))


def usable_positions(table: CountTable, geography: Geography) -> tuple[Positions, list[Notice]]:
    """Without the projection of x and y, if that cannot be applied."""
    try:
        return site_positions(table, geography), []
    except InputError as error:
        return site_positions(table, Geography()), [error.as_notice("warning")]


def _positions(table: CountTable, geography: Geography) -> tuple[Positions, tuple[Notice, ...]]:
    positions, notices = usable_positions(table, geography)
    if not positions.known.any():
        return positions, tuple(notices)
    notices += _slip_notices(table)
    if projected_rows(table.site_info) and not geography.site_crs:
        text = "Which projection are the sites' x and y in? Say so under Map, to put them on Earth."
        notices.append(Notice(text, "note"))
    unplaced = [table.sites[row] for row in np.flatnonzero(~positions.known)]
    off_the_map = naming("Not on the map, for lack of a position: {}.", unplaced)
    return positions, (*notices, *(replace(each, severity="note") for each in off_the_map))


def _slip_notices(table: CountTable) -> Iterator[Notice]:
    east, north = np.array([(e.longitude, e.latitude) for e in table.site_info], float).T
    rows = np.flatnonzero(np.isfinite(east + north))
    if rows.size and all_look_swapped(east[rows], north[rows]):
        text = (
            "Latitude and longitude look swapped: the sites lie far out at sea or on the ice, and "
            "the other way round they lie by land."
        )
        yield Notice(text, remedies=(Remedy(SWAP.cure, with_all_swapped(table)),))
        return
    for slip, found in strays(east[rows], north[rows]):
        mended = with_slip_mended(table, slip, np.isin(np.arange(len(east)), rows[found]))
        names = [table.sites[row] for row in rows[found]]
        for notice in naming(f"Far from the other sites, as if with {slip.fault}: {{}}.", names):
            yield replace(notice, remedies=(Remedy(slip.cure, mended),))


def _sentence(trends: list[SiteTrend]) -> str:
    estimates = [each.estimate for each in trends if each.estimate]
    if len(trends) < 2 or not estimates:
        return ""
    down, sites = sum(each.mu < 0 for each in estimates), phrases.counted(len(estimates), "site")
    return f"The long-term trend is down at {down or 'none'} of the {sites} with an estimate."


def _site_map(
    project: Project,
    facts: Table,
    positions: Positions,
    trends: dict[str, SiteTrend],
    summary: Summary,
) -> SiteMap:
    table, level = project.require_counts(), project.estimate.level
    found = [trends.get(site) for site in table.sites]
    estimates = [each.estimate if each else None for each in found]
    limits = [each.growth_rate_interval(level) if each else None for each in estimates]
    rates: list[Cell] = [each.growth_rate if each else None for each in estimates]
    counted = np.isfinite(table.counts).sum(axis=1)
    places = Places(
        names=table.sites,
        positions=positions,
        mu=np.array([each.mu if each else None for each in estimates], dtype=float),
        sizes=np.nansum(table.counts, axis=1) / np.where(counted, counted, np.nan),
        remarks=tuple(_remark(*each, level) for each in zip(found, limits, strict=True)),
    )
    rate = {Column("λ", phrases.rate): rates}
    spans: list[Cell] = ["–".join(map(phrases.rate, each)) if each else None for each in limits]
    shown = _with_columns(facts, rate | {Column(f"{phrases.percent(level)} interval"): spans})
    more: dict[Column, list[Cell]] = {
        Column(f"λ lower {phrases.percent(level)}"): [
            each.low if each else None for each in limits
        ],
        Column(f"λ upper {phrases.percent(level)}"): [
            each.high if each else None for each in limits
        ],
        Column("μ"): [each.mu if each else None for each in estimates],
        Column("σ²"): [each.sigma2 if each else None for each in estimates],
        Column("Group"): [each.group for each in table.site_info],
    }
    return SiteMap(replace(places, record=_with_columns(facts, rate | more)), shown, summary)


def _remark(trend: SiteTrend | None, limits: Interval | None, level: float) -> str:
    if trend is None or trend.estimate is None or trend.series is None:
        return trend.reason if trend else ""
    years = trend.series.years[np.isfinite(trend.series.counts)]
    return (
        f"λ = {phrases.rate(trend.estimate.growth_rate)} "
        f"({phrases.interval(limits, level, phrases.rate)})\n"
        f"From {len(years):,} counts in {phrases.year_span(years[0], years[-1])}"
    )


def _with_columns(table: Table, added: dict[Column, list[Cell]]) -> Table:
    """They go after the names."""
    rows = ((row[0], *new, *row[1:]) for row, *new in zip(table.rows, *added.values(), strict=True))
    return replace(table, columns=(table.columns[0], *added, *table.columns[1:]), rows=tuple(rows))
