"""How far the growth rate depends on what hatchery fish contribute."""

from dataclasses import dataclass, replace

from metapva_engine import phrases
from metapva_engine.analyses.growth.trend import Trend, analyse_trend, limit_titles
from metapva_engine.data.corrections import has_wild_fractions
from metapva_engine.data.series import SeriesOptions
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.progress import report_progress
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Uncertain

EFFECTIVENESSES = (0.0, 0.2, 0.8, 1.0)


@dataclass(frozen=True)
class Assumption:
    """`effectiveness` is None for all spawners, uncorrected."""

    effectiveness: float | None
    name: str
    growth_rate: Uncertain
    trend: Trend


@dataclass(frozen=True)
class HatcheryComparison:
    assumptions: tuple[Assumption, ...]
    level: float
    summary: Summary
    table: Table


def assumption_name(effectiveness: float | None) -> str:
    if effectiveness is None:
        return "All fish, uncorrected"
    if effectiveness == 0:
        return "Wild fish only"
    if effectiveness == 1:
        return "Breed as well as wild"
    return f"Breed {phrases.percent(effectiveness)} as well"


def compare_hatchery(project: Project) -> HatcheryComparison:
    """The project's estimate under each usual assumption, and under the user's own."""
    if not has_wild_fractions(project.require_counts()):
        raise InputError(
            "This is for counts that include hatchery or released animals. It needs the wild "
            "fraction of each count, from a column of the file or typed in under Counts.",
            Remedy("Enter wild fractions", place="data/counts"),
        )
    in_use, level = project.series.hatchery_effectiveness, project.estimate.level
    assumptions, failures = [], []
    for effectiveness in (None, *sorted({*EFFECTIVENESSES, in_use or 0.0})):
        report_progress()
        try:
            assumptions.append(_assume(project, effectiveness))
        except InputError as error:
            failures.append(_for_assumption_in_use(error, effectiveness, in_use))
    if not assumptions:
        raise failures[0]
    notices = (*(each.as_notice("warning") for each in failures), *_basis_notices(assumptions))
    summary = Summary(_sentence(assumptions), notices=notices)
    return HatcheryComparison(
        tuple(assumptions), level, summary, _table(assumptions, in_use, level)
    )


def _assume(project: Project, effectiveness: float | None) -> Assumption:
    options = replace(project.series, hatchery_effectiveness=effectiveness)
    trend = analyse_trend(project.updated(options))
    rate = Uncertain(trend.estimate.growth_rate, trend.estimate.growth_rate_interval(trend.level))
    return Assumption(effectiveness, assumption_name(effectiveness), rate, trend)


def _for_assumption_in_use(
    error: InputError, tried: float | None, in_use: float | None
) -> InputError:
    """A remedy must not bring with it the assumption that was only being tried."""

    def mended(remedy: Remedy) -> Remedy:
        options = remedy.settings
        if isinstance(options, SeriesOptions) and options.hatchery_effectiveness == tried:
            return replace(remedy, settings=replace(options, hatchery_effectiveness=in_use))
        return remedy

    return InputError(str(error), *map(mended, error.remedies))


def _sentence(assumptions: list[Assumption]) -> str:
    corrected = [each for each in assumptions if each.effectiveness is not None]
    if len(corrected) < 2:
        return ""
    rates = [each.growth_rate.value for each in corrected]
    limits = [limit for each in corrected for limit in each.growth_rate.limits or ()]
    reach = ""
    if limits:
        ends = f"{phrases.rate(min(limits))} to {phrases.rate(max(limits))}"
        reach = f" The {phrases.percent(corrected[0].trend.level)} intervals reach from {ends}."
    return (
        f"The wild fish's own λ is {phrases.rate(min(rates))} to "
        f"{phrases.rate(max(rates))}, depending on how well hatchery fish breed.{reach}"
    )


def _basis_notices(assumptions: list[Assumption]) -> list[Notice]:
    series = [each.trend.series for each in assumptions if each.trend.series]
    if len({(each.sites, each.first_year, each.last_year) for each in series}) < 2:
        return []
    text = "Some wild fractions are unknown, so the corrected rows rest on other sites or years."
    return [Notice(text)]


def _table(assumptions: list[Assumption], in_use: float | None, level: float) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (
            each.name + " (in use)" * (each.effectiveness == in_use),
            each.growth_rate.value,
            *(each.growth_rate.limits or (None, None)),
            each.trend.estimate.mu,
            each.trend.estimate.sigma2,
            each.trend.series.describe() if each.trend.series else None,
        )
        for each in assumptions
    ]
    columns = (
        Column("Hatchery fish"),
        *(Column(title, phrases.rate) for title in ("λ", *limit_titles(level))),
        *(Column(title, phrases.parameter) for title in ("μ", "σ²")),
        Column("Based on"),
    )
    note = "Click a row to use that assumption on every page."
    return Table("Growth under each assumption", columns, tuple(rows), note)
