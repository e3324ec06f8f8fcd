"""How likely is a collapse? The project's headline risk."""

from dataclasses import dataclass

from metapva_engine import phrases
from metapva_engine.findings import Cell, Column, KeyFigure, Summary, Table
from metapva_engine.project.project import Project
from metapva_engine.project.trend import Trend, limit_titles, trend_in_use
from metapva_engine.risk.assessment import RiskAssessment, assess_risk
from metapva_engine.risk.bands import Uncertain

CAVEAT = "A projection assumes that conditions hold. It does not foresee catastrophes."


@dataclass(frozen=True)
class Outlook:
    trend: Trend
    risk: RiskAssessment

    @property
    def summary(self) -> Summary:
        risk = self.risk
        chance = phrases.probability(risk.within.value)
        event = f"{risk.event} within {phrases.counted(risk.options.horizon, 'year')}"
        sentence = (
            f"{self.trend.sentence()} If that goes on, the probability of "
            f"{phrases.with_article(event)} is {chance}."
        )
        limits = phrases.interval(risk.within.limits, risk.level, phrases.probability)
        figure = KeyFigure(event[0].upper() + event[1:], chance, limits)
        notices = (*risk.notices, *self.trend.summary.notices)
        return Summary(sentence, chance, (*self.trend.growth_figures(), figure), notices)

    def table(self) -> Table:
        risk = self.risk
        horizon = phrases.counted(risk.options.horizon, "year")
        years = [
            phrases.duration(value) for value in _values(risk.median_years) if value is not None
        ]
        rows: tuple[tuple[Cell, ...], ...] = (
            (f"Reaches the threshold within {horizon}", *_values(risk.within)),
            (f"Is at or below it after {horizon}", *_values(risk.at_end)),
            ("Ever reaches it", *_values(risk.ever)),
            ("Typical (median) time to reach it, if it does", *(*years, None, None)[:3]),
        )
        titles = ("At the estimate", *limit_titles(risk.level))
        columns = (Column("Outcome"), *(Column(title, phrases.probability) for title in titles))
        return Table(f"Risk of {phrases.with_article(risk.event)}", columns, rows, CAVEAT)


def analyse_risk(project: Project) -> Outlook:
    trend = trend_in_use(project)
    seed = project.randomness.seed
    return Outlook(trend, assess_risk(trend.estimate, project.risk, level=trend.level, seed=seed))


def _values(figure: Uncertain) -> tuple[float | None, ...]:
    return (figure.value, *(figure.limits or (None, None)))
