"""One unit's whole answer, small enough to keep for thousands of them."""

from dataclasses import dataclass

import numpy as np

from metapva_engine.analyses.growth.history import CLEAR, Change
from metapva_engine.analyses.growth.trend import known_generation_time
from metapva_engine.analyses.risk.basis import risk_basis
from metapva_engine.analyses.risk.extras import DriverAnswer, extras_of
from metapva_engine.analyses.risk.lasting_fall import lasting_fall, lasting_fall_notices
from metapva_engine.analyses.risk.outlooks import CountForecast, averaged_risks
from metapva_engine.analyses.risk.red_list import analyse_red_list
from metapva_engine.arrays import Floats, Integers, Interval
from metapva_engine.data.choice import name_in_unit
from metapva_engine.estimation.mixture import median_and_limits
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.project import Project
from metapva_engine.risk.outlooks.table import OUTLOOKS
from metapva_engine.risk.red_list import CODES

FALL_CONTINUES = "fall_continues"


@dataclass(frozen=True, eq=False)
class YearlyRange:
    """A median and its limits for each year."""

    median: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class ChangeRange:
    """−0.4 is a fall of 40%. `direction` is −1 for a clear fall, 1 for a clear rise, or else 0."""

    median: float
    lower: float
    upper: float
    first_year: int
    last_year: int
    direction: int

    @classmethod
    def of(cls, change: Change, level: float) -> "ChangeRange":
        years, sign = (change.first_year, change.last_year), int(np.sign(change.median))
        return cls(change.median, *change.limits(level), *years, sign * (change.support >= CLEAR))


@dataclass(frozen=True)
class Criterion:
    """The probability of each of CR, EN and VU, and under criterion A the change."""

    chances: dict[str, float]
    change: ChangeRange | None


@dataclass(frozen=True, eq=False, repr=False)
class UnitAssessment:
    """The fields are the keys of `metapva-cli assess`, which docs/scripting.md describes."""

    name: str
    sites: tuple[str, ...]
    left_out: tuple[str, ...]
    years: Integers
    sentence: str
    total: YearlyRange
    counted_total: YearlyRange
    share_counted: Floats
    change: ChangeRange
    recent_change: ChangeRange
    mu: float
    mu_interval: Interval | None
    sigma2: float
    sigma2_interval: Interval | None
    growth_rate: float
    growth_rate_interval: Interval | None
    risk: dict[str, float]
    red_list: dict[str, Criterion]
    category: str
    forecast: CountForecast | None
    drivers: tuple[DriverAnswer, ...] | None
    notices: tuple[Notice, ...]

    def __repr__(self) -> str:
        return f"<UnitAssessment {self.name!r}: change {self.change.median:+.0%}>"


def assess_unit(name: str, project: Project, ahead: int | None = None) -> UnitAssessment:
    """The project's rule for gaps must be "all-sites"."""
    basis, level = risk_basis(project), project.estimate.level
    history, estimate, unit = basis.trend.history, basis.estimate, project.series.unit_name
    assert history
    series, course = history.series, history.course
    criteria, category, notices = _red_list(project)
    extras = extras_of(project, ahead)
    told = (*lasting_fall_notices(project), *basis.notices, *notices, *extras.notices)
    return UnitAssessment(
        name=name,
        sites=tuple(name_in_unit(site, unit) for site in series.sites),
        left_out=tuple(name_in_unit(each.site, unit) for each in series.left_out),
        years=course.years,
        sentence=basis.trend.sentence(),
        total=YearlyRange(*np.quantile(course.true, median_and_limits(level), axis=0)),
        counted_total=YearlyRange(*np.quantile(course.counted, median_and_limits(level), axis=0)),
        share_counted=course.share_counted,
        change=ChangeRange.of(history.whole, level),
        recent_change=ChangeRange.of(history.recent, level),
        mu=estimate.mu,
        mu_interval=estimate.mu_interval(level),
        sigma2=estimate.sigma2,
        sigma2_interval=estimate.sigma2_interval(level),
        growth_rate=estimate.growth_rate,
        growth_rate_interval=estimate.growth_rate_interval(level),
        risk=_risks(project),
        red_list=criteria,
        category=category,
        forecast=extras.forecast,
        drivers=extras.drivers,
        notices=tuple(dict.fromkeys(told)),
    )


def _risks(project: Project) -> dict[str, float]:
    if risk_basis(project).estimate.size == 0 and project.risk.size is None:
        # What is gone has already fallen to any threshold.
        return dict.fromkeys(OUTLOOKS, 1.0)
    fall = lasting_fall(project)
    return averaged_risks(project) | ({FALL_CONTINUES: fall.risk.value} if fall else {})


def _red_list(project: Project) -> tuple[dict[str, Criterion], str, tuple[Notice, ...]]:
    if known_generation_time(project) is None:
        return {}, "", ()
    try:
        found = analyse_red_list(project)
    except InputError as error:
        return {}, "", (error.as_notice("warning"),)
    criteria: dict[str, Criterion] = {}
    # C1 is met by a past or a future decline, and the likelier stands for it.
    for each in sorted(found.listings, key=lambda each: -each.probabilities[-1]):
        change = ChangeRange.of(each.change, found.level) if each.change else None
        chances = dict(zip(CODES, each.probabilities.tolist(), strict=False))
        criteria[each.code.split()[0]] = Criterion(chances, change)
    return dict(sorted(criteria.items())), found.label, found.summary.notices
