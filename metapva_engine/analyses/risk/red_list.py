"""The project against the Red List's criteria."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.history import Change
from metapva_engine.analyses.growth.trend import interval_title, known_generation_time
from metapva_engine.analyses.risk.basis import CAVEAT, risk_basis
from metapva_engine.analyses.risk.lasting_fall import lasting_fall_notices
from metapva_engine.analyses.risk.mature import (
    extinction_exposure,
    mature_animals,
    mature_notices,
    require_population,
)
from metapva_engine.analyses.risk.outlooks import outlook_notices
from metapva_engine.analyses.risk.red_list_changes import Changes
from metapva_engine.arrays import Floats, Integers
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.project import Project
from metapva_engine.risk import red_list
from metapva_engine.risk.bands import span_text

ADVICE = "This is advice to an assessor, not a listing: other criteria and subcriteria may apply."
NOT_THREATENED = len(red_list.CATEGORIES) - 1


@dataclass(frozen=True)
class Listing:
    """The probabilities of `red_list.CATEGORIES` under one criterion. Those of A have a `change`.

    `projected` is how many of its past years lie before the counts.
    """

    code: str
    criterion: str
    years: str
    probabilities: Floats
    change: Change | None = None
    projected: int = 0

    def chance_of(self, category: int) -> float:
        """Of that category or a higher one."""
        return float(self.probabilities[: category + 1].sum())


@dataclass(frozen=True)
class RedList:
    """`category` is the highest that is as likely as not, and `deciding` the listing behind it.

    `reduction` is the listing under A whose change is drawn.
    """

    listings: tuple[Listing, ...]
    category: int
    deciding: Listing
    reduction: Listing | None
    level: float
    table: Table
    summary: Summary

    @property
    def label(self) -> str:
        """Such as "EN (A2)"."""
        if self.category == NOT_THREATENED:
            return "Not met"
        return f"{red_list.CODES[self.category]} ({self.deciding.code.split()[0]})"


def analyse_red_list(project: Project) -> RedList:
    generation, level = known_generation_time(project), project.estimate.level
    if not (series := risk_basis(project).trend.series) or not series.course:
        require_population(project)
    if generation is None:
        raise InputError(
            "The Red List measures time in generations. Enter the generation time, the mean age "
            "of parents, among the options."
        )
    listings, notices = _judged(Changes(project), generation)
    counting = [each for each in listings if each.code not in _set_aside(project)]
    if not counting:
        raise InputError(f"No criterion can be judged. {notices[0].text}")
    category = min(red_list.median_category(each.probabilities) for each in counting)
    met = [each for each in counting if each.chance_of(min(category, NOT_THREATENED - 1)) >= 0.5]
    # What has been seen decides before what is projected.
    deciding = min(met, key=lambda each: not _is_seen(each)) if met else _nearest(counting)
    reductions = [each for each in (deciding, *counting) if each.change]
    reduction = reductions[0] if reductions else None
    notices += (
        *_projection_notices(counting),
        *lasting_fall_notices(project),
        *mature_notices(project),
        *outlook_notices(project.risk),
    )
    summary = _summary(project, category, deciding, met or counting, reduction)
    if category < NOT_THREATENED and not _is_seen(deciding):
        summary = replace(summary, sentence=summary.sentence + _without_projection(counting))
    table = _table(listings, generation, level)
    summary = replace(summary, notices=tuple(notices))
    return RedList(tuple(listings), category, deciding, reduction, level, table, summary)


def _judged(changes: Changes, generation: float) -> tuple[list[Listing], list[Notice]]:
    listings, notices = [], []
    for judge in _judges(changes.project):
        try:
            listings.append(judge(changes, generation))
        except InputError as error:
            if (notice := error.as_notice("warning")) not in notices:
                notices.append(notice)
    return listings, notices


def _judges(project: Project) -> list[Callable[[Changes, float], Listing]]:
    return [
        _ceased_decline,
        _past_decline,
        _future_decline,
        _spanning_decline,
        *[_small_and_declined] * (risk_basis(project).trend.series is not None),
        _small_and_declining,
        _very_small,
        _extinction,
    ]


def _set_aside(project: Project) -> tuple[str, ...]:
    return ("A2", "A4") if project.criteria.causes_ceased else ("A1",)


def _is_seen(listing: Listing) -> bool:
    return listing.code in ("A1", "A2", "C1 past", "D") and not listing.projected


def _nearest(listings: list[Listing]) -> Listing:
    return min(listings, key=lambda each: each.probabilities[-1])


def _summary(
    project: Project,
    category: int,
    deciding: Listing,
    met: list[Listing],
    reduction: Listing | None,
) -> Summary:
    level, codes = project.estimate.level, dict.fromkeys(each.code.split()[0] for each in met)
    if category == NOT_THREATENED:
        found, chance = "probably not threatened", 1 - float(deciding.probabilities[-1])
        sentence = (
            f"Under {phrases.listing(list(codes), 9)} the population is {found}: the highest "
            f"chance is {phrases.probability(chance)}, under {deciding.code}."
        )
    else:
        found, chance = red_list.CATEGORIES[category], deciding.chance_of(category)
        others = [code for code in codes if code != deciding.code.split()[0]]
        sentence = (
            f"The population ranks as {found} under {deciding.code} "
            f"(probability {phrases.probability(chance)}{' for that or worse' * (category > 0)})"
            f"{f', and under {phrases.listing(others)}' * bool(others)}."
        )
        if deciding.change is None:
            sentence += f" That is if it has {mature_animals(project).typical} mature animals."
    if reduction is None or (change := reduction.change) is None:
        return Summary(sentence, found)
    limits = phrases.interval(change.limits(level), level, phrases.change)
    kind = (
        ""
        if _is_seen(reduction)
        else ", as projected,"
        if reduction.code == "A3"
        else ", partly projected,"
    )
    sentence += (
        f" The change over {_span(change)}{kind} is {phrases.change(change.median)} ({limits})."
    )
    return Summary(sentence, found)


def _without_projection(listings: list[Listing]) -> str:
    seen = {x.code: red_list.median_category(x.probabilities) for x in listings if _is_seen(x)}
    if not seen:
        return ""
    code = min(seen, key=seen.__getitem__)
    if seen[code] == NOT_THREATENED:
        return " With no projection, it meets no criterion."
    return f" With no projection, it is {red_list.CATEGORIES[seen[code]]} under {code}."


def _span(change: Change) -> str:
    """A typed-in estimate has no calendar."""
    return change.years if change.first_year else f"the next {change.last_year} years"


def _projection_notices(listings: list[Listing]) -> list[Notice]:
    return [
        Notice(
            f"The counts do not reach back {change.last_year - change.first_year} years. For "
            f"{each.code}, the first {phrases.counted(each.projected, 'year is', 'years are')} "
            "projected from the long-term trend, and the interval allows for that."
        )
        for each in listings
        if each.projected and (change := each.change)
    ]


def _table(listings: list[Listing], generation: float, level: float) -> Table:
    def change_cells(change: Change | None) -> tuple[Cell, Cell]:
        if change is None:
            return None, None
        return change.median, span_text(change.limits(level), phrases.change)

    columns = (
        Column("Criterion"),
        Column("Years judged"),
        Column("Change", phrases.change),
        Column(interval_title(level)),
        *(Column(name, phrases.probability) for name in (*red_list.CODES, "None")),
    )
    rows = tuple(
        (each.criterion, each.years, *change_cells(each.change), *each.probabilities.tolist())
        for each in listings
    )
    note = (
        "CR is Critically Endangered, EN Endangered and VU Vulnerable. A1 applies only if the "
        "causes are understood, reversible and have ceased. C1 needs small numbers too, and a "
        f"decline that is continuing. {ADVICE} {CAVEAT}"
    )
    title = f"Probability of each category, with generations of {generation:.3g} years"
    return Table(title, columns, rows, note)


def _past_decline(changes: Changes, generation: float) -> Listing:
    years = round(red_list.past_window(generation))
    if (projected := max(years - changes.known_years, 0)) and changes.series.course:
        _require_projection(changes)
    change = changes.past(years)
    found = red_list.past_decline(change.logs)
    return Listing("A2", "A2 past decline", change.years, found, change, projected)


def _ceased_decline(changes: Changes, generation: float) -> Listing:
    past = _past_decline(changes, generation)
    assert past.change
    found = red_list.past_decline(past.change.logs, red_list.A1_DECLINES)
    return replace(past, code="A1", criterion="A1 past, causes ceased", probabilities=found)


def _future_decline(changes: Changes, generation: float) -> Listing:
    _require_projection(changes)
    project, years = changes.project, red_list.future_window(generation)
    found = red_list.future_decline(risk_basis(project).outlooks(project.risk.outlook), generation)
    return Listing("A3", "A3 future decline", f"next {years:.3g}", found, changes.future(years))


def _spanning_decline(changes: Changes, generation: float) -> Listing:
    _require_projection(changes)
    years = round(red_list.past_window(generation))
    change = changes.worst_spanning(years, round(red_list.LONGEST_AHEAD))
    found = red_list.past_decline(change.logs)
    return Listing("A4", "A4 past and future", change.years, found, change)


def _small_and_declined(changes: Changes, generation: float) -> Listing:
    """A window that the counts do not span is cut short, and must still show the whole decline."""
    sizes = mature_animals(changes.project).sizes
    spans = np.minimum(np.round(red_list.c1_past_windows(generation)), changes.known_years)
    found = red_list.small_and_changed(sizes, changes.recent(spans.astype(int))[:, None])
    return Listing("C1 past", "C1 past decline", _windows(spans, "last"), found)


def _small_and_declining(changes: Changes, generation: float) -> Listing:
    _require_projection(changes)
    project, rng = changes.project, np.random.default_rng(changes.project.randomness.seed)
    outlooks, sizes = extinction_exposure(project).outlooks, mature_animals(project).sizes
    found = red_list.small_and_declining(outlooks, sizes, generation, rng)
    years = _windows(red_list.c1_windows(generation))
    return Listing("C1 future", "C1 future decline", years, found)


def _very_small(changes: Changes, generation: float) -> Listing:
    found = red_list.very_small(mature_animals(changes.project).sizes)
    return Listing("D", "D very few", "today", found)


def _extinction(changes: Changes, generation: float) -> Listing:
    _require_projection(changes)
    exposure = extinction_exposure(changes.project)
    found = red_list.extinction(exposure.outlooks, exposure.distances, generation)
    return Listing("E", "E extinction risk", _windows(red_list.e_windows(generation)), found)


def _require_projection(changes: Changes) -> None:
    basis = risk_basis(changes.project)
    if basis.estimate.uncertainty is None:
        raise InputError("Projections are left out: with σ² = 0 their support cannot be measured.")
    if basis.estimate.size == 0 and changes.project.criteria.mature is None:
        raise InputError("Projections are left out, since the counts end at zero.")


def _windows(years: Floats | Integers, side: str = "next") -> str:
    return f"{side} " + ", ".join(f"{each:.3g}" for each in years)
