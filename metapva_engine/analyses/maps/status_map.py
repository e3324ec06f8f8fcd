"""The rows of the status table, each in the middle of its sites."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.maps.site_map import usable_positions
from metapva_engine.analyses.status.many import Skipped
from metapva_engine.analyses.status.table import Answer, Status, status_inputs, status_table
from metapva_engine.arrays import Interval
from metapva_engine.findings import Table, without_columns
from metapva_engine.geography.places import Places, Positions
from metapva_engine.project.project import Project


@dataclass(frozen=True)
class StatusMap(Status):
    places: Places

    @property
    def brief(self) -> Table:
        """Narrow enough to stand beside the map. An interval goes with the column before it."""
        titles = [each.title for each in self.table.columns]
        lately = titles.index("Lately")
        return without_columns(
            self.table, {*map(titles.index, ("Sites", "Years")), lately, lately + 1}
        )


def status_map_inputs(project: Project) -> object:
    return status_inputs(project), project.geography.site_crs


def map_status(project: Project) -> Iterator[StatusMap]:
    table, centres = project.require_counts(), None
    sites, _ = usable_positions(table, project.geography)
    rows = {site: row for row, site in enumerate(table.sites)}
    for status in status_table(project):
        members = (each.project.require_counts().sites for each in status.subjects)
        centres = centres or sites.centres([rows[site] for site in each] for each in members)
        places = _places(status, centres, project.estimate.level)
        yield StatusMap(status.subjects, status.answers, status.table, status.summary, places)


def _places(status: Status, centres: Positions, level: float) -> Places:
    waiting = len(status.subjects) - len(status.answers)
    found = [*(_facts(each, level) for each in status.answers), *[(np.nan, np.nan, "")] * waiting]
    places = Places(
        names=tuple(each.name for each in status.subjects),
        positions=centres,
        mu=np.array([each[0] for each in found]),
        sizes=np.array([each[1] for each in found]),
        remarks=tuple(each[2] for each in found),
        title="Trend over each record",
        size_name="Latest total",
    )
    return places if waiting else replace(places, record=status.table)


def _facts(answer: Answer, level: float) -> tuple[float, float, str]:
    """The steady μ that would give the table's change, the latest total, and a remark."""
    if isinstance(answer, Skipped):
        return np.nan, np.nan, answer.reason
    change = answer.change
    years = max(change.last_year - change.first_year, 1)
    limits = phrases.interval(Interval(change.lower, change.upper), level, phrases.change)
    span = phrases.year_span(change.first_year, change.last_year)
    mu = float(np.log(max(1 + change.median, 1e-12))) / years
    return (
        mu,
        float(answer.total.median[-1]),
        f"{phrases.change(change.median)} in {span} ({limits})",
    )
