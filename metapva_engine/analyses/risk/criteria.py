"""The project against criteria of survival and recovery."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from metapva_engine import phrases
from metapva_engine.analyses.growth.trend import interval_title
from metapva_engine.analyses.risk.basis import CAVEAT, risk_basis
from metapva_engine.analyses.risk.mature import (
    extinction_exposure,
    require_population,
    size_notices,
)
from metapva_engine.analyses.risk.outlooks import outlook_notices
from metapva_engine.arrays import Flags, Floats
from metapva_engine.estimation.growth import estimate_growth
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Uncertain, span_text
from metapva_engine.risk.exposure import Exposure, Measure, expose
from metapva_engine.risk.outlooks.outlook import Outlook

Side = Literal["at most", "at least"]


@dataclass(frozen=True)
class Verdict:
    """`support` is the probability, given the data, that the criterion is met."""

    name: str
    criterion: str
    side: Side
    limit: float
    chance: Uncertain
    met: bool
    support: float | None


@dataclass(frozen=True)
class Recovery:
    verdicts: tuple[Verdict, ...]
    level: float
    table: Table
    summary: Summary


def analyse_recovery(project: Project) -> Recovery:
    require_population(project)
    verdicts, notices = [], []
    for judge in (_survival, _recovery, _growth):
        try:
            verdicts += judge(project)
        except InputError as error:
            notices.append(error.as_notice("warning"))
    notices += (*size_notices(project), *outlook_notices(project.risk))
    met = f"{sum(each.met for each in verdicts)} of the {len(verdicts)}"
    sentence = f"At the estimate, the population meets {met} criteria that can be judged."
    if len(verdicts) == 1:
        met = "meets" if verdicts[0].met else "does not meet"
        sentence = f"The population {met} the one criterion that can be judged."
    level = project.estimate.level
    columns = (
        Column("Criterion"),
        Column("Must be"),
        Column("Probability", phrases.probability),
        Column(interval_title(level)),
        Column("Met?"),
        Column("Support that it is met", phrases.probability),
    )
    table = Table("Survival and recovery", columns, tuple(map(_verdict_row, verdicts)), CAVEAT)
    return Recovery(tuple(verdicts), level, table, Summary(sentence, met, notices=tuple(notices)))


def _survival(project: Project) -> list[Verdict]:
    exposure, criteria = extinction_exposure(project), project.criteria
    verdicts = []
    for years in dict.fromkeys(criteria.survival_years):
        timed = replace(exposure, options=replace(exposure.options, horizon=years))
        period = phrases.counted(years, "year")
        verdicts.append(
            _judge(
                (f"Survival, {period}", f"Falls to {criteria.extinct_at:,.12g} within {period}"),
                timed,
                timed.within,
                "at most",
                criteria.survival_risk,
            )
        )
    return verdicts


def _recovery(project: Project) -> list[Verdict]:
    basis, criteria = risk_basis(project), project.criteria
    if criteria.recovery_target is None:
        raise InputError("Recovery is left out until you enter a recovery target.")
    estimate, size, series = basis.estimate, project.risk.size, basis.trend.series
    if series and series.living_size is not None:
        # The target is for a year's spawners, but today's size is that of the living population.
        spawners = estimate_growth(replace(series, living_size=None), project.estimate).size
        estimate, size = replace(estimate, size=spawners), None
    if not (size or estimate.size):
        raise InputError("Recovery is left out until you enter today's size.")
    options = replace(project.risk, kind="count", threshold=criteria.recovery_target, size=size)
    exposure = expose(estimate, basis.draws, options, basis.trend.level)
    reaches = f"{criteria.mean_years}-year mean reaches {criteria.recovery_target:,.12g}"
    return [
        _judge(
            (f"Recovery, {years} years", f"{reaches} in {years} years"),
            exposure,
            partial(_chance_of_recovery, years=years, mean_years=criteria.mean_years),
            "at least",
            criteria.recovery_chance,
        )
        for years in dict.fromkeys(criteria.recovery_years)
    ]


def _chance_of_recovery(outlook: Outlook, distance: Floats, years: int, mean_years: int) -> Floats:
    return outlook.recovery(distance, years, mean_years)


def _growth(project: Project) -> list[Verdict]:
    criteria = project.criteria
    below = risk_basis(project).estimate.support_below(criteria.growth_target)
    if below is None:
        raise InputError("Growth is left out: with σ² = 0 its support cannot be measured.")
    limit = criteria.growth_chance
    chance, name = Uncertain(1 - below, None), f"λ is {criteria.growth_target:g} or more"
    return [Verdict("Growth", name, "at least", limit, chance, chance.value >= limit, None)]


def _judge(
    names: tuple[str, str], exposure: Exposure, measure: Measure, side: Side, limit: float
) -> Verdict:
    def passes(chances: Floats) -> Flags:
        return chances <= limit if side == "at most" else chances >= limit

    chance, met = exposure.figure(measure), bool(passes(exposure.at_estimate(measure)))
    support = float(passes(exposure.drawn(measure)).mean()) if chance.limits else None
    return Verdict(*names, side, limit, chance, met, support)


def _verdict_row(verdict: Verdict) -> tuple[Cell, ...]:
    limits = span_text(verdict.chance.limits, phrases.probability)
    needs, met = f"{verdict.side} {phrases.percent(verdict.limit)}", "Yes" if verdict.met else "No"
    return (verdict.criterion, needs, verdict.chance.value, limits, met, verdict.support)
