"""Does the diffusion approximation hold for my model?"""

from collections.abc import Iterator
from dataclasses import dataclass

from metapva_engine import phrases
from metapva_engine.analyses.checks.needs import lacks_model, require
from metapva_engine.analyses.checks.wording import run_note
from metapva_engine.checks.diffusion import GOOD_RATIO, JUDGED_YEAR, DiffusionRun, run_diffusion
from metapva_engine.findings import WORDS_LEVEL, KeyFigure, Summary
from metapva_engine.model.model import Model
from metapva_engine.notices import Notice, Remedy
from metapva_engine.project.project import Project

RUN_MODEL = Remedy("Run the model", place="model/run")


@dataclass(frozen=True)
class DiffusionCheck:
    run: DiffusionRun
    summary: Summary


def check_diffusion(project: Project) -> Iterator[DiffusionCheck]:
    require(lacks_model, project)
    model, study, seed = project.require_model(), project.checks.diffusion, project.randomness.seed
    for run in run_diffusion(model, study, WORDS_LEVEL, seed):
        verdict, reason = _verdict(run, model)
        note = run_note(run.replicates, study.replicates, f"futures × {study.starts} starts", seed)
        sentence = f"The diffusion approximation {verdict}: {reason} {note}"
        yield DiffusionCheck(
            run, Summary(sentence, verdict, _figures(run), tuple(_notices(run, model)))
        )


def diffusion_inputs(project: Project) -> object:
    return project.model, project.checks.diffusion, project.randomness


def _verdict(run: DiffusionRun, model: Model) -> tuple[str, str]:
    if len(model.patches) > 1 and not model.patches.dispersal.any() and not run.settling.settled:
        return "does not hold", "with no dispersal, the patches never act as one population."
    is_good = run.ratio.value < GOOD_RATIO
    if is_good and not run.settling.settled:
        return "cannot be confirmed", "the patches' shares had not settled when the futures began."
    verdict = "holds" if is_good else "does not hold"
    if _is_close(run):
        verdict = f"probably {verdict}"
    if is_good and model.extras:
        verdict += f", but only without {phrases.listing(model.extras)}"
    extent = "hardly depends" if is_good else "depends"
    start = "where the individuals are at the start"
    if model.environment.autocorrelation:
        start += ", or on the run of years under way"
    return verdict, f"the total's future {extent} on {start}."


def _is_close(run: DiffusionRun) -> bool:
    return bool(run.ratio.limits and run.ratio.limits.low < GOOD_RATIO < run.ratio.limits.high)


def _figures(run: DiffusionRun) -> tuple[KeyFigure, ...]:
    show, settling = "{:.3f}".format, run.settling
    return (
        KeyFigure(
            f"Effect of the start (good under {GOOD_RATIO})",
            show(run.ratio.value),
            phrases.interval(run.ratio.limits, WORDS_LEVEL, show),
        ),
        KeyFigure(
            f"Not bell-shaped in year {JUDGED_YEAR}",
            f"{run.misshapen} of {len(run.departure)} starts",
            "chance alone gives 1 in 20",
        ),
        KeyFigure(
            "Time to equilibrium",
            ("within " if settling.settled else "over ") + phrases.counted(settling.years, "year"),
            "starting from equal sizes" if settling.settled else "it was not reached",
        ),
    )


def _notices(run: DiffusionRun, model: Model) -> Iterator[Notice]:
    if model.extras:
        yield Notice(
            f"This verdict is on the model without {phrases.listing(model.extras)}, which the "
            "approximation cannot follow. Take the risk from the model's own run.",
            remedies=(RUN_MODEL,),
        )
    if run.ratio.value >= GOOD_RATIO or not run.settling.settled:
        text = "One μ and σ² do not sum up this model well. Take the risk from its own run."
        yield Notice(text, "note", remedies=(RUN_MODEL,))
    elif run.misshapen > len(run.departure) / 2:
        yield Notice(
            f"The log total is not bell-shaped after {JUDGED_YEAR} years, as with catastrophes, so "
            "the formulas can misjudge small risks. Take those from the model's own run.",
            remedies=(RUN_MODEL,),
        )
    if _is_close(run):
        text = "The verdict is within Monte Carlo error of the limit. More starts may settle it."
        yield Notice(text, "note")
