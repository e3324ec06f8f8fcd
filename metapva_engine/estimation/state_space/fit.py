"""Fitting one state-space model to the log counts of one or several sites."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from metapva_engine import phrases
from metapva_engine.arrays import Flags, Floats
from metapva_engine.estimation.state_space.identification import obstacle, parameters, sample_size
from metapva_engine.estimation.state_space.kalman import KalmanRoute, Smoothed
from metapva_engine.estimation.state_space.likelihood import SingularError, evaluate
from metapva_engine.estimation.state_space.optimise import Peak
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.estimation.state_space.panel import Design, Panel
from metapva_engine.estimation.state_space.search import Search
from metapva_engine.notices import InputError, Notice, Remedy

MOST_SITES = 100
# A variance under this share of Q + H is on the boundary.
BOUNDARY_SHARE = 1e-6
# Rounding leaves about this much variance in counts that follow their trends exactly.
ROUNDING_VARIANCE = 1e-13
DEGENERATE = (
    "This fit is degenerate: the model has enough freedom to match some counts exactly, so its "
    "numbers mean nothing. Choose a simpler model."
)
COMPARE = Remedy("Compare models", place="estimate/compare")


@dataclass(frozen=True, eq=False)
class Fit:
    """`process` (Q) and `observation` (H) have a row and a column for each site.

    `coefficients` are the growth terms of `design`. `boundaries` says which estimates lie at
    the edge of what is possible. A `degenerate` fit's numbers mean nothing.
    """

    panel: Panel
    design: Design
    options: FitOptions
    coefficients: Floats
    coefficient_covariance: Floats
    process: Floats
    observation: Floats
    log_likelihood: float
    converged: bool
    degenerate: bool

    @property
    def growth(self) -> Floats:
        """Each site's μ; after the shift, if there is one."""
        return self.coefficients @ self.design.loadings

    @property
    def growth_covariance(self) -> Floats:
        return self.design.loadings.T @ self.coefficient_covariance @ self.design.loadings

    @property
    def growth_errors(self) -> Floats:
        return np.sqrt(self.growth_covariance.diagonal())

    @property
    def parameters(self) -> int:
        return parameters(self.panel, self.design, self.options)

    @property
    def aic(self) -> float:
        return 2 * (self.parameters - self.log_likelihood)

    @property
    def aicc(self) -> float:
        k, size = self.parameters, sample_size(self.panel, self.design, self.options)
        return self.aic + 2 * k * (k + 1) / (size - k - 1)

    @cached_property
    def smoothed(self) -> Smoothed:
        return KalmanRoute(self.panel, self.design).smooth(self.process, self.observation)

    @cached_property
    def boundaries(self) -> tuple[str, ...]:
        if self.degenerate:
            return ()
        found = self._edges(self.process, "good and bad years", self.design.populations)
        if self.options.observation != "none":
            found += self._edges(self.observation, "counting errors", len(self.observation))
        return tuple(found)

    @property
    def on_boundary(self) -> bool:
        return bool(self.boundaries)

    @property
    def notices(self) -> tuple[Notice, ...]:
        if self.degenerate:
            return (Notice(DEGENERATE, remedies=(COMPARE,)),)
        notices = []
        if not self.converged:
            text = "The search did not converge, so these may not be the best estimates."
            notices.append(Notice(text, remedies=(COMPARE,)))
        if self._silent(self.process).any():
            text = (
                "Year-to-year variance is estimated as zero for some or all sites. Short or noisy "
                "series often give that, and it understates risk: go by the intervals."
            )
            notices.append(Notice(text, details=self.boundaries))
        elif self.boundaries:
            text = "Some estimates lie at the edge of what is possible, as is common in such fits."
            notices.append(Notice(text, "note", self.boundaries))
        return tuple(notices)

    def _silent(self, matrix: Floats) -> Flags:
        total = (self.process + self.observation).diagonal()
        return np.asarray(matrix.diagonal() < BOUNDARY_SHARE * total)

    def _edges(self, matrix: Floats, subject: str, full_rank: int) -> list[str]:
        silent = self._silent(matrix)
        if silent.all():
            return [f"The variance of {subject} is zero."]
        if silent.any():
            names = phrases.listing([self.panel.sites[row] for row in np.flatnonzero(silent)])
            return [f"The variance of {subject} is zero at {names}."]
        spread = np.sqrt((self.process + self.observation).diagonal())
        rank = (np.linalg.eigvalsh(matrix / np.outer(spread, spread)) > BOUNDARY_SHARE).sum()
        if rank < full_rank:
            return [f"The {subject} of some sites follow exactly from those of the others."]
        return []


def fit_logs(logs: Floats, options: FitOptions = FitOptions()) -> Fit:
    """Fit log counts, sites by years with NaN for gaps. Sites and years are numbered from 1."""
    sites = tuple(f"Site {row + 1}" for row in range(len(logs)))
    return fit_model(search_of(Panel(logs, sites, 1, ("",) * len(sites))), options)


def search_of(panel: Panel) -> Search:
    """Refuses a panel that no model could fit."""
    if len(panel.sites) > MOST_SITES:
        raise InputError(f"One fit takes up to {MOST_SITES} sites, not {len(panel.sites):,}.")
    for row in np.flatnonzero(~panel.seen.any(axis=1))[:1]:
        raise InputError(f"“{panel.sites[row]}” has no counts. Leave it out.")
    return Search(panel)


def fit_model(search: Search, options: FitOptions) -> Fit:
    panel, design = search.panel, search.design(options)
    distinct = distinct_form(options, design)
    if reason := obstacle(panel, design, distinct):
        raise InputError(
            f"This model cannot be fitted: {reason}. Choose a simpler model, or other counts.",
            *simpler_remedies(options),
        )
    _require_variation(search, distinct)
    return fit_at(search, distinct, search.peak(distinct))


def fit_at(search: Search, options: FitOptions, peak: Peak) -> Fit:
    surface = search.surface(options)
    found = evaluate(surface.route, peak.process, peak.observation, restricted=surface.restricted)
    return Fit(
        search.panel,
        search.design(options),
        options,
        found.coefficients,
        found.coefficient_covariance,
        (peak.process + peak.process.T) / 2,
        (peak.observation + peak.observation.T) / 2,
        found.log_likelihood,
        peak.converged,
        peak.degenerate,
    )


def distinct_form(options: FitOptions, design: Design) -> FitOptions:
    """The simplest name for this model: with one population, many forms are the same."""
    if design.populations == 1:
        options = replace(options, growth="common", process="equal-diagonal")
    if len(design.membership) == 1 and options.observation != "none":
        options = replace(options, observation="equal-diagonal")
    return options


def simpler_remedies(options: FitOptions) -> tuple[Remedy, ...]:
    usual = options.adopting(FitOptions())
    return (*[Remedy("Use the usual model", usual)] * (usual != options), COMPARE)


def _require_variation(search: Search, options: FitOptions) -> None:
    unit = np.eye(len(search.panel.sites))
    try:
        variance = search.surface(options).at(unit, unit).process[0, 0]
    except SingularError:
        variance = 0.0
    if not math.isfinite(variance) or variance < ROUNDING_VARIANCE:
        raise InputError(
            "σ² is 0: the counts change by exactly the same factor every year, so there is no "
            "variation to fit. That is not certainty. Check whether these are real counts or "
            "filled-in values."
        )
