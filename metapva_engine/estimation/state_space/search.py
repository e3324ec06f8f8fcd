"""The highest peak of a likelihood that may have several."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.estimation.state_space.exchangeable import UnrelatedRoute
from metapva_engine.estimation.state_space.forms import SIMPLER
from metapva_engine.estimation.state_space.identification import obstacle
from metapva_engine.estimation.state_space.likelihood import Route
from metapva_engine.estimation.state_space.optimise import SAME_HEIGHT, Peak, Surface, highest
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.estimation.state_space.panel import Design, Panel, design_of
from metapva_engine.estimation.state_space.routes import RouteKind, quickest_route, route_costs
from metapva_engine.estimation.state_space.starts import Start, scattered_starts
from metapva_engine.estimation.state_space.survey import survey

# Nested fits start with little counting error, so one more start gives Q only this share.
SMALL_SHARE = 0.03
# Scattered starts end after so many in a row find nothing higher. Second peaks nearly always
# come with a boundary, so there are none without the one or the other.
PATIENCE = 6
# In the units of `route_costs`; it shortens that patience for large problems.
BUDGET = 8_000
DEGENERATE_CLIMBS = 2


class Search:
    """Finds the peaks of many models of one panel, remembering each.

    Every model starts from the peaks of those that it contains, and so never scores below them.
    The starts are the same on every run.
    """

    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        self._peaks: dict[FitOptions, Peak] = {}
        self._designs: dict[object, Design] = {}
        self._routes: dict[tuple[Design, RouteKind], Route] = {}

    def design(self, options: FitOptions) -> Design:
        key = options.growth, options.populations, options.shift_year
        if key not in self._designs:
            self._designs[key] = design_of(self.panel, options)
        return self._designs[key]

    def surface(self, options: FitOptions) -> Surface:
        design = self.design(options)
        kind = quickest_route(self.panel, design, options)
        if (design, kind) not in self._routes:
            self._routes[design, kind] = kind(self.panel, design)
        return Surface(self._routes[design, kind], options, design.membership)

    def peak(self, options: FitOptions) -> Peak:
        options = options.model
        if options not in self._peaks:
            self._peaks[options] = self._search(options)
        return self._peaks[options]

    def plain_start(self, share: float = 0.5) -> Start:
        """With this share of the variance of yearly changes given to Q."""
        return share * self._changes, (1 - share) / 2 * np.diag(self._changes.diagonal())

    def _search(self, options: FitOptions) -> Peak:
        surface = self.surface(options)
        if isinstance(surface.route, UnrelatedRoute):
            return _surveyed_peak(surface, survey(surface.route, options))
        nested = [self.peak(each) for each in self._nested(options)]
        nested.sort(key=lambda each: -each.log_likelihood)
        starts = [(each.process, each.observation) for each in nested if not each.degenerate]
        if options.observation == "none":
            # With no variance to split between Q and H, there is seldom a second peak.
            best = surface.optimise(*(starts or [self.plain_start()])[0])
        else:
            starts.append(self.plain_start(SMALL_SHARE))
            best = self._scatter(surface, _best_from(surface, starts))
            best = surface.probe_boundaries(best)
        return _finish(surface, best, nested)

    def _nested(self, options: FitOptions) -> Iterator[FitOptions]:
        simpler = [replace(options, observation=form) for form in SIMPLER[options.observation]]
        forms = SIMPLER[options.process]
        simpler += [replace(options, process=form) for form in forms if form != "none"]
        # REML likelihoods with different growth terms are not on one scale.
        if options.likelihood == "ml" and options.growth == "separate":
            simpler += [replace(options, growth="common")] * (self.design(options).populations > 1)
        if options.likelihood == "ml" and options.shift_year is not None:
            simpler.append(replace(options, shift_year=None))
        return (each for each in simpler if not obstacle(self.panel, self.design(each), each))

    def _scatter(self, surface: Surface, best: Peak) -> Peak:
        """Try other ways to split the variance between Q and H, until they stop paying."""
        if best.degenerate or not (surface.has_lower_peak or surface.is_on_boundary(best)):
            return best
        options = surface.options
        cost = min(route_costs(self.panel, self.design(options), options).values())
        starts, failures = scattered_starts(self._changes, options), 0
        while not best.degenerate and failures < min(PATIENCE, BUDGET / cost):
            if (start := next(starts, None)) is None:
                break
            found = surface.optimise(*start)
            higher = found.log_likelihood > best.log_likelihood + SAME_HEIGHT
            best, failures = (found, 0) if higher else (best, failures + 1)
        return best

    @cached_property
    def _changes(self) -> Floats:
        """A rough, positive definite covariance of yearly changes."""
        surveyed = self.panel.seen.any(axis=0)
        changes = (
            np.diff(self.panel.interpolated[:, surveyed]) * self.panel.seen[:, surveyed][:, 1:]
        )
        products = changes @ changes.T
        counts = self.panel.seen.sum(axis=1)
        pooled = products.trace() / counts.sum()
        shrunk = (products + np.diag(products.diagonal())) / 2 + pooled * np.eye(len(counts))
        return np.asarray(shrunk / np.sqrt(np.outer(counts, counts)))


def _surveyed_peak(surface: Surface, summits: list[Peak]) -> Peak:
    """The survey takes in the simpler models, and leaves no call for further starts."""
    best = highest([surface.optimise(each.process, each.observation) for each in summits])
    return _finish(surface, surface.probe_boundaries(best), summits)


def _finish(surface: Surface, best: Peak, known: list[Peak]) -> Peak:
    """No lower than the first of the `known` points."""
    if known and known[0].log_likelihood > best.log_likelihood:
        # The climb from beside that point slid away from it.
        best = highest([best, surface.hold(known[0])])
    return surface.settle(best)


def _best_from(surface: Surface, starts: list[Start]) -> Peak:
    """When the first climbs are all degenerate, so are the rest."""
    found = [surface.optimise(*each) for each in starts[:DEGENERATE_CLIMBS]]
    if not all(each.degenerate for each in found):
        found += [surface.optimise(*each) for each in starts[DEGENERATE_CLIMBS:]]
    return highest(found)
