"""After a rise and a long fall, the trend of the whole record is not the one that goes on."""

from dataclasses import dataclass, replace

from metapva_engine.analyses.risk.basis import project_exposure, risk_basis
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Uncertain
from metapva_engine.risk.outlooks.continuing import Continuing

# A fall since a peak is told apart if it has lasted this long, and adds this much to the risk.
LASTING_YEARS, TELLING_GAP = 7, 0.2


@dataclass(frozen=True)
class LastingFall:
    """`risk` is averaged over uncertainty, with the trend estimated from `peak_year` on."""

    peak_year: int
    risk: Uncertain
    notice: Notice


def lasting_fall(project: Project) -> LastingFall | None:
    try:
        history = risk_basis(project).trend.history
        fall = history.since_peak if history else None
        if not history or not fall or fall.last_year - fall.first_year < LASTING_YEARS:
            return None
        since = replace(project.series, years=(fall.first_year, fall.last_year))
        risk, whole = _risk(project.updated(since)), _risk(project)
    except InputError:
        return None
    if risk.value - whole.value < TELLING_GAP:
        return None
    notice = Notice(
        f"Projections here go by the trend of {history.whole.years}, which hides the fall since "
        f"{fall.first_year}.",
        remedies=(Remedy(f"Use only {fall.years}", since),),
    )
    return LastingFall(fall.first_year, risk, notice)


def lasting_fall_notices(project: Project) -> tuple[Notice, ...]:
    return (fall.notice,) if (fall := lasting_fall(project)) else ()


def _risk(project: Project) -> Uncertain:
    exposure = project_exposure(project.updated(replace(project.risk, outlook=Continuing.key)))
    return exposure.averaged(exposure.within)
