"""Which sites matter most, from counts alone: their ranking by normed density."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats, Integers, Interval
from metapva_engine.data.choice import chosen_counts
from metapva_engine.data.counts import CountTable
from metapva_engine.data.density import (
    LEAST_YEARS,
    comparable,
    normed_means,
    other_periods,
    ranks_of,
)
from metapva_engine.data.site_and_year import site_and_year_levels
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.geography.places import located
from metapva_engine.model.model import Landscape, Model
from metapva_engine.model.patches import Patches
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.progress import report_progress
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Uncertain

MOST_AT_TOP = 5
FIRM = 0.8
MANY_GAPS = 0.25
TO_SITE_DETAILS = "data/sites"
TO_DATA = Remedy("Choose sites and years", place="data")


@dataclass(frozen=True)
class Standing:
    """One site or group. The limits and `ranks` span the other periods in which it was counted.

    It was among the top few in `at_top` of those `periods`.
    """

    name: str
    rank: int
    density: Uncertain
    ranks: tuple[int, int] | None
    at_top: int
    periods: int
    years: int

    def row(self) -> tuple[Cell, ...]:
        share = self.at_top / self.periods if self.periods else None
        ranks = "–".join(map(str, dict.fromkeys(self.ranks or ())))
        return (self.rank, self.name, self.density.value, ranks, share, self.years)


@dataclass(frozen=True)
class DensityRanking:
    """`standings` run from the first down, and `counts` holds the sites that were ranked."""

    counts: CountTable
    noun: str
    quantity: str
    standings: tuple[Standing, ...]
    table: Table
    headline: Summary
    summary: Summary


@dataclass(frozen=True)
class DensityMap:
    """The sites that have coordinates, as the patches of a model that serves only to draw them."""

    places: Model
    quantity: str
    standings: tuple[Standing, ...]
    summary: Summary


def density_inputs(project: Project) -> tuple[object, ...]:
    model = project.model is None, _is_one_way(project)
    return project.counts, project.series, project.sensitivity.density, model, project.geography


def rank_by_density(project: Project) -> DensityRanking:
    chosen = _chosen(project)
    habitat = np.array([each.habitat for each in chosen.site_info], dtype=float)
    has_habitat = bool(np.isfinite(habitat).all())
    habitat = habitat if has_habitat else np.ones(len(habitat))
    sites, years, left_out = _usable(chosen)
    counts = chosen.select(sites=np.array(chosen.sites, dtype=object)[sites])
    densities = counts.counts[:, years] / habitat[sites, None]
    scores, seen = _scores(densities)
    names, counted, noun = counts.sites, np.isfinite(densities), "site"
    if project.sensitivity.density.ranked == "groups":
        names, members = _groups(counts)
        weights = members * habitat[sites]
        scores = weights @ scores / weights.sum(axis=1, keepdims=True)
        seen, counted, noun = members @ seen, members @ counted, "group"
        loose = tuple(np.array(counts.sites, dtype=object)[~members.any(axis=0)])
        left_out += _left_out(loose, "no group")
    top = min(MOST_AT_TOP, max(len(names) // 3, 1))
    standings = _standings(names, scores, seen, counted.sum(axis=1), top)
    quantity = "density" if has_habitat else "count"
    span = phrases.year_span(*chosen.years[years][[0, -1]])
    cautions = tuple(_cautions(project, chosen, has_habitat=has_habitat))
    firmness, doubts = _firmness(standings, top, noun)
    notices = (*_gap_notices(densities, chosen.years[~years]), *doubts, *left_out)
    headline = _headline(standings, quantity, span, cautions)
    sentence = f"{headline.sentence} {firmness}".strip()
    return DensityRanking(
        counts,
        noun,
        quantity,
        standings,
        _table(standings, noun, quantity, span, top, scores.shape[1] - 1),
        headline,
        Summary(sentence, headline.emphasis, notices=(*cautions, *notices)),
    )


def rank_sites(project: Project) -> DensityRanking:
    """Of the sites, even while groups are chosen."""
    options = project.sensitivity
    by_site = replace(options, density=replace(options.density, ranked="sites"))
    return rank_by_density(project.updated(by_site))


def map_density(project: Project) -> DensityMap:
    ranking = rank_sites(project)
    counts = replace(ranking.counts, info=located(ranking.counts.site_info, project.geography))
    places: dict[Landscape, Floats] = {
        "globe": np.array([(each.longitude, each.latitude) for each in counts.site_info], float),
        "points": np.array([(each.x, each.y) for each in counts.site_info], float),
    }
    landscape = max(places, key=lambda each: np.isfinite(places[each]).all(axis=1).sum())
    placed, sites = np.isfinite(places[landscape]).all(axis=1), np.array(counts.sites, dtype=object)
    if not placed.any():
        remedy = Remedy("Give sites their positions", place=TO_SITE_DETAILS)
        raise InputError("A map needs the sites' coordinates.", remedy)
    x, y = places[landscape][placed].T
    model = Model(patches=Patches.named(list(sites[placed]), x=x, y=y), landscape=landscape)
    named = {each.name: each for each in ranking.standings}
    notices = (*_left_out(tuple(sites[~placed]), "no position"), *ranking.summary.notices)
    standings = tuple(named[site] for site in sites[placed])
    return DensityMap(model, ranking.quantity, standings, Summary("", notices=notices))


def _chosen(project: Project) -> CountTable:
    if project.counts is None:
        remedy = Remedy("Open counts", place="data")
        raise InputError("This tab needs yearly counts at two or more sites.", remedy)
    table, options = project.counts, project.sensitivity
    table = chosen_counts(table, replace(project.series, site=None))
    try:
        return table.select(years=options.density.years or project.series.years)
    except InputError as error:
        usual = replace(options, density=replace(options.density, years=None))
        remedy = Remedy("Use the usual years", usual) if options.density.years else TO_DATA
        raise InputError(str(error), remedy) from None


def _usable(table: CountTable) -> tuple[Flags, Flags, tuple[Notice, ...]]:
    """The sites and years that can be compared, and notices of the sites that cannot."""
    least = min(LEAST_YEARS, len(table.years))
    enough = np.isfinite(table.counts).sum(axis=1) >= least
    sites, years = comparable(np.where(enough[:, None], table.counts, np.nan))
    if sites.sum() < 2 or not years.any():
        raise InputError(
            f"A ranking needs two or more sites that were counted together, each in at least "
            f"{phrases.counted(least, 'year')}, and not only at zero.",
            TO_DATA,
        )
    names = np.array(table.sites, dtype=object)
    notices = (
        *_left_out(tuple(names[~enough]), f"counts in under {phrases.counted(least, 'year')}"),
        *_left_out(tuple(names[enough & ~sites]), "no count above zero in a year with the others"),
    )
    return sites, years, notices


def _left_out(sites: tuple[str, ...], reason: str) -> tuple[Notice, ...]:
    text = f"Left out: {phrases.counted(len(sites), 'site')} with {reason}."
    return (Notice(text, "note", details=sites),) if sites else ()


def _scores(densities: Floats) -> tuple[Floats, Flags]:
    """A column for all the years and then for each other period; and where a site was counted."""
    sites, years = site_and_year_levels(densities, rounds=5000)
    scores, seen = [], []
    for period in (slice(None), *other_periods(len(years))):
        report_progress()
        scores.append(normed_means(densities[:, period], sites, years[period]))
        seen.append(np.isfinite(densities[:, period]).any(axis=1))
    return np.transpose(scores), np.transpose(seen)


def _groups(counts: CountTable) -> tuple[tuple[str, ...], Flags]:
    groups = np.array([each.group for each in counts.site_info], dtype=object)
    if not (names := tuple(dict.fromkeys(filter(None, groups)))):
        remedy = Remedy("Give sites a group", place=TO_SITE_DETAILS)
        raise InputError("None of these sites belongs to a group.", remedy)
    return names, np.array([groups == name for name in names])


def _standings(
    names: tuple[str, ...], scores: Floats, seen: Flags, years: Integers, top: int
) -> tuple[Standing, ...]:
    ranks, standings = np.transpose([ranks_of(each) for each in scores.T]), []
    for row in np.argsort(ranks[:, 0], kind="stable"):
        report_progress()
        others, places = (each[row, 1:][seen[row, 1:]].tolist() for each in (scores, ranks))
        score, rank = float(scores[row, 0]), int(ranks[row, 0])
        limits = Interval(min(score, *others), max(score, *others)) if others else None
        span = (min(rank, *places), max(rank, *places)) if places else None
        at_top = sum(place <= top for place in places)
        density = Uncertain(score, limits)
        standings.append(
            Standing(names[row], rank, density, span, at_top, len(places), int(years[row]))
        )
    return tuple(standings)


def _top_name(top: int) -> str:
    return "first" if top == 1 else f"in the top {top}"


def _firmness(
    standings: tuple[Standing, ...], top: int, noun: str
) -> tuple[str, tuple[Notice, ...]]:
    if not any(each.periods for each in standings):
        return "", (Notice("There are too few years to try the ranking on other periods."),)
    firm = [f"“{s.name}”" for s in standings if s.periods and s.at_top >= FIRM * s.periods]
    holds = f"{_top_name(top)} in at least {FIRM:.0%} of the other periods in which"
    if not firm:
        return "", (Notice(f"The ranking is not firm: no {noun} is {holds} it was counted."),)
    verb, subject = ("is", "it was") if len(firm) == 1 else ("are", "they were")
    return f"{phrases.listing(firm)} {verb} {holds} {subject} counted.", ()


def _table(
    standings: tuple[Standing, ...], noun: str, quantity: str, span: str, top: int, periods: int
) -> Table:
    columns = (
        Column("Rank", phrases.year),
        Column(noun.capitalize()),
        Column("Score", "{:.3f}".format),
        Column("Rank range"),
        Column("First" if top == 1 else f"In top {top}", "{:.0%}".format),
        Column("Years"),
    )
    note = (
        f"The score is the {quantity} over its year's largest, averaged. The range of the rank, "
        f"and how often it is {_top_name(top)}, are over {periods} shorter periods."
    )
    title = f"{noun.capitalize()}s ranked by {quantity}, {span}"
    return Table(title, columns, tuple(each.row() for each in standings), note)


def _headline(
    standings: tuple[Standing, ...], quantity: str, span: str, cautions: tuple[Notice, ...]
) -> Summary:
    first = phrases.listing([f"“{each.name}”" for each in standings if each.rank == 1], most=3)
    sentence = f"Going by {quantity} alone in {span}, λ is likely to depend most on {first}."
    return Summary(sentence, first, notices=cautions[:1])


def _gap_notices(densities: Floats, unused_years: Integers) -> Iterator[Notice]:
    if gaps := float(np.isnan(densities).mean()):
        yield Notice(
            f"{phrases.probability(gaps).capitalize()} of the counts are missing. A year that "
            "misses the densest site would flatter the rest, so each gap was first filled from "
            "its site's level and that year's. Sites with few years are the least sure.",
            "warning" if gaps > MANY_GAPS else "note",
        )
    if unused_years.size:
        years = phrases.year_list(unused_years)
        yield Notice(f"Left out: {years}, with too few counts to compare sites.", "note")


def _is_one_way(project: Project) -> bool:
    return project.model is not None and project.model.dispersal.kernel == "directional"


def _cautions(project: Project, counts: CountTable, *, has_habitat: bool) -> Iterator[Notice]:
    """When density misleads, the worst first."""
    if not has_habitat:
        pairs = zip(counts.sites, counts.site_info, strict=True)
        lacking = tuple(site for site, info in pairs if info.habitat is None)
        every = len(lacking) == len(counts.sites)
        yield Notice(
            f"With no habitat size for {'the sites' if every else phrases.listing(lacking, 3)}, "
            "counts stand in for densities, and big sites only look dense.",
            details=() if every else lacking,
            remedies=(Remedy("Give habitat sizes", place=TO_SITE_DETAILS),),
        )
    if counts.wild_fraction is not None and (counts.wild_fraction < 1).any():
        yield Notice("Hatchery fish are in these counts, and make a site look better than it is.")
    yield Notice(
        "Density misleads where dispersal runs one way, as down a river"
        f"{' and in your model' * _is_one_way(project)}: a crowded site may be fed by a sparse "
        "one that matters more.",
        "warning" if _is_one_way(project) else "note",
        remedies=(Remedy("See how well it does", place="sensitivity/landscapes"),),
    )
