"""The project against the Red List's criteria, and against criteria of survival and recovery."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats
from metapva_engine.data.choice import chosen_counts
from metapva_engine.data.generation import generation_time
from metapva_engine.data.series import Series
from metapva_engine.estimation.methods import estimate_growth
from metapva_engine.estimation.single_state_space import smooth_series
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.growth.trend import interval_title
from metapva_engine.project.project import Project
from metapva_engine.project.risk.basis import CAVEAT, risk_basis
from metapva_engine.project.risk.support import unmeasured_error
from metapva_engine.risk import red_list
from metapva_engine.risk.assessment import threshold_notices
from metapva_engine.risk.bands import Uncertain, span_text
from metapva_engine.risk.exposure import DRAWS, Exposure, Measure, expose
from metapva_engine.risk.options import RiskOptions
from metapva_engine.risk.recovery import probability_of_recovery

Side = Literal["at most", "at least"]

ADVICE = "This is advice to an assessor, not a listing: other criteria and subcriteria may apply."


@dataclass(frozen=True)
class Listing:
    """The probabilities of `red_list.CATEGORIES` under one criterion."""

    criterion: str
    years: str
    probabilities: Floats

    @property
    def code(self) -> str:
        return self.criterion.split()[0]


@dataclass(frozen=True)
class RedList:
    listings: tuple[Listing, ...]
    table: Table
    summary: Summary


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


def known_generation_time(project: Project) -> float | None:
    try:
        return generation_time(project.counts, project.series)
    except InputError:
        return None


def analyse_red_list(project: Project) -> RedList:
    _require_population(project)
    basis, generation = risk_basis(project), known_generation_time(project)
    if generation is None:
        raise InputError(
            "The Red List measures time in generations. Enter the generation time, the mean age "
            "of parents, among the options."
        )
    if basis.estimate.uncertainty is None:
        raise unmeasured_error()
    listings, notices = [], []
    for assess in (_past_decline, _future_decline, _small_and_declining, _extinction):
        try:
            listings.append(assess(project, generation))
        except InputError as error:
            notices.append(error.as_notice("warning"))
    notices += _size_notices(project)
    columns = (
        Column("Criterion"),
        Column("Years judged"),
        *(Column(name, phrases.probability) for name in red_list.CATEGORIES),
    )
    rows = tuple((each.criterion, each.years, *each.probabilities.tolist()) for each in listings)
    title = f"Probability of each category, with generations of {generation:.3g} years"
    table = Table(title, columns, rows, f"{ADVICE} {CAVEAT}")
    return RedList(tuple(listings), table, _red_list_summary(listings, notices))


def analyse_recovery(project: Project) -> Recovery:
    _require_population(project)
    verdicts, notices = [], []
    for judge in (_survival, _recovery, _growth):
        try:
            verdicts += judge(project)
        except InputError as error:
            notices.append(error.as_notice("warning"))
    notices += _size_notices(project)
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


def _require_population(project: Project) -> None:
    """Counts that end at zero would otherwise be judged by the trend before they did."""
    basis = risk_basis(project)
    if basis.estimate.size == 0 and project.criteria.mature is None:
        expose(basis.estimate, basis.draws, project.risk, basis.trend.level)


def _red_list_summary(listings: list[Listing], notices: list[Notice]) -> Summary:
    category = min(red_list.median_category(each.probabilities) for each in listings)
    if category == len(red_list.CATEGORIES) - 1:
        highest = phrases.probability(max(1 - each.probabilities[-1] for each in listings))
        judged = phrases.listing([each.code for each in listings])
        found = "probably not threatened"
        sentence = f"Under {judged} the population is {found}: the highest chance is {highest}."
        return Summary(sentence, found, notices=tuple(notices))
    reasons = [
        f"{each.code} ({phrases.probability(chance)})"
        for each in listings
        if (chance := float(each.probabilities[: category + 1].sum())) >= 0.5
    ]
    found = red_list.CATEGORIES[category] + " or worse" * (category > 0)
    sentence = f"The population more likely than not ranks as {found} under "
    return Summary(f"{sentence}{phrases.listing(reasons)}.", found, notices=tuple(notices))


def _past_decline(project: Project, generation: float) -> Listing:
    series, years = risk_basis(project).trend.series, round(red_list.past_window(generation))
    if series is None:
        raise InputError("A2 is left out: it needs the counts, not a typed-in estimate.")
    states = smooth_series(series)
    if states is None or states.last_year - states.first_year < years:
        raise InputError(
            f"A2 is left out: it needs five or more usable counts that reach back {years} years, "
            f"and those in use cover {phrases.year_span(series.first_year, series.last_year)}.",
            *_longer_series(project, series, years),
        )
    if states.last_year < series.last_year:
        raise InputError("A2 is left out: the counts end at zero, and a zero has no log.")
    start, rng = states.last_year - years, np.random.default_rng(project.randomness.seed)
    changes = states.log_change_draws(start, states.last_year, DRAWS, rng)
    period = phrases.year_span(start, states.last_year)
    return Listing("A2 past decline", period, red_list.past_decline(changes))


def _longer_series(project: Project, series: Series, years: int) -> tuple[Remedy, ...]:
    """The way to all the counted years, if they reach back far enough and these do not."""
    table = chosen_counts(project.require_counts(), project.series)
    counted = table.years[np.isfinite(table.counts).any(axis=0)]
    first, last = int(counted[0]), int(counted[-1])
    if not series.last_year - series.first_year < years <= last - first:
        return ()
    label = f"Use {phrases.year_span(first, last)}"
    options = replace(project.series, years=(first, last))
    if len(table.sites) == 1 or np.isfinite(table.select(years=(first, last)).counts).all():
        return (Remedy(label, options),)
    return (Remedy(f"{label}, with gaps filled", replace(options, total="fill-gaps")),)


def _future_decline(project: Project, generation: float) -> Listing:
    found = red_list.future_decline(risk_basis(project).draws, generation)
    return Listing("A3 future decline", f"next {red_list.future_window(generation):.3g}", found)


def _small_and_declining(project: Project, generation: float) -> Listing:
    exposure, rng = _extinction_exposure(project), np.random.default_rng(project.randomness.seed)
    found = red_list.small_and_declining(exposure.draws, exposure.start, generation, rng)
    return Listing("C1 small, declining", _windows(red_list.c1_windows(generation)), found)


def _extinction(project: Project, generation: float) -> Listing:
    exposure = _extinction_exposure(project)
    found = red_list.extinction(exposure.draws, exposure.distance, generation)
    return Listing("E extinction risk", _windows(red_list.e_windows(generation)), found)


def _windows(years: Floats) -> str:
    return "next " + ", ".join(f"{each:.3g}" for each in years)


def _extinction_exposure(project: Project) -> Exposure:
    """Mature individuals against the size that counts as extinct."""
    basis, criteria = risk_basis(project), project.criteria
    series = basis.trend.series
    is_index = series is not None and series.is_index
    if criteria.mature is None and (is_index or not (project.risk.size or basis.estimate.size)):
        why = "the counts are an index" if is_index else "today's size is not known"
        raise InputError(
            f"Criteria of size and extinction are left out, since {why}. "
            "Enter the number of mature animals."
        )
    size = criteria.mature or project.risk.size
    options = RiskOptions(kind="count", threshold=criteria.extinct_at, size=size)
    return expose(basis.estimate, basis.draws, options, basis.trend.level)


def _size_notices(project: Project) -> tuple[Notice, ...]:
    try:
        exposure = _extinction_exposure(project)
    except InputError:
        return ()
    notices = threshold_notices(exposure.start, exposure.threshold)
    if project.criteria.mature is not None:
        return notices
    series, though = risk_basis(project).trend.series, ""
    if series and series.left_out and project.risk.size is None:
        though = f", though it leaves out {phrases.counted(len(series.left_out), 'site')}"
    text = (
        f"Today's size of {phrases.number(exposure.start)} is taken as the number of mature "
        f"animals{though}. If it is not, as with pairs or nests, enter that number."
    )
    return (Notice(text), *notices)


def _survival(project: Project) -> list[Verdict]:
    exposure, criteria = _extinction_exposure(project), project.criteria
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
    options = RiskOptions(kind="count", threshold=criteria.recovery_target, size=size)
    exposure = expose(estimate, basis.draws, options, basis.trend.level)
    reaches = f"{criteria.mean_years}-year mean reaches {criteria.recovery_target:,.12g}"
    return [
        _judge(
            (f"Recovery, {years} years", f"{reaches} in {years} years"),
            exposure,
            partial(probability_of_recovery, years=years, mean_years=criteria.mean_years),
            "at least",
            criteria.recovery_chance,
        )
        for years in dict.fromkeys(criteria.recovery_years)
    ]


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
