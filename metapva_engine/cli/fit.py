"""`metapva-cli fit` and `rank`."""

import time
from argparse import ArgumentParser, Namespace
from dataclasses import replace

from metapva_engine import phrases
from metapva_engine.analyses.populations.fit import ProjectFit, project_fit, project_sites
from metapva_engine.analyses.populations.ranking import compare_models
from metapva_engine.cli.command import Answer, Command
from metapva_engine.cli.counts_arguments import add_counts_arguments, read_project
from metapva_engine.estimation.state_space.fit import Fit
from metapva_engine.estimation.state_space.likelihood import linalg
from metapva_engine.estimation.state_space.options import (
    ERROR_FORMS,
    GROWTHS,
    LIKELIHOODS,
    PROCESS_FORMS,
    FitOptions,
)
from metapva_engine.findings import Column, Table
from metapva_engine.project.project import Project

DEFAULT = "default %(default)s"


def add_rank_arguments(parser: ArgumentParser) -> None:
    add_counts_arguments(parser)
    add = parser.add_argument
    add("--likelihood", choices=LIKELIHOODS, default=FitOptions.likelihood, help=DEFAULT)
    add("--zero-value", type=float, metavar="N", help="replace zeros by N instead of skipping them")


def add_fit_arguments(parser: ArgumentParser) -> None:
    add_rank_arguments(parser)
    add = parser.add_argument
    add("--growth", choices=GROWTHS, default=FitOptions.growth, help=DEFAULT)
    add("--process", choices=PROCESS_FORMS, default=FitOptions.process, help=DEFAULT)
    add("--observation", choices=ERROR_FORMS, default=FitOptions.observation, help=DEFAULT)


def run_fit(arguments: Namespace) -> Answer:
    options = FitOptions(
        likelihood=arguments.likelihood,
        growth=arguments.growth,
        process=arguments.process,
        observation=arguments.observation,
    )
    project, start = _project(arguments, options), _start_clock()
    fitted = project_fit(project, even_if_degenerate=True)
    seconds, fit = time.perf_counter() - start, fitted.fit
    values = {
        "sites": fitted.sites,
        "mu": fitted.growth.tolist(),
        "mu_se": fit.growth_errors.tolist(),
        "process_covariance": fit.process.tolist(),
        "observation_covariance": fit.observation.tolist(),
        **_scores(fit),
        "degenerate": fit.degenerate,
        "seconds": seconds,
    }
    return Answer(values, (_fit_table(fitted),), (*project.source.notices, *fitted.notices))


def run_rank(arguments: Namespace) -> Answer:
    project = _project(arguments, FitOptions(likelihood=arguments.likelihood))
    start = _start_clock()
    *_, comparison = compare_models(project)
    seconds, ranking = time.perf_counter() - start, comparison.ranking
    weighted = zip(ranking.fits, ranking.weights.tolist(), strict=True)
    values = {
        "sites": project_sites(project).counts.sites,
        "models": [{**_forms(fit.options), **_scores(fit), "weight": w} for fit, w in weighted],
        "skipped": [{**_forms(each.options), "reason": each.reason} for each in ranking.skipped],
        "best": _forms(comparison.models[0]),
        "seconds": seconds,
    }
    table = replace(comparison.table, note=comparison.summary.sentence)
    return Answer(values, (table,), (*project.source.notices, *comparison.summary.notices))


def _project(arguments: Namespace, options: FitOptions) -> Project:
    project = read_project(arguments)
    return project.updated((options, replace(project.series, zero_value=arguments.zero_value)))


def _start_clock() -> float:
    # Loading a library is no part of the computation.
    linalg()
    return time.perf_counter()


def _forms(options: FitOptions) -> dict[str, object]:
    return {
        "growth": options.growth,
        "process": options.process,
        "observation": options.observation,
    }


def _scores(fit: Fit) -> dict[str, object]:
    return {
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        "aicc": fit.aicc,
        "converged": fit.converged,
        "on_boundary": fit.on_boundary,
    }


def _fit_table(fitted: ProjectFit) -> Table:
    fit = fitted.fit
    values = fitted.growth, fit.growth_errors, fit.process.diagonal(), fit.observation.diagonal()
    titles = "μ", "SE", "σ²", "Error variance"
    columns = (Column("Site"), *(Column(title, phrases.parameter) for title in titles))
    rows = tuple(zip(fitted.sites, *(each.tolist() for each in values), strict=True))
    title = f"{LIKELIHOODS[fit.options.likelihood]} fit to {fitted.data.describe()}"
    note = (
        f"Model: {fit.options.describe()}.\n"
        f"Log-likelihood {fit.log_likelihood:.4f}, AICc {fit.aicc:.2f}."
    )
    return Table(title, columns, rows, note)


COMMANDS = (
    Command("fit", "Fit a state-space model to all sites.", add_fit_arguments, run_fit),
    Command("rank", "Rank the state-space models by AICc.", add_rank_arguments, run_rank),
)
