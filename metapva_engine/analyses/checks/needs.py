"""What each study needs of a project. The tests are quick enough to make before it is run."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from metapva_engine import phrases
from metapva_engine.findings import Summary
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import Project

Need = Callable[[Project], Notice | None]

OPEN_COUNTS = Remedy("Open counts", place="data")
DRAW_MODEL = Remedy("Draw a model", place="model/map")


@dataclass(frozen=True)
class Readiness:
    summary: Summary


def lacks_model(project: Project) -> Notice | None:
    if project.model is None:
        return Notice("This study needs a model of the patches.", remedies=(DRAW_MODEL,))
    return None


def lacks_counts(project: Project) -> Notice | None:
    if project.counts is None:
        return Notice("This study needs yearly counts.", remedies=(OPEN_COUNTS,))
    return None


def lacks_sites(project: Project) -> Notice | None:
    if project.counts is None or len(project.counts.sites) < 2:
        return Notice("This study needs counts at two or more sites.", remedies=(OPEN_COUNTS,))
    return None


def lacks_truth(project: Project) -> Notice | None:
    study = project.checks.estimators
    if study.truth == "model":
        return lacks_model(project)
    entered = study.mu is not None and study.sigma2 is not None
    if entered or project.typed.in_use or project.counts or project.model:
        return None
    typed = Remedy("Type in an estimate", replace(project.typed, in_use=True), "risk")
    text = "This study needs counts, a model or an estimate; or enter μ and σ² as the truth."
    return Notice(text, remedies=(OPEN_COUNTS, DRAW_MODEL, typed))


NEEDS: dict[str, Need] = {
    "Track record": lacks_counts,
    "Estimators": lacks_truth,
    "More years": lacks_truth,
    "Diffusion": lacks_model,
    "Moving together": lacks_sites,
    "Predicting the past": lacks_counts,
    "Density dependence": lacks_counts,
}


def require(need: Need, project: Project) -> None:
    if lack := need(project):
        raise InputError(lack.text, *lack.remedies)


def analyse_readiness(project: Project) -> Readiness:
    ready = [name for name, need in NEEDS.items() if need(project) is None]
    lacking = [name for name in NEEDS if name not in ready]
    if len(lacking) < len(ready):
        found = "every study" + f" but {phrases.listing(lacking)}" * bool(lacking)
    else:
        found = phrases.listing(ready) or "no study yet"
    return Readiness(Summary(f"Can I trust the answer? This project can run {found}.", found))


def readiness_inputs(project: Project) -> object:
    return tuple(need(project) is None for need in NEEDS.values())
