"""What gains in some patches do to ln λ, for many plans on the same random years.

An option raises growth, or one rate, in its patches. Its step is the log of the factor.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.changes import ChangedSimulation, with_growth_changed
from metapva_engine.model.draws import Year, column
from metapva_engine.model.growth import mean_log_growth
from metapva_engine.model.growth_gain import GrowthGain
from metapva_engine.model.model import Model
from metapva_engine.model.sensitivity import never_occupied
from metapva_engine.model.sensitivity_pass import require_survivors
from metapva_engine.model.simulation import Simulation
from metapva_engine.progress import report_progress

# Up to this many patches, an eigenvalue is quicker than a run of years.
MOST_EXACT = 64
# Patches times plans times replicates that are stepped together.
BATCH_CELLS = 30_000
# Beyond this many options times patches, one backward pass gives the slopes sooner.
MOST_NUDGED = 15_000
NUDGE, SLOPE_REPLICATES, BRIEF_YEARS = 0.005, 6, 100
PAYOFF = 207


@dataclass(frozen=True)
class Target:
    """The places of some patches, and the rate that is raised there. A blank is their growth."""

    patches: tuple[int, ...]
    rate: str = ""


def with_gains(model: Model, targets: Sequence[Target], steps: Floats) -> Model:
    """The model once these options are bought. Gains in one patch multiply."""
    change = np.zeros(len(model.patches))
    for target, step in zip(targets, steps.tolist(), strict=True):
        change[list(target.patches)] += step
    return with_growth_changed(model, change)


def other_rates(model: Model) -> tuple[str, ...]:
    """The rates that an option can raise, besides growth."""
    return ()


def changed_simulation(before: Simulation, targets: Sequence[Target], steps: Floats) -> Simulation:
    """On the same random numbers, and from the same start."""
    return replace(ChangedSimulation.of(before, 0), model=with_gains(before.model, targets, steps))


@dataclass(frozen=True)
class Payoff:
    """ln λ is the mean growth of the total in the `simulation`, after the `dropped` years.

    `growth_gain` is for the same λ, and gives elasticities.
    """

    simulation: Simulation
    dropped: int
    targets: tuple[Target, ...]
    growth_gain: GrowthGain

    @property
    def is_random(self) -> bool:
        return not self.simulation.dynamics.chance.is_absent

    @cached_property
    def is_quick(self) -> bool:
        """Whether a patch is one number, so that many plans can be run side by side."""
        return not other_rates(self.simulation.model)

    @property
    def is_exact(self) -> bool:
        """Whether λ is an eigenvalue that is quick to find."""
        few = len(self.simulation.model.patches) <= MOST_EXACT
        return few and self.is_quick and self.dropped > 0 and not self.is_random

    @property
    def work(self) -> int:
        """Of one plan in one replicate."""
        return len(self.simulation.model.patches) * self.simulation.horizon

    @cached_property
    def brief(self) -> "Payoff":
        """Over fewer years, which is enough to find plans that are worth comparing."""
        if self.dropped <= BRIEF_YEARS:
            return self
        shorter = replace(self.simulation, horizon=3 * BRIEF_YEARS)
        return replace(self, simulation=shorter, dropped=BRIEF_YEARS)

    def gains(self, steps: Floats, replicates: int, draw: int = 0) -> Floats:
        """The change in ln λ, with a row for each row of steps and a column for each replicate.

        Each `draw` has its own random years.
        """
        growth = self.log_growth(np.vstack([np.zeros(len(self.targets)), steps]), replicates, draw)
        return np.asarray(growth[1:] - growth[0])

    def log_growth(self, steps: Floats, replicates: int, draw: int = 0) -> Floats:
        seed = int(
            np.random.SeedSequence([self.simulation.seed, PAYOFF, draw]).generate_state(1)[0]
        )
        count = replicates if self.is_random else 2
        options = replace(self.simulation.options, replicates=count)
        run = replace(self.simulation, options=options, seed=seed)
        with np.errstate(all="ignore"):
            if self.is_exact:
                growth = self._eigenvalues(steps)
            elif self.is_quick:
                growth = self._side_by_side(run, steps, count if self.is_random else 1)
            else:
                growth = np.array([self._simulated(run, each) for each in steps])
        require_survivors(growth)
        return np.broadcast_to(growth, (len(steps), count))

    def slopes(self, steps: Floats) -> Floats:
        """How ln λ moves with each option's step, once these are taken."""
        count, patches = len(self.targets), len(self.simulation.model.patches)
        if not self._has_rates and (count * patches > MOST_NUDGED or not self.is_quick):
            effects = self.growth_gain.effects_after(steps @ self._coverage)
            return np.asarray(self._coverage @ effects)
        _, first, alike = np.unique(self.kinds, return_index=True, return_inverse=True)
        nudged = np.vstack([steps, steps + NUDGE * np.eye(count)[first]])
        growth = self.brief.log_growth(nudged, SLOPE_REPLICATES).mean(axis=1)
        return np.asarray(np.maximum(growth[1:] - growth[0], 0)[alike] / NUDGE)

    @cached_property
    def kinds(self) -> list[int]:
        """A number for each option, shared by those with the same target."""
        numbers: dict[Target, int] = {}
        return [numbers.setdefault(target, len(numbers)) for target in self.targets]

    @cached_property
    def _has_rates(self) -> bool:
        return any(target.rate for target in self.targets)

    @cached_property
    def _coverage(self) -> Any:
        """A row for each option, with a 1 for each of its patches."""
        from scipy import sparse

        starts = np.cumsum([0, *(len(target.patches) for target in self.targets)])
        places = [place for target in self.targets for place in target.patches]
        shape = len(self.targets), len(self.simulation.model.patches)
        return sparse.csr_array((np.ones(len(places)), places, starts), shape=shape)

    def _simulated(self, run: Simulation, steps: Floats) -> Floats:
        changed = changed_simulation(run, self.targets, steps)
        futures, logs = changed.start(run.options.replicates, (run.seed, PAYOFF)), []
        for years in (self.dropped, run.horizon - self.dropped):
            for _ in range(years):
                futures.advance()
            logs.append(futures.log_totals())
        return np.asarray((logs[1] - logs[0]) / (run.horizon - self.dropped))

    def _eigenvalues(self, steps: Floats) -> Floats:
        model, found = self.simulation.model, []
        lived_in = np.flatnonzero(~never_occupied(model))
        moves = self.simulation.dynamics.mixing.matrix()[np.ix_(lived_in, lived_in)]
        for some in np.array_split(steps, len(steps) // 50 + 1):
            report_progress()
            growth = np.exp(mean_log_growth(model) + some @ self._coverage)[:, lived_in, None]
            found.append(np.linalg.eigvals(growth * moves).real.max(axis=1))
        return np.asarray(np.log(np.concatenate(found))[:, None])

    def _side_by_side(self, run: Simulation, steps: Floats, replicates: int) -> Floats:
        width = max(BATCH_CELLS // (len(run.model.patches) * replicates), 1)
        batches = (steps[first : first + width] for first in range(0, len(steps), width))
        return np.vstack([self._batch(run, some, replicates) for some in batches])

    def _batch(self, run: Simulation, steps: Floats, replicates: int) -> Floats:
        """Arrays have a row for each patch, and for each replicate a column for every plan."""
        futures, plans = run.start(replicates, (run.seed, PAYOFF)), len(steps)
        factors = np.tile(np.exp(steps @ self._coverage).T, replicates)
        sizes, logs = futures.shares().repeat(plans, axis=1), np.zeros(replicates * plans)
        ones, model = np.ones(len(sizes)), run.model
        for year in range(run.horizon):
            report_progress()
            mu = column(mean_log_growth(model, year)) if model.extras else run.dynamics.mu
            drawn = futures.draws.draw(mu)
            growth = drawn.growth.repeat(plans, axis=1)
            growth *= factors
            leaving = None if drawn.leaving is None else drawn.leaving.repeat(plans, axis=1)
            sizes = run.dynamics.step(sizes, Year(growth, leaving))
            totals = np.dot(ones, sizes)
            sizes *= 1 / totals
            if year >= self.dropped:
                logs += np.log(totals)
        return logs.reshape(replicates, plans).T / (run.horizon - self.dropped)
