"""What each study needs of a project. The tests are quick enough to make before it is run."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Interval
from metapva_engine.findings import Summary
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.model.monte_carlo import share_limits
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Uncertain

Need = Callable[[Project], Notice | None]

OPEN_COUNTS = Remedy("Open counts", place="Data")
DRAW_MODEL = Remedy("Draw a model", place="Model")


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
    typed = Remedy("Type in an estimate", replace(project.typed, in_use=True), "Risk")
    text = "This study needs counts, a model or an estimate; or enter μ and σ² as the truth."
    return Notice(text, remedies=(OPEN_COUNTS, DRAW_MODEL, typed))


NEEDS: dict[str, Need] = {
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


def run_note(done: int, planned: int, what: str, seed: int) -> str:
    """Such as "(500 series, seed 1.)", or "(200 of 500 series, seed 1.)" on the way."""
    count = f"{done:,}" if done == planned else f"{done:,} of {planned:,}"
    return f"({count} {what}, seed {seed}.)"


def measured_share(hits: int, count: int, level: float) -> Uncertain:
    """With its Monte Carlo interval."""
    low, high = share_limits(np.array(hits / count), count, level)
    return Uncertain(hits / count, Interval(float(low), float(high)))


def whole_percent(share: float) -> str:
    """A share of simulated cases, which can be all or none of them."""
    return f"{share:.0%}" if share in (0, 1) else phrases.probability(share)


def two_places(value: float) -> str:
    return f"{round(value, 2) + 0.0:.2f}".replace("-", "−")
