"""The number of mature animals, which the Red List and the survival criteria both start from."""

from dataclasses import replace

from metapva_engine import phrases
from metapva_engine.analyses.risk.basis import risk_basis
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.project import Project
from metapva_engine.risk.assessment import threshold_notices
from metapva_engine.risk.exposure import Exposure, expose


def require_population(project: Project) -> None:
    """Counts that end at zero would otherwise be judged by the trend before they did."""
    basis = risk_basis(project)
    if basis.estimate.size == 0 and project.criteria.mature is None:
        expose(basis.estimate, basis.draws, project.risk, basis.trend.level)


def extinction_exposure(project: Project) -> Exposure:
    """Mature individuals against the size that counts as extinct."""
    basis, criteria = risk_basis(project), project.criteria
    series = basis.trend.series
    is_index = series is not None and series.is_index
    if criteria.mature is None and (is_index or not (project.risk.size or basis.estimate.size)):
        why = "the counts are an index" if is_index else "today's size is not known"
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
