"""The growth estimate: what every estimator returns, and all that risk needs to know."""

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Protocol

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats, Interval, tail_probabilities
from metapva_engine.data.series import Series
from metapva_engine.findings import Cell, Column, Table
from metapva_engine.notices import Notice

if TYPE_CHECKING:
    import pandas as pd


# Rounding leaves about this much variance in a series that changes by an exact factor.
NEGLIGIBLE_VARIANCE = 1e-20


class Uncertainty(Protocol):
    """The data's support for the parameters. An error is the true value less the estimate."""

    @property
    def df(self) -> float:
        """The degrees of freedom of the t that is most like the errors of μ."""
        ...

    def mu_error_quantile(self, probabilities: Floats) -> Floats: ...

    def mu_error_cdf(self, errors: Floats) -> Floats: ...

    def mu_error_density(self, errors: Floats) -> Floats: ...

    def sigma2_quantile(self, probabilities: Floats) -> Floats: ...

    def draw(self, uniforms: Floats) -> tuple[Floats, Floats, Floats]:
        """Turn rows of four uniforms into errors of μ, values of σ², and errors of log size."""
        ...


@dataclass(frozen=True)
class MomentFit:
    """Dennis or running-sum estimates of a series or a batch. The variance of μ is σ²/`span`."""

    mu: Floats
    sigma2: Floats
    df: float
    span: float


@dataclass(frozen=True)
class Draws:
    """Equally likely parameter values, each with a standard normal `shock` to project by."""

    mu: Floats
    sigma2: Floats
    log_size_error: Floats
    shock: Floats


@dataclass(frozen=True, kw_only=True, repr=False)
class GrowthEstimate:
    """The mean μ and variance σ² of yearly log growth.

    `uncertainty` is None when the data cannot measure it. `size` is today's size, as of `year`.
    `series` holds the counts behind it, if any, and `shift` is the part of μ that they do not show.
    """

    method: str
    mu: float
    sigma2: float
    uncertainty: Uncertainty | None
    size: float | None = None
    year: int | None = None
    notices: tuple[Notice, ...] = ()
    series: Series | None = field(default=None, compare=False)
    shift: float = 0.0

    @property
    def growth_rate(self) -> float:
        """λ, the typical yearly multiplier."""
        return math.exp(self.mu)

    def mu_interval(self, level: float = 0.95) -> Interval | None:
        """The central interval of μ. None, as for the others, if it cannot be measured."""
        if self.uncertainty is None:
            return None
        errors = self.uncertainty.mu_error_quantile(tail_probabilities(level))
        return Interval(*(self.mu + errors).tolist())

    def growth_rate_interval(self, level: float = 0.95) -> Interval | None:
        """The central interval of λ."""
        limits = self.mu_interval(level)
        return limits and Interval(*np.exp(np.minimum(limits, 700)).tolist())

    def sigma2_interval(self, level: float = 0.95) -> Interval | None:
        """The central interval of σ²."""
        if self.uncertainty is None:
            return None
        return Interval(*self.uncertainty.sigma2_quantile(tail_probabilities(level)).tolist())

    def support_below(self, growth_rate: float = 1.0) -> float | None:
        """The probability, given the data, that λ is below this value."""
        if self.uncertainty is None:
            return None
        error = np.array([math.log(growth_rate) - self.mu])
        return float(self.uncertainty.mu_error_cdf(error)[0])

    def draws(self, count: int, rng: np.random.Generator) -> Draws:
        """Equally likely values of the parameters, given the data."""
        uniforms = even_uniforms(count, 5, rng)
        shock = special.ndtri(uniforms[:, 4])
        if self.uncertainty is None:
            return Draws(np.full(count, self.mu), np.full(count, self.sigma2), 0 * shock, shock)
        mu_error, sigma2, log_size_error = self.uncertainty.draw(uniforms[:, :4])
        return Draws(self.mu + mu_error, sigma2, log_size_error, shock)

    def shifted(self, change_in_mu: float) -> "GrowthEstimate":
        """With faster or slower growth, and the same uncertainty."""
        return replace(self, mu=self.mu + change_in_mu, shift=self.shift + change_in_mu)

    def to_frame(self, level: float = 0.95) -> "pd.DataFrame":
        """λ, μ and σ², with their limits."""
        rows: tuple[tuple[Cell, ...], ...] = (
            ("lambda", self.growth_rate, *(self.growth_rate_interval(level) or (None, None))),
            ("mu", self.mu, *(self.mu_interval(level) or (None, None))),
            ("sigma2", self.sigma2, *(self.sigma2_interval(level) or (None, None))),
        )
        columns = tuple(map(Column, ("quantity", "estimate", "low", "high")))
        return Table("", columns, rows).to_frame().set_index("quantity")

    def __repr__(self) -> str:
        return f"<GrowthEstimate: {self.method}, μ = {self.mu:.4g}, σ² = {self.sigma2:.4g}>"

    def with_notices(self, *notices: Notice) -> "GrowthEstimate":
        """With these notices after its own."""
        return replace(self, notices=(*self.notices, *notices))


def even_uniforms(count: int, dimensions: int, rng: np.random.Generator) -> Floats:
    """A randomly shifted Kronecker lattice: limits settle on far fewer points than at random."""
    steps = np.sqrt([2, 3, 5, 7, 11, 13][: dimensions - 1]) % 1
    lattice = np.arange(count)[:, None] * np.append(1 / count, steps)
    return np.asarray(np.clip((lattice + rng.random(dimensions)) % 1, 1e-12, 1 - 1e-12))
