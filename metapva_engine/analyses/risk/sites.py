"""Every site's risk, by its own parameters and by the total's, with the integrated risk."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.site_trends import SiteTrend, each_site_trend, with_total
from metapva_engine.analyses.growth.trend import interval_title
from metapva_engine.analyses.risk.basis import (
    Basis,
    known_site_trends,
    require_true_counts,
    risk_basis,
)
from metapva_engine.analyses.risk.lasting_fall import lasting_fall
from metapva_engine.analyses.risk.outlooks import outlook_notices
from metapva_engine.data.series import Series
from metapva_engine.estimation.estimate import GrowthEstimate
from metapva_engine.estimation.priors import with_support
from metapva_engine.estimation.series import make_series
from metapva_engine.findings import Cell, Column, Summary, Table, without_columns
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.progress import SECONDS_BETWEEN_VIEWS, report_progress
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Uncertain, span_text
from metapva_engine.risk.exposure import Exposure, expose, seeded_draws, timed_event
from metapva_engine.risk.recovery import FEWEST_BASELINE_COUNTS, probability_below_baseline

TOTAL = "(Total)"
SHARED_INTERVAL = 7
MANY_SITES, FIRST_SITES = 100, 25


@dataclass(frozen=True)
class SiteRisk:
    """`shared` is the risk from the site's size with the total's μ and σ²."""

    site: str
    estimate: GrowthEstimate
    own: Uncertain
    shared: Uncertain | None
    integrated: float | None


@dataclass(frozen=True)
class SiteRisks:
    sites: tuple[SiteRisk, ...]
    table: Table
    summary: Summary


def require_sites(project: Project) -> None:
    if project.typed.in_use:
        remedy = Remedy("Use the counts", replace(project.typed, in_use=False))
        text = "A typed-in estimate has no sites. This needs the counts of each site."
        raise InputError(text, remedy if project.counts else Remedy("Open counts", place="data"))
    require_true_counts(project)


def analyse_site_risks(project: Project) -> Iterator[SiteRisks]:
    """The table fills in as sites are done."""
    require_sites(project)
    total, notices = None, []
    try:
        total = risk_basis(with_total(project))
    except InputError as error:
        notices.append(Notice(f"The total has no estimate. {error}"))
    if total and len(total.trend.series.sites if total.trend.series else ()) > MANY_SITES:
        yield from _first_sites(project, total)
    trends = known_site_trends(project)
    baseline = project.risk.baseline or _first_third(trends)
    sites: list[SiteRisk] = []
    first, refused = _total_rows(project, total if len(trends) > 1 else None, baseline), []
    shown_at = time.monotonic()
    for index, trend in enumerate(trends):
        report_progress(index / len(trends))
        if time.monotonic() - shown_at > SECONDS_BETWEEN_VIEWS:
            so_far = Summary(f"{index:,} of {phrases.counted(len(trends), 'site')} are done…")
            yield SiteRisks(
                tuple(sites), _table(project, [*first, *sites], baseline, trends), so_far
            )
            shown_at = time.monotonic()
        try:
            estimate = _supported(project, trend, trends)
            sites.append(_site_risk(project, trend, estimate, total, baseline, len(trends) == 1))
        except InputError as error:
            refused.append(f"{trend.site}: {error}")
    if refused:
        text = f"No risk can be given for {phrases.counted(len(refused), 'site')}."
        remedies = () if project.estimate.estimator.allows_gaps else (project.estimate.remedy(),)
        notices.append(Notice(text, details=tuple(refused), remedies=remedies))
    if warned := _site_warnings(trends):
        text = "Some sites' estimates carry warnings, such as zeros, or short or outdated series."
        notices.append(Notice(text, details=warned))
    notices += outlook_notices(project.risk)
    summary = _summary(project, sites, tuple(notices))
    yield SiteRisks(tuple(sites), _table(project, [*first, *sites], baseline, trends), summary)


def _first_sites(project: Project, total: Basis) -> Iterator[SiteRisks]:
    """Something to read while all the trends are fitted, unless a prior must come from those."""
    if project.risk.support.method != "standard":
        return
    trends, sites = tuple(islice(each_site_trend(project), FIRST_SITES)), []
    baseline = project.risk.baseline or _first_third(trends)
    for trend in trends:
        with suppress(InputError):
            risk = _site_risk(project, trend, _supported(project, trend, ()), total, baseline)
            # Its baseline may yet change.
            sites.append(replace(risk, integrated=None))
    so_far = Summary(f"The first {len(trends)} sites are done…")
    yield SiteRisks(tuple(sites), _table(project, sites, baseline, trends), so_far)


def _summary(project: Project, sites: list[SiteRisk], notices: tuple[Notice, ...]) -> Summary:
    if fall := lasting_fall(with_total(project)):
        verdict = "understate the risks"
        sentence = f"The total has fallen since {fall.peak_year}, so whole records {verdict} below."
        return Summary(sentence, verdict, notices=(fall.notice, *notices))
    count = sum(each.own.value > 0.5 for each in sites)
    likely = f"{count} of {phrases.counted(len(sites), 'site')}"
    event = timed_event(project.risk)
    sentence = f"By their own estimates, {event} is more likely than not at {likely}."
    return Summary(sentence if sites else "", likely, notices=notices)


def _table(
    project: Project,
    risks: list[SiteRisk],
    baseline: tuple[int, int],
    trends: tuple[SiteTrend, ...],
) -> Table:
    note = (
        "“If linked” gives a site the total's μ and σ², as advised for linked sites in the long "
        "term. “Integrated risk” is the support for decline times the chance that the last count "
        f"is below those of {phrases.year_span(*baseline)}; it takes the two as independent, "
        f"which is disputed, and needs {FEWEST_BASELINE_COUNTS} counts in those years."
    )
    level = project.estimate.level
    # These are the total's years. A site that is picked by itself uses all of its own.
    span = phrases.year_span(*_years_used(trends))
    interval = Column(interval_title(level))
    columns = (
        Column("Site"),
        *(Column("λ", phrases.rate), interval),
        Column("σ²", phrases.parameter),
        *(Column("Risk", phrases.probability), interval),
        *(Column("If linked", phrases.probability), interval),
        Column("Integrated risk", phrases.probability),
    )
    title = f"Risk by site from the counts of {span}"
    table = Table(title, columns, tuple(_row(each, level) for each in risks), note)
    # Size does not enter a decline, so every site would repeat the total's interval.
    return without_columns(table, {SHARED_INTERVAL}) if project.risk.kind == "decline" else table


def _supported(project: Project, trend: SiteTrend, trends: tuple[SiteTrend, ...]) -> GrowthEstimate:
    if trend.estimate is None:
        raise InputError(trend.reason)
    if trend.estimate.size == 0:
        raise InputError(f"Its counts end at zero in {trend.estimate.year}.")
    others = [each.estimate for each in trends if each.estimate and each is not trend]
    return with_support(trend.estimate, project.risk.support, others)


def _site_risk(
    project: Project,
    trend: SiteTrend,
    estimate: GrowthEstimate,
    total: Basis | None,
    baseline: tuple[int, int],
    is_alone: bool = False,
) -> SiteRisk:
    # A size that the user entered belongs to the series on show, and to no other.
    is_total = trend.site == TOTAL or is_alone
    on_show = trend.site == project.series.site if project.series.site else is_total
    options = project.risk if on_show else replace(project.risk, size=None)
    draws = seeded_draws(estimate, project.randomness.seed)
    own = expose(estimate, draws, options, project.estimate.level)
    shared = _with_parameters_of(total, own) if total else None
    return SiteRisk(
        trend.site,
        estimate,
        own.quoted(own.within),
        shared.quoted(shared.within) if shared else None,
        _integrated_risk(project, trend.series, estimate, baseline) if trend.series else None,
    )


def _with_parameters_of(total: Basis, site: Exposure) -> Exposure:
    draws = replace(total.draws, log_size_error=site.draws.log_size_error)
    return replace(site, estimate=total.estimate, draws=draws)


def _total_rows(project: Project, total: Basis | None, baseline: tuple[int, int]) -> list[SiteRisk]:
    # A total that ends at zero has no row, and the page's headline says why.
    with suppress(InputError):
        if total:
            trend = SiteTrend(TOTAL, total.trend.series, total.estimate)
            return [_site_risk(project, trend, total.estimate, total, baseline)]
    return []


def _integrated_risk(
    project: Project, series: Series, estimate: GrowthEstimate, baseline: tuple[int, int]
) -> float | None:
    """The baseline may lie before the years of the trend, so its counts are prepared afresh."""
    options = replace(series.options, years=baseline, total="complete-years")
    try:
        earlier = make_series(project.require_counts().select(sites=series.sites), options)
    except InputError:
        return None
    counts = np.where(earlier.counts == 0, options.zero_value or 0.0, earlier.counts)
    below = probability_below_baseline(float(series.counts[-1]), counts)
    decline = estimate.support_below(1)
    if below is None or decline is None or earlier.sites != series.sites:
        return None
    return decline * below


def _years_used(trends: tuple[SiteTrend, ...]) -> tuple[int, int]:
    years = np.concatenate([each.series.years for each in trends if each.series] or [np.arange(1)])
    return int(years.min()), int(years.max())


def _first_third(trends: tuple[SiteTrend, ...]) -> tuple[int, int]:
    first, last = _years_used(trends)
    return first, first + max((last - first) // 3, FEWEST_BASELINE_COUNTS - 1)


def _site_warnings(trends: tuple[SiteTrend, ...]) -> tuple[str, ...]:
    estimates = {each.site: each.estimate for each in trends if each.estimate}
    latest = max((each.year or 0 for each in estimates.values()), default=0)
    warnings = []
    for site, estimate in estimates.items():
        texts = [each.text for each in estimate.notices if each.severity != "note"]
        warnings += [text if text.startswith(f"{site} ") else f"{site}: {text}" for text in texts]
        if estimate.year != latest:
            warnings.append(
                f"{site}: Its counts end in {estimate.year}, so its risk runs from then."
            )
    return tuple(warnings)


def _row(risk: SiteRisk, level: float) -> tuple[Cell, ...]:
    estimate, shared = risk.estimate, risk.shared
    return (
        risk.site,
        estimate.growth_rate,
        span_text(estimate.growth_rate_interval(level), _short_rate),
        estimate.sigma2,
        risk.own.value,
        span_text(risk.own.limits, phrases.probability),
        *(
            (shared.value, span_text(shared.limits, phrases.probability))
            if shared
            else (None, None)
        ),
        risk.integrated,
    )


def _short_rate(rate: float) -> str:
    return f"{rate:.2f}" if rate < 100 else phrases.rate(rate)
