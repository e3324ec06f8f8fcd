"""What becomes of the model? Its simulated futures, beside the diffusion approximation."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.model.monte_carlo import mean_size, share_limits
from metapva_engine.analyses.model.patch_futures import PatchFutures, patch_futures
from metapva_engine.arrays import Floats, Integers, tail_probabilities
from metapva_engine.findings import KeyFigure, Summary
from metapva_engine.model.equilibrium import Growth, growth_over, long_run
from metapva_engine.model.model import Model
from metapva_engine.model.parallel import usual_threads
from metapva_engine.model.peaks import sampled_peaks
from metapva_engine.model.run_options import Survey
from metapva_engine.model.simulation import Simulation
from metapva_engine.model.tally import Tally, Threshold, sizes_of
from metapva_engine.notices import Notice, Remedy
from metapva_engine.project.project import Project
from metapva_engine.risk import passage
from metapva_engine.risk.assessment import threshold_notices
from metapva_engine.risk.bands import INNER_LEVEL, Band, Curve, Uncertain
from metapva_engine.risk.exposure import event_name

TRAJECTORIES_SHOWN = 12
# A yearly census acts like a continuous watch on a threshold this many σ further away.
YEARLY_CENSUS = 0.5826
MANY_PATCHES = 1000
NOTABLE_GAP = 0.05
NO_CHANCE = "the same in every run"


@dataclass(frozen=True)
class Futures:
    """The replicates so far. Curves run over the model's calendar years.

    `growth` is the long-run rate if `is_long_run`, and otherwise the rate over the horizon.
    `diffusion` is the risk that it implies, and `yearly_diffusion` the same for a yearly census.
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
    lowest: Uncertain
    patches: PatchFutures
    is_random: bool
    notices: tuple[Notice, ...]

    @property
    def horizon(self) -> int:
        return len(self.fan.x) - 1

    @property
    def summary(self) -> Summary:
        within, years = self.risk.at(self.risk.x[-1]), phrases.counted(self.horizon, "year")
        chance = phrases.probability(within.value)
        outcome = f"{phrases.with_article(self.event)} within {years}"
        sentence = (
            f"In {self.replicates:,} simulated futures, the probability of {outcome} is {chance}."
        )
        if not self.is_random:
            chance = "does" if within.value else "does not"
            sentence = f"Nothing in this model is random. The total {chance} suffer {outcome}."
        figures = (
            *self._growth_figures(),
            self._figure(f"Risk within {years}", within, phrases.probability),
            self._figure("Expected minimum total", self.lowest, phrases.number),
        )
        return Summary(sentence, chance, figures, self.notices)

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
        digits = np.format_float_positional(error, 1, fractional=False, trim="-")
        return f"Monte Carlo error {digits if error > 1e-7 else 0}" if self.is_random else NO_CHANCE

    def _figure(self, name: str, figure: Uncertain, show: phrases.Format) -> KeyFigure:
        limits = phrases.interval(figure.limits, self.level, show)
        return KeyFigure(name, show(figure.value), limits if self.is_random else NO_CHANCE)


def run_inputs(project: Project) -> tuple[object, ...]:
    """All that `simulate_futures` reads."""
    run, risk = replace(project.run, survey=Survey()), project.risk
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
    tallies, lasting = simulation.tallies(usual_threads()), None
    first = next(tallies)
    if len(simulation.model.patches) > MANY_PATCHES:
        # The peaks and the long run take seconds here, so there is something to look at meanwhile.
        yield _futures(project, simulation, first, None, None)
    peaks = sampled_peaks(simulation)
    if not simulation.model.extras:
        lasting = long_run(simulation.dynamics, simulation.settling.years, simulation.seed)
    for tally in chain([first], tallies):
        yield _futures(project, simulation, tally, lasting, peaks)


def fan_of(tally: Tally, first_year: int, level: float) -> Curve:
    """The median total, with bands that hold `level` and half of the futures."""
    levels = dict.fromkeys((level, INNER_LEVEL))
    median, *edges = tally.quantiles(np.concatenate([[0.5], *map(tail_probabilities, levels)]))
    bands = tuple(map(Band, levels, edges[::2], edges[1::2]))
    return Curve(first_year + np.arange(tally.horizon + 1.0), median, bands)


def risk_of(tally: Tally, first_year: int, level: float) -> Curve:
    """The share of futures that have reached the threshold, with its Monte Carlo interval."""
    shares = tally.fallen_by_year() / tally.replicates
    band = Band(level, *share_limits(shares, tally.replicates, level))
    return Curve(first_year + np.arange(tally.horizon + 1.0), shares, (band,))


def start_notices(simulation: Simulation) -> tuple[Notice, ...]:
    if simulation.options.start == "sizes" or simulation.settling.settled:
        return ()
    return (Notice(f"{_unsettled(simulation)}, so the start is not a true equilibrium."),)


def _futures(
    project: Project,
    simulation: Simulation,
    tally: Tally,
    lasting: Growth | None,
    peaks: Integers | None,
) -> Futures:
    model, level = simulation.model, project.estimate.level
    growth = lasting or growth_over(tally.log_ratios, tally.horizon)
    start = float(model.patches.size.sum())
    threshold = float(simulation.threshold.level(np.array(start)))
    fan, risk = (curve(tally, model.first_year, level) for curve in (fan_of, risk_of))
    distance, years = math.log(start / threshold), np.arange(tally.horizon + 1)

    def diffusion(shift: float) -> Floats | None:
        # A rate measured on the survivors alone would understate the risk.
        if growth is None or not (lasting or np.isfinite(tally.log_ratios).all()):
            return None
        further = shift * math.sqrt(growth.sigma2) * (distance > 0)
        return passage.probability_within(growth.mu, growth.sigma2, distance + further, years)

    event = event_name(project.risk)
    futures = Futures(
        model=model,
        event=event,
        threshold=threshold,
        level=level,
        replicates=tally.replicates,
        growth=growth,
        is_long_run=lasting is not None,
        fan=fan,
        trajectories=sizes_of(tally.log_totals[:, :TRAJECTORIES_SHOWN].T),
        risk=risk,
        diffusion=diffusion(0),
        yearly_diffusion=diffusion(YEARLY_CENSUS),
        lowest=mean_size(tally.lowest, level),
        patches=patch_futures(simulation, tally, fan, peaks, event, level),
        is_random=not simulation.dynamics.chance.is_absent,
        notices=(*_threshold_notices(project, start), *_notices(simulation, tally, lasting)),
    )
    return replace(futures, notices=(*futures.notices, *_gap_notices(project, futures)))


def _gap_notices(project: Project, futures: Futures) -> Iterator[Notice]:
    """Say why the diffusion curve misses, when the start is the likely cause."""
    diffusion, band = futures.yearly_diffusion, futures.risk.bands[0]
    if diffusion is None or not futures.is_long_run or project.run.start != "sizes":
        return
    gap = np.maximum(band.low - diffusion, diffusion - band.high).max()
    if gap > NOTABLE_GAP and len(futures.model.patches) > 1:
        yield Notice(
            "The diffusion curve misses: it assumes that patches start at their long-run shares.",
            "note",
            remedies=(Remedy("Start from those", replace(project.run, start="equilibrium")),),
        )


def _threshold_notices(project: Project, start: float) -> Iterator[Notice]:
    risk = project.risk
    if risk.kind == "count":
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
    yield from start_notices(simulation)
    if lasting and not simulation.settling.settled:
        yield Notice(
            f"{_unsettled(simulation)}, so λ and σ² are still changing. Dispersal is too weak to "
            "tie the patches together: go by the simulated risk, not the diffusion curve.",
        )
    if model.extras:
        yield Notice(
            f"With {phrases.listing(model.extras)}, λ and σ² are averages over these "
            f"{phrases.counted(tally.horizon, 'year')}, and the diffusion curve need not fit.",
            "note",
        )
    if model.crowding.kind == "ricker" and (simulation.dynamics.mu <= 0).all():
        yield Notice("No patch grows at the start, and Ricker crowding slows only those that do.")


def _unsettled(simulation: Simulation) -> str:
    if not simulation.model.patches.dispersal.any():
        return "With no dispersal the patches' shares of the total need never settle"
    return f"The patches' shares had not settled after {simulation.settling.years:,} years"
