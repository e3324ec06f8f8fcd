"""The sites and variances that future counts are simulated from."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.actions.site_shares import latest_counts, site_shares
from metapva_engine.analyses.risk.basis import estimate_inputs
from metapva_engine.arrays import Floats
from metapva_engine.checks.power import Study
from metapva_engine.checks.surveys import ERROR, KINDS, OWN, OWN_WALK, PLACES, WALK, Population
from metapva_engine.data.counts import CountTable
from metapva_engine.data.grain import grain_of
from metapva_engine.estimation.all_sites import parts
from metapva_engine.estimation.all_sites.fit import fit_sites
from metapva_engine.estimation.all_sites.totals import log_counts_of
from metapva_engine.model.draws import correlation_matrix
from metapva_engine.model.model import Model
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import Project

FEWEST_YEARS = 5
# Figures to type over, for a project that has nothing to take them from.
STARTING_SIGMA2, STARTING_ERROR, STARTING_SITES = 0.02, 0.2, 12


@dataclass(frozen=True)
class Basis:
    """`names` are those of the population's sites, if they have any.

    `source` says where the variances that are not typed come from.
    """

    population: Population
    names: tuple[str, ...]
    source: str
    notices: tuple[Notice, ...] = ()

    @property
    def sites(self) -> int:
        return len(self.population.shares)


class _FollowingAlike(parts.LogCounts):
    """With no responses to the past shared course, since those can take up all its variance."""

    def prior(self) -> tuple[Floats, Floats]:
        usual, spread = super().prior()
        usual[parts.RESPONSE], spread[parts.RESPONSE] = np.log(parts.ABSENT_SD), parts.ABSENT_SPREAD
        return usual, spread


def typed_start(project: Project) -> Remedy:
    options = project.actions.monitoring
    typed = replace(options, sigma2=STARTING_SIGMA2, error_sd=options.error_sd or STARTING_ERROR)
    if project.counts is None and options.sites is None:
        typed = replace(typed, sites=STARTING_SITES)
    actions = replace(project.actions, monitoring=typed)
    return Remedy("Plan the counts", actions, "actions/plan-counts")


def study_of(project: Project, basis: Basis) -> Study:
    options, seed = project.actions.monitoring, project.randomness.seed
    is_long_term = options.change == "long-term"
    return Study(basis.population, options.mu, is_long_term, project.estimate.level, seed)


def monitoring_basis(project: Project) -> Basis:
    options, basis = project.actions.monitoring, _own_basis(project)
    variances = basis.population.variances.copy()
    if options.sigma2 is not None:
        variances[:, :ERROR] = _walks(np.full(basis.sites, options.sigma2), options.correlation)
    if options.error_sd is not None:
        variances[:, ERROR] = options.error_sd**2
    basis = replace(basis, population=replace(basis.population, variances=variances))
    return _with_more_sites(basis, options.sites or 0)


def _own_basis(project: Project) -> Basis:
    options = project.actions.monitoring
    is_typed = options.sigma2 is not None and options.error_sd is not None
    if project.counts:
        try:
            return _from_counts(estimate_inputs(project), fitted=not is_typed)
        except InputError as error:
            raise InputError(str(error), *error.remedies, typed_start(project)) from error
    if project.model:
        return _from_model(project.model, project.run.survey.error)
    if options.sigma2 is None and not project.typed.in_use:
        text = "This needs counts, a model, or a typed-in σ² and counting error."
        raise InputError(text, Remedy("Open counts", place="data"), typed_start(project))
    variances = np.append(_walks(np.array([project.typed.sigma2]), 1), STARTING_ERROR**2)
    source = f"the typed-in estimate, with a counting error of {STARTING_ERROR:g}"
    return Basis(Population(np.ones(1), variances[None]), (), source)


@lru_cache(maxsize=2)
def _from_counts(project: Project, *, fitted: bool) -> Basis:
    found, are_indices = site_shares(project), project.series.indices
    order = np.argsort(-found.sizes, kind="stable")[: np.count_nonzero(found.sizes)]
    if not order.size:
        raise InputError("The latest counts are all zero, so there is no decline left to detect.")
    table = found.table.select(sites=[found.table.sites[row] for row in order])
    variances = _fitted_variances(table, are_indices) if fitted else np.zeros((len(order), KINDS))
    shares = np.full(len(order), 1 / len(order)) if are_indices else found.shares[order]
    population = Population(shares, variances, are_indices)
    empty = tuple(
        site for site, size in zip(found.table.sites, found.sizes, strict=True) if not size
    )
    text = f"Left out, since its latest counts are all zero: {phrases.listing(empty, 3)}."
    return Basis(population, table.sites, "the counts", (Notice(text, "note"),) * bool(empty))


def _fitted_variances(table: CountTable, are_indices: bool) -> Floats:
    if np.isfinite(table.counts).sum(axis=1).max() < FEWEST_YEARS:
        raise InputError(f"No site has {FEWEST_YEARS} counts, too few to tell how counts vary.")
    grains = [[grain_of(row)] for row in table.counts] if are_indices else grain_of(table.counts)
    logs = log_counts_of(table, np.ones(table.counts.shape) * grains, are_indices=are_indices)
    fit = fit_sites(_FollowingAlike(logs.values, logs.counted, logs.known, are_indices))
    usual = np.exp(2 * fit.log_sds)
    variances = np.tile(usual[PLACES], (len(table.sites), 1))
    variances[:, OWN] *= fit.variation.own[:, None]
    known = np.where(latest_counts(fit.counts.counted), fit.counts.known, np.nan)
    variances[:, ERROR] = usual[parts.ERROR] * fit.variation.error + np.nanmedian(known, axis=1)
    return variances


def _from_model(model: Model, error: float) -> Basis:
    patches, environment = model.patches, model.environment
    order = np.argsort(-patches.size, kind="stable")[: np.count_nonzero(patches.size)]
    if not order.size:
        raise InputError("The size of every patch is 0. Give at least one some individuals.")
    shared, count = environment.correlation, len(patches)
    if environment.kind != "uniform" and count > 1:
        shared = float(correlation_matrix(model).sum() - count) / (count * (count - 1))
    walks = _walks(patches.sigma2[order], max(shared, 0))
    variances = np.column_stack([walks, np.full(len(order), error**2)])
    source = f"the patches' σ² and correlation, with a counting error of {error:g}"
    population = Population(patches.size[order] / patches.size.sum(), variances)
    return Basis(population, tuple(patches.names[place] for place in order), source)


def _walks(sigma2: Floats, correlation: float) -> Floats:
    """All variances but the error's, of sites that follow the papers' random walk."""
    variances = np.zeros((len(sigma2), ERROR))
    variances[:, WALK] = parts.STEP_YEARS * sigma2 * correlation
    variances[:, OWN_WALK] = parts.STEP_YEARS * sigma2 * (1 - correlation)
    return variances


def _with_more_sites(basis: Basis, sites: int) -> Basis:
    if sites <= basis.sites:
        return basis
    alike, population = np.arange(sites) * basis.sites // sites, basis.population
    shares = population.shares[alike] / population.shares[alike].sum()
    text = (
        f"There {'is' if basis.sites == 1 else 'are'} only {phrases.counted(basis.sites, 'site')}"
        f" today. The plan takes the population to have {sites:,} of the same kind."
    )
    return Basis(
        replace(population, shares=shares, variances=population.variances[alike]),
        (),
        basis.source,
        (*basis.notices, *[Notice(text)] * bool(basis.names)),
    )
