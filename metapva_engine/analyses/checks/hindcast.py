"""Would it have predicted the past?"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from metapva_engine import phrases
from metapva_engine.analyses.checks.needs import lacks_counts, require
from metapva_engine.analyses.checks.wording import run_note
from metapva_engine.analyses.growth.site_trends import site_series, site_zero_notices, with_total
from metapva_engine.analyses.overview import project_series
from metapva_engine.arrays import Floats, Interval
from metapva_engine.checks.hindcast import (
    AVERAGED_COUNTS,
    Hindcast,
    changes_by_period,
    exact_share_limits,
    hindcast,
    independent_outcomes,
    shared_variation,
)
from metapva_engine.data.series import Series, is_filled
from metapva_engine.estimation.state_space.synchrony import effective_number
from metapva_engine.findings import WORDS_LEVEL, Cell, Column, Summary, Table
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.progress import report_progress
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Band, Curve
from metapva_engine.risk.outlooks.table import OUTLOOKS

MOST_RESULTS = 10
FEW_INDEPENDENT = 10
HINDCAST = 207
WITHIN_CHANCE = " Neither is beyond chance."
UNSURE_FORECASTS = " Sound forecasts from so few years can leave that gap."


@dataclass(frozen=True)
class HindcastCheck:
    """`rates` has the λ of each site's halves. `declines` is the share seen, by years ahead.

    `periods` is the mean t statistic of the change at each year, with the band of no change.
    """

    rates: Floats
    decline: float
    declines: Curve
    predicted: Floats
    formula: Floats
    periods: Curve
    period_sites: Interval | None
    table: Table
    summary: Summary


def check_hindcast(project: Project) -> Iterator[HindcastCheck]:
    require(lacks_counts, project)
    rng = np.random.default_rng([project.randomness.seed, HINDCAST])
    sites = list(site_series(project.require_counts(), with_total(project).series))
    found, periods, left_out = [], [], []
    step = max(len(sites) // MOST_RESULTS, 1)
    for done, (site, series, reason) in enumerate(sites, 1):
        report_progress((done - 1) / len(sites))
        try:
            if series is None:
                raise InputError(reason)
            found.append(
                hindcast(
                    series,
                    project.estimate,
                    project.risk.decline,
                    rng,
                    OUTLOOKS[project.risk.outlook],
                )
            )
            periods.append(changes_by_period(series, project.estimate))
        except InputError as error:
            left_out.append(f"{site}: {error}")
        if found and done % step == 0 and done < len(sites):
            yield _result(project, found, None, periods, left_out, len(sites) - done)
    if not found:
        remedy = Remedy("Choose other years or sites", place="data")
        raise InputError(f"No series can be split in two and fitted. {left_out[0]}", remedy)
    total = None
    if len(sites) > 1:
        try:
            series = project_series(with_total(project))
            total = hindcast(
                series, project.estimate, project.risk.decline, rng, OUTLOOKS[project.risk.outlook]
            )
        except InputError as error:
            left_out.append(f"The total: {error}")
    yield _result(project, found, total, periods, left_out, 0)


def hindcast_inputs(project: Project) -> object:
    counts = project.counts, replace(project.series, site=None), project.fit
    return counts, project.estimate, project.risk.decline, project.risk.outlook, project.randomness


def _result(
    project: Project,
    found: list[Hindcast],
    total: Hindcast | None,
    periods: list[dict[int, float]],
    left_out: list[str],
    waiting: int,
) -> HindcastCheck:
    level, sites = project.estimate.level, [each.series for each in found]
    correlation = shared_variation(sites)
    independent = independent_outcomes(len(found), correlation)
    fallen = _mean_curve([each.fallen for each in found])
    low, high = np.array([exact_share_limits(each, independent, level) for each in fallen]).T
    declines = Curve(np.arange(1.0, len(fallen) + 1), fallen, (Band(level, low, high),))
    predicted = _mean_curve([each.predicted for each in found])
    verdict, detail = _verdict(project, found, independent, declines, float(predicted[-1]))
    note = run_note(len(found), len(found) + waiting, "series", project.randomness.seed)
    return HindcastCheck(
        np.array([(each.first.growth_rate, each.second.growth_rate) for each in found]),
        project.risk.decline,
        declines,
        predicted,
        _mean_curve([each.formula for each in found]),
        *_period_curve(periods, correlation, level),
        _table([total, *found] if total else found, project),
        Summary(
            f"{verdict}{detail} {note}",
            verdict,
            notices=(
                *_notices(sites, independent, left_out),
                *site_zero_notices(sites, project.series),
            ),
        ),
    )


def _mean_curve(curves: list[Floats]) -> Floats:
    """A series that ends early keeps its last value."""
    longest = max(map(len, curves))
    return np.asarray(np.mean([np.pad(x, (0, longest - len(x)), "edge") for x in curves], axis=0))


def _period_curve(
    periods: list[dict[int, float]], correlation: float, level: float
) -> tuple[Curve, Interval | None]:
    years = sorted({year for each in periods for year in each})
    statistics = [[each[year] for each in periods if year in each] for year in years]
    counts = list(map(len, statistics))
    independent = np.array([effective_number(count, correlation) for count in counts])
    reach = special.ndtri((1 + level) / 2) / np.sqrt(independent)
    means = np.array([np.mean(each) for each in statistics])
    curve = Curve(np.array(years, dtype=float), means, (Band(level, -reach, reach),))
    return curve, Interval(min(counts), max(counts)) if counts else None


def _verdict(
    project: Project, found: list[Hindcast], independent: float, declines: Curve, predicted: float
) -> tuple[str, str]:
    level, count = WORDS_LEVEL, len(found)
    low, high = exact_share_limits(float(declines.y[-1]), independent, level)
    changed = sum(each.change.p_value < 1 - level for each in found)
    faults = []
    if exact_share_limits(changed / count, independent, level).low > 1 - level:
        faults.append("trends changed more than it allowed")
    # Unsure forecasts lean towards even odds, so sound ones too can miss the number of declines.
    # Their ranks cannot: as many series should sink below that quantile of their own forecasts.
    deep = float(np.mean([each.rank < predicted for each in found]))
    by_rank = exact_share_limits(deep, independent, level)
    if predicted < min(low, by_rank.low):
        faults.append("it predicted too few declines")
    elif predicted > max(high, by_rank.high):
        faults.append("it predicted too many declines")
    verdict, excuse = "The past does not contradict this method", WITHIN_CHANCE
    if faults:
        verdict, excuse = f"This method would have misled: {phrases.listing(faults)}", ""
    elif not low <= predicted <= high:
        excuse = UNSURE_FORECASTS
    event = phrases.with_article(f"{phrases.percent(project.risk.decline)} decline")
    return verdict, (
        f". The trend clearly changed in {changed:,} of {count:,} series, where chance would give "
        f"{(1 - level) * count:.1f}. It expected {event} in {predicted * count:.1f}, and "
        f"{round(declines.y[-1] * count):,} had one.{excuse}"
    )


def _notices(sites: list[Series], independent: float, left_out: list[str]) -> Iterator[Notice]:
    worth = (
        f"Allowing for the good and bad years that they share, these {len(sites):,} series are "
        f"worth about {independent:.0f}"
    )
    if len(sites) == 1:
        yield Notice("One series can show only a gross failure, so a pass says little.")
    elif independent < FEW_INDEPENDENT:
        yield Notice(f"{worth}, so a pass says little.")
    else:
        yield Notice(f"{worth}.", "note")
    if left_out:
        text = f"{phrases.counted(len(left_out), 'series was', 'series were')} left out."
        yield Notice(text, details=tuple(left_out))


def _table(found: list[Hindcast], project: Project) -> Table:
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (
            each.series.subject,
            each.split,
            each.first.growth_rate,
            each.second.growth_rate,
            "Yes" if each.change.p_value < 1 - WORDS_LEVEL else "No",
            float(each.predicted[-1]),
            "Yes" if each.fallen[-1] else "No",
        )
        for each in found
    )
    columns = (
        Column("Series"),
        Column("Split", phrases.year),
        Column("λ before", phrases.rate),
        Column("λ after", phrases.rate),
        Column("Clear change"),
        Column("Chance of decline", phrases.probability),
        Column("Declined"),
    )
    note = (
        f"A decline is a mean of {AVERAGED_COUNTS} counts at least "
        f"{phrases.percent(project.risk.decline)} below the size at the split. "
        "A total is not among the series that are judged."
    )
    note += f" Chances are those {OUTLOOKS[project.risk.outlook].condition}."
    if is_filled(found[0].series):
        note += " Its filled gaps draw on both halves."
    if project.series.hatchery_effectiveness:
        note += " λ is that of the counts, with the young of hatchery fish left in."
    return Table("Each series", columns, rows, note)
