"""The answer that the window gives a new project, for Python programs."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from metapva_engine import phrases
from metapva_engine.analyses.risk.extras import with_requests
from metapva_engine.analyses.status.many import Skipped, each_answer
from metapva_engine.analyses.status.subjects import Subject, group_subjects, unit_subjects
from metapva_engine.analyses.status.unit import UnitAssessment, assess_unit
from metapva_engine.data.counts import CountTable
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.findings import Column, Table
from metapva_engine.importing import Imported
from metapva_engine.importing.unattended import read_unattended
from metapva_engine.project.opening import new_project
from metapva_engine.project.project import NEW_PROJECT, Project, Randomness
from metapva_engine.risk.options import RiskOptions

if TYPE_CHECKING:
    import pandas as pd

WHOLE = "All"


@dataclass(frozen=True, repr=False)
class Assessment:
    """An answer for each unit that could be assessed, and the reason for each that could not."""

    units: tuple[UnitAssessment, ...]
    skipped: tuple[Skipped, ...]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each unit that was assessed."""
        titles = "name first_year last_year change lower upper recent_change lambda risk category"
        rows = tuple(
            (
                *(each.name, each.change.first_year, each.change.last_year),
                *(each.change.median, each.change.lower, each.change.upper),
                *(
                    each.recent_change.median,
                    each.growth_rate,
                    each.risk["continues"],
                    each.category,
                ),
            )
            for each in self.units
        )
        return Table("", tuple(map(Column, titles.split())), rows).to_frame().set_index("name")

    def __repr__(self) -> str:
        return (
            f"<Assessment: {phrases.counted(len(self.units), 'unit')}, {len(self.skipped)} skipped>"
        )


def assess(
    counts: CountTable | Imported | str | Path,
    *,
    by_group: bool = False,
    indices: bool = False,
    generation_time: float | None = None,
    decline: float = RiskOptions.decline,
    horizon: int = RiskOptions.horizon,
    level: float = EstimateOptions.level,
    seed: int = Randomness.seed,
    ahead: int | None = None,
    driver: str | Path | None = None,
    lag: int | None = None,
) -> Assessment:
    """What happened, the risk and the Red List, from every site and year of a table or a file.

    There is an answer for each species or other unit, or with `by_group` for each group of sites.
    With `indices`, the sites are measures of one population. Counts are forecast `ahead` so many
    years, and the drivers in the file `driver` are fitted at the `lag`, or else at several.
    """
    if isinstance(counts, CountTable):
        project = NEW_PROJECT.updated(counts)
    else:
        read = counts if isinstance(counts, Imported) else read_unattended(counts, assume=True)
        project = new_project(read)
    series = project.series
    options = (
        replace(series, indices=indices or series.indices, generation_time=generation_time),
        replace(project.risk, decline=decline, horizon=horizon),
        replace(project.estimate, level=level),
        Randomness(seed=seed),
    )
    project = with_requests(project.updated(options), ahead, driver, lag).project
    return assess_project(project, by_group=by_group, ahead=ahead)


def assess_project(
    project: Project, *, by_group: bool, ahead: int | None = None, workers: int = 1
) -> Assessment:
    subjects = list(unit_subjects(project))
    if by_group:
        subjects = [each for unit in subjects for each in _groups(unit, len(subjects) > 1)]
    named = [replace(each, name=each.name or WHOLE) for each in subjects]
    answers = list(each_answer(partial(assess_unit, ahead=ahead), named, workers))
    return Assessment(
        tuple(each for each in answers if isinstance(each, UnitAssessment)),
        tuple(each for each in answers if isinstance(each, Skipped)),
    )


def _groups(unit: Subject, with_unit_name: bool) -> list[Subject]:
    prefix = f"{unit.name} / " * with_unit_name
    return [replace(each, name=prefix + each.name) for each in group_subjects(unit.project)]
