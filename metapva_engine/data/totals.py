"""From a table of counts to one series. A blank is never summed as a zero."""

from dataclasses import replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags
from metapva_engine.data.counts import CountTable
from metapva_engine.data.default_years import best_complete_span
from metapva_engine.data.series import LeftOut, Series, SeriesOptions
from metapva_engine.notices import InputError, Notice, Remedy


def make_series(table: CountTable, options: SeriesOptions = SeriesOptions()) -> Series:
    """The total over the chosen sites and years, or one site's counts."""
    chosen = chosen_counts(table, options)
    years = options.years or _default_years(chosen, options)
    window = _within(chosen, years, options)
    counted = np.isfinite(window.counts)
    surveyed = np.asarray(counted.any(axis=0))
    included = _included_sites(window, options)
    summed = window.counts[included].sum(axis=0)
    if np.isnan(summed).all():
        raise InputError(
            f"There is no year in {phrases.year_span(*years)} when every chosen site was "
            "counted. Choose fewer sites, or leave out the sites with gaps.",
            Remedy("Leave out sites with gaps", replace(options, total="complete-sites")),
        )
    sites = tuple(site for site, kept in zip(window.sites, included, strict=True) if kept)
    dropped = [
        LeftOut(window.sites[row], _gap_reason(window, counted[row], surveyed))
        for row in np.flatnonzero(~included)
    ]
    unchosen = set(table.sites) - set(chosen.sites)
    series = Series(
        counts=summed,
        first_year=window.first_year,
        name=sites[0] if len(sites) == 1 else "the total",
        sites=sites,
        left_out=(*dropped, *(LeftOut(s, "not chosen") for s in table.sites if s in unchosen)),
        options=options,
    ).trimmed()
    notices = (
        *_left_out_notices(window, included, dropped, options),
        *_gap_notices(window, included),
        *_unused_year_notices(chosen, years, options),
    )
    return replace(series, notices=notices)


def chosen_counts(table: CountTable, options: SeriesOptions) -> CountTable:
    """The chosen sites, in all years."""
    if options.site is not None:
        if options.site not in table.sites:
            raise InputError(
                f"There is no site named “{options.site}” in these counts.",
                Remedy("Use the total", replace(options, site=None)),
            )
        return table.select(sites=[options.site])
    excluded = set(options.excluded)
    sites = [site for site in table.sites if site not in excluded]
    if not sites:
        raise InputError(
            "No site is chosen.", Remedy("Choose all sites", replace(options, excluded=()))
        )
    return table.select(sites=sites)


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
    if options.total == "complete-years":
        return np.asarray(counted.any(axis=1))
    complete = np.asarray(counted[:, counted.any(axis=0)].all(axis=1))
    if not complete.any():
        span = phrases.year_span(window.first_year, window.last_year)
        raise InputError(
            f"Every chosen site has gaps in {span}, so there is no total. "
            "Choose other years, or leave out the years with gaps.",
            Remedy("Use the best years", replace(options, years=None)),
            Remedy("Leave out years with gaps", replace(options, total="complete-years")),
        )
    return complete


def _gap_reason(window: CountTable, counted: Flags, surveyed: Flags) -> str:
    if not counted.any():
        return f"no counts in {phrases.year_span(window.first_year, window.last_year)}"
    return f"no count in {phrases.year_list(window.years[surveyed & ~counted])}"


def _left_out_notices(
    window: CountTable, included: Flags, dropped: list[LeftOut], options: SeriesOptions
) -> list[Notice]:
    if not dropped:
        return []
    verbs = "has gaps in these years and is" if len(dropped) == 1 else "have gaps and are"
    text = f"{phrases.counted(len(dropped), 'site')} {verbs} left out of the total."
    if everything := np.nansum(window.counts):
        share = phrases.probability(np.nansum(window.counts[included]) / everything)
        text += f" The rest hold {share} of all that was counted in these years."
    remedies = []
    if options.total == "complete-sites" and np.isfinite(window.counts).all(axis=0).sum() >= 3:
        other_rule = replace(options, total="complete-years")
        remedies.append(Remedy("Leave out years instead", other_rule))
    details = tuple(f"{each.site}: {each.reason}" for each in dropped)
    return [Notice(text, details=details, remedies=tuple(remedies))]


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
    return [Notice(text, "note", remedies=(Remedy("Choose the years", place="Data"),))]
