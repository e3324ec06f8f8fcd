"""The posterior of a random walk with drift that is counted with error.

The priors are flat on μ and on the two standard deviations, r·cos θ for real change and r·sin θ
for counting error. Given θ, both μ and r integrate out, so only θ needs a grid.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats, Integers
from metapva_engine.estimation.mixture import LogVarianceShape, Mixture, StudentShape
from metapva_engine.estimation.state_space.likelihood import square_root, time_axes
from metapva_engine.progress import report_progress

FEWEST_COUNTS = 5
# Longer series have sharper posteriors, and get more nodes.
FEWEST_NODES, MOST_NODES = 48, 160
GOLDEN_RATIO = (1 + 5**0.5) / 2


@dataclass(frozen=True)
class Design:
    """All that depends only on which years were counted. `years` start at 0.

    `rotation` turns log counts into changes that are independent at every θ. These have mean
    μ·`drift`, and variance r²/`precision`, which has a row for each θ.
    """

    years: Integers
    rotation: Floats
    drift: Floats
    process_share: Floats
    error_share: Floats
    precision: Floats
    information: Floats
    log_weights: Floats

    @property
    def df(self) -> int:
        return len(self.years) - 4

    def at(self, nodes: Integers) -> "Design":
        """With only these values of θ, which may repeat."""
        names = "process_share", "error_share", "precision", "information", "log_weights"
        return replace(self, **{name: getattr(self, name)[nodes] for name in names})


@lru_cache(maxsize=16)
def _design(years: tuple[int, ...]) -> Design:
    report_progress()
    counted = np.isin(np.arange(years[-1] + 1), years)
    error_variances, columns, _ = time_axes(counted)
    rotation = columns[counted].T
    report_progress()
    # Gauss–Legendre nodes crowd towards the ends, where the lower limit of each variance lies.
    nodes, widths = np.polynomial.legendre.leggauss(
        min(max(2 * len(years), FEWEST_NODES), MOST_NODES)
    )
    angles = (nodes + 1) * np.pi / 4
    process_share, error_share = np.cos(angles) ** 2, np.sin(angles) ** 2
    precision = 1 / (process_share[:, None] + error_share[:, None] * error_variances)
    drift = rotation @ np.array(years)
    information = precision @ drift**2
    return Design(
        years=np.array(years),
        rotation=rotation,
        drift=drift,
        process_share=process_share,
        error_share=error_share,
        precision=precision,
        information=information,
        log_weights=np.log(widths) + (np.log(precision).sum(axis=1) - np.log(information)) / 2,
    )


@dataclass(frozen=True)
class Posterior:
    """The last axis of `weights`, `mu` and `squares` runs over θ; a batch has one before it.

    `squares` is the generalised residual sum of squares, so that `squares`/r² is χ².
    """

    design: Design
    log_counts: Floats
    weights: Floats
    mu: Floats
    squares: Floats

    def over_imputations(self) -> "Posterior":
        """From a batch of equally likely versions of one series, the posterior of that series.

        Each version keeps one θ, drawn from its own posterior, and its own row of `log_counts`.
        """
        rows = np.arange(len(self.weights))
        evenly = (rows + 0.5) * GOLDEN_RATIO % 1
        nodes = (self.weights.cumsum(axis=1)[:, :-1] < evenly[:, None]).sum(axis=1)
        weights, mu = np.full(len(rows), 1 / len(rows)), self.mu[rows, nodes]
        squares = self.squares[rows, nodes]
        return Posterior(self.design.at(nodes), self.log_counts, weights, mu, squares)

    def growth(self) -> Mixture:
        return self._student(self.mu, 1 / self.design.information)

    def sigma2_quantiles(self, probabilities: Floats) -> Floats:
        return self._variance_quantiles(self.design.process_share, probabilities)

    def error_variance_quantiles(self, probabilities: Floats) -> Floats:
        return self._variance_quantiles(self.design.error_share, probabilities)

    def states(self, contrasts: Floats) -> Mixture:
        """Of one series: a mixture for each row of weights on the true log size in every year."""
        centres, slopes, variances = self._given_parameters(contrasts)
        return self._student(centres, variances + slopes**2 / self.design.information)

    def draw(self, uniforms: Floats, contrast: Floats) -> tuple[Floats, Floats, Floats]:
        """Of one series: joint draws of μ, σ² and one contrast, from rows of four uniforms."""
        design = self.design
        node = np.searchsorted(np.cumsum(self.weights)[:-1], uniforms[:, 2])
        scale2 = self.squares[node] / special.chdtri(design.df, uniforms[:, 1])
        mu_offset = np.sqrt(scale2 / design.information[node]) * special.ndtri(uniforms[:, 0])
        centre, slope, variance = (each[0, node] for each in self._given_parameters(contrast[None]))
        noise = np.sqrt(scale2 * variance) * special.ndtri(uniforms[:, 3])
        sigma2 = scale2 * design.process_share[node]
        return self.mu[node] + mu_offset, sigma2, centre + slope * mu_offset + noise

    def draw_together(self, contrasts: Floats, count: int, rng: np.random.Generator) -> Floats:
        """Of one series: joint draws of several contrasts, a row for each."""
        design = self.design
        node = np.searchsorted(np.cumsum(self.weights)[:-1], (np.arange(count) + 0.5) / count)
        centres, slopes, _ = self._given_parameters(contrasts)
        # The variances of all sums of two contrasts give their covariances.
        pairs = (contrasts[:, None] + contrasts).reshape(-1, contrasts.shape[1])
        of_sums = self._given_parameters(pairs)[2].T.reshape(-1, len(contrasts), len(contrasts))
        own = of_sums.diagonal(axis1=1, axis2=2) / 4
        covariances = (of_sums - own[:, None] - own[..., None]) / 2
        covariances += np.einsum("ik,jk,k->kij", slopes, slopes, 1 / design.information)
        roots = np.array([square_root(each) for each in covariances])
        errors = np.einsum("dij,dj->id", roots[node], rng.standard_normal((count, len(contrasts))))
        scales = np.sqrt(self.squares[node] / rng.chisquare(design.df, count))
        return np.asarray(centres[:, node] + scales * errors)

    def _student(self, centres: Floats, unit_variances: Floats) -> Mixture:
        scales = np.sqrt(self.squares / self.design.df * unit_variances)
        return Mixture(StudentShape(self.design.df), self.weights, centres, scales)

    def _variance_quantiles(self, share: Floats, probabilities: Floats) -> Floats:
        shape, centres = LogVarianceShape(self.design.df), np.log(self.squares * share)
        logs = Mixture(shape, self.weights, centres, np.ones_like(share))
        return np.asarray(np.exp(logs.quantiles(probabilities)))

    def _given_parameters(self, contrasts: Floats) -> tuple[Floats, Floats, Floats]:
        """At each θ: the contrasts' means at the best μ, slopes on μ, and variances over r².

        A true size is a count less its error; between counts, add a Brownian bridge.
        """
        design = self.design
        on_counts, bridge = _onto_counted_years(contrasts, design.years)
        loadings = on_counts @ design.rotation.T
        report_progress()
        gain = design.error_share[:, None] * design.precision
        log_counts = np.atleast_2d(self.log_counts)
        residuals = log_counts @ design.rotation.T - self.mu[:, None] * design.drift
        centres = on_counts @ log_counts.T - loadings @ (gain * residuals).T
        unexplained = np.sum(on_counts**2, axis=1)[:, None] - loadings**2 @ gain.T
        variances = design.error_share * unexplained + design.process_share * bridge[:, None]
        return centres, loadings @ (gain * design.drift).T, np.maximum(variances, 0)


def fit_posterior(log_counts: Floats, years: Integers) -> Posterior:
    """`log_counts` has no blanks, and may hold a row for each series of a batch.

    It needs `FEWEST_COUNTS`, which must not lie exactly on a line.
    """
    design = _design(tuple((years - years[0]).tolist()))
    # Taking out the overall slope first keeps the sums of squares from cancelling.
    slope = (log_counts[..., -1:] - log_counts[..., :1]) / design.years[-1]
    changes = (log_counts - log_counts[..., :1] - slope * design.years) @ design.rotation.T
    offset = (changes * design.drift) @ design.precision.T / design.information
    squares = changes**2 @ design.precision.T - offset**2 * design.information
    weights = special.softmax(design.log_weights - design.df / 2 * np.log(squares), axis=-1)
    return Posterior(design, log_counts, weights, slope + offset, squares)


def _onto_counted_years(contrasts: Floats, years: Integers) -> tuple[Floats, Floats]:
    """The weights moved to counted years by interpolation, and the variance that this misses."""
    report_progress()
    position = np.interp(np.arange(years[-1] + 1), years, np.arange(len(years)))
    onwards = contrasts * (position % 1)
    on_counts = np.add.reduceat(contrasts - onwards, years, axis=1)
    on_counts[:, 1:] += np.add.reduceat(onwards, years, axis=1)[:, :-1]
    missed = contrasts.copy()
    missed[:, years] -= on_counts
    return on_counts, np.sum(np.cumsum(missed, axis=1) ** 2, axis=1)
