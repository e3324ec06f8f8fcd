"""What a reader should know of a total that was made from every site and year."""

import numpy as np

from metapva_engine import phrases
from metapva_engine.data.counts import CountTable, cell_list
from metapva_engine.data.course import Course
from metapva_engine.data.grain import before_founding, grain_of
from metapva_engine.data.series import LeftOut, Series
from metapva_engine.data.zeros import doubtful_zero_notices
from metapva_engine.notices import Notice, Remedy

RECENT_YEARS = 10
# One site rules the total if it holds this share, and this many times the next site.
RULING_SHARE, RULING_LEAD = 0.6, 3.0
# Indices disagree if one rose and another fell by this much in log size.
CLEAR_LOG_CHANGE = 0.2


def course_notices(window: CountTable, course: Course, series: Series) -> list[Notice]:
    several, grain = len(window.sites) > 1, grain_of(window.counts)
    notices = doubtful_zero_notices(window, grain)
    if several and series.options.indices:
        notices += _index_notices(window, course)
    elif several:
        notices += [*_ruling_notices(window, course), *_blank_notices(window, course, series)]
    notices += _founding_notices(window, series, grain)
    if discounted := int(course.discounted.sum()):
        text = (
            f"{phrases.counted(discounted, 'count lies', 'counts lie')} far from the years around"
        )
        text += ", and weighs" if discounted == 1 else ", and weigh"
        notices.append(
            Notice(f"{text} less in the trend.", "note", cell_list(window, course.discounted))
        )
    if "log_error" in window.layers:
        notices.append(Notice("Counts with larger stated errors weigh less in the trend.", "note"))
    return notices


def left_out_notices(left_out: list[LeftOut]) -> list[Notice]:
    text = f"{phrases.counted(len(left_out), 'site has', 'sites have')} no count above zero, and "
    details = tuple(f"{each.site}: {each.reason}" for each in left_out)
    return [Notice(f"{text}so no part in the total.", "note", details)] * bool(left_out)


def _ruling_notices(window: CountTable, course: Course) -> list[Notice]:
    last = int(np.flatnonzero(course.solid)[-1])
    first = max(last - RECENT_YEARS, 0)
    sizes = course.site_sizes[:, first : last + 1].sum(axis=1)
    share, site = sizes.max() / sizes.sum(), window.sites[sizes.argmax()]
    if share < RULING_SHARE or sizes.max() < RULING_LEAD * np.sort(sizes)[-2]:
        return []
    years = phrases.year_span(window.first_year + first, window.first_year + last)
    text = (
        f"{site} held {phrases.probability(share)} of the total in {years}, so the total says "
        "little about the other sites."
    )
    return [Notice(text, remedies=(Remedy("See each site", place="estimate/status"),))]


def _blank_notices(window: CountTable, course: Course, series: Series) -> list[Notice]:
    notices, used = [], np.isin(course.years, series.years[np.isfinite(series.counts)])
    if blanks := int(np.isnan(window.counts[:, used]).sum()):
        share = phrases.probability(1 - course.share_counted[used].mean())
        text = (
            f"{phrases.counted(blanks, 'blank is', 'blanks are')} estimated from that site's other "
            f"years and from the other sites: {share} of the total. Intervals allow for that."
        )
        notices.append(Notice(text, "note"))
    thin = ~course.solid & (course.share_counted > 0)
    if thin.any():
        details = tuple(
            f"{year}: {phrases.probability(share)} of the total was counted"
            for year, share in zip(course.years[thin], course.share_counted[thin], strict=True)
        )
        text = (
            f"Little of the total was counted in {phrases.year_list(course.years[thin])}, so the "
            "headline does not start or end there."
        )
        is_stale = course.years[-1] - series.last_year >= 3
        notices.append(Notice(text, "warning" if is_stale else "note", details))
    return notices


def _founding_notices(window: CountTable, series: Series, grain: float) -> list[Notice]:
    notices, early = [], window.years < series.first_year
    if early.any() and np.nansum(window.counts[:, early]) == 0:
        text = f"No animals were found before {series.first_year}, so the trend starts then."
        notices.append(Notice(text, "note"))
    assumed = before_founding(window.counts, grain) & np.isnan(window.counts)
    if len(window.sites) > 1 and assumed.any():
        text = "Sites that were empty when first counted are taken to have been empty until then."
        notices.append(Notice(text, "note", cell_list(window, assumed)))
    return notices


def _index_notices(window: CountTable, course: Course) -> list[Notice]:
    text = "The columns are measures of one population: they are put on one scale, not added."
    changes, details = [], []
    for site, counts, sizes in zip(window.sites, window.counts, course.site_sizes, strict=True):
        first, last = np.flatnonzero(np.isfinite(counts))[[0, -1]]
        changes.append(np.log(sizes[last] / sizes[first]))
        years = phrases.year_span(window.years[first], window.years[last])
        details.append(f"{site}: {phrases.change(np.expm1(changes[-1]))} over {years}")
    if min(max(changes), -min(changes)) > CLEAR_LOG_CHANGE:
        return [Notice(f"{text} Some rose while others fell.", details=tuple(details))]
    return [Notice(text, "note", tuple(details))]
