"""Sites that are really totals of others, and would count animals twice."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.data.counts import CountTable
from metapva_engine.importing import words
from metapva_engine.importing.options import Answer, Doubt, ImportOptions, Question
from metapva_engine.importing.sheet import MOST_DETAILS
from metapva_engine.notices import Notice
from metapva_engine.progress import report_progress

# A site must match a sum in this many years before chance is ruled out.
YEARS_TO_PROVE_A_SUM = 4
# A total may be rounded, or wrong in a year or two. Such a match only earns a warning.
YEARS_TO_SUSPECT_A_SUM = 3
NEAR_SHARE, MOST_YEARS_SHARE = 0.01, 0.8
# A whole region is at most this many times the sites in it that are counted every year.
WIDEST_WHOLE = 2
MOST_WARNINGS = 5
_WHOLE = words.Words("archipelago whole entire metapopulation (range|state|basin|coast)?wide")


@dataclass(frozen=True, eq=False)
class _Unit:
    sites: list[str]
    counts: Floats


def named_totals(names: Sequence[str]) -> list[int]:
    found = [row for row, name in enumerate(names) if words.is_summary(name)]
    if len(found) == len(names):
        # Where every name says “total”, each is the total at its own site.
        found = [row for row in found if words.SUMMARY.make_up(names[row])]
    return [] if len(found) == len(names) else found


def without_totals(
    table: CountTable, places: Sequence[str], options: ImportOptions, notices: list[Notice]
) -> tuple[CountTable, tuple[str, ...]]:
    """Also the sites that were kept, but hold the others. `places` are names without the unit."""
    totals: dict[str, str] = {}
    wholes: list[str] = []
    doubts: list[Notice] = []
    groups = {site: info.group for site, info in zip(table.sites, table.site_info, strict=True)}
    for rows in rows_by_unit([info.unit for info in table.site_info]):
        unit = _Unit([table.sites[row] for row in rows], table.counts[rows])
        own = {unit.sites[row]: "by its name" for row in named_totals([places[r] for r in rows])}
        for find in (_sums_of_neighbours, _sums_of_all_others):
            own.update(find(_without(unit, own)))
        totals |= own
        unit = _without(unit, own)
        near = list(_near_sums(unit))
        found = (*_holding_others(unit), *_named_for_groups(unit, groups))
        whole = list(dict.fromkeys(found)) if options.overlap is not False else []
        doubts, wholes = doubts + near * (not whole), wholes + whole
    if totals:
        details = tuple(f"“{site}”, {reason}" for site, reason in totals.items())
        names = phrases.listing([f"“{site}”" for site in totals], 4)
        text = f"Left out as totals or summaries, which would count animals twice: {names}."
        certain = all(map(words.SUMMARY.make_up, totals))
        notices.append(Notice(text, "note" if certain else "warning", details[:MOST_DETAILS]))
        table = table.select(sites=[site for site in table.sites if site not in totals])
    notices += doubts[:MOST_WARNINGS] + [_overlap(wholes, options)] * bool(wholes)
    return table, tuple(wholes)


def rows_by_unit(units: Sequence[str]) -> Iterable[list[int]]:
    rows = defaultdict(list)
    for row, unit in enumerate(units):
        rows[unit].append(row)
    return rows.values()


def _without(unit: _Unit, totals: dict[str, str]) -> _Unit:
    kept = [row for row, site in enumerate(unit.sites) if site not in totals]
    return _Unit([unit.sites[row] for row in kept], unit.counts[kept]) if totals and kept else unit


def _holding_others(unit: _Unit) -> Iterator[str]:
    """A whole region is counted now and then, with all its parts, and is never less than they."""
    counted = np.isfinite(unit.counts)
    row = int((np.nansum(unit.counts, axis=1) / np.maximum(counted.sum(axis=1), 1)).argmax())
    years, own = counted[row], unit.counts[row, counted[row]]
    others, seen = np.delete(unit.counts, row, axis=0), np.delete(counted, row, axis=0)
    parts = np.nansum(others[:, years], axis=0)
    if (parts > 0).sum() < 2 or (own < parts).any():
        return
    with_all = len(others) > 1 and seen[seen.any(axis=1)][:, years].mean() >= MOST_YEARS_SHARE
    seldom = YEARS_TO_SUSPECT_A_SUM <= len(own) <= seen.sum(axis=1).max() / 2
    name = unit.sites[row].rpartition(" / ")[2]
    if _WHOLE.within(name) or (with_all and seldom and (own <= WIDEST_WHOLE * parts).all()):
        yield unit.sites[row]


def _named_for_groups(unit: _Unit, groups: dict[str, str]) -> Iterator[str]:
    for rows in rows_by_unit([groups[site] for site in unit.sites]):
        group = groups[unit.sites[rows[0]]]
        for row in (r for r in rows if len(rows) > 2 and unit.sites[r].split(" / ")[-1] == group):
            own = unit.counts[row]
            others = unit.counts[[other for other in rows if other != row]]
            telling = np.isfinite(own) & ((others > 0).sum(axis=0) > 1)
            if telling.sum() > 1 and not (own < np.nansum(others, axis=0)).any():
                yield unit.sites[row]


def _overlap(wholes: Sequence[str], options: ImportOptions) -> Notice:
    names = phrases.listing([f"“{site}”" for site in wholes], 4)
    if options.overlap:
        return Notice(f"Kept out of totals, as holding the other sites: {names}.", "note")
    return Doubt.about(
        Question(
            f"Does {names} hold other sites? It looks like a count of their whole area, and is "
            "never less than their sum. It is kept out of totals, which would count animals twice.",
            "--overlap or --no-overlap",
            Answer("It holds the others", replace(options, overlap=True)),
            Answer("It is a separate site", replace(options, overlap=False)),
        )
    )


def _sums_of_neighbours(unit: _Unit) -> Iterator[tuple[str, str]]:
    names, values = unit.sites, np.nan_to_num(unit.counts)
    before = np.vstack([np.zeros(values.shape[1]), values.cumsum(axis=0)])
    grand = before.sum(axis=1)
    for index, own in enumerate(values):
        report_progress()
        # Only a run of neighbours with the right grand total is worth comparing year by year.
        size = own.sum() * (1 - 1e-9)
        start = int(np.searchsorted(grand, grand[index] - size, "right")) - 1
        end = int(np.searchsorted(grand, grand[index + 1] + size))
        for first, last in ((start, index), (index + 1, end)):
            is_run = first >= 0 and first + 1 < last <= len(values)
            if is_run and _is_sum(own, before[last] - before[first], values[first:last]):
                yield names[index], f"as it is the sum of “{names[first]}” to “{names[last - 1]}”"


def _sums_of_all_others(unit: _Unit) -> Iterator[tuple[str, str]]:
    site, own, others = _largest_and_others(unit)
    if _is_sum(own, others.sum(axis=0), others):
        yield site, "as it is the sum of the other sites"


def _near_sums(unit: _Unit) -> Iterator[Notice]:
    site, own, others = _largest_and_others(unit)
    parts = (others > 0).sum(axis=0)
    telling = (parts > 1) & (own > 0)
    rounding = np.minimum(parts / 2, 5 * NEAR_SHARE * own)
    near = telling & (abs(own - others.sum(axis=0)) <= np.maximum(rounding, NEAR_SHARE * own))
    often = near.sum() >= MOST_YEARS_SHARE * telling.sum()
    if often and len(np.unique(own[near])) >= YEARS_TO_SUSPECT_A_SUM:
        yield Notice(
            f"“{site}” is close to the sum of the other sites, but was kept as a site. "
            "If it is a total, leave it out, or animals are counted twice."
        )


def _largest_and_others(unit: _Unit) -> tuple[str, Floats, Floats]:
    values = np.nan_to_num(unit.counts)
    largest = int(values.sum(axis=1).argmax())
    return unit.sites[largest], values[largest], np.delete(values, largest, axis=0)


def _is_sum(own: Floats, total: Floats, parts: Floats) -> bool:
    if not np.allclose(own, total, rtol=1e-7, atol=1e-6):
        return False
    telling = (parts > 0).sum(axis=0) > 1
    return len(np.unique(own[telling])) >= YEARS_TO_PROVE_A_SUM
