"""What becomes of the model? Its simulated futures, beside the diffusion approximation."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.model.monte_carlo import noise_text, share_error
from metapva_engine.analyses.model.patch_futures import PatchFutures, patch_futures
from metapva_engine.analyses.model.sharing import is_sharing_open, with_sharing
from metapva_engine.arrays import Floats, Integers, tail_probabilities
from metapva_engine.findings import KeyFigure, Summary
from metapva_engine.model.equilibrium import Growth, growth_over, long_run, mean_with_error
from metapva_engine.model.growth import log_growth_at_home
from metapva_engine.model.model import Model
from metapva_engine.model.parallel import usual_threads
from metapva_engine.model.peaks import sampled_peaks
from metapva_engine.model.provenance import EstimateErrors, StoredResults
from metapva_engine.model.run_options import Survey
from metapva_engine.model.simulation import Simulation
from metapva_engine.model.tally import Tally, Threshold, sizes_of
from metapva_engine.notices import Notice, Remedy
from metapva_engine.progress import final_result
from metapva_engine.project.project import Project
from metapva_engine.risk import passage
from metapva_engine.risk.assessment import threshold_notices
from metapva_engine.risk.bands import INNER_LEVEL, Band, Curve
from metapva_engine.risk.exposure import event_name

TRAJECTORIES_SHOWN = 12
# A yearly census acts like a continuous watch on a threshold this many σ further away.
YEARLY_CENSUS = 0.5826
MANY_PATCHES = 1000
NOTABLE_GAP = 0.05
# The limits of the risk, and the risk in full synchrony, are from this many futures at most.
SIDE_FUTURES = 1000
NO_CHANCE = "the same in every run"


@dataclass(frozen=True)
class Futures:
    """The replicates so far. Curves run over the model's calendar years.

    `growth` is the long-run rate if `is_long_run`, and otherwise the rate over the horizon.
    `diffusion` is the risk that it implies, and `yearly_diffusion` the same for a yearly census.
    `risk` has a band only if the model holds an estimate's errors. `in_step` is the risk if all
    patches shared their years, while the user has not said whether they do.
    """

    model: Model
    event: str
    threshold: float
    level: float
    replicates: int
    growth: Growth | None
    is_long_run: bool
    fan: Curve
    trajectories: Floats
    risk: Curve
    diffusion: Floats | None
    yearly_diffusion: Floats | None
    in_step: Curve | None
    mean: Floats
    lowest: float
    lowest_error: float
    patches: PatchFutures
    is_random: bool
    notices: tuple[Notice, ...]

    @property
    def horizon(self) -> int:
        return len(self.fan.x) - 1

    @property
    def stored(self) -> StoredResults | None:
        return self.model.ramas.results if self.model.ramas else None

    @property
    def summary(self) -> Summary:
        years = phrases.counted(self.horizon, "year")
        sentence, emphasis = self._sentence(f"{phrases.with_article(self.event)} within {years}")
        if self.model.ramas and self.model.ramas.left_out:
            sentence = (
                f"The RAMAS model's own risk cannot be given, as part of it is left out. {sentence}"
            )
            sentence, emphasis = sentence.replace("simulated futures", "futures of the rest"), ""
        figures = (*self._growth_figures(), self._risk_figure(years), self._lowest_figure())
        return Summary(sentence, emphasis, figures, self.notices)

    def _sentence(self, outcome: str) -> tuple[str, str]:
        within = self.risk.at(self.risk.x[-1])
        if not self.is_random:
            verb = "does" if within.value else "does not"
            return f"Nothing in this model is random. The total {verb} suffer {outcome}.", verb
        chance = phrases.probability(within.value)
        opening = (
            f"In {self.replicates:,} simulated futures, the probability of {outcome} is {chance}"
        )
        if self.in_step and (shared := phrases.probability(self.in_step.y[-1])) != chance:
            either = f"if each patch has its own good and bad years, and {shared} if all share them"
            return f"{opening} {either}.", ""
        if (
            within.limits
            and len(ends := dict.fromkeys(map(phrases.probability, within.limits))) > 1
        ):
            return f"{opening}, though the counts allow anything from {' to '.join(ends)}.", chance
        return f"{opening}.", chance

    def _risk_figure(self, years: str) -> KeyFigure:
        within, name = self.risk.at(self.risk.x[-1]), f"Risk within {years}"
        chance = phrases.probability(within.value)
        if self.in_step and (shared := phrases.probability(self.in_step.y[-1])) != chance:
            return KeyFigure(name, f"{chance} or {shared}", "own years, or shared ones")
        if within.limits:
            return KeyFigure(
                name, chance, phrases.interval(within.limits, self.level, phrases.probability)
            )
        error = noise_text(float(share_error(within.value, self.replicates)), is_share=True)
        return KeyFigure(name, chance, error if self.is_random else NO_CHANCE)

    def _lowest_figure(self) -> KeyFigure:
        error = self._error(self.lowest_error)
        if self.stored and len(self.stored.mean) == self.horizon:
            error = f"RAMAS stored {phrases.number(self.stored.minima.mean())}"
        return KeyFigure("Expected minimum total", phrases.number(self.lowest), error)

    def _growth_figures(self) -> tuple[KeyFigure, ...]:
        if (growth := self.growth) is None:
            return ()
        rate = math.exp(min(growth.mu, 700))
        names = ("Long-term growth rate λ", "Long-term variance σ²")
        if not self.is_long_run:
            names = ("Growth rate λ in this run", "Variance σ² in this run")
        return (
            KeyFigure(names[0], phrases.rate(rate), self._error(rate * growth.mu_error)),
            KeyFigure(names[1], phrases.parameter(growth.sigma2), self._error(growth.sigma2_error)),
        )

    def _error(self, error: float) -> str:
        return noise_text(error) if self.is_random else NO_CHANCE


@dataclass(frozen=True)
class _Side:
    """What takes runs of its own, besides the futures themselves."""

    lasting: Growth | None = None
    peaks: Integers | None = None
    at_estimate: Tally | None = None
    limits: tuple[Floats, ...] = ()
    in_step: Curve | None = None


def event_of(project: Project, model: Model) -> str:
    risk = project.risk
    is_extinction = risk.kind == "count" and risk.threshold < 1 and model.demographic_noise
    return "complete extinction" if is_extinction else event_name(risk)


def timed_event_of(project: Project) -> str:
    """As `timed_event`, in the words of the project's model if it has one."""
    event = event_of(project, project.model) if project.model else event_name(project.risk)
    return f"{phrases.with_article(event)} within {phrases.counted(project.risk.horizon, 'year')}"


def run_inputs(project: Project) -> tuple[object, ...]:
    """All that `simulate_futures` reads."""
    run, risk = replace(project.run, survey=Survey(), matrix_shown=0), project.risk
    threshold = (risk.kind, risk.decline, risk.threshold, risk.size, risk.horizon)
    return project.model, run, threshold, project.randomness, project.estimate.level


def simulation_of(project: Project, model: Model, *, by_patch: bool = True) -> Simulation:
    """A run of this model with the project's options, horizon, threshold and seed."""
    risk = project.risk
    by_count = risk.kind == "count"
    threshold = Threshold(count=risk.threshold) if by_count else Threshold(share=1 - risk.decline)
    return Simulation(
        model, project.run, risk.horizon, project.randomness.seed, threshold, by_patch
    )


def simulate_futures(project: Project) -> Iterator[Futures]:
    simulation = simulation_of(project, project.require_model())
    tallies = simulation.tallies(usual_threads())
    first = next(tallies)
    if len(simulation.model.patches) > MANY_PATCHES and not is_sharing_open(simulation.model):
        # The peaks and the long run take seconds here, so there is something to look at meanwhile.
        yield _futures(project, simulation, first, _Side())
    side = _side_runs(simulation, project.estimate.level)
    for tally in chain([first], tallies):
        yield _futures(project, simulation, tally, side)


def _side_runs(simulation: Simulation, level: float) -> _Side:
    model, fewer = simulation.model, min(simulation.options.replicates, SIDE_FUTURES)

    def run(other: Model) -> Tally:
        options = replace(simulation.options, replicates=fewer)
        changed = replace(simulation, model=other, options=options, by_patch=False)
        return final_result(changed.tallies(usual_threads()))

    side = _Side(peaks=sampled_peaks(simulation))
    if not model.extras:
        lasting = long_run(simulation.dynamics, simulation.settling.years, simulation.seed)
        side = replace(side, lasting=lasting)
    if is_sharing_open(model):
        side = replace(side, in_step=risk_of(run(with_sharing(model, 1)), model.first_year))
    if errors := model.estimate_errors:
        sure = run(replace(model, estimate_errors=None))
        growth = side.lasting or growth_over(sure.log_ratios, sure.horizon)
        ends = _limiting_errors(simulation, errors, growth, level)
        limits = tuple(risk_of(run(replace(model, estimate_errors=each)), 0).y for each in ends)
        side = replace(side, at_estimate=sure, limits=limits)
    return side


def _limiting_errors(
    simulation: Simulation, errors: EstimateErrors, growth: Growth | None, level: float
) -> list[EstimateErrors]:
    """The two that bound the risk's interval, as the diffusion formula ranks them."""
    risks = np.zeros(len(errors.mu))
    if growth and (start := simulation.model.patches.size.sum()):
        distance = math.log(start / float(simulation.threshold.level(start)))
        mu, sigma2 = growth.mu + errors.mu, growth.sigma2 * errors.sigma**2
        risks = passage.probability_within(mu, sigma2, distance, simulation.horizon)
    order = np.lexsort((-errors.mu, risks))
    ends = order[(tail_probabilities(level) * len(order)).astype(int)]
    return [EstimateErrors(mu=errors.mu[[end]], sigma=errors.sigma[[end]]) for end in ends]


def fan_of(tally: Tally, first_year: int, level: float) -> Curve:
    """The median total, with bands that hold `level` and half of the futures."""
    levels = dict.fromkeys((level, INNER_LEVEL))
    median, *edges = tally.quantiles(np.concatenate([[0.5], *map(tail_probabilities, levels)]))
    bands = tuple(map(Band, levels, edges[::2], edges[1::2]))
    return Curve(first_year + np.arange(tally.horizon + 1.0), median, bands)


def risk_of(tally: Tally, first_year: int) -> Curve:
    """The share of futures that have reached the threshold. Its noise is no band."""
    shares = tally.fallen_by_year() / tally.replicates
    return Curve(first_year + np.arange(tally.horizon + 1.0), shares)


def start_notices(simulation: Simulation) -> tuple[Notice, ...]:
    if simulation.options.start == "sizes" or simulation.settling.settled:
        return ()
    return (Notice(f"{_unsettled(simulation)}, so the start is not a true equilibrium."),)


def under_one_notices(tally: Tally) -> Iterator[Notice]:
    if count := int((tally.gone & np.isfinite(tally.log_ratios)).sum()):
        yield Notice(
            f"In {count:,} of the {tally.replicates:,} futures the total falls under one animal, "
            "and counts as gone. Growth rates still follow the fractions that are left."
        )


def _futures(project: Project, simulation: Simulation, tally: Tally, side: _Side) -> Futures:
    model, level, lasting = simulation.model, project.estimate.level, side.lasting
    start = float(np.exp(tally.log_totals[0, 0]))
    growth = lasting or growth_over((side.at_estimate or tally).log_ratios, tally.horizon)
    threshold = float(simulation.threshold.level(np.array(start)))
    fan, risk = fan_of(tally, model.first_year, level), risk_of(tally, model.first_year)
    if side.limits:
        edges = np.array([*side.limits, risk.y])
        risk = replace(risk, bands=(Band(level, edges.min(axis=0), edges.max(axis=0)),))
    distance, years = math.log(start / threshold) if start else 0, np.arange(tally.horizon + 1)
    # The formula knows nothing of stages that crowd or are released, nor of a doubtful estimate.
    has_formula = not (model.estimate_errors or (model.runs_by_stage and model.depends_on_numbers))

    def diffusion(shift: float) -> Floats | None:
        # A rate measured on the survivors alone would understate the risk.
        if (
            growth is None
            or not has_formula
            or not (lasting or np.isfinite(tally.log_ratios).all())
        ):
            return None
        further = shift * math.sqrt(growth.sigma2) * (distance > 0)
        return passage.probability_within(growth.mu, growth.sigma2, distance + further, years)

    event, (lowest, lowest_error) = event_of(project, model), mean_with_error(tally.lowest)
    futures = Futures(
        model=model,
        event=event,
        threshold=threshold,
        level=level,
        replicates=tally.replicates,
        growth=growth if start else None,
        is_long_run=lasting is not None,
        fan=fan,
        trajectories=sizes_of(tally.log_totals[:, :TRAJECTORIES_SHOWN].T),
        risk=risk,
        diffusion=diffusion(0),
        yearly_diffusion=diffusion(YEARLY_CENSUS),
        in_step=side.in_step,
        mean=tally.means,
        lowest=lowest,
        lowest_error=lowest_error,
        patches=patch_futures(simulation, tally, fan, side.peaks, event, level),
        is_random=bool(model.estimate_errors) or not simulation.dynamics.chance.is_absent,
        notices=(*_threshold_notices(project, start), *_notices(simulation, tally, lasting)),
    )
    return replace(futures, notices=(*futures.notices, *_gap_notices(project, futures)))


def _gap_notices(project: Project, futures: Futures) -> Iterator[Notice]:
    """Say why the diffusion curve misses, when the start is the likely cause."""
    diffusion, risk = futures.yearly_diffusion, futures.risk.y
    if diffusion is None or not futures.is_long_run or project.run.start != "sizes":
        return
    gap = (abs(risk - diffusion) - 2 * share_error(risk, futures.replicates)).max()
    if gap > NOTABLE_GAP and len(futures.model.patches) > 1:
        yield Notice(
            "The diffusion curve misses: it assumes that patches start at their long-run shares.",
            "note",
            remedies=(Remedy("Start from those", replace(project.run, start="equilibrium")),),
        )


def _threshold_notices(project: Project, start: float) -> Iterator[Notice]:
    risk = project.risk
    if risk.kind == "count" and not project.require_model().risk_from and start:
        yield from threshold_notices(start, risk.threshold)
    if risk.kind == "count" and risk.size is not None:
        yield Notice(
            f"The model starts from its patches' total of {phrases.number(start)}, not from the "
            f"size of {phrases.number(risk.size)} given on the Risk page.",
            "note",
        )


def _notices(simulation: Simulation, tally: Tally, lasting: Growth | None) -> Iterator[Notice]:
    model = simulation.model
    if extinct := int(np.isinf(tally.log_ratios).sum()):
        caveat = " λ and σ² describe only the others, and are too hopeful."
        yield Notice(
            f"In {extinct:,} of the {tally.replicates:,} futures no individual is left."
            + caveat * (not lasting and extinct + 1 < tally.replicates)
        )
    yield from under_one_notices(tally)
    yield from start_notices(simulation)
    if lasting and not simulation.settling.settled:
        yield Notice(
            f"{_unsettled(simulation)}, so λ and σ² are still changing. Dispersal is too weak to "
            "tie the patches together: go by the simulated risk, not the diffusion curve.",
        )
    if model.extras and not model.runs_by_stage:
        yield Notice(
            f"With {phrases.listing(model.extras)}, λ and σ² are averages over these "
            f"{phrases.counted(tally.horizon, 'year')}, and the diffusion curve need not fit.",
            "note",
        )
    if model.crowding.kind == "ricker" and (log_growth_at_home(model) <= 0).all():
        yield Notice("No patch grows at the start, and Ricker crowding slows only those that do.")
    if model.crowding.kind == "contest" and (log_growth_at_home(model) <= 0).all():
        yield Notice("No patch grows at the start, and a contest slows only those that do.")


def _unsettled(simulation: Simulation) -> str:
    if not simulation.model.patches.dispersal.any():
        return "With no dispersal the patches' shares of the total need never settle"
    return f"The patches' shares had not settled after {simulation.settling.years:,} years"
