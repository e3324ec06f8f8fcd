"""From one start to the nearest peak of the likelihood."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.estimation.state_space.forms import Coordinates
from metapva_engine.estimation.state_space.lbfgs import Point, ascend
from metapva_engine.estimation.state_space.likelihood import Route, SingularError, evaluate, linalg
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.progress import report_progress

MOST_STEPS = 400
MOST_ROUNDS = 6
# Slopes are in log-likelihood for a change of about one standard error.
AIM_SLOPE = 2e-4
LEVEL_SLOPE = 1e-2
# Q + H is nearly singular when its least eigenvalue is this share of the mean one.
DEGENERATE_SHARE = 1e-6
# Below this share rounding takes over, so a climb steps back.
UNSAFE_SHARE = 1e-9
# A climb this close to a known peak, in height and as a share of Q + H, is bound for it.
NEAR_HEIGHT = 2.0
NEAR_SHARE = 0.12
# A climb is given up when a known peak is above it by this many times the gain of its last steps.
HOPELESS_GAP, LAST_STEPS = 4, 5
# It has arrived when those steps gain only this.
TRACE_GAIN = 1e-5
SAME_HEIGHT = 1e-4
NUDGE = 0.01
MOST_PROBES = 3
PROBE_DEPTH = 1.0
TRACE_SHARE = 1e-5
TRACE_LOSS = 1e-6


@dataclass(frozen=True)
class Peak:
    process: Floats
    observation: Floats
    log_likelihood: float
    converged: bool = False
    degenerate: bool = False


class Surface:
    """One model's log-likelihood, as a function of its covariances."""

    def __init__(self, route: Route, options: FitOptions, membership: Floats) -> None:
        self.route, self.options, self.membership = route, options, membership
        self.restricted = options.likelihood == "reml"
        self.peaks: list[Peak] = []
        self.has_lower_peak = False
        self._top = Peak(np.empty(0), np.empty(0), -math.inf)

    def coordinates(self, total: Floats) -> Coordinates:
        return Coordinates(self.options.process, self.options.observation, self.membership, total)

    def at(self, process: Floats, observation: Floats) -> Peak:
        """The best point among multiples of these covariances."""
        report_progress()
        found = evaluate(self.route, process, observation, restricted=self.restricted, rescale=True)
        return Peak(found.scale * process, found.scale * observation, found.log_likelihood)

    def optimise(self, process: Floats, observation: Floats) -> Peak:
        # A variance of exactly zero has no slope in its square root, and would stay there.
        nudge = NUDGE * np.diag((process + observation).diagonal())
        return self._ascend(process + nudge, observation + nudge)

    def hold(self, nested: Peak) -> Peak:
        """Climb from exactly this point, such as a simpler model's peak, to end no lower."""
        if nested.degenerate:
            return replace(self.at(nested.process, nested.observation), degenerate=True)
        return self._ascend(nested.process, nested.observation)

    def settle(self, peak: Peak) -> Peak:
        """Put variances that were on their way to zero exactly there, if that costs nothing."""
        if peak.degenerate or (edge := self._nearest_boundary(peak)) is None:
            return peak
        settled = self.at(*edge)
        if settled.log_likelihood < peak.log_likelihood - TRACE_LOSS:
            return peak
        return replace(settled, converged=peak.converged)

    def probe_boundaries(self, peak: Peak) -> Peak:
        """A peak on a boundary can be too narrow for any start to find. So set one more variance
        to zero, where that costs little, and climb with it held there.
        """
        if peak.degenerate:
            return peak
        coordinates = self.coordinates(peak.process + peak.observation)
        numbers = coordinates.numbers(peak.process, peak.observation)
        pairs = map(coordinates.matrices, coordinates.boundaries(numbers, TRACE_SHARE))
        edges = [self.at(q, h) for q, h in pairs if not _is_nearly_singular(q + h)]
        for edge in sorted(edges, key=lambda each: -each.log_likelihood)[:MOST_PROBES]:
            if edge.log_likelihood > peak.log_likelihood - PROBE_DEPTH:
                held = _Ascent(self, edge.process, edge.observation).run((), peak)
                if held and held.log_likelihood > peak.log_likelihood + SAME_HEIGHT:
                    freed = self.optimise(held.process, held.observation)
                    return self.probe_boundaries(highest([self.hold(held), freed]))
        return peak

    def is_on_boundary(self, peak: Peak) -> bool:
        return self._nearest_boundary(peak) is not None

    def _nearest_boundary(self, peak: Peak) -> tuple[Floats, Floats] | None:
        """Q and H without their mere traces of variance; None if they have none."""
        coordinates = self.coordinates(peak.process + peak.observation)
        numbers = coordinates.numbers(peak.process, peak.observation)
        cleared = coordinates.without_traces(numbers, TRACE_SHARE)
        return None if cleared.all() else coordinates.matrices(cleared)

    def _ascend(self, process: Floats, observation: Floats) -> Peak:
        for _ in range(MOST_ROUNDS):
            peak = _Ascent(self, process, observation).run(self.peaks, self._top)
            if peak is None:
                self.has_lower_peak = True
                return self._top
            if peak.converged or peak.degenerate:
                self._remember(peak)
                break
            process, observation = peak.process, peak.observation
        assert peak is not None
        return peak

    def _remember(self, peak: Peak) -> None:
        if peak.converged and not any(peak is each for each in self.peaks):
            gaps = [abs(peak.log_likelihood - each.log_likelihood) for each in self.peaks]
            self.has_lower_peak |= max(gaps, default=0) > SAME_HEIGHT
            self.peaks.append(peak)
        self._top = highest([self._top, peak])


def highest(peaks: list[Peak]) -> Peak:
    """Among peaks of one height, one that converged."""
    return max(peaks, key=lambda each: each.log_likelihood + SAME_HEIGHT / 10 * each.converged)


class _Ascent:
    """A run of L-BFGS in coordinates that suit its start. Overall scale is solved for exactly."""

    def __init__(self, surface: Surface, process: Floats, observation: Floats) -> None:
        self._surface = surface
        self._coordinates = surface.coordinates(process + observation)
        # Steps of one unit are then about one standard error.
        self._unit = math.sqrt(len(process) / surface.route.differences)
        self._start = self._coordinates.numbers(process, observation) / self._unit
        self._best = Peak(process, observation, -math.inf)

    def run(self, peaks: Sequence[Peak], to_beat: Peak) -> Peak | None:
        """It ends early if it is bound for one of the known `peaks`, and with None if it is
        levelling off below `to_beat`.
        """
        steepest, heights = math.inf, []
        for point in islice(ascend(self._measure, self._start), MOST_STEPS):
            if self._best.degenerate:
                return self._best
            for known in peaks:
                if _is_just_below(self._best, known):
                    return known
            heights.append(point.height)
            gain = point.height - heights[-LAST_STEPS - 1] if heights[LAST_STEPS:] else math.inf
            if to_beat.log_likelihood - point.height > HOPELESS_GAP * gain + SAME_HEIGHT:
                return None
            steepest = abs(point.slope.item(abs(point.slope).argmax()))
            if steepest < AIM_SLOPE or (steepest < LEVEL_SLOPE and gain < TRACE_GAIN):
                break
        return replace(self._best, converged=steepest < LEVEL_SLOPE)

    def _measure(self, place: Floats) -> Point:
        report_progress()
        surface, numbers = self._surface, place * self._unit
        process, observation = self._coordinates.matrices(numbers)
        try:
            found = evaluate(
                surface.route, process, observation, restricted=surface.restricted, rescale=True
            )
        except SingularError:
            return Point(place, -math.inf, place)
        if (height := found.log_likelihood) > self._best.log_likelihood:
            degenerate = _is_nearly_singular(process + observation)
            if degenerate and _is_nearly_singular(process + observation, UNSAFE_SHARE):
                return Point(place, -math.inf, place)
            matrices = found.scale * process, found.scale * observation
            self._best = Peak(*matrices, height, degenerate=degenerate)
        return Point(
            place, height, self._unit * self._coordinates.slope(numbers, *found.gradients())
        )


def _is_just_below(point: Peak, peak: Peak) -> bool:
    if not 0 <= peak.log_likelihood - point.log_likelihood < NEAR_HEIGHT:
        return False
    spread = np.sqrt((peak.process + peak.observation).diagonal())
    apart = np.abs(point.process - peak.process) + np.abs(point.observation - peak.observation)
    return bool((apart < NEAR_SHARE * np.outer(spread, spread)).all())


def _is_nearly_singular(total: Floats, share: float = DEGENERATE_SHARE) -> bool:
    least = share * sum(total.diagonal().tolist()) / len(total)
    return bool(linalg().lapack.dpotrf((total - least * _identity(len(total))).T, overwrite_a=1)[1])


_identity = cache(np.eye)
