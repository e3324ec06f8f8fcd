"""How fast does each population grow, and how closely do they move together?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.trend import limit_titles
from metapva_engine.analyses.populations.fit import ProjectFit, fit_inputs, project_fit
from metapva_engine.arrays import Floats
from metapva_engine.estimation.state_space.bootstrap import refits
from metapva_engine.estimation.state_space.identification import OWN_VARIANCES
from metapva_engine.estimation.state_space.options import LIKELIHOODS, REFIT_LIMITS, FitOptions
from metapva_engine.estimation.state_space.synchrony import (
    correlations,
    effective_number,
    mean_correlation,
    raw_correlations,
)
from metapva_engine.findings import WORDS_LEVEL, Cell, Column, Summary, Table
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.progress import report_progress
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Uncertain, limits_of

DRAWS = 2000
REFITS_BETWEEN_RESULTS = 25
CORRELATION, EFFECTIVE, SHIFT = "Mean correlation", "Independent populations", "Shift in μ"


@dataclass(frozen=True)
class PopulationEstimates:
    """`correlations` has the model's above the diagonal, and those of raw changes below it."""

    sites: tuple[str, ...]
    correlations: Floats
    summary: Summary
    table: Table


def estimate_populations(project: Project) -> Iterator[PopulationEstimates]:
    """With the bootstrap on, its intervals take over once there are enough refits."""
    fitted, level = project_fit(project), project.estimate.level
    rng = np.random.default_rng(project.randomness.seed)
    quantities, draws = _Quantities(fitted), fitted.draws(DRAWS, rng)
    sample = []
    for draw, coefficients in enumerate(draws.coefficients):
        report_progress()
        sample.append(quantities.of(coefficients, *draws.covariances(draw)))
    yield quantities.present(np.array(sample), level, "allow for uncertain variances")
    if project.fit.bootstrap:
        yield from _bootstrap(quantities, project.fit, level, rng)


def estimate_inputs(project: Project) -> tuple[object, ...]:
    return *fit_inputs(project), project.estimate.level, project.randomness


class _Quantities:
    """The rows of the table: what is shared by all sites comes once, the rest for each site."""

    def __init__(self, fitted: ProjectFit) -> None:
        self.fitted, self.fit = fitted, fitted.fit
        options, everyone = self.fit.options, np.arange(len(fitted.sites))
        varied = options.growth == "separate" or np.ptp(fitted.data.mu_corrections) > 0
        self._growing = everyone if varied else everyone[:1]
        self._varying = everyone if options.process in OWN_VARIANCES else everyone[:1]
        self._erring = everyone if options.observation in OWN_VARIANCES else everyone[:1]
        if options.observation == "none":
            self._erring = everyone[:0]
        self._names = [CORRELATION, EFFECTIVE, SHIFT]
        for name, rows in zip(
            ("λ", "σ²", "Error variance", "μ"),
            (self._growing, self._varying, self._erring, self._growing),
            strict=True,
        ):
            sites = fitted.sites if len(rows) == len(everyone) else ["all sites"] * len(rows)
            self._names += [f"{name}: {site}" for site in sites]

    def of(self, coefficients: Floats, process: Floats, observation: Floats) -> Floats:
        """A value for each row; NaN where the model has no such quantity."""
        options, design = self.fit.options, self.fit.design
        growth = (coefficients @ design.loadings + self.fitted.data.mu_corrections)[self._growing]
        correlation = math.nan
        if options.process in ("equal-covariance", "unrestricted"):
            correlation = mean_correlation(design, process, observation)
        shift = math.nan if options.shift_year is None else coefficients[-1]
        shared = [correlation, effective_number(design.populations, correlation), shift]
        variances = process.diagonal()[self._varying], observation.diagonal()[self._erring]
        return np.concatenate([shared, np.exp(np.minimum(growth, 300)), *variances, growth])

    def present(
        self, sample: Floats, level: float, origin: str, *notices: Notice
    ) -> PopulationEstimates:
        fit = self.fit
        values = self.of(fit.coefficients, fit.process, fit.observation)
        known = {
            name: (value, drawn[np.isfinite(drawn)])
            for name, value, drawn in zip(self._names, values.tolist(), sample.T, strict=True)
            if math.isfinite(value) and np.isfinite(drawn).any()
        }
        found = {name: Uncertain(v, limits_of(drawn, level)) for name, (v, drawn) in known.items()}
        rows: list[tuple[Cell, ...]] = [
            (name, value, float(drawn.std()), *limits_of(drawn, level))
            for name, (value, drawn) in known.items()
        ]
        titles = ("Estimate", "SE", *limit_titles(level))
        columns = (Column("Quantity"), *(Column(title, phrases.parameter) for title in titles))
        title = f"{LIKELIHOODS[fit.options.likelihood]} estimates: {self.fitted.data.describe()}"
        table = Table(title, columns, tuple(rows), f"The standard errors (SE) and limits {origin}.")
        above = np.triu(np.ones_like(fit.process, dtype=bool))
        both = np.where(
            above, correlations(fit.process, fit.observation), raw_correlations(fit.panel)
        )
        sentence, emphasis = _synchrony(self.fitted, found, level)
        if len(self.fitted.sites) > 1:
            clear = sum(
                limits_of(drawn, WORDS_LEVEL).high < 1
                for name, (_, drawn) in known.items()
                if name.startswith("λ")
            )
            sentence += f" {_growth(self.fitted, found, clear, level)}"
        summary = Summary(sentence, emphasis, notices=(*notices, *self.fitted.notices))
        return PopulationEstimates(self.fitted.sites, both, summary, table)


def _bootstrap(
    quantities: _Quantities, options: FitOptions, level: float, rng: np.random.Generator
) -> Iterator[PopulationEstimates]:
    sample, count = [], options.refits
    for done, fit in enumerate(refits(quantities.fit, count, rng), 1):
        if fit.converged:
            sample.append(quantities.of(fit.coefficients, fit.process, fit.observation))
        if done == count or (done >= REFIT_LIMITS[0] and done % REFITS_BETWEEN_RESULTS == 0):
            if len(sample) < done / 2:
                raise InputError(
                    "Most bootstrap refits fail, since the model asks too much of these counts. "
                    "Choose a simpler model.",
                    Remedy("Turn the bootstrap off", replace(options, bootstrap=False)),
                )
            text = (
                f"{done - len(sample):,} of {done:,} bootstrap refits were degenerate or did not "
                "converge. They are left out, so the limits may be too narrow."
            )
            origin = f"are from {phrases.counted(len(sample), 'bootstrap refit')}"
            failures = [Notice(text)] * (len(sample) < done)
            yield quantities.present(np.array(sample), level, origin, *failures)


def _synchrony(fitted: ProjectFit, found: dict[str, Uncertain], level: float) -> tuple[str, str]:
    subject, populations = fitted.data.describe(), fitted.fit.design.populations
    if len(fitted.sites) == 1:
        return "One site has no others to share good and bad years with. Go by its trend.", ""
    if populations == 1:
        return f"This model has one population ({subject}).", ""
    if fitted.fit.options.process not in ("equal-covariance", "unrestricted"):
        return f"This model assumes that the {populations} populations are unrelated.", ""
    if EFFECTIVE not in found:
        return f"The counts ({subject}) cannot say whether good and bad years are shared.", ""
    effective = found[EFFECTIVE]
    emphasis = f"about {effective.value:.1f} independent ones"
    limits = phrases.interval(effective.limits, level, "{:.1f}".format)
    return f"The {populations} populations act like {emphasis} ({limits}).", emphasis


def _growth(fitted: ProjectFit, found: dict[str, Uncertain], clear: int, level: float) -> str:
    rates = [each for name, each in found.items() if name.startswith("λ")]
    year = fitted.fit.options.shift_year
    subject = "λ" if year is None else f"Since {year}, λ"
    if len(rates) == 1:
        limits = phrases.interval(rates[0].limits, level, phrases.rate)
        return f"{subject} is {phrases.rate(rates[0].value)} in this model ({limits})."
    falling = sum(each.value < 1 for each in rates)
    if not falling:
        return f"{subject} is below 1 at none of the sites."
    share = f"{falling} of {len(rates)} sites"
    return f"{subject} is below 1 at {share}, clearly so at {clear or 'none'}."
