"""What gains in some patches do to ln λ, for many plans on the same random years.

An option raises growth, or one rate, in its patches. Its step is the log of the factor.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.changes import (
    KINDS,
    ChangedSimulation,
    rates_of,
    with_growth_changed,
    with_rate_gain,
)
from metapva_engine.model.growth import mean_log_growth
from metapva_engine.model.growth_gain import GrowthGain
from metapva_engine.model.model import Model
from metapva_engine.model.sensitivity import never_occupied
from metapva_engine.model.sensitivity_pass import require_survivors
from metapva_engine.model.side_by_side import mean_growth
from metapva_engine.model.simulation import Simulation
from metapva_engine.progress import report_progress

# Up to this many patches, an eigenvalue is quicker than a run of years.
MOST_EXACT = 64
# Cells times plans times replicates that are stepped together.
BATCH_CELLS = 30_000
# Beyond this many options times cells, one backward pass gives the slopes sooner.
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
        if not target.rate:
            change[list(target.patches)] += step
        elif step:
            model = with_rate_gain(model, target.patches, target.rate, math.exp(step))
    return with_growth_changed(model, change)


def other_rates(model: Model) -> tuple[str, ...]:
    """The rates that an option can raise, besides growth."""
    return tuple(rates_of(model))


def changed_simulation(before: Simulation, targets: Sequence[Target], steps: Floats) -> Simulation:
    """On the same random numbers, and from the same start."""
    return ChangedSimulation.to(before, with_gains(before.model, targets, steps))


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

    @property
    def is_exact(self) -> bool:
        """Whether λ is an eigenvalue that is quick to find."""
        model = self.simulation.model
        is_small = len(model.patches) <= MOST_EXACT and not model.runs_by_stage
        return is_small and self.dropped > 0 and not self.is_random

    @property
    def work(self) -> int:
        """Of one plan in one replicate."""
        return self.simulation.dynamics.cost * self.simulation.horizon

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
            else:
                growth = self._side_by_side(run, steps, count if self.is_random else 1)
        require_survivors(growth)
        return np.broadcast_to(growth, (len(steps), count))

    def slopes(self, steps: Floats) -> Floats:
        """How ln λ moves with each option's step, once these are taken."""
        count = len(self.targets)
        if not self._has_rates and count * self.simulation.dynamics.cells > MOST_NUDGED:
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
        width, found = max(BATCH_CELLS // (run.dynamics.cells * replicates), 1), []
        for first in range(0, len(steps), width):
            futures = run.start(replicates, (run.seed, PAYOFF))
            factors = self._factors(steps[first : first + width])
            found.append(mean_growth(futures, range(self.dropped, run.horizon), *factors))
        return np.vstack(found)

    def _factors(self, steps: Floats) -> tuple[Floats, Floats]:
        """On growth and on the rates, as `mean_growth` takes them."""
        model, names = self.simulation.model, np.array([each.rate for each in self.targets])

        def factors(name: str) -> Floats:
            return np.asarray(np.exp((steps * (names == name)) @ self._coverage).T)

        growth = factors("")
        rates = np.ones((len(KINDS), len(model.cycle), *growth.shape))
        for name, (kind, stages) in rates_of(model).items():
            if name in names:
                rates[KINDS.index(kind), stages] *= factors(name)
        return growth, rates
