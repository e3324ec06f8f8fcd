"""How likely is a collapse? The project's headline risk."""

from dataclasses import dataclass

from metapva_engine import phrases
from metapva_engine.analyses.growth.trend import Trend, limit_titles
from metapva_engine.analyses.risk.basis import CAVEAT, project_exposure, risk_basis, support_notices
from metapva_engine.arrays import Interval
from metapva_engine.findings import Cell, Column, KeyFigure, Summary, Table
from metapva_engine.project.project import Project
from metapva_engine.risk.assessment import RiskAssessment, assess_exposure
from metapva_engine.risk.bands import cells_of
from metapva_engine.risk.exposure import timed_event


@dataclass(frozen=True)
class RiskHeadline:
    trend: Trend
    risk: RiskAssessment
    summary: Summary

    def table(self) -> Table:
        risk = self.risk
        horizon = phrases.counted(risk.options.horizon, "year")
        years = [
            phrases.duration(value) for value in cells_of(risk.median_years) if value is not None
        ]
        rows: tuple[tuple[Cell, ...], ...] = (
            (f"Reaches the threshold within {horizon}", *cells_of(risk.within)),
            (f"Is at or below it after {horizon}", *cells_of(risk.at_end)),
            ("Ever reaches it", *cells_of(risk.ever)),
            ("Typical (median) time to reach it, if it does", *(*years, None, None)[:3]),
        )
        titles = ("At the estimate", *limit_titles(risk.level))
        columns = (Column("Outcome"), *(Column(title, phrases.probability) for title in titles))
        return Table(f"Risk of {phrases.with_article(risk.event)}", columns, rows, CAVEAT)


@dataclass(frozen=True)
class RiskTable:
    table: Table
    summary: Summary = Summary("")


def analyse_risk(project: Project) -> RiskHeadline:
    basis, risk = risk_basis(project), assess_exposure(project_exposure(project))
    chance = phrases.probability(risk.within.value)
    event = f"{risk.event} within {phrases.counted(risk.options.horizon, 'year')}"
    doubt = _doubt(risk.within.limits)
    answer = f"{chance}," if doubt else chance
    sentence = (
        f"{basis.trend.sentence()} {risk.exposure.outlook.proviso}, the probability of "
        f"{timed_event(risk.options)} is {answer}{doubt}."
    )
    limits = phrases.interval(risk.within.limits, risk.level, phrases.probability)
    figures = (*basis.figures, KeyFigure(event[0].upper() + event[1:], chance, limits))
    notices = (*risk.notices, *support_notices(project), *basis.notices)
    return RiskHeadline(basis.trend, risk, Summary(sentence, answer, figures, notices))


def _doubt(limits: Interval | None) -> str:
    """The sentence gets quoted alone, and “under 1%” can have limits that reach 95%."""
    if limits is None:
        return ""
    low, high = map(phrases.probability, limits)
    if low == high:
        return " and the data leave little doubt of that"
    return f" though the data allow anything from {low} to {high}"


def tabulate_risk(project: Project) -> RiskTable:
    return RiskTable(analyse_risk(project).table())
