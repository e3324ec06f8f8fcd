"""The number of mature animals, which the Red List and the survival criteria both start from."""

from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.risk.basis import risk_basis
from metapva_engine.arrays import Floats
from metapva_engine.data.corrections import has_wild_fractions, wild_shares
from metapva_engine.data.generation import generation_time
from metapva_engine.data.grain import grain_of
from metapva_engine.data.series import Series, versions_of
from metapva_engine.estimation.series import make_series
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.project import Project
from metapva_engine.risk.assessment import threshold_notices
from metapva_engine.risk.exposure import Exposure, expose

# Estimates of a large population often have fractions. Small ones that do are seldom animals.
FEW_FOR_FRACTIONS = 200


def require_population(project: Project) -> None:
    """Counts that end at zero would otherwise be judged by the trend before they did."""
    basis = risk_basis(project)
    if basis.estimate.size == 0 and project.criteria.mature is None:
        expose(basis.estimate, basis.draws, project.risk, basis.trend.level)


def extinction_exposure(project: Project) -> Exposure:
    """Mature individuals against the size that counts as extinct."""
    basis, criteria = risk_basis(project), project.criteria
    series = basis.trend.series
    why = _why_not_animals(series) if series and (series.is_index or series.course) else ""
    if not (why or project.risk.size or basis.estimate.size):
        why = "today's size is not known"
    if criteria.mature is None and why:
        raise InputError(
            f"Criteria of size and extinction are left out, since {why}. "
            "Enter the number of mature animals."
        )
    size = criteria.mature or project.risk.size
    options = replace(project.risk, kind="count", threshold=criteria.extinct_at, size=size)
    return expose(basis.estimate, basis.draws, options, basis.trend.level)


def size_notices(project: Project) -> tuple[Notice, ...]:
    try:
        exposure = extinction_exposure(project)
    except InputError:
        return ()
    notices = threshold_notices(exposure.start, exposure.threshold)
    if project.criteria.mature is not None:
        return notices
    series, though = risk_basis(project).trend.series, ""
    if series and series.left_out and project.risk.size is None:
        though = f", though it leaves out {phrases.counted(len(series.left_out), 'site')}"
    text = (
        f"Today's size of {phrases.number(exposure.start)} is taken as the number of mature "
        f"animals{though}. If it is not, as with pairs or nests, enter that number."
    )
    return (Notice(text), *notices)


@dataclass(frozen=True, eq=False)
class Mature:
    """Equally likely numbers of mature animals today. `origin` says where they come from."""

    sizes: Floats
    origin: str = ""

    @property
    def typical(self) -> str:
        median = float(np.median(self.sizes))
        return f"about {phrases.about(median)}" if self.origin else f"{median:,.12g}"


def mature_animals(project: Project) -> Mature:
    """Never juveniles or catch, though today's size for a risk may hold both."""
    trend = risk_basis(project).trend
    if (series := trend.series) and series.course and trend.estimate.size == 0:
        # Counts that end at zero still leave a true total, though there is nothing to project.
        project = project.updated(replace(project.risk, size=1.0))
    exposure = extinction_exposure(project)
    if project.criteria.mature is not None:
        return Mature(exposure.sizes)
    if series is None or series.table is None:
        return Mature(exposure.sizes, "today's size")
    if series.options.measure == "spawners" or has_wild_fractions(series.table):
        return _wild_spawners(project, series, len(exposure.sizes))
    if project.risk.size is not None and trend.estimate.size:
        return Mature(exposure.sizes, "today's size")
    if series.options.before_harvest:
        return mature_animals(project.updated(replace(project.series, before_harvest=False)))
    sizes = series.course.sizes_in(series.last_year) if series.course else exposure.sizes
    though = f", though it leaves out {phrases.counted(len(series.left_out), 'site')}"
    is_partial = bool(series.left_out) and not series.course
    origin = f"the size in {series.last_year}{though * is_partial}"
    return Mature(np.resize(sizes, len(exposure.sizes)), origin)


def mature_notices(project: Project) -> tuple[Notice, ...]:
    try:
        mature = mature_animals(project)
    except InputError:
        return ()
    text = (
        f"There are taken to be {mature.typical} mature animals: {mature.origin}. If the counts "
        "are of pairs, nests or young, or of part of the population, enter the true number."
    )
    return (Notice(text),) * bool(mature.origin)


def _wild_spawners(project: Project, series: Series, draws: int) -> Mature:
    """Those of an average year in the last generation, as COSEWIC reads the criteria."""
    table = project.require_counts()
    is_known = has_wild_fractions(table.select(sites=series.sites))
    options = replace(
        project.series,
        measure="population",
        before_harvest=False,
        hatchery_effectiveness=None,
        years=project.series.years if series.course else (series.first_year, series.last_year),
    )
    spawners = make_series(table, options)
    years = max(round(generation_time(table, project.series)), 1)
    recent = (spawners.years > spawners.last_year - years) & np.isfinite(spawners.counts)
    shares = wild_shares(table.select(sites=spawners.sites), spawners.years) if is_known else 1
    means = (versions_of(spawners) * shares)[:, recent].mean(axis=1)
    span = phrases.year_span(int(spawners.years[recent][0]), spawners.last_year)
    origin = f"the {'wild ' * is_known}spawners of an average year in {span}, without the catch"
    return Mature(np.resize(means, draws), origin)


def _why_not_animals(series: Series) -> str:
    if series.is_index:
        return "the counts are an index"
    if (table := series.table) is None or series.options.measure == "spawners":
        return ""
    if "effort" in table.layers:
        return "the counts depend on effort, and so are a sample"
    is_small = np.nanmedian(table.counts) < FEW_FOR_FRACTIONS and not has_wild_fractions(table)
    if grain_of(table.counts) < 1 and is_small:
        return "the counts are not whole numbers, and may be densities or thousands"
    return ""
