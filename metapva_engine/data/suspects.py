"""Counts that look like slips. They are pointed out, and never changed."""

from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats, Integers
from metapva_engine.data.counts import CountTable
from metapva_engine.progress import report_progress

# A slipped digit is a tenfold error. Small counts jump that far, and repeat, by chance.
JUMP = 10
LARGE_COUNT = 50
REPEATS = 4
MISSING_CODES = (999, 9_999, 99_999, 999_999)
CODE_JUMP = 3


@dataclass(frozen=True)
class Suspect:
    site: str
    year: int
    count: float
    reason: str


def suspect_counts(table: CountTable) -> tuple[Suspect, ...]:
    rows, columns = np.nonzero(np.isfinite(table.counts))
    counts = table.counts[rows, columns]
    before, after = _neighbours(counts, rows)
    smaller, larger = np.minimum(before, after), np.maximum(before, after)
    ordinary = np.where(np.isin(table.counts, MISSING_CODES), 0, np.nan_to_num(table.counts))
    usual_most = ordinary.max(axis=1)[rows]
    # Where several rules hold, the first gives the reason.
    rules = {
        "may be a code for “not counted”": np.isin(counts, MISSING_CODES)
        & (counts > CODE_JUMP * usual_most),
        "a zero between {}; was the site counted?": (counts == 0) & (smaller >= LARGE_COUNT),
        "ten or more times the counts before and after, {}": (counts >= LARGE_COUNT)
        & (counts >= JUMP * larger),
        "a tenth or less of the counts before and after, {}": (smaller >= LARGE_COUNT)
        & (counts * JUMP <= smaller),
        f"the same {REPEATS} or more times running; carried forward?": (counts >= LARGE_COUNT)
        & _in_long_run(counts, before),
    }
    reasons, broken = list(rules), np.array(list(rules.values()))
    found = []
    for cell in np.flatnonzero(broken.any(axis=0)):
        report_progress()
        pair = f"{phrases.number(before[cell])} and {phrases.number(after[cell])}"
        reason = reasons[broken[:, cell].argmax()].format(pair)
        year = table.first_year + int(columns[cell])
        found.append(Suspect(table.sites[rows[cell]], year, float(counts[cell]), reason))
    return tuple(found)


def _neighbours(counts: Floats, rows: Integers) -> tuple[Floats, Floats]:
    """The site's previous and next counts. A first or last count lacks one."""
    before, after = np.full((2, len(counts)), np.nan)
    same_site = rows[1:] == rows[:-1]
    before[1:] = np.where(same_site, counts[:-1], np.nan)
    after[:-1] = np.where(same_site, counts[1:], np.nan)
    return before, after


def _in_long_run(counts: Floats, before: Floats) -> Flags:
    runs = np.cumsum(counts != before)
    return np.asarray(np.bincount(runs)[runs] >= REPEATS)
