"""One model of patches that agrees with the project's counts."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.growth.trend import Trend, trend_in_use
from metapva_engine.analyses.populations.fit import ProjectFit, project_fit
from metapva_engine.arrays import Floats, Integers
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.geography.places import located
from metapva_engine.model.calibration import (
    calibrated,
    least_plausible_factor,
    steady_factors,
    with_plausible_dispersal,
)
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.provenance import EstimateErrors
from metapva_engine.model.settings import Dispersal
from metapva_engine.model.tables import Built, patch_positions
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import Project

USUAL_DISPERSAL = 0.05
ERROR_DRAWS = 200
LARGEST_INDEX = 100
NOTABLE_RATIO = 1.5
ONE_OF_MANY = (
    "It is one model that agrees with the counts, not the only one: counts say nothing of "
    "dispersal, and its ranking of patches largely restates their abundance."
)


def model_from_data(project: Project) -> Built:
    """Patches from the fitted sites, with local growth that gives the project's λ.

    If the project's model has these very sites as its patches, its dispersal, positions, groups,
    habitat and costs are kept. So a user can change the dispersal, and build again.
    """
    (fit, eased), trend = _workable_fit(project), trend_in_use(project)
    sizes = np.exp(fit.fit.smoothed.states)
    shares = np.asarray((sizes / sizes.sum(axis=0)).mean(axis=1))
    kept = project.model if project.model and project.model.patches.names == fit.sites else None
    model, notices = (_emptied(kept), []) if kept else _laid_out(fit, project)
    rate = trend.estimate.growth_rate
    model = replace(
        _with_covariance(model, fit.fit.process),
        first_year=int(fit.years[-1]),
        origin=f"Built from the counts at {fit.data.describe()}. {ONE_OF_MANY}",
    )
    model = replace(
        model,
        patches=replace(model.patches, size=sizes[:, -1]),
        in_animals=_is_in_animals(fit),
        estimate_errors=_errors_of(trend, project.randomness.seed),
    )
    if not kept:
        # This dispersal is only a guess, so it gives way where the counts rule it out.
        model = with_plausible_dispersal(model, shares, rate)

    def finished(each: Model) -> tuple[Model, float]:
        factors = steady_factors(each, shares, rate)
        return calibrated(each, factors, trend.estimate.mu, project.randomness.seed)

    factors = steady_factors(model, shares, rate)
    if (low := np.flatnonzero(factors < least_plausible_factor(rate))).size:
        gentler, _ = finished(with_plausible_dispersal(model, shares, rate))
        swamped = _swamped_notice(model, factors, low, gentler)
        if factors.min() < 1e-3:
            raise InputError(swamped.text, *swamped.remedies)
        notices.insert(0, swamped)
    model, sigma2 = finished(model)
    notices += _variance_notices(sigma2, trend.estimate.sigma2)
    notices += [*_basis_notices(fit, trend, None if kept else model), *fit.notices]
    return Built(model, (*eased, *notices))


def _workable_fit(project: Project) -> tuple[ProjectFit, list[Notice]]:
    """Where the fit itself offers a way out, such as fewer sites or a simpler form, it is taken."""
    eased: list[Notice] = []
    tried = {project.fit}
    while True:
        try:
            return project_fit(project), eased
        except InputError as error:
            ways = (each for each in error.remedies if isinstance(each.settings, FitOptions))
            if (way := next((each for each in ways if each.settings not in tried), None)) is None:
                raise
            project = project.updated(way.settings)
            tried.add(project.fit)
            reason = str(error).partition(". ")[0].rstrip(".")
            eased.append(Notice(f"{reason}. So this was chosen for the model: “{way.label}”."))


def _errors_of(trend: Trend, seed: int) -> EstimateErrors | None:
    estimate = trend.estimate
    if estimate.uncertainty is None:
        return None
    draws = estimate.draws(ERROR_DRAWS, np.random.default_rng([seed, ERROR_DRAWS]))
    # The model's variances come from the fit, so only the spread of σ is carried over.
    sigma = np.sqrt(draws.sigma2 / (np.median(draws.sigma2) or 1))
    return EstimateErrors(
        mu=np.asarray(np.clip(draws.mu - estimate.mu, -10, 10).round(6), dtype=float),
        sigma=np.round(np.clip(sigma, 0, 100), 4),
    )


def _is_in_animals(fit: ProjectFit) -> bool:
    """Small counts with fractions are an index or a density, in which 1 means nothing."""
    counts = fit.data.counts.counts
    counts = counts[np.isfinite(counts)]
    return bool((counts % 1 == 0).mean() > 0.5 or np.median(counts) > LARGEST_INDEX)


def with_fitted_environment(project: Project) -> Built:
    """The project's model, with the variances and correlations fitted to sites of its names."""
    model, (fit, eased) = project.require_model(), _workable_fit(project)
    rows = {site: row for row, site in enumerate(fit.sites)}
    if missing := [f"“{name}”" for name in model.patches.names if name not in rows]:
        raise InputError(
            f"The fit has no site named {phrases.listing(missing, most=3)}. "
            "Name each patch after its site, or build the model from the counts."
        )
    order = [rows[name] for name in model.patches.names]
    fitted = _with_covariance(model, fit.fit.process[np.ix_(order, order)])
    notice = Notice("Each patch's variance was also taken from the fit.", "note")
    return Built(fitted, (*eased, notice, *fit.notices))


def _with_covariance(model: Model, covariance: Floats) -> Model:
    variances = np.maximum(covariance.diagonal(), 0)
    scale = np.divide(1, np.sqrt(variances), out=np.zeros(len(variances)), where=variances > 0)
    correlation = np.clip(covariance * np.outer(scale, scale), -1, 1)
    np.fill_diagonal(correlation, 1)
    return replace(
        model,
        patches=replace(model.patches, sigma2=variances),
        environment=replace(model.environment, kind="matrix", matrix=correlation),
    )


def _emptied(model: Model) -> Model:
    """With the patches and their dispersal, but nothing that the fitted λ and Q already hold."""
    return Model(
        patches=model.patches,
        landscape=model.landscape,
        dispersal=model.dispersal,
        order=model.order,
    )


def _laid_out(fit: ProjectFit, project: Project) -> tuple[Model, list[Notice]]:
    info, notices = located(fit.data.counts.site_info, project.geography), []
    landscape, columns = patch_positions(info)
    if landscape == "grid":
        text = "Not every site has a position, so the patches are laid out on a grid in order."
        notices.append(Notice(text, "note"))
    for field in ("habitat", "cost"):
        values = np.array([getattr(each, field) for each in info], dtype=float)
        if np.isfinite(values).all():
            columns[field] = values
        elif np.isfinite(values).any():
            notices.append(Notice(f"Some sites have no {field}, so all patches were given 1."))
    groups = [each.group for each in info]
    patches = Patches.named(fit.sites, groups=groups, dispersal=USUAL_DISPERSAL, **columns)
    return Model(patches=patches, landscape=landscape, dispersal=Dispersal(kernel="size")), notices


def _swamped_notice(model: Model, factors: Floats, low: Integers, gentler: Model) -> Notice:
    names = [model.patches.names[row] for row in low]
    most = phrases.percent(gentler.patches.dispersal.max())
    return Notice(
        f"This much dispersal swamps {phrases.listing(names, most=3)}: to stay as small as the "
        "counts show, the yearly growth factor there would have to be as low as "
        f"{phrases.number(factors.min())}. Dispersal of {most} or less would do.",
        details=tuple(f"{name}: {factors[row]:.2f}" for name, row in zip(names, low, strict=True)),
        remedies=(Remedy(f"Lower dispersal to {most}", gentler),),
    )


def _variance_notices(of_model: float, of_trend: float) -> list[Notice]:
    if max(of_model, of_trend) <= NOTABLE_RATIO * min(of_model, of_trend):
        return []
    text = (
        f"The sites' fit gives the model a σ² of {phrases.parameter(of_model)}, against "
        f"{phrases.parameter(of_trend)} on the Risk page, so their risks will differ."
    )
    return [Notice(text)]


def _basis_notices(fit: ProjectFit, trend: Trend, guessed: Model | None) -> Iterator[Notice]:
    """`guessed` is the model, if its dispersal is not the user's."""
    source = f"for {trend.series.describe()}" if trend.series else "that was typed in"
    dispersal = (
        "Your dispersal was kept; cycles, crowding, catastrophes and the like were turned off."
        if guessed is None
        else f"Dispersal is a guess: {phrases.percent(guessed.patches.dispersal[0])} a year, "
        "more to larger sites. To use another, change it and build again."
    )
    rate = phrases.rate(trend.estimate.growth_rate)
    yield Notice(f"Local growth is set to give the λ of {rate} {source}. {dispersal}", "note")
    if trend.series and set(trend.series.sites) != set(fit.sites):
        yield Notice(
            f"λ comes from {phrases.counted(len(trend.series.sites), 'site')}, and is applied to "
            f"all {len(fit.sites):,} of the fit."
        )
    if trend.series and trend.series.options.measure != "population":
        yield Notice("Sizes are in the units of the counts, not whole populations.", "note")
    yield Notice(ONE_OF_MANY, "note")
