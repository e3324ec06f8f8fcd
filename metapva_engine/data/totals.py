"""From a table of counts to one series. A blank is never summed as a zero."""

from dataclasses import replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats
from metapva_engine.data.adjustments import adjusted, wild_and_effective
from metapva_engine.data.choice import chosen_counts, unit_counts
from metapva_engine.data.corrections import corrected, wild_share
from metapva_engine.data.counts import CountTable, cell_list
from metapva_engine.data.default_years import best_complete_span
from metapva_engine.data.generation import generation_time
from metapva_engine.data.series import LeftOut, Series, SeriesOptions
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.progress import report_progress


def sum_sites(table: CountTable, options: SeriesOptions) -> Series:
    """The total, or one site's counts. Under the rule "fill-gaps", the table is filled already."""
    as_counted = chosen_counts(table, options)
    chosen = corrected(as_counted, options)
    years = options.years or _default_years(chosen, options)
    window = _within(chosen, years, options)
    included = _included_sites(window, options)
    summed = window.counts[included].sum(axis=0)
    if np.isnan(summed).all():
        raise InputError(
            f"There is no year in {phrases.year_span(*years)} when every chosen site was "
            "counted. Choose fewer sites, or leave out the sites with gaps.",
            Remedy("Leave out sites with gaps", replace(options, total="complete-sites")),
        )
    sites = tuple(site for site, kept in zip(window.sites, included, strict=True) if kept)
    dropped = _dropped_sites(as_counted.select(years=years), window, included, options)
    series = Series(
        counts=summed,
        first_year=window.first_year,
        name=series_name(sites, options),
        sites=sites,
        left_out=(*dropped, *unchosen_sites(table, chosen, options)),
        options=options,
    ).trimmed()
    notices = (
        *_left_out_notices(window, included, dropped, options),
        *_gap_notices(window, included),
        *correction_notices(as_counted, chosen, options),
        *_unused_year_notices(chosen, years, options),
    )
    return adjusted(replace(series, notices=notices), table)


def prepared_counts(table: CountTable, options: SeriesOptions) -> CountTable:
    """The chosen sites in the chosen years (all, if none are chosen), corrected, gaps kept."""
    chosen = corrected(chosen_counts(table, options), options)
    return _within(chosen, options.years or (chosen.first_year, chosen.last_year), options)


def site_mu_corrections(table: CountTable, options: SeriesOptions) -> Floats:
    """What to add to the μ of each site of `prepared_counts`, for hatchery fish that breed."""
    prepared = prepared_counts(table, options)
    if not options.hatchery_effectiveness:
        return np.zeros(len(prepared.sites))
    members = table.select(sites=prepared.sites, years=options.years)
    used = np.isfinite(prepared.counts)
    wild, effective = (np.where(used, x, np.nan) for x in wild_and_effective(members, options))
    shares = [
        wild_share(*each, options) for each in zip(wild, effective, members.sites, strict=True)
    ]
    years = generation_time(table, options)
    return np.array([each.mean_log / years for each in shares])


def unchosen_sites(table: CountTable, chosen: CountTable, options: SeriesOptions) -> list[LeftOut]:
    """The sites of other units are no part of this one, and so are not left out of it."""
    own, kept = unit_counts(table, options.unit_name).sites, set(chosen.sites)
    return [LeftOut(site, "not chosen") for site in own if site not in kept]


def series_name(sites: tuple[str, ...], options: SeriesOptions) -> str:
    if len(sites) == 1:
        return sites[0]
    noun = "combined index" if options.indices else "total"
    return " ".join(filter(None, ("the", options.unit_name, options.group, noun)))


def _default_years(chosen: CountTable, options: SeriesOptions) -> tuple[int, int]:
    if options.total == "complete-sites":
        return best_complete_span(chosen)
    return chosen.first_year, chosen.last_year


def _within(chosen: CountTable, years: tuple[int, int], options: SeriesOptions) -> CountTable:
    inside = (chosen.years >= years[0]) & (chosen.years <= years[1])
    if np.isnan(chosen.counts[:, inside]).all():
        raise InputError(
            f"The chosen sites have no counts in {phrases.year_span(*years)}. "
            "Choose other years or sites.",
            *([Remedy("Use the best years", replace(options, years=None))] * bool(options.years)),
        )
    return chosen.select(years=years)


def _included_sites(window: CountTable, options: SeriesOptions) -> Flags:
    counted = np.isfinite(window.counts)
    if options.total != "complete-sites":
        return np.asarray(counted.any(axis=1))
    complete = np.asarray(counted[:, counted.any(axis=0)].all(axis=1))
    if not complete.any():
        span = phrases.year_span(window.first_year, window.last_year)
        raise InputError(
            f"Every chosen site has gaps in {span}, so there is no total. "
            "Choose other years, or leave out the years with gaps.",
            Remedy("Use the best years", replace(options, years=None)),
            Remedy("Leave out years with gaps", replace(options, total="complete-years")),
            all_sites_remedy(options),
        )
    return complete


def _dropped_sites(
    as_counted: CountTable, window: CountTable, included: Flags, options: SeriesOptions
) -> list[LeftOut]:
    counted, usable = np.isfinite(as_counted.counts), np.isfinite(window.counts)
    surveyed = usable.any(axis=0)
    dropped = []
    for row in np.flatnonzero(~included):
        report_progress()
        gaps = {
            "count": window.years[surveyed & ~counted[row]],
            _needed(options): window.years[surveyed & counted[row] & ~usable[row]],
        }
        reasons = [f"no {what} in {phrases.year_list(at)}" for what, at in gaps.items() if at.size]
        if not counted[row].any():
            reasons = [f"no counts in {phrases.year_span(window.first_year, window.last_year)}"]
        dropped.append(LeftOut(window.sites[row], "; ".join(reasons)))
    return dropped


def _needed(options: SeriesOptions) -> str:
    """What a count must come with, to be corrected."""
    wild = ["wild fraction"] * (options.hatchery_effectiveness is not None)
    return " or ".join(wild + ["catch"] * options.before_harvest) or "effort"


def correction_notices(
    as_counted: CountTable, chosen: CountTable, options: SeriesOptions
) -> list[Notice]:
    return [*_effort_notices(as_counted), *_uncorrected_notices(as_counted, chosen, options)]


def _effort_notices(table: CountTable) -> list[Notice]:
    if (effort := table.layers.get("effort")) is None:
        return []
    text = "Counts are taken to be in proportion to effort, and scaled to each site's usual effort."
    unknown = np.isfinite(table.counts) & ~(effort > 0) & ~((effort == 0) & (table.counts == 0))
    if unknown.any():
        text += f" It is not known for {phrases.counted(int(unknown.sum()), 'count')}."
    return [Notice(text, "note", cell_list(table, unknown))]


def _uncorrected_notices(
    as_counted: CountTable, chosen: CountTable, options: SeriesOptions
) -> list[Notice]:
    lost = np.isfinite(as_counted.counts) & np.isnan(chosen.counts)
    if options.years:
        lost &= (chosen.years >= options.years[0]) & (chosen.years <= options.years[1])
    if not (total := int(lost.sum())):
        return []
    verbs = ("has", "is a gap") if total == 1 else ("have", "are gaps")
    text = f"{phrases.counted(total, 'count')} {verbs[0]} no {_needed(options)}, and so {verbs[1]}."
    details = tuple(
        f"{chosen.sites[row]}: {phrases.year_list(chosen.years[lost[row]])}"
        for row in np.flatnonzero(lost.any(axis=1))
    )
    return [Notice(text, "note", details)]


def _left_out_notices(
    window: CountTable, included: Flags, dropped: list[LeftOut], options: SeriesOptions
) -> list[Notice]:
    if not dropped:
        return []
    verbs = "has gaps and is" if len(dropped) == 1 else "have gaps and are"
    is_empty = np.isnan(window.counts[~included]).all(axis=1)
    if is_empty.any():
        verbs = verbs.replace("gaps", "no counts" if is_empty.all() else "gaps or no counts")
    text = f"{phrases.counted(len(dropped), 'site')} {verbs} left out"
    if everything := np.nansum(window.counts):
        share = phrases.probability(np.nansum(window.counts[included]) / everything)
        text += f"; the rest hold {share} of the numbers"
    remedies = []
    if options.total == "complete-sites" and np.isfinite(window.counts).all(axis=0).sum() >= 3:
        other_rule = replace(options, total="complete-years")
        remedies.append(Remedy("Leave out years instead", other_rule))
    if options.total == "complete-sites" and not is_empty.all():
        remedies.append(all_sites_remedy(options))
    details = tuple(f"{each.site}: {each.reason}" for each in dropped)
    return [Notice(f"{text}.", details=details, remedies=tuple(remedies))]


def all_sites_remedy(options: SeriesOptions) -> Remedy:
    return Remedy("Use every site and year", replace(options, total="all-sites"))


def _gap_notices(window: CountTable, included: Flags) -> list[Notice]:
    """Name the years that lose their total to a blank at some site."""
    blank = np.isnan(window.counts[included])
    sites = np.array(window.sites, dtype=object)[included]
    lost = np.flatnonzero(blank.any(axis=0) & ~blank.all(axis=0))
    if not lost.size:
        return []
    details = tuple(
        f"{window.years[column]}: no count at {phrases.listing(list(sites[blank[:, column]]))}"
        for column in lost
    )
    years = phrases.year_list(window.years[lost])
    return [Notice(f"{years}: no total, since some sites were not counted.", details=details)]


def _unused_year_notices(
    chosen: CountTable, years: tuple[int, int], options: SeriesOptions
) -> list[Notice]:
    surveyed = chosen.years[np.isfinite(chosen.counts).any(axis=0)]
    unused = surveyed[(surveyed < years[0]) | (surveyed > years[1])]
    if options.years or not unused.size:
        return []
    text = (
        f"The years {phrases.year_span(*years)} were chosen to keep the most sites complete; "
        f"counts from {phrases.year_list(unused)} are not used."
    )
    return [Notice(text, "note", remedies=(Remedy("Choose the years", place="data"),))]
