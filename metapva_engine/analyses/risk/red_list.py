"""The project against the Red List's criteria."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.risk.basis import CAVEAT, known_generation_time, risk_basis
from metapva_engine.analyses.risk.mature import (
    extinction_exposure,
    require_population,
    size_notices,
)
from metapva_engine.analyses.risk.support import unmeasured_error
from metapva_engine.arrays import Floats, Integers
from metapva_engine.data.choice import chosen_counts
from metapva_engine.data.series import Series
from metapva_engine.estimation.estimators.state_space import smooth_series
from metapva_engine.findings import Column, Summary, Table
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import Project
from metapva_engine.risk import red_list
from metapva_engine.risk.exposure import DRAWS

ADVICE = "This is advice to an assessor, not a listing: other criteria and subcriteria may apply."


@dataclass(frozen=True)
class Listing:
    """The probabilities of `red_list.CATEGORIES` under one criterion."""

    code: str
    criterion: str
    years: str
    probabilities: Floats


@dataclass(frozen=True)
class RedList:
    listings: tuple[Listing, ...]
    table: Table
    summary: Summary


def analyse_red_list(project: Project) -> RedList:
    require_population(project)
    basis, generation = risk_basis(project), known_generation_time(project)
    if generation is None:
        raise InputError(
            "The Red List measures time in generations. Enter the generation time, the mean age "
            "of parents, among the options."
        )
    if basis.estimate.uncertainty is None:
        raise unmeasured_error()
    listings, notices = [], []
    for assess in _assessments(project):
        try:
            listings.append(assess(project, generation))
        except InputError as error:
            if (notice := error.as_notice("warning")) not in notices:
                notices.append(notice)
    notices += size_notices(project)
    columns = (
        Column("Criterion"),
        Column("Years judged"),
        *(Column(name, phrases.probability) for name in red_list.CATEGORIES),
    )
    rows = tuple((each.criterion, each.years, *each.probabilities.tolist()) for each in listings)
    title = f"Probability of each category, with generations of {generation:.3g} years"
    table = Table(
        title,
        columns,
        rows,
        f"{ADVICE} C1 needs small numbers too, and a decline that is continuing. {CAVEAT}",
    )
    return RedList(tuple(listings), table, _red_list_summary(listings, notices))


def _assessments(project: Project) -> list[Callable[[Project, float], Listing]]:
    past = [_small_and_declined] * (risk_basis(project).trend.series is not None)
    return [_past_decline, _future_decline, *past, _small_and_declining, _extinction]


def _red_list_summary(listings: list[Listing], notices: list[Notice]) -> Summary:
    category = min(red_list.median_category(each.probabilities) for each in listings)
    if category == len(red_list.CATEGORIES) - 1:
        highest = phrases.probability(max(1 - each.probabilities[-1] for each in listings))
        judged = phrases.listing(list(dict.fromkeys(each.code.split()[0] for each in listings)))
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
    return Listing("A2", "A2 past decline", period, red_list.past_decline(changes))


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
    found = red_list.future_decline(risk_basis(project).outlooks(project.risk.outlook), generation)
    return Listing(
        "A3", "A3 future decline", f"next {red_list.future_window(generation):.3g}", found
    )


def _small_and_declined(project: Project, generation: float) -> Listing:
    """A window that the counts do not span is cut short, and must still show the whole decline."""
    exposure, series = extinction_exposure(project), risk_basis(project).trend.series
    states = smooth_series(series) if series else None
    if series is None or states is None or states.last_year < series.last_year:
        raise InputError(
            "C1 is judged by the future alone: its past decline needs five or more usable counts "
            "that do not end at zero."
        )
    windows = np.round(red_list.c1_past_windows(generation))
    spans = np.minimum(windows, states.last_year - states.first_year).astype(int)
    changes = states.recent_change_draws(
        spans, DRAWS, np.random.default_rng(project.randomness.seed)
    )
    found = red_list.small_and_changed(exposure.sizes, changes[:, None])
    return Listing("C1 past", "C1 past decline", _windows(spans, "last"), found)


def _small_and_declining(project: Project, generation: float) -> Listing:
    exposure, rng = extinction_exposure(project), np.random.default_rng(project.randomness.seed)
    found = red_list.small_and_declining(exposure.outlooks, exposure.sizes, generation, rng)
    return Listing(
        "C1 future", "C1 future decline", _windows(red_list.c1_windows(generation)), found
    )


def _extinction(project: Project, generation: float) -> Listing:
    exposure = extinction_exposure(project)
    found = red_list.extinction(exposure.outlooks, exposure.distances, generation)
    return Listing("E", "E extinction risk", _windows(red_list.e_windows(generation)), found)


def _windows(years: Floats | Integers, side: str = "next") -> str:
    return f"{side} " + ", ".join(f"{each:.3g}" for each in years)
