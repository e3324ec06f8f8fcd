"""Placing values in the site × year grid, when a site and year may come more than once."""

from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats, Integers
from metapva_engine.importing.errors import ERROR_ROLES, from_cv, usable
from metapva_engine.importing.explaining import explain
from metapva_engine.importing.frame import Frame, combinations, combined
from metapva_engine.importing.layout import Layout
from metapva_engine.importing.options import DuplicateRule, ImportOptions, Question
from metapva_engine.importing.sheet import MOST_DETAILS
from metapva_engine.importing.standards import headers_of
from metapva_engine.importing.units import means_all
from metapva_engine.notices import Notice

_RULE_RESULTS = {"sum": "were added up", "mean": "were averaged", "largest": "gave the largest"}


@dataclass(frozen=True, eq=False)
class Records:
    """One entry for each cell of counts: its body row, its column, and its slot in the grid."""

    sites: list[str]
    years: range
    rows: Integers
    columns: Integers
    slots: Integers
    counts: Floats

    def keeping(self, entries: Integers) -> "Records":
        rows, columns, slots = self.rows[entries], self.columns[entries], self.slots[entries]
        return replace(self, rows=rows, columns=columns, slots=slots, counts=self.counts[entries])

    def describe(self, slot: int) -> str:
        site, year = divmod(slot, len(self.years))
        return f"“{self.sites[site]}” in {self.years[year]}"

    def grid(
        self, values: Floats, rule: DuplicateRule | None, weights: Floats | None = None
    ) -> Floats:
        """The entries' values by site and year. Repeats are averaged unless the rule differs."""
        size, known = len(self.sites) * len(self.years), np.isfinite(values)
        slots, values = self.slots[known], values[known]
        result = np.full(size, np.nan)
        result[slots] = values
        repeated = np.bincount(slots, minlength=size) > 1
        if repeated.any() and rule == "largest":
            np.fmax.at(result, slots, values)
        elif repeated.any():
            # A trace of weight lets rows that counted nothing still give a share.
            shares = (
                np.ones(len(slots)) if weights is None else np.nan_to_num(weights[known]) + 1e-9
            )
            totals = np.bincount(slots, values * shares, size)[repeated]
            result[repeated] = totals / (
                1 if rule == "sum" else np.bincount(slots, shares, size)[repeated]
            )
        return result.reshape(len(self.sites), len(self.years))

    def beside_counts(self, values: Floats, rule: DuplicateRule | None) -> Floats:
        """As `grid`, but where the largest count is taken, so is the value in its row."""
        if rule == "largest":
            largest = self.grid(self.counts, rule).flat[self.slots]
            return self.grid(np.where(self.counts < largest, np.nan, values), "mean")
        return self.grid(values, rule)

    def log_errors(self, errors: Floats, rule: DuplicateRule | None) -> Floats:
        """The errors of counts that are added or averaged are taken to be independent."""
        single = self.beside_counts(errors, "largest")
        counted = np.isfinite(self.counts)
        if rule not in ("sum", "mean"):
            return single
        with np.errstate(all="ignore"):
            variances = np.where(self.counts > 0, np.expm1(errors**2) * self.counts**2, 0)
            slots = self.slots[counted]
            summed = np.bincount(slots, variances[counted], single.size).reshape(single.shape)
            return usable(from_cv(np.sqrt(summed) / self.grid(self.counts, "sum")))


def settle_repeats(
    frame: Frame, layout: Layout, records: Records, options: ImportOptions, notices: list[Notice]
) -> Records:
    """Merge exact repeats. Different counts of one site and year need a rule from the user."""
    records = _without_parts_of_totals(frame, layout, records, notices)
    records = _summed_by_event(frame, layout, records, notices)
    uses = np.bincount(records.slots)
    shared = np.flatnonzero(uses[records.slots] > 1)
    if not shared.size:
        return records
    counted = shared[np.isfinite(records.counts[shared])]
    if options.duplicates:
        # Two visits may well find the same number, so only identical rows are repeats.
        rows = records.rows[counted]
        sameness = [frame.cells(c).codes[rows] for c in frame.columns] + [records.columns[counted]]
    else:
        sameness = [np.unique(records.counts[counted], return_inverse=True)[1]]
    firsts = np.unique(combined(records.slots[counted], *sameness), return_index=True)[1]
    distinct, repeats = counted[np.sort(firsts)], np.delete(counted, firsts)
    left = np.bincount(records.slots[distinct], minlength=len(uses))
    clashing = distinct[left[records.slots[distinct]] > 1]
    if clashing.size and not options.duplicates:
        raise _which_count(frame, layout, records, clashing, options)
    blanks = shared[np.isnan(records.counts[shared]) & (left[records.slots[shared]] > 0)]
    outcome = _RULE_RESULTS.get(options.duplicates or "")
    for entries, text in (
        (repeats, "Exact repeats were merged"),
        (clashing, f"Several counts of one site and year {outcome}"),
        (blanks, "A site and year had both a blank and a count, and the count was used"),
    ):
        if entries.size:
            slots = np.unique(records.slots[entries]).tolist()
            details = tuple(map(records.describe, slots[:MOST_DETAILS]))
            cases = f"{phrases.counted(len(slots), 'case')}, such as {details[0]}"
            notices.append(
                Notice(f"{text}: {cases}.", "warning" if entries is blanks else "note", details)
            )
    return records.keeping(np.delete(np.arange(len(records.slots)), repeats))


def _which_count(
    frame: Frame, layout: Layout, records: Records, clashing: Integers, options: ImportOptions
) -> Question:
    slots = records.slots[clashing]
    first, second = (
        frame.quote(int(records.rows[entry]), int(records.columns[entry]))
        for entry in clashing[slots == slots[0]][:2]
    )
    cases = combinations(slots)
    more = f" There are {cases:,} such cases." if cases > 1 else ""
    why = explain(frame, layout, records.rows[clashing], slots, options)
    return Question(
        f"{records.describe(int(slots[0]))} has different counts in {first} and {second}.{more}"
        f"{why.text} Choose how to combine them, or correct the file.",
        why.flag,
        *why.answers,
        likely=why.likely,
    )


def _summed_by_event(
    frame: Frame, layout: Layout, records: Records, notices: list[Notice]
) -> Records:
    """In Darwin Core, a species' occurrences at one event are different animals."""
    headers = headers_of(frame.sheet)
    if not {"eventid", "occurrenceid"} <= headers.keys() or set(layout.roles.values()) & {
        *ERROR_ROLES
    }:
        return records
    events, ids = (frame.cells(headers[term]) for term in ("eventid", "occurrenceid"))
    known = np.flatnonzero(np.isfinite(records.counts) & events.where(bool)[records.rows])
    rows = records.rows[known]
    keys = combined(records.slots[known], events.codes[rows])
    if len(known) == combinations(keys) or combinations(keys, ids.codes[rows]) < len(known):
        return records
    firsts = np.unique(keys, return_index=True)[1]
    counts = records.counts.copy()
    counts[known[firsts]] = np.bincount(keys, counts[known])
    notices.append(Notice("Occurrences of one species at one event were added up.", "note"))
    kept = np.delete(np.arange(len(counts)), np.delete(known, firsts))
    return replace(records, counts=counts).keeping(kept)


def _without_parts_of_totals(
    frame: Frame, layout: Layout, records: Records, notices: list[Notice]
) -> Records:
    """Where males, females and their total each have a row, the total is the count."""
    if np.bincount(records.slots).max(initial=0) < 2:
        return records
    for column in sorted(set(frame.columns) - {*layout.site, *layout.counts, *layout.by}):
        cells = frame.cells(column)
        if len(cells.texts) > MOST_DETAILS:
            continue
        totals = cells.where(means_all)[records.rows] & np.isfinite(records.counts)
        parts = ~totals & np.isin(records.slots, records.slots[totals])
        if parts.any():
            text = (
                f"Where a row under {frame.title(column)} is the total of its site and year, it "
                f"was used, and {phrases.counted(int(parts.sum()), 'count')} of its parts left out."
            )
            notices.append(Notice(text, "note"))
            records = records.keeping(np.flatnonzero(~parts))
    return records
