"""What would improving, degrading or removing some patches do to λ and to the risk?"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.model.futures import (
    event_of,
    risk_of,
    run_inputs,
    simulation_of,
    start_notices,
)
from metapva_engine.analyses.model.sharing import sharing_notices
from metapva_engine.analyses.sensitivity.intervention_rate import (
    degradation_notices,
    growth_gain_of,
    intervention_effects,
    is_degrading,
    rate_inputs,
    rate_name,
    tried_rate,
)
from metapva_engine.analyses.sensitivity.patch_effects import Effects, monte_carlo
from metapva_engine.analyses.sensitivity.rate_effects import rate_samples
from metapva_engine.arrays import Flags
from metapva_engine.findings import KeyFigure, Summary
from metapva_engine.model.changes import GROWTH, ChangedSimulation, with_rate_gain
from metapva_engine.model.dynamics import Dynamics
from metapva_engine.model.model import Model
from metapva_engine.model.parallel import usual_threads
from metapva_engine.model.sensitivity import Estimates, fixed_window, stationary
from metapva_engine.model.sensitivity_options import Intervention, SensitivityOptions
from metapva_engine.model.tally import NEVER, Tally
from metapva_engine.notices import Notice, Remedy
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Curve

WORK = 1e7
# The linear prediction is called off when it misses by this share of the simulated change.
NOTABLE_MISS = 0.25
CHANGE, LINEAR = "Change in λ", "Linear prediction"
# These hold the figures' room, or the map would jump under the pointer at every click.
BLANK_FIGURES = tuple(KeyFigure(name, "–", " ") for name in (CHANGE, LINEAR, "Risk"))


@dataclass(frozen=True)
class Proposal:
    """What the Actions page needs to take up a change as a plan."""

    name: str
    change_in_mu: float


@dataclass(frozen=True)
class Risks:
    """`linear` is the risk if all patches alike gained the linear prediction."""

    before: Curve
    after: Curve
    linear: Curve | None


@dataclass(frozen=True)
class Trial:
    """`risks` and `proposal` are None until they are known, and while no patch is chosen."""

    effects: Effects
    chosen: Flags
    event: str
    summary: Summary
    risks: Risks | None = None
    proposal: Proposal | None = None


def intervention_inputs(project: Project) -> tuple[object, ...]:
    return *run_inputs(project), *rate_inputs(project), project.sensitivity.intervention


def try_intervention(project: Project) -> Iterator[Trial]:
    options = project.sensitivity.intervention
    for effects in intervention_effects(project):
        chosen, notices = _selection(project, effects)
        sentence = _obstacle(options, chosen)
        waiting = Summary(sentence or "Not yet worked out.", "", BLANK_FIGURES, notices)
        trial = Trial(effects, chosen, event_of(project, effects.model), waiting)
        yield trial
    if not sentence:
        yield from _outcomes(project, trial)


def selecting(project: Project, patches: tuple[str, ...] | None) -> SensitivityOptions:
    options = project.sensitivity
    return replace(options, intervention=replace(options.intervention, patches=patches))


def _selection(project: Project, effects: Effects) -> tuple[Flags, tuple[Notice, ...]]:
    names, options = effects.model.patches.names, project.sensitivity.intervention
    wanted = (names[effects.leader],) if options.patches is None else options.patches
    known, listed = set(names), set(wanted)
    chosen = np.array([name in listed for name in names])
    if not (gone := tuple(name for name in wanted if name not in known)):
        return chosen, ()
    kept = selecting(project, tuple(name for name in wanted if name in known))
    notice = Notice(
        "Selected, but no longer in the model, and so left out: "
        f"{phrases.listing([f'“{name}”' for name in gone], most=3)}.",
        details=gone if len(gone) > 3 else (),
        remedies=(Remedy("Unselect", kept),),
    )
    return chosen, (notice,)


def _obstacle(options: Intervention, chosen: Flags) -> str:
    if not chosen.any():
        return "Click a patch on the map, or drag across several. Shift adds to the selection."
    if options.treatment == "remove" and chosen.all():
        return "Removing every patch leaves nothing. Select fewer."
    return ""


def _outcomes(project: Project, trial: Trial) -> Iterator[Trial]:
    effects, options = trial.effects, project.sensitivity.intervention
    step = {"improve": math.log1p(options.change), "degrade": math.log1p(-options.change)}
    rate, factor = tried_rate(project), math.exp(step.get(options.treatment, -math.inf))

    def change(model: Model) -> Model:
        return with_rate_gain(model, trial.chosen, rate, factor)

    gain, slow_mixing = _simulated_gain(project, effects, change)
    linear, linear_error = _linear_gain(trial, rate, step.get(options.treatment))
    name = _describe(options, trial, rate)
    opening = f"{name} takes {rate_name(project)}"
    sentence, shown, figures = _growth_findings(opening, effects, gain, linear, linear_error)
    before = simulation_of(project, effects.model, by_patch=False)
    notices = (
        *trial.summary.notices,
        *degradation_notices(project),
        *start_notices(before),
        *sharing_notices(effects.model),
        *slow_mixing,
        *_miss_notices(gain, linear),
    )
    runs = [
        before,
        ChangedSimulation.to(before, change(before.model)),
        ChangedSimulation.of(before, linear),
    ]
    for tallies in zip(*(run.tallies(usual_threads()) for run in runs), strict=True):
        old, new, even = (risk_of(each, effects.model.first_year) for each in tallies)
        yield replace(
            trial,
            summary=Summary(sentence, shown, (*figures, _risk_figure(*tallies[:2])), notices),
            risks=Risks(old, new, even if math.isfinite(linear) else None),
            proposal=Proposal(name, float(gain.values)),
        )


def _simulated_gain(
    project: Project, effects: Effects, change: Callable[[Model], Model]
) -> tuple[Estimates, tuple[Notice, ...]]:
    """In ln λ."""
    window, forgets_start = effects.run.window, True
    if not is_degrading(project):
        # The change can slow the mixing, so it needs a window of its own.
        changed = Dynamics(change(stationary(effects.model)))
        after = fixed_window(changed, project.randomness.seed)
        window = max(window, after.window, key=lambda each: each.dropped)
        forgets_start = after.forgets_start
    gain = Estimates.of(growth_gain_of(project, window, WORK).gains_from(change))
    text = "After this change the patches mix too slowly for λ to reach its limit."
    return gain, () if forgets_start else (Notice(text),)


def _linear_gain(trial: Trial, rate: str, step: float | None) -> tuple[float, float]:
    """In ln λ, with its error. A removal has no finite step, so it is linear in e^μ instead."""
    share = Estimates.of(rate_samples(trial.effects, rate)[trial.chosen].sum(axis=0))
    value, error = float(share.values), float(share.errors)
    if step is not None:
        return value * step, error * abs(step)
    return (math.log1p(-value), error / (1 - value)) if value < 1 else (-math.inf, 0.0)


def _describe(options: Intervention, trial: Trial, rate: str) -> str:
    names, count = trial.effects.model.patches.names, int(trial.chosen.sum())
    place = f"“{names[trial.chosen.argmax()]}”" if count == 1 else f"{count:,} patches"
    if options.treatment == "remove":
        return f"Removing {place}"
    verb = "Improving" if options.treatment == "improve" else "Degrading"
    place = place if rate == GROWTH else f"{rate} in {place}"
    return f"{verb} {place} by {phrases.percent(options.change)}"


def signed(change: float) -> str:
    return ("+" if change > 0 else "") + phrases.parameter(0 if abs(change) < 1e-12 else change)


def _growth_findings(
    opening: str, effects: Effects, gain: Estimates, linear: float, linear_error: float
) -> tuple[str, str, tuple[KeyFigure, ...]]:
    rate, new = effects.rate, effects.rate * math.exp(gain.values)
    predicted, shown = rate * math.exp(linear), phrases.rate(new)
    figures = (
        KeyFigure(CHANGE, signed(new - rate), monte_carlo(new * float(gain.errors))),
        KeyFigure(LINEAR, signed(predicted - rate), monte_carlo(predicted * linear_error)),
    )
    return f"{opening} from {phrases.rate(rate)} to {shown}.", shown, figures


def _risk_figure(before: Tally, after: Tally) -> KeyFigure:
    old, new = ((each.fell_in != NEVER).astype(float) for each in (before, after))
    error = 100 * float(Estimates.of(new - old).errors)
    was, becomes = phrases.probability(old.mean()), phrases.probability(new.mean())
    return KeyFigure(
        f"Risk within {phrases.counted(before.horizon, 'year')}",
        f"{was} → {becomes}" if was != becomes else f"still {was}",
        f"{monte_carlo(error)}% in the change" if error else "alike in every future",
    )


def _miss_notices(gain: Estimates, linear: float) -> Iterator[Notice]:
    miss = abs(linear - float(gain.values))
    if miss > NOTABLE_MISS * abs(gain.values) + 3 * gain.errors + 1e-9:
        yield Notice(
            "The linear prediction suits small changes. One this large shifts which patches "
            "matter, so go by the simulated change.",
            "note",
        )
