"""Random draws from a fit: new counts, and parameters that the counts could have come from."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats, Integers
from metapva_engine.estimation.state_space.fit import DEGENERATE, Fit
from metapva_engine.estimation.state_space.forms import Coordinates
from metapva_engine.estimation.state_space.likelihood import evaluate, square_root
from metapva_engine.estimation.state_space.optimise import Surface
from metapva_engine.estimation.state_space.routes import present_route
from metapva_engine.estimation.state_space.search import Search
from metapva_engine.notices import InputError
from metapva_engine.progress import report_progress

MOST_SHAPES = 100
CURVATURE_STEP = 1e-5
# Where the likelihood is flat, draws spread about as far as the total standard deviation.
LEAST_CURVATURE = 2.0


@dataclass(frozen=True)
class FitDraws:
    """Equally likely parameters, one row a draw. `growth` and `last_states` (log abundances in
    the last year) have a column for each site; `coefficients` has one for each growth term.

    Draw d has Q = `scales[d] * process_shapes[shape_of[d]]`, and H likewise.
    """

    coefficients: Floats
    growth: Floats
    last_states: Floats
    scales: Floats
    shape_of: Integers
    process_shapes: Floats
    observation_shapes: Floats

    @property
    def process(self) -> Floats:
        """Every draw's Q in full: draws by sites by sites, which can be large."""
        return np.asarray(self.scales[:, None, None] * self.process_shapes[self.shape_of])

    def covariances(self, draw: int) -> tuple[Floats, Floats]:
        """One draw's Q and H."""
        scale, shape = self.scales[draw], self.shape_of[draw]
        return scale * self.process_shapes[shape], scale * self.observation_shapes[shape]

    def shifted(self, change_in_growth: Floats) -> "FitDraws":
        return replace(self, growth=self.growth + change_in_growth)


def simulate_logs(fit: Fit, rng: np.random.Generator) -> Floats:
    """New log counts from the fitted model, with the same gaps and the same first abundances."""
    shape = fit.panel.logs.shape
    shocks = square_root(fit.process) @ rng.standard_normal(shape)
    shocks[:, 0] = fit.smoothed.states[:, 0]
    trends = fit.design.loadings.T * fit.coefficients @ fit.design.ramps
    errors = square_root(fit.observation) @ rng.standard_normal(shape)
    return np.where(fit.panel.seen, shocks.cumsum(axis=1) + trends + errors, np.nan)


def draw_parameters(fit: Fit, count: int, rng: np.random.Generator) -> FitDraws:
    """The shape of Q and H comes from the curvature of the likelihood in their square roots.
    Given a shape, the overall scale, growth and last abundances are drawn exactly.
    """
    if fit.degenerate:
        raise InputError(DEGENERATE)
    shapes = _draw_shapes(fit, min(count, MOST_SHAPES), rng)
    route, terms = present_route(fit.panel, fit.design, fit.options), fit.design.terms
    shape_of = np.arange(count) % len(shapes)
    scales = 1 / rng.chisquare(fit.panel.differences - terms, count)
    values = rng.standard_normal((count, terms + len(fit.process)))
    for index, (process, observation) in enumerate(shapes):
        report_progress()
        present, own = route.present(process, observation), shape_of == index
        scales[own] *= present.squares
        errors = values[own] @ square_root(present.covariance)
        values[own] = present.mean + np.sqrt(scales[own, None]) * errors
    coefficients, states = values[:, :terms], values[:, terms:]
    growth = coefficients @ fit.design.loadings
    return FitDraws(coefficients, growth, states, scales, shape_of, shapes[:, 0], shapes[:, 1])


def _draw_shapes(fit: Fit, count: int, rng: np.random.Generator) -> Floats:
    surface = Search(fit.panel).surface(fit.options)
    coordinates = surface.coordinates(fit.process + fit.observation)
    centre = coordinates.numbers(fit.process, fit.observation)
    directions = coordinates.directions()
    level = _slope(surface, coordinates, centre)
    slopes = [_slope(surface, coordinates, centre + CURVATURE_STEP * each) for each in directions]
    curvature = (level - np.array(slopes)) @ directions.T / CURVATURE_STEP
    values, axes = np.linalg.eigh((curvature + curvature.T) / 2)
    root = axes / np.sqrt(np.maximum(values, LEAST_CURVATURE)) @ axes.T
    steps = _even_normals(count, len(root), rng) @ root @ directions
    return np.array([coordinates.matrices(centre + step) for step in steps])


def _slope(surface: Surface, coordinates: Coordinates, numbers: Floats) -> Floats:
    report_progress()
    found = evaluate(surface.route, *coordinates.matrices(numbers), restricted=surface.restricted)
    return coordinates.slope(numbers, *found.gradients())


def _even_normals(count: int, dimensions: int, rng: np.random.Generator) -> Floats:
    """A Latin hypercube, so that few draws still cover the tails."""
    strata = np.tile((np.arange(count)[:, None] + 0.5) / count, dimensions)
    return np.asarray(special.ndtri(rng.permuted(strata, axis=0)))
