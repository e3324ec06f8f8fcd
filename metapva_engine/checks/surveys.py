"""Simulated surveys of many sites, reduced to what an analysis of them depends on.

Sites that are counted in the same years form a panel. Their changes from count to count are summed
up by their mean, by one contrast that weights them by size, and by the scatter of the rest. So a
survey of a thousand sites takes no longer to simulate than one of three.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from metapva_engine.arrays import Floats, Integers
from metapva_engine.estimation.all_sites import parts

# The kinds of variance are the parts of the all-sites model, less a site's response to the others.
PLACES = [place for place in range(parts.PARTS) if place != parts.RESPONSE]
KINDS, ERROR = len(PLACES), len(PLACES) - 1
SHARED, OWN = parts.SHARED, slice(parts.OWN.start, ERROR)
WALK, OWN_WALK = 1, OWN.start + 1
# Counts with no error at all would leave nothing to estimate.
LEAST_ERROR = 1e-5


@dataclass(frozen=True)
class Design:
    """The largest `sites` are counted `repeats` times in one year out of `every`, for `years`."""

    sites: int
    years: int
    every: int = 1
    rotating: bool = False
    repeats: int = 1

    @cached_property
    def panels(self) -> list[tuple[Integers, Integers]]:
        """Each one's sites and years. Sites are dealt out by size, so that panels are alike."""
        count = min(self.every, self.sites, self.years) if self.rotating else 1
        sites, years = np.arange(self.sites), np.arange(self.years)
        return [(sites[first::count], years[first :: self.every]) for first in range(count)]

    @property
    def span(self) -> int:
        """From the first count to the last."""
        return int(max(years[-1] for _, years in self.panels))

    @property
    def visits(self) -> int:
        return self.repeats * sum(len(sites) * len(years) for sites, years in self.panels)


@dataclass(frozen=True, eq=False)
class Population:
    """Sites from the largest down, with their `shares` of the total.

    `variances` has a row for each site, of the `KINDS` of the all-sites model. With `are_indices`
    the sites are measures of one population.
    """

    shares: Floats
    variances: Floats
    are_indices: bool = False

    def variances_in(self, design: Design) -> Floats:
        """As the total feels them: large sites count most."""
        weights = self.shares[: design.sites] ** 2
        variances = np.average(self.variances[: design.sites], axis=0, weights=weights)
        variances[ERROR] = max(variances[ERROR] / design.repeats, LEAST_ERROR)
        return np.asarray(variances)


@dataclass(frozen=True)
class Block:
    """Changes from count to count, of which a survey has `count` independent rows.

    For each kind of variance, `shapes` has their covariance and `links` the first row's covariance
    with the true change of the total. `gaps` are what a trend of 1 adds to them.
    """

    shapes: Floats
    links: Floats
    gaps: Floats
    count: int


@dataclass(frozen=True)
class Surveys:
    """For each block: the `first` row in each survey, and the `scatter` of its other rows."""

    first: list[Floats]
    scatter: list[Floats | None]
    true_change: Floats


class Layout:
    """The blocks of a design: the panels' means together, and then each panel's contrasts."""

    def __init__(self, population: Population, design: Design) -> None:
        self.population, self.design, self.span = population, design, design.span
        self.variances = population.variances_in(design)
        self.panels = [(sites, years) for sites, years in design.panels if len(years) > 1]
        identity, shapes = np.eye(self.span + 1), parts.shapes(self.span + 1)
        self._shapes = np.concatenate([shapes, shapes[: parts.WHITE], identity[None]])
        self._steps = [np.diff(identity[years], axis=0) for _, years in self.panels]
        # The true total has neither counting error nor the passing part of the shared course.
        self._links = self._shapes @ (identity[-1] - identity[0])
        self._links[parts.PASSING] = self._links[ERROR] = 0
        self._shares = population.shares * (not population.are_indices)
        self.change_shapes = self._links[:, -1] - self._links[:, 0]
        self.change_shapes[OWN] *= np.sum(self._shares**2)

    @cached_property
    def blocks(self) -> list[Block]:
        found = [self._means()]
        for (sites, _), steps in zip(self.panels, self._steps, strict=True):
            shapes, links = steps @ self._shapes @ steps.T, self._links @ steps.T
            shapes[SHARED], links[SHARED] = 0, 0
            spread = float(np.std(self._shares[sites]) * len(sites) ** 0.5)
            found.append(Block(shapes, spread * links, np.zeros(len(steps)), len(sites) - 1))
        return [block for block in found if block.count]

    def simulate(self, count: int, rng: np.random.Generator) -> Surveys:
        """With no trend."""
        covariances = [np.tensordot(self.variances, block.shapes, 1) for block in self.blocks]
        joint = _block_diagonal(*covariances, self.variances @ self.change_shapes + 1e-12)
        links = np.concatenate([self.variances @ block.links for block in self.blocks])
        joint[-1, :-1] = joint[:-1, -1] = links
        drawn = rng.standard_normal((count, len(joint))) @ np.linalg.cholesky(joint).T
        *first, change = np.split(drawn, np.cumsum([len(each) for each in covariances]), axis=1)
        scatter = [
            _wishart(covariance, block.count - 1, count, rng) if block.count > 1 else None
            for block, covariance in zip(self.blocks, covariances, strict=True)
        ]
        return Surveys(first, scatter, change[:, 0])

    def log_totals(self, surveys: Surveys) -> tuple[Floats, Integers]:
        """One series from each survey, and its years. Panels are joined along a common trend."""
        ends, contrasts = np.cumsum([len(steps) for steps in self._steps]), iter(surveys.first[1:])
        series = []
        means = np.split(surveys.first[0], ends[:-1], axis=1)
        for (sites, _), changes in zip(self.panels, means, strict=True):
            if len(sites) > 1:
                shares = self.population.shares[sites]
                changes = (
                    changes + next(contrasts) * shares.std() * len(sites) ** 0.5 / shares.sum()
                )
            series.append(np.pad(changes.cumsum(axis=1), ((0, 0), (1, 0))))
        logs, years = np.hstack(series), np.concatenate([years for _, years in self.panels])
        members = _block_diagonal(*(np.ones((len(years), 1)) for _, years in self.panels))
        levels = (logs @ np.linalg.pinv(np.column_stack([members, years])).T)[:, :-1]
        order = np.argsort(years)
        return (logs - levels @ members.T)[:, order], years[order]

    def _means(self) -> Block:
        steps = np.vstack(self._steps)
        shapes, links = steps @ self._shapes @ steps.T, self._links @ steps.T
        lengths = [len(each) for each in self._steps]
        panel = np.repeat(np.arange(len(lengths)), lengths)
        sizes = np.array([len(sites) for sites, _ in self.panels])[panel]
        shapes[OWN.start :] *= (panel[:, None] == panel) / sizes
        links[OWN] *= np.array([self._shares[sites].mean() for sites, _ in self.panels])[panel]
        return Block(shapes, links, steps @ np.arange(self.span + 1.0), 1)


def _wishart(covariance: Floats, rows: int, count: int, rng: np.random.Generator) -> Floats:
    """Sums of the outer products of some normal rows, by Bartlett's decomposition."""
    width = min(rows, len(covariance))
    factors, places = (
        np.tril(rng.standard_normal((count, len(covariance), width))),
        np.arange(width),
    )
    factors[:, places, places] = np.sqrt(rng.chisquare(rows - places, (count, width)))
    factors = np.linalg.cholesky(covariance) @ factors
    return np.asarray(factors @ factors.mT)


def _block_diagonal(*blocks: Floats) -> Floats:
    # Loaded late, since the window does not need it to start.
    from scipy.linalg import block_diag

    return np.asarray(block_diag(*blocks))
