"""Placing values in the site × year grid, when a site and year may come more than once."""

from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Floats, Integers
from metapva_engine.importing.frame import Frame, combinations, combined
from metapva_engine.importing.layout import Layout
from metapva_engine.importing.options import Answer, DuplicateRule, ImportOptions, Question
from metapva_engine.importing.sheet import MOST_DETAILS
from metapva_engine.notices import Notice

RULE_NAMES: dict[DuplicateRule, str] = {
    "sum": "Add them up",
    "mean": "Take their mean",
    "largest": "Take the largest",
}
_RULE_RESULTS = {"sum": "were added up", "mean": "were averaged", "largest": "gave the largest"}
MOST_FILTER_VALUES = 3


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


def settle_repeats(
    frame: Frame, layout: Layout, records: Records, options: ImportOptions, notices: list[Notice]
) -> Records:
    """Merge exact repeats. Different counts of one site and year need a rule from the user."""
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
    answers = [Answer(name, replace(options, duplicates=rule)) for rule, name in RULE_NAMES.items()]
    flag = "--duplicates sum, mean or largest"
    column = _telling_column(frame, layout, records.rows[clashing], slots)
    if column is not None:
        name, values = frame.reference(column), frame.cells(column).texts
        more += f" The rows differ in {frame.title(column)}."
        flag += ", or with --where or a further --site"
        site = (*map(frame.reference, layout.site + layout.qualifiers), name)
        answers.append(Answer(f"Tell sites apart by “{name}”", replace(options, site=site)))
        answers += [
            Answer(f"Keep only “{value}”", replace(options, where=(*options.where, (name, value))))
            for value in values
            if len(values) <= MOST_FILTER_VALUES
        ]
    elif not layout.site and len(layout.counts) == 1:
        more += " No column names the sites; if these are different sites, add one."
    return Question(
        f"{records.describe(int(slots[0]))} has different counts in {first} and {second}.{more} "
        "Choose how to combine them, or correct the file.",
        flag,
        *answers,
    )


def _telling_column(frame: Frame, layout: Layout, rows: Integers, slots: Integers) -> int | None:
    """The plainest label that tells all the clashing rows apart, such as a species."""
    telling = [
        column
        for column in sorted(set(frame.columns) - {layout.year, *layout.counts})
        if frame.cells(column).kind == "text"
        and combinations(slots, frame.cells(column).codes[rows]) == len(rows)
    ]
    return min(telling, key=lambda column: len(frame.cells(column).texts), default=None)
