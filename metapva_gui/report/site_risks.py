"""One risk for each site. The window and the workbook have the other ways to reckon it."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from metapva_engine.analyses.status.subjects import rows_in_use
from metapva_engine.findings import Table, without_columns
from metapva_engine.project.project import Project
from metapva_gui.report.repeats import sentences
from metapva_gui.report.results import Outcome

BY_SITE, STATUS = "risk/by-site", "estimate/status"


def with_one_risk(done: Sequence[Outcome], project: Project) -> list[Outcome]:
    by_site = next((each for each in done if each.section.key == BY_SITE), None)
    if by_site is None:
        return list(done)
    # Whoever has set a baseline has asked for the integrated risk.
    others = ["If linked", *["Integrated risk"] * (project.risk.baseline is None)]

    def printed(table: Table, key: str) -> Table:
        if key == BY_SITE:
            return _without(table, others)
        if key == STATUS and rows_in_use(project) != "units":
            return _without_lone_sites(table, by_site.section.heading)
        return table

    return [
        replace(each, tables=tuple(printed(table, each.section.key) for table in each.tables))
        for each in done
    ]


def _without(table: Table, titles: Collection[str]) -> Table:
    """These columns go, each with its interval and what the note says of it."""
    named = [column.title for column in table.columns]
    gone = {n for n, title in enumerate(named) if title in titles}
    gone |= {n for n, title in enumerate(named) if n - 1 in gone and title.endswith("interval")}
    openings = tuple(each for title in titles for each in (f"“{title}”", f"{title} is "))
    note = " ".join(each for each in sentences(table.note) if not each.startswith(openings))
    return replace(without_columns(table, gone), note=note)


def _without_lone_sites(table: Table, heading: str) -> Table:
    """A row of the status table that is one site leaves its risk to the table of sites."""
    named = [column.title for column in table.columns]
    risks = [title for title in named if title.startswith("Risk")]
    sites = named.index("Sites")
    if all(row[sites] != 1 for row in table.rows):
        return table
    rows = tuple(
        tuple(
            "By site" if row[sites] == 1 and title in risks else cell
            for title, cell in zip(named, row, strict=True)
        )
        for row in table.rows
    )
    table = replace(table, rows=rows)
    if all(row[sites] in (1, None) for row in rows):
        table = _without(table, [*risks, "Risk", "Sites"])
    return replace(table, note=f"{table.note} A single site's risk is under “{heading}”.".strip())
