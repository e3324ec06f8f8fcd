"""Many futures of a model, run in batches whose random numbers do not depend on the threads."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from metapva_engine.arrays import Floats, Integers
from metapva_engine.model.draws import Key
from metapva_engine.model.dynamics import Dynamics, Replicates
from metapva_engine.model.equilibrium import Settling, settled, settling
from metapva_engine.model.model import Model
from metapva_engine.model.parallel import map_in_threads
from metapva_engine.model.run_options import RunOptions
from metapva_engine.model.stages.occupied import occupied_part
from metapva_engine.model.tally import Parts, PartsWatch, Tally, Threshold, Watch
from metapva_engine.notices import InputError
from metapva_engine.progress import report_progress

# Patches times replicates in a batch: large enough to hide Python, small enough for the cache.
BATCH_CELLS = 50_000
BATCH_WIDTHS = (16, 5000)
# The same with stages, whose many small steps need more hiding.
STAGED_CELLS = 120_000
# Cells times years that each thread works through between two results: about a third of a second.
ROUND_WORK = 2e7
RUN, BURN_IN = 1, 2


@dataclass(frozen=True)
class Simulation:
    """With `by_patch` off only the total is followed, on the same random numbers."""

    model: Model
    options: RunOptions
    horizon: int
    seed: int
    threshold: Threshold = Threshold(share=0.1)
    by_patch: bool = True

    def __post_init__(self) -> None:
        if not self.model.patches.size.any() and self._first_release is None:
            raise InputError("The size of every patch is 0. Give at least one some individuals.")

    @property
    def _first_release(self) -> int | None:
        events = (each for each in self.model.schedule if each.kind == "release")
        return min((each.first_year for each in events), default=None)

    @cached_property
    def watch(self) -> Watch:
        model, release = self.model, self._first_release
        first_year = max(model.risk_from, 0 if model.patches.size.any() else release or 0)
        # A total can come back from nothing by a release, or from what it does not count.
        counted = (*model.cycle.of_stages("counted"), *(t.counted for t in model.patches.traits))
        is_final = release is None and all(counted)
        is_in_animals = model.in_animals and model.patches.size.sum() > 1
        under_one = bool(is_final and is_in_animals and not model.demographic_noise)
        return Watch(min(first_year, self.horizon), under_one)

    @cached_property
    def dynamics(self) -> Dynamics:
        return Dynamics(self.model)

    @cached_property
    def stationary(self) -> Dynamics:
        """The dynamics without the model's extras."""
        return Dynamics(self.model.without_extras()) if self.model.extras else self.dynamics

    @cached_property
    def settling(self) -> Settling:
        return settling(self.stationary, self.seed)

    def tallies(self, threads: int = 1) -> Iterator[Tally]:
        """The tally so far, after every round of batches. The last holds all the replicates."""
        run = self._narrowed[1] if self._narrowed else self
        widths, tally = run._batch_widths(), None
        years = self.horizon + run._prepare()
        work = run.dynamics.cost * widths[0] * (years + 1)
        step = threads * max(round(ROUND_WORK / work), 1)
        for first in range(0, len(widths), step):
            report_progress(first / len(widths))
            numbers = range(first, min(first + step, len(widths)))
            for batch in map_in_threads(lambda n: self._batch(n, widths[n]), numbers, threads):
                tally = batch if tally is None else tally.joined(batch)
            assert tally is not None
            yield tally

    def start(self, replicates: int, key: Key) -> Replicates:
        """Replicates in year 0, at the model's sizes or at its equilibrium."""
        sizes = self.model.patches.size
        if self.options.start == "sizes":
            return Replicates(self.dynamics, np.repeat(sizes[:, None], replicates, axis=1), key)
        past = settled(self.stationary, self.settling.years, replicates, (*key, BURN_IN))
        if not past.totals.all():
            raise InputError(
                "This model can lose every individual at once, so it has no equilibrium. "
                "Start from the given sizes."
            )
        futures = Replicates(self.dynamics, past.state() * sizes.sum(), key)
        futures.carry_on_from(past)
        return futures

    @cached_property
    def _narrowed(self) -> "tuple[Integers, Simulation] | None":
        """Only the patches that can ever hold anyone. Maps of habitat can have many that cannot."""
        found = occupied_part(self.model) if self.options.start == "sizes" else None
        return found and (found[0], Simulation(found[1], self.options, self.horizon, self.seed))

    def _prepare(self) -> int:
        """Work out what the threads share before they start. Gives the years of burn-in."""
        _ = self.dynamics
        return self.settling.years if self.options.start == "equilibrium" else 0

    def _batch_widths(self) -> list[int]:
        """An even number of batches of nearly one width, so that threads finish together."""
        replicates = self.options.replicates
        width = np.clip(BATCH_CELLS // len(self.model.patches), *BATCH_WIDTHS)
        if self.model.life_cycle:
            width = np.clip(STAGED_CELLS // self.dynamics.cells, 2, BATCH_WIDTHS[1])
        count = 2 * math.ceil(replicates / width / 2)
        return [(replicates + number) // count for number in reversed(range(count))]

    def _batch(self, number: int, width: int) -> Tally:
        rows, run = self._narrowed or (None, self)
        futures = run.start(width, (self.seed, RUN, number))
        if self.model.estimate_errors:
            futures.draws.doubt(self.model.estimate_errors)
        watch = None
        if self.by_patch:
            years = range(self.watch.first_year, self.horizon + 1)
            watch = PartsWatch(futures, self.model.patches, years, rows)
        logs: Floats = np.empty((self.horizon + 1, width))
        logs[0], sums = futures.log_totals(), np.full(self.horizon + 1, futures.totals.sum())
        for year in range(1, self.horizon + 1):
            futures.advance()
            logs[year], sums[year] = futures.log_totals(), futures.totals.sum()
            if watch:
                watch.look()
        parts: Parts | None = watch.parts(self.threshold) if watch else None
        tally = Tally.of(logs, self.threshold, self.watch, None if futures.was_rescaled else sums)
        return replace(tally, parts=parts)
