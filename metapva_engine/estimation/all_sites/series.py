"""The rule "all-sites" for totals: every count is used, and the model estimates the blanks."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.data.adjustments import adjusted
from metapva_engine.data.choice import chosen_counts
from metapva_engine.data.corrections import corrected, effort_factors
from metapva_engine.data.counts import CountTable
from metapva_engine.data.course import Course
from metapva_engine.data.filled_layers import filled_layers, with_window
from metapva_engine.data.grain import grain_of
from metapva_engine.data.series import Filling, LeftOut, Series, SeriesOptions
from metapva_engine.data.totals import (
    correction_notices,
    prepared_counts,
    series_name,
    unchosen_sites,
)
from metapva_engine.estimation.all_sites.notices import course_notices, left_out_notices
from metapva_engine.estimation.all_sites.totals import course_of
from metapva_engine.notices import InputError, Remedy

MOST_QUICK_CELLS = 4000
# With fewer, the answer would come more from the model's priors than from the counts.
FEWEST_YEARS = 5
FEWEST_ANIMALS = 10
# The fit holds a years-by-years matrix for each site.
MOST_NUMBERS = 5e7
VERSIONS = 200
# A year in which less of the total was counted would give the estimators only the model's echo.
LEAST_SHARE = 0.1


def all_sites_series(table: CountTable, options: SeriesOptions) -> Series:
    """The counted total from the first solid year to the last, with the course behind it."""
    window, left_out = _usable(prepared_counts(table, options), options)
    as_counted = table.select(sites=window.sites, years=(window.first_year, window.last_year))
    course = _course(window, as_counted, options.indices and len(window.sites) > 1)
    counts = np.median(course.counted, axis=0)
    solid = np.flatnonzero(course.solid & (np.cumsum(counts) > 0))
    is_used = (course.share_counted >= LEAST_SHARE) | course.solid
    is_used[: solid[0]] = is_used[solid[-1] + 1 :] = False
    _require_years(int(is_used.sum()), window, options, "enough of the total was counted")
    factors = course.counted[:VERSIONS] / np.where(counts > 0, counts, 1)
    chosen = chosen_counts(table, options)
    series = Series(
        counts=np.where(is_used, counts, np.nan),
        first_year=window.first_year,
        name=series_name(window.sites, options),
        sites=window.sites,
        left_out=(*left_out, *unchosen_sites(table, chosen, options)),
        options=options,
        filling=Filling(window.first_year, np.where(is_used & (counts > 0), factors, 1.0)),
        course=course,
    ).trimmed()
    notices = (
        *course_notices(window, course, series),
        *left_out_notices(left_out),
        *correction_notices(chosen, corrected(chosen, options), options),
    )
    needs_blanks = bool(options.hatchery_effectiveness) or options.measure == "spawners"
    whole = all_sites_table(table, options) if needs_blanks else table
    return with_zeros_as_data(adjusted(replace(series, notices=notices), whole), as_counted)


def all_sites_table(table: CountTable, options: SeriesOptions) -> CountTable:
    """The whole table before any correction, with typical values in the chosen sites' blanks."""
    plain = replace(options, hatchery_effectiveness=None, before_harvest=False)
    window = _usable(prepared_counts(table, plain), plain)[0]
    as_counted = table.select(sites=window.sites, years=(window.first_year, window.last_year))
    course = _course(window, as_counted, options.indices and len(window.sites) > 1)
    is_blank = np.isnan(as_counted.counts) & (course.share_counted > 0)
    counts = np.where(is_blank, course.site_counts, as_counted.counts)
    layers = {"counts": counts, **filled_layers(as_counted, counts, options)}
    return with_window(table, as_counted, layers)


def with_zeros_as_data(series: Series, as_counted: CountTable) -> Series:
    """Where a log is needed, a zero is half an animal, unless the user has chosen a value."""
    if series.options.zero_value or not (series.counts == 0).any():
        return series
    grain = 1.0 if len(series.sites) > 1 and series.options.indices else grain_of(as_counted.counts)
    return replace(series, options=replace(series.options, zero_value=max(grain / 2, 1e-6)))


def _usable(prepared: CountTable, options: SeriesOptions) -> tuple[CountTable, list[LeftOut]]:
    """The sites that ever held an animal, from the first count to the last."""
    held, counted = np.asarray((prepared.counts > 0).any(axis=1)), np.isfinite(prepared.counts)
    span = phrases.year_span(prepared.first_year, prepared.last_year)
    if not held.any():
        raise InputError(f"Every count in {span} is zero, so there is no population to assess.")
    left_out = [
        LeftOut(site, "every count is zero" if row.any() else f"no counts in {span}")
        for site, row, kept in zip(prepared.sites, counted, held, strict=True)
        if not kept
    ]
    years = prepared.years[counted[held].any(axis=0)]
    sites = [site for site, kept in zip(prepared.sites, held, strict=True) if kept]
    window = prepared.select(sites=sites, years=(int(years[0]), int(years[-1])))
    _require_years(len(years), window, options, "there are counts")
    if (repeats := int(counted[held].sum()) - len(sites)) < FEWEST_YEARS - 1:
        raise InputError(
            f"A change can be seen only where a site is counted again, and that happened "
            f"{phrases.counted(repeats, 'time')}. At least {FEWEST_YEARS - 1} are needed."
        )
    _require_animals(window)
    if len(window.years) > (most := int(np.sqrt(MOST_NUMBERS / len(sites)))):
        latest = window.last_year - most + 1, window.last_year
        raise InputError(
            f"With {phrases.counted(len(sites), 'site')}, at most {most} years can be fitted.",
            Remedy(f"Use {phrases.year_span(*latest)}", replace(options, years=latest)),
        )
    return window, left_out


def _require_animals(window: CountTable) -> None:
    """A few strays are no population, however many years of zeros lie between them."""
    totals = np.nansum(window.counts, axis=0)
    animals, years = int(totals.sum()), int(np.count_nonzero(totals))
    if grain_of(window.counts) == 1 and animals < FEWEST_ANIMALS and years < FEWEST_YEARS:
        raise InputError(
            f"Only {phrases.counted(animals, 'animal was', 'animals were')} counted, in "
            f"{phrases.counted(years, 'year')}. A trend needs {FEWEST_ANIMALS} animals in all, or "
            f"some in {FEWEST_YEARS} years."
        )


def _require_years(count: int, window: CountTable, options: SeriesOptions, kind: str) -> None:
    if count < FEWEST_YEARS:
        raise InputError(
            f"A trend needs at least {FEWEST_YEARS} years in which {kind}, and "
            f"{phrases.year_span(window.first_year, window.last_year)} has {count}. "
            "Add more years of counts, or choose other years or sites.",
            *[Remedy("Use all the years", replace(options, years=None))] * bool(options.years),
        )


def _fit_course(window: CountTable, as_counted: CountTable, are_indices: bool) -> Course:
    return course_of(window, _grains(as_counted, are_indices), are_indices=are_indices)


# Kept apart, or a status table's many quick fits would push out the slow one of the whole.
_quick_course, _slow_course = (lru_cache(maxsize=8)(_fit_course) for _ in range(2))


def _course(window: CountTable, as_counted: CountTable, are_indices: bool) -> Course:
    fit = _slow_course if window.counts.size > MOST_QUICK_CELLS else _quick_course
    return fit(window, as_counted, are_indices)


def _grains(as_counted: CountTable, are_indices: bool) -> Floats:
    counts = as_counted.counts
    grains = np.array([[grain_of(row)] for row in counts] if are_indices else grain_of(counts))
    return np.asarray(grains * np.nan_to_num(effort_factors(as_counted), nan=1.0))
