"""How likely is a collapse? The project's headline risk."""

from dataclasses import dataclass, replace
from functools import lru_cache

from metapva_engine import phrases
from metapva_engine.analyses.growth.trend import Trend, limit_titles
from metapva_engine.analyses.risk.basis import CAVEAT, estimate_inputs, risk_basis, support_notices
from metapva_engine.analyses.risk.lasting_fall import LastingFall, lasting_fall
from metapva_engine.analyses.risk.outlooks import (
    BOTH,
    RECORD_LIMITS,
    SEE_RECORD,
    WHICH_TO_QUOTE,
    exposures_of,
)
from metapva_engine.arrays import Interval
from metapva_engine.findings import Cell, Column, KeyFigure, Summary, Table
from metapva_engine.notices import Notice
from metapva_engine.project.project import Project
from metapva_engine.risk.assessment import RiskAssessment, assess_exposure, project_sizes
from metapva_engine.risk.bands import Curve, cells_of
from metapva_engine.risk.exposure import timed_event
from metapva_engine.risk.options import RiskOptions
from metapva_engine.risk.outlooks.fading import Fading
from metapva_engine.risk.outlooks.table import OUTLOOKS

MOST_FIGURES = 4


@dataclass(frozen=True)
class RiskHeadline:
    """`risk` is in the chosen outlook. `shown` has those that the headline gives."""

    trend: Trend
    risk: RiskAssessment
    shown: tuple[RiskAssessment, ...]
    summary: Summary

    def table(self) -> Table:
        risk, is_averaged = self.risk, self.risk.options.is_averaged
        titles = (*["Averaged"] * is_averaged, "At the estimate", *limit_titles(risk.level))
        labels = (Column("Outlook"),) * is_averaged + (Column("Outcome"),)
        columns = (*labels, *(Column(title, phrases.probability) for title in titles))
        rows = tuple(row for each in self.shown for row in _rows(each))
        return Table(f"Risk of {phrases.with_article(risk.event)}", columns, rows, CAVEAT)


@dataclass(frozen=True)
class RiskTable:
    table: Table
    summary: Summary = Summary("")


def analyse_risk(project: Project) -> RiskHeadline:
    basis, options = risk_basis(project), project.risk
    keys = _shown(options)
    exposures, fans = (
        exposures_of(project, {*keys, options.outlook}),
        _projections(_unmoved(project)),
    )
    risks = {key: assess_exposure(each, fans.get(key)) for key, each in exposures.items()}
    risk, shown = risks[options.outlook], tuple(risks[key] for key in keys)
    said = _both_outlooks(*shown) if options.is_averaged else _one_outlook(risk)
    assumed = (note for key in keys for note in OUTLOOKS[key].notices(basis.estimate))
    if not options.is_averaged:
        said = replace(said, sentence=f"{basis.trend.sentence()} {said.sentence}")
    elif fall := lasting_fall(project):
        said = _led_by(fall, said, project)
    summary = Summary(
        said.sentence,
        said.emphasis,
        (*basis.figures[: MOST_FIGURES - len(said.figures)], *said.figures),
        (*said.notices, *support_notices(project), *basis.notices, *assumed),
    )
    return RiskHeadline(basis.trend, risk, shown, summary)


def _unmoved(project: Project) -> Project:
    """Without the threshold, whose drag leaves the projections as they are."""
    risk = replace(project.risk, decline=RiskOptions.decline, threshold=RiskOptions.threshold)
    return estimate_inputs(project).updated(risk)


@lru_cache(maxsize=1)
def _projections(project: Project) -> dict[str, Curve]:
    return {
        key: project_sizes(each)
        for key, each in exposures_of(project, _shown(project.risk)).items()
    }


def _shown(options: RiskOptions) -> tuple[str, ...]:
    return BOTH if options.is_averaged else (options.outlook,)


def _both_outlooks(continues: RiskAssessment, fades: RiskAssessment) -> Summary:
    first = _figure("Risk if the trend continues", continues)
    second = _figure("Risk if the trend fades", fades)
    answer = f"{first.value} if the trend continues; {second.value} if it fades"
    sentence = (
        f"The probability of {timed_event(continues.options)} is {answer}, as trends in real "
        "populations mostly have."
    )
    advice = Notice(f"{WHICH_TO_QUOTE} {RECORD_LIMITS}", "note", remedies=(SEE_RECORD,))
    return Summary(sentence, answer, (first, second), (*continues.notices, advice))


def _led_by(fall: LastingFall, said: Summary, project: Project) -> Summary:
    chance = phrases.probability(fall.risk.value)
    answer = f"{chance} if the fall since {fall.peak_year} continues"
    sentence = (
        f"The probability of {timed_event(project.risk)} is {answer}. By the whole record, with "
        f"the rise before it, it is {said.emphasis}."
    )
    limits = phrases.interval(fall.risk.limits, project.estimate.level, phrases.probability)
    figure = KeyFigure("Risk if the fall continues", chance, limits)
    return Summary(sentence, answer, (figure, *said.figures), (fall.notice, *said.notices))


def _one_outlook(risk: RiskAssessment) -> Summary:
    event = f"{risk.event} within {phrases.counted(risk.options.horizon, 'year')}"
    figure, doubt = _figure(event[0].upper() + event[1:], risk), _doubt(risk.within.limits)
    answer = f"{figure.value}," if doubt else figure.value
    sentence = (
        f"{risk.exposure.outlook.proviso}, the probability of {timed_event(risk.options)} is "
        f"{answer}{doubt}."
    )
    limits = (Notice(RECORD_LIMITS, "note"),) * (risk.options.outlook == Fading.key)
    return Summary(sentence, answer, (figure,), (*risk.notices, *limits))


def _figure(label: str, risk: RiskAssessment) -> KeyFigure:
    quoted = risk.quoted_curve.at(risk.options.horizon)
    limits = phrases.interval(quoted.limits, risk.level, phrases.probability)
    return KeyFigure(label, phrases.probability(quoted.value), limits)


def _rows(risk: RiskAssessment) -> list[tuple[Cell, ...]]:
    exposure, horizon = risk.exposure, phrases.counted(risk.options.horizon, "year")
    years = [phrases.duration(value) for value in cells_of(risk.median_years) if value is not None]
    rows: list[tuple[Cell, ...]] = [
        (f"Reaches the threshold within {horizon}", *cells_of(risk.within)),
        (f"Is at or below it after {horizon}", *cells_of(risk.at_end)),
        ("Ever reaches it", *cells_of(risk.ever)),
        ("Typical (median) time to reach it, if it does", *(*years, None, None)[:3]),
    ]
    if not risk.options.is_averaged:
        return rows
    measures = (exposure.within, exposure.at_end, exposure.ever)
    averages = (*(exposure.averaged(each).value for each in measures), None)
    return [
        (exposure.outlook.name, name, average, *cells)
        for average, (name, *cells) in zip(averages, rows, strict=True)
    ]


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
