"""State-space fits of several populations, for Python programs."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from metapva_engine import phrases
from metapva_engine.analyses.populations.fit import project_fit, project_sites
from metapva_engine.analyses.populations.ranking import compare_models
from metapva_engine.arrays import Floats
from metapva_engine.data.counts import CountTable
from metapva_engine.data.series import SeriesOptions
from metapva_engine.estimation.state_space.fit import Fit
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.findings import Column, Table
from metapva_engine.notices import Notice
from metapva_engine.progress import final_result
from metapva_engine.project.project import Project

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class PopulationsFit:
    """Each site's `mu`, and the covariances of real change and of counting error."""

    options: FitOptions
    sites: tuple[str, ...]
    mu: Floats
    mu_se: Floats
    process_covariance: Floats
    observation_covariance: Floats
    log_likelihood: float
    aic: float
    aicc: float
    converged: bool
    on_boundary: bool
    degenerate: bool
    notices: tuple[Notice, ...]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each site."""
        variances = self.process_covariance.diagonal(), self.observation_covariance.diagonal()
        rows = tuple(zip(self.sites, self.mu, self.mu_se, *variances, strict=True))
        columns = tuple(map(Column, ("site", "mu", "mu_se", "sigma2", "error_variance")))
        return Table("", columns, rows).to_frame().set_index("site")

    def __repr__(self) -> str:
        return f"<PopulationsFit: {phrases.counted(len(self.sites), 'site')}, AICc {self.aicc:.2f}>"


@dataclass(frozen=True, eq=False, repr=False)
class ModelRanking:
    """`fits` run from the lowest AICc up, each with its Akaike weight among `weights`.

    `best` is the first that can be used. `skipped` pairs each other model with the reason.
    """

    fits: tuple[PopulationsFit, ...]
    weights: Floats
    best: FitOptions
    skipped: tuple[tuple[FitOptions, str], ...]
    notices: tuple[Notice, ...]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each model that was fitted."""
        names = "growth", "process", "observation", "log_likelihood", "aicc", "weight"
        rows = tuple(
            (*(getattr(fit.options, name) for name in names[:3]), fit.log_likelihood, fit.aicc, w)
            for fit, w in zip(self.fits, self.weights.tolist(), strict=True)
        )
        return Table("", tuple(map(Column, names)), rows).to_frame()

    def __repr__(self) -> str:
        return f"<ModelRanking: {phrases.counted(len(self.fits), 'model')}>"


def fit_populations(
    table: CountTable,
    options: FitOptions = FitOptions(),
    *,
    series: SeriesOptions = SeriesOptions(),
) -> PopulationsFit:
    """Fit a multivariate state-space model (Hinrichsen 2009), as `metapva-cli fit` does.

    `series` chooses the sites, the years and the corrections.
    """
    found = project_fit(Project(counts=table, series=series, fit=options), even_if_degenerate=True)
    return _described(found.fit, found.data.mu_corrections, found.notices)


def rank_models(
    table: CountTable,
    options: FitOptions = FitOptions(),
    *,
    series: SeriesOptions = SeriesOptions(),
) -> ModelRanking:
    """Rank state-space models by the small-sample Akaike criterion, as `metapva-cli rank` does."""
    project = Project(counts=table, series=series, fit=options)
    found = final_result(compare_models(project))
    ranking, corrections = found.ranking, project_sites(project).mu_corrections
    return ModelRanking(
        tuple(_described(fit, corrections, fit.notices) for fit in ranking.fits),
        ranking.weights,
        found.models[0],
        tuple((each.options, each.reason) for each in ranking.skipped),
        found.summary.notices,
    )


def _described(fit: Fit, mu_corrections: Floats, notices: tuple[Notice, ...]) -> PopulationsFit:
    return PopulationsFit(
        options=fit.options,
        sites=fit.panel.sites,
        mu=fit.growth + mu_corrections,
        mu_se=fit.growth_errors,
        process_covariance=fit.process,
        observation_covariance=fit.observation,
        log_likelihood=fit.log_likelihood,
        aic=fit.aic,
        aicc=fit.aicc,
        converged=fit.converged,
        on_boundary=fit.on_boundary,
        degenerate=fit.degenerate,
        notices=notices,
    )
