"""What a series needs besides its counts: the correction to μ and the living population."""

from dataclasses import replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.data import corrections
from metapva_engine.data.counts import CountTable
from metapva_engine.data.generation import (
    find_generation,
    living_population,
    living_weights,
    return_shares,
)
from metapva_engine.data.series import Series, SeriesOptions
from metapva_engine.notices import InputError, Notice, Remedy

RECENT_YEARS = 10
COMPARISON = Remedy("Compare assumptions", place="data/hatchery")


def adjusted(series: Series, table: CountTable) -> Series:
    """`table` is the whole table that the series was made from."""
    members = table.select(sites=series.sites, years=(series.first_year, series.last_year))
    options = series.options
    if options.hatchery_effectiveness is not None:
        series = _with_hatchery_correction(series, table, members)
    elif corrections.has_hatchery_fish(members):
        series = _with_notices(series, _offer_of_correction(members, options))
    if options.before_harvest:
        text = (
            "The catch is added back, so this is the trend of the run before harvest. "
            "It is not the growth that would follow if harvest stopped."
        )
        series = _with_notices(series, Notice(text, "note"))
    if options.measure == "spawners":
        series = _with_living_size(series, table, members)
    return series


def wild_and_effective(table: CountTable, options: SeriesOptions) -> tuple[Floats, Floats]:
    """Spawners by site and year. It is they that breed, so the catch plays no part."""
    effective = corrections.corrected(table, replace(options, before_harvest=False)).counts
    return corrections.wild_part(table, table.counts), effective


def _with_notices(series: Series, *notices: Notice) -> Series:
    return replace(series, notices=(*series.notices, *notices))


def _offer_of_correction(members: CountTable, options: SeriesOptions) -> Notice:
    start = max(members.last_year - RECENT_YEARS + 1, members.first_year)
    shares = [_hatchery_share(members, " in all" * (start > members.first_year)), ""]
    if start > members.first_year:
        shares[1] = _hatchery_share(
            members.select(years=(start, members.last_year)), f" since {start}"
        )
    share = f" ({', '.join(filter(None, shares))})" * any(shares)
    return Notice(
        f"The counts include hatchery fish{share}, which can hide a decline of wild fish.",
        remedies=(
            Remedy("Use wild fish only", replace(options, hatchery_effectiveness=0.0)),
            COMPARISON,
        ),
    )


def _hatchery_share(members: CountTable, when: str) -> str:
    wild = corrections.wild_part(members, members.counts)
    known = members.counts[np.isfinite(wild)].sum()
    return phrases.probability(1 - np.nansum(wild) / known) + when if known else ""


def _with_hatchery_correction(series: Series, table: CountTable, members: CountTable) -> Series:
    options = series.options
    if not options.hatchery_effectiveness:
        text = "Only wild fish are counted. This assumes that hatchery fish leave no young."
        return _with_notices(series, Notice(text, "note", remedies=(COMPARISON,)))
    wild, effective = (
        np.where(np.isfinite(series.counts), np.nansum(each, axis=0), np.nan)
        for each in wild_and_effective(members, options)
    )
    share = corrections.wild_share(wild, effective, series.name, options)
    generation = find_generation(table, options)
    correction = share.mean_log / generation.years
    text = (
        f"Hatchery fish are taken to breed {phrases.percent(options.hatchery_effectiveness)} as "
        f"well as wild fish. Discounting their young changes μ by {phrases.parameter(correction)}, "
        f"with a generation of {generation.years:.3g} years ({generation.origin})."
    )
    if share.is_pooled:
        text += " Some years had no wild fish, so wild shares are taken over four-year sums."
    notice = Notice(text, "note", remedies=(COMPARISON,))
    return _with_notices(replace(series, mu_correction=correction), notice)


def _with_living_size(series: Series, table: CountTable, members: CountTable) -> Series:
    instead = "Today's size is one year's spawners, not the living population."
    try:
        weights = living_weights(table, series.options)
    except InputError as error:
        return _with_notices(series, Notice(f"{instead} {error}", remedies=error.remedies))
    wild = members.counts
    if corrections.has_wild_fractions(members):
        wild = corrections.wild_part(members, wild)
    living = living_population(wild.sum(axis=0), weights)
    known = np.flatnonzero(np.isfinite(living))
    if not known.size:
        text = f"{instead} That needs the wild spawners of {len(weights)} years in a row."
        return _with_notices(series, Notice(text))
    size, year = float(living[known[-1]]), series.first_year + int(known[-1])
    last_used = year + len(weights) - 1
    has_ages = return_shares(table, series.options) is not None
    text = (
        f"Today's size is taken as the living population of {year}, {phrases.number(size)}, "
        f"from the wild spawners of {phrases.year_span(year, last_used)} and "
        f"{'their ages at return' if has_ages else 'the generation time'}."
    )
    notice = Notice(text, "note" if last_used == series.last_year else "warning")
    return _with_notices(replace(series, living_size=size), notice)
