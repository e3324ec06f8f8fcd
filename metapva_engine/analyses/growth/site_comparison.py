"""How does each site's own trend compare with the total's?"""

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.comparison import Comparison, RateRow, rate_table
from metapva_engine.analyses.growth.site_trends import (
    SiteTrend,
    site_trends,
    site_zero_notices,
    with_total,
)
from metapva_engine.analyses.growth.trend import analyse_trend
from metapva_engine.estimation.estimate import GrowthEstimate
from metapva_engine.findings import WORDS_LEVEL, Summary
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Uncertain

TITLE = "λ at each site"
NOTE = "Where animals move between sites, the total's λ is the better guide to each site's future."


def compare_sites(project: Project) -> Comparison:
    level, sites = project.estimate.level, site_trends(project)
    total, members = _total(project)
    rows = [_site_row(each, members, project) for each in sites]
    rows.sort(key=lambda row: (row.rate is None, row.rate.value if row.rate else 0))
    shown = (total, *rows) if len(sites) > 1 else tuple(rows)
    table = rate_table(TITLE, ("Site", "Based on"), shown, level, NOTE)
    reference = (total.name, total.rate.value) if total.rate and len(sites) > 1 else None
    series = [each.series for each in sites if each.series]
    summary = Summary(
        _sentence([each.estimate for each in sites if each.estimate], reference),
        notices=(*_notices(rows), *site_zero_notices(series, project.series)),
    )
    return Comparison(TITLE, summary, table, shown, level, reference)


def _total(project: Project) -> tuple[RateRow, frozenset[str]]:
    try:
        trend = analyse_trend(with_total(project))
    except InputError as error:
        return RateRow("The total", str(error)), frozenset()
    assert trend.series is not None
    row = RateRow.of_estimate("The total", trend.series.describe(), trend.estimate, trend.level)
    return row, frozenset(trend.series.sites)


def _site_row(site: SiteTrend, members: frozenset[str], project: Project) -> RateRow:
    if site.estimate is None or site.series is None:
        return RateRow(site.site, site.reason)
    series = site.series
    counted = phrases.counted(int(np.isfinite(series.counts).sum()), "count")
    counted += f", {phrases.year_span(series.first_year, series.last_year)}"
    remarks = [counted if site.site in members else f"Not in total; {counted}"]
    if zeros := int((series.counts == 0).sum()):
        remarks.append(phrases.counted(zeros, "zero"))
    if series.counts[-1] == 0:
        remarks.append("ends at zero")
    if site.estimate.uncertainty is None:
        remarks.append("no variation, so no interval")
    return RateRow.of_estimate(site.site, "; ".join(remarks), site.estimate, project.estimate.level)


def _sentence(estimates: list[GrowthEstimate], reference: tuple[str, float] | None) -> str:
    rates = [Uncertain(x.growth_rate, x.growth_rate_interval(WORDS_LEVEL)) for x in estimates]
    if not rates:
        return "No site has an estimate of its own."
    limits = [each.limits for each in rates if each.limits]
    sentence = "λ is below 1 at none of the sites."
    if falling := sum(each.value < 1 for each in rates):
        sentence = (
            f"λ is below 1 at {falling:,} of {phrases.counted(len(rates), 'site')}, and clearly "
            f"so at {sum(each.high < 1 for each in limits) or 'none'}."
        )
    if reference and limits:
        apart = sum(not each.low <= reference[1] <= each.high for each in limits)
        where = f"clearly unlike that of {phrases.counted(apart, 'site')}"
        total = f"The total's λ of {phrases.rate(reference[1])}"
        sentence += f" {total} is {where if apart else 'not clearly unlike that of any'}."
    return sentence


def _notices(rows: list[RateRow]) -> tuple[Notice, ...]:
    missing = tuple(f"{row.name}: {row.remark}" for row in rows if row.rate is None)
    if not missing:
        return ()
    text = f"There is no estimate for {phrases.counted(len(missing), 'site')}."
    return (Notice(text, "note", missing),)
