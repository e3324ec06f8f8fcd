"""Sites that are really totals of others, and would count animals twice."""

from collections.abc import Iterator, Sequence

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.data.counts import CountTable
from metapva_engine.importing import words
from metapva_engine.notices import Notice
from metapva_engine.progress import report_progress

# A site must match a sum in this many years before chance is ruled out.
YEARS_TO_PROVE_A_SUM = 4
# A total may be rounded, or wrong in a year or two. Such a match only earns a warning.
YEARS_TO_SUSPECT_A_SUM = 3
NEAR_SHARE, MOST_YEARS_SHARE = 0.01, 0.8


def named_totals(names: Sequence[str]) -> list[int]:
    found = [row for row, name in enumerate(names) if words.is_summary(name)]
    if len(found) == len(names):
        # Where every name says “total”, each is the total at its own site.
        found = [row for row in found if words.SUMMARY.make_up(names[row])]
    return [] if len(found) == len(names) else found


def without_totals(table: CountTable, notices: list[Notice]) -> CountTable:
    totals = {table.sites[row]: "by its name" for row in named_totals(table.sites)}
    for find in (_sums_of_neighbours, _sums_of_all_others):
        totals.update(find(_without(table, totals)))
    if totals:
        details = tuple(f"“{site}”, {reason}" for site, reason in totals.items())
        names = phrases.listing([f"“{site}”" for site in totals], 4)
        text = f"Left out as totals or summaries, which would count animals twice: {names}."
        certain = all(map(words.SUMMARY.make_up, totals))
        notices.append(Notice(text, "note" if certain else "warning", details))
    table = _without(table, totals)
    notices += _near_sums(table)
    return table


def _without(table: CountTable, totals: dict[str, str]) -> CountTable:
    return table.select(sites=[s for s in table.sites if s not in totals]) if totals else table


def _sums_of_neighbours(table: CountTable) -> Iterator[tuple[str, str]]:
    names, values = table.sites, np.nan_to_num(table.counts)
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


def _sums_of_all_others(table: CountTable) -> Iterator[tuple[str, str]]:
    site, own, others = _largest_and_others(table)
    if _is_sum(own, others.sum(axis=0), others):
        yield site, "as it is the sum of the other sites"


def _near_sums(table: CountTable) -> Iterator[Notice]:
    site, own, others = _largest_and_others(table)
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


def _largest_and_others(table: CountTable) -> tuple[str, Floats, Floats]:
    values = np.nan_to_num(table.counts)
    largest = int(values.sum(axis=1).argmax())
    return table.sites[largest], values[largest], np.delete(values, largest, axis=0)


def _is_sum(own: Floats, total: Floats, parts: Floats) -> bool:
    if not np.allclose(own, total, rtol=1e-7, atol=1e-6):
        return False
    telling = (parts > 0).sum(axis=0) > 1
    return len(np.unique(own[telling])) >= YEARS_TO_PROVE_A_SUM
