"""Does a model's total behave as one random walk? (Holmes & Semmens 2004, fig. 23.2)

Pooled over starts it nearly always seems to, so the test is how much the start matters.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats, Integers, Interval, tail_probabilities
from metapva_engine.checks.options import DiffusionStudy
from metapva_engine.model.draws import Key
from metapva_engine.model.dynamics import Dynamics, Replicates
from metapva_engine.model.equilibrium import Settling, settling
from metapva_engine.model.model import Model
from metapva_engine.model.simulation import BATCH_CELLS
from metapva_engine.notices import InputError, Remedy
from metapva_engine.progress import report_progress
from metapva_engine.risk.bands import Curve, Uncertain

JUDGED_YEAR = 25
GOOD_RATIO = 0.07
HORIZONS = 24
MOST_RESULTS = 10
FEWEST_FUTURES = 10
SETTLING_POINTS = 200
STARTS, FUTURES = 201, 202
EDIT_MODEL = Remedy("Edit the model", place="model/map")


@dataclass(frozen=True)
class DiffusionRun:
    """`mu`, `sigma2` and `departure` have a row for each start and a column for each of `years`.

    `departure` is the Kolmogorov–Smirnov distance from a normal distribution. `spread` is the
    variance of log shares on the way from equal sizes to the starts.
    """

    settling: Settling
    spread: Curve
    replicates: int
    years: Integers
    mu: Floats
    sigma2: Floats
    departure: Floats
    ratio: Uncertain

    @property
    def mu_reach(self) -> Floats:
        """How far Monte Carlo error alone moves 19 in 20 of the starts' μ(t)."""
        return np.asarray(1.96 * np.sqrt(self.sigma2.mean(axis=0) / self.years / self.replicates))

    @property
    def sigma2_reach(self) -> Floats:
        """The same for σ²(t), if the log totals are normal."""
        return np.asarray(1.96 * self.sigma2.mean(axis=0) * math.sqrt(2 / (self.replicates - 1)))

    @property
    def departure_limit(self) -> float:
        """What a normal sample exceeds one time in twenty (Lilliefors, in Stephens's form)."""
        root = math.sqrt(self.replicates)
        return 0.895 / (root - 0.01 + 0.85 / root)

    @property
    def misshapen(self) -> int:
        """How many starts are beyond that limit in the judged year."""
        return int(np.sum(self.departure[:, self.years == JUDGED_YEAR] > self.departure_limit))


def run_diffusion(
    model: Model, study: DiffusionStudy, level: float, seed: int
) -> Iterator[DiffusionRun]:
    """Of the model without its extras. Each result has more futures from every start."""
    dynamics = Dynamics(model.without_extras())
    if dynamics.chance.is_absent:
        raise InputError(
            "Every future of this model is the same, so there is no random walk to compare it "
            "with. Give the patches a variance above 0.",
            EDIT_MODEL,
        )
    settled = settling(dynamics, seed)
    past = Replicates(dynamics, np.ones((len(model.patches), study.starts)), (seed, STARTS))
    spread = _settle(past, max(settled.years, JUDGED_YEAR))
    spaced = np.linspace(1, math.sqrt(study.horizon), HORIZONS) ** 2
    years = np.union1d(spaced.round().astype(np.int64), [JUDGED_YEAR])
    step = math.ceil(study.replicates / MOST_RESULTS)
    width = int(np.clip(BATCH_CELLS // (dynamics.cells * study.starts), 1, step))
    batches, shown = [], 0
    for first in range(0, study.replicates, width):
        report_progress(first / study.replicates)
        done = min(first + width, study.replicates)
        batches.append(_log_ratios(past, done - first, years, (seed, FUTURES, first)))
        if done == study.replicates or done - shown >= max(step, FEWEST_FUTURES):
            shown, logs = done, np.concatenate(batches, axis=-1)
            yield DiffusionRun(
                settled,
                spread,
                done,
                years,
                logs.mean(axis=-1) / years,
                logs.var(axis=-1, ddof=1) / years,
                np.array([normal_departure(each) for each in logs]),
                start_ratio(logs[:, years.tolist().index(JUDGED_YEAR)], level),
            )


def start_ratio(logs: Floats, level: float) -> Uncertain:
    """The SD between the rows' true means over the SD within rows, with its exact F interval."""
    starts, count = logs.shape
    within = logs.var(axis=1, ddof=1).mean()
    if within < 1e-20:
        raise InputError(
            "The total of this model hardly varies, so there is no random walk to compare it "
            "with. Give the patches a variance above 0.",
            EDIT_MODEL,
        )
    excess = count * logs.mean(axis=1).var(ddof=1) / within
    points = special.fdtri(starts - 1, starts * (count - 1), tail_probabilities(level))
    ratio, high, low = np.sqrt(np.maximum(excess / np.append(1, points) - 1, 0) / count).tolist()
    return Uncertain(ratio, Interval(low, high))


def normal_departure(samples: Floats) -> Floats:
    """For each row, the largest gap between its distribution and the normal one fitted to it."""
    report_progress()
    count = samples.shape[-1]
    centred = np.sort(samples) - samples.mean(axis=-1, keepdims=True)
    fitted = special.ndtr(centred / np.maximum(samples.std(axis=-1, ddof=1, keepdims=True), 1e-150))
    return np.asarray(np.abs(fitted - (np.arange(count) + 0.5) / count).max(axis=-1) + 0.5 / count)


def _settle(past: Replicates, years: int) -> Curve:
    points = [(0.0, 0.0)]
    while past.year < years:
        past.advance()
        _require_survival(past)
        if past.year % math.ceil(years / SETTLING_POINTS) == 0:
            shares = past.shares()
            points.append((past.year, float(np.log(shares[shares > 0]).var())))
    return Curve(*np.array(points).T)


def _log_ratios(past: Replicates, count: int, years: Integers, key: Key) -> Floats:
    """ln(M(t)/M(0)): starts by years by replicates."""
    futures = Replicates(past.dynamics, np.repeat(past.state(), count, axis=-1), key)
    # A run of good or bad years that is under way is part of the start.
    futures.carry_on_from(past, count)
    logs = []
    for year in years:
        while futures.year < year:
            futures.advance()
        logs.append(futures.log_totals().reshape(-1, count))
    _require_survival(futures)
    return np.stack(logs, axis=1)


def _require_survival(futures: Replicates) -> None:
    if not futures.totals.all():
        raise InputError(
            "This model can lose every individual at once, which a random walk never does, so "
            "the approximation does not hold. Take its risk from the model's own run.",
            Remedy("Run the model", place="model/run"),
        )
