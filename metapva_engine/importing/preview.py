"""What the import dialog shows of an attempt, and how its choices become options."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from metapva_engine import phrases
from metapva_engine.data.choice import units_of
from metapva_engine.data.counts import CountTable
from metapva_engine.findings import Column, Table
from metapva_engine.importing.errors import ERROR_ROLES
from metapva_engine.importing.options import ImportOptions, Role
from metapva_engine.importing.reader import Attempt
from metapva_engine.importing.total_sites import rows_by_unit

Use = Role | Literal["year", "site", "unit", "count", "only-count", "guess"]


def column_uses(attempt: Attempt) -> dict[int, Use]:
    layout = attempt.layout
    if layout is None:
        return {}
    uses: dict[int, Use] = {c: role for c, role in layout.roles.items() if role != "unused"}
    uses.update(dict.fromkeys(layout.counts, "count"))
    uses.update(dict.fromkeys(layout.site + layout.qualifiers, "site"))
    uses.update(dict.fromkeys(layout.by, "unit"))
    return uses if layout.year is None else {**uses, layout.year: "year"}


def with_use(attempt: Attempt, columns: Sequence[int], use: Use) -> ImportOptions:
    """The attempt's options, with these columns put to this use and to no other."""
    frame, layout = attempt.frame, attempt.layout
    if frame is None or not columns:
        return attempt.options
    names = tuple(map(frame.reference, columns))
    options = _without(attempt, set(columns))
    if use == "guess":
        return options
    if use == "year":
        arranged = None if options.layout == "years-across" else options.layout
        return replace(options, year=names[0], layout=arranged)
    if use == "unit":
        return replace(options, by=(*options.by, *names))
    if use == "site":
        kept_layout = None if options.layout == "years-down" else options.layout
        return replace(options, site=names, layout=kept_layout)
    if use == "only-count" or use == "count":
        if use == "only-count" or layout is None or layout.name == "long":
            return replace(options, count=names)
        if (
            layout.name == "years-across"
            and not options.count
            and options.roles != attempt.options.roles
        ):
            # Left to the guess, next year's column will be read too.
            return options
        return replace(
            options, count=tuple(map(frame.reference, sorted({*layout.counts, *columns})))
        )
    if use == "age" and layout:
        ages = {column for column, role in layout.roles.items() if role == "age"}
        names = tuple(map(frame.reference, sorted({*ages, *columns})))
    # Each column of counts may have an error of its own.
    has_several = use == "unused" or (use in ERROR_ROLES and bool(layout and layout.counts[1:]))
    kept = [pair for pair in options.roles if pair[1] != use or has_several]
    names = names if use == "age" or has_several else names[:1]
    if use in ERROR_ROLES and layout:
        # One limit is no use without the other, which may have been guessed.
        other = {"lower-limit": "upper-limit", "upper-limit": "lower-limit"}.get(use)
        guessed = [c for c, role in layout.roles.items() if role == other and c not in columns]
        kept = list(dict.fromkeys([*kept, *((frame.reference(c), str(other)) for c in guessed)]))
    return replace(options, roles=(*kept, *((name, use) for name in names)))


def counts_by_site(table: CountTable) -> Table:
    """By unit instead, where there are several."""
    if len(units_of(table)) > 1:
        return _counts_by_unit(table)
    rows = []
    for site, counts in zip(table.sites, table.counts, strict=True):
        years = table.years[np.isfinite(counts)].tolist()
        span = phrases.year_span(years[0], years[-1]) if years else ""
        rows.append((site, span, len(years)))
    columns = (Column("Site"), Column("Years"), Column("Counts"))
    return Table("Sites that will be read", columns, tuple(rows))


def _counts_by_unit(table: CountTable) -> Table:
    rows = []
    for sites in rows_by_unit([info.unit for info in table.info]):
        counted = np.isfinite(table.counts[sites])
        years = table.years[counted.any(axis=0)].tolist()
        span = phrases.year_span(years[0], years[-1]) if years else ""
        rows.append((table.info[sites[0]].unit, len(sites), span, int(counted.sum())))
    columns = (Column("Unit"), Column("Sites"), Column("Years"), Column("Counts"))
    return Table("Units that will be read", columns, tuple(rows))


def information_by_site(table: CountTable) -> Table:
    names = ("latitude", "longitude", "x", "y", "habitat", "cost", "group")
    info = table.site_info
    known = [name for name in names if any(getattr(each, name) not in (None, "") for each in info)]
    rows = tuple(
        (site, *(getattr(own, name) for name in known))
        for site, own in zip(table.sites, info, strict=True)
    )
    columns = (Column("Site"), *(Column(name.capitalize(), "{:.6g}".format) for name in known))
    return Table("What sites will have", columns, rows)


def _without(attempt: Attempt, columns: set[int]) -> ImportOptions:
    """Drop the choices about these columns, and about any that the table no longer has."""
    options, frame = attempt.options, attempt.frame

    def stays(name: str) -> bool:
        found = frame.matches(name) if frame else []
        return len(found) == 1 and found[0] not in columns

    return replace(
        options,
        year=options.year if options.year and stays(options.year) else None,
        site=tuple(filter(stays, options.site)),
        by=tuple(filter(stays, options.by)),
        count=tuple(filter(stays, options.count or ())) or None,
        roles=tuple(pair for pair in options.roles if stays(pair[0])),
    )
