"""Abundance with counting error smoothed out, and the good and bad years that sites share."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from metapva_engine import phrases
from metapva_engine.analyses.populations.fit import ProjectFit, project_fit
from metapva_engine.arrays import Floats
from metapva_engine.estimation.state_space.kalman import KalmanRoute, Smoothed
from metapva_engine.estimation.state_space.likelihood import square_root
from metapva_engine.findings import Summary
from metapva_engine.notices import InputError, Remedy
from metapva_engine.progress import report_progress
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Curve, bands_of

PARAMETER_DRAWS = 25
STATES_PER_DRAW = 80
LARGEST_LOG = 300


@dataclass(frozen=True)
class Abundance:
    """`curve` is one site's abundance or the total, and `counts` what was counted of it.

    `by_site` has each site's abundance from its first count to its last, when the total is shown.
    `shared` is the factor by which each year's growth departed from trend, averaged over sites.
    """

    name: str
    unit: str
    curve: Curve
    counts: Floats
    sites: tuple[str, ...]
    by_site: Floats
    shared: Curve
    summary: Summary


def smooth_abundance(project: Project) -> Abundance:
    """Of the site chosen as the series, or else of all sites together."""
    fitted, level = project_fit(project), project.estimate.level
    rows = _chosen_rows(project, fitted)
    totals, shocks = _sample(fitted, rows, np.random.default_rng(project.randomness.seed))
    smoothed, years = fitted.fit.smoothed, fitted.years.astype(float)
    # A sum of uncertain abundances is typically more than the sum of their typical values.
    centre = smoothed.states[rows[0]] if len(rows) == 1 else np.median(totals, axis=1)
    curve = Curve(years, _factor(centre), bands_of(_factor(totals), level))
    shared = Curve(years[1:], _factor(smoothed.shared_growth), bands_of(_factor(shocks), level))
    name = fitted.sites[rows[0]] if len(rows) == 1 else f"all {len(rows)} sites"
    others = rows if len(rows) > 1 else []
    seen = fitted.fit.panel.seen
    spanned = (seen.cumsum(axis=1) > 0) & (seen[:, ::-1].cumsum(axis=1) > 0)[:, ::-1]
    return Abundance(
        name,
        project.series.unit,
        curve,
        fitted.data.counts.counts[rows].sum(axis=0),
        tuple(fitted.sites[row] for row in others),
        np.where(spanned, _factor(smoothed.states), np.nan)[others],
        shared,
        _summary(fitted, name, curve, shared, level),
    )


def _chosen_rows(project: Project, fitted: ProjectFit) -> list[int]:
    site = project.series.site
    if site is None:
        return list(range(len(fitted.sites)))
    if site not in fitted.sites:
        raise InputError(
            f"“{site}” is not in this fit: it is not chosen, or has too few counts.",
            Remedy("Choose sites", place="data"),
        )
    return [fitted.sites.index(site)]


def _sample(fitted: ProjectFit, rows: list[int], rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Log totals and shared shocks, a row for each year, under many values of Q and H."""
    draws, route = (
        fitted.draws(PARAMETER_DRAWS, rng),
        KalmanRoute(fitted.fit.panel, fitted.fit.design),
    )
    totals, shocks = [], []
    for draw in range(PARAMETER_DRAWS):
        report_progress(draw / PARAMETER_DRAWS)
        smoothed = route.smooth(*draws.covariances(draw))
        # The same normals serve every year, so that the bands' edges do not jitter.
        normals = rng.standard_normal((len(rows), STATES_PER_DRAW // 2))
        normals = np.hstack([normals, -normals])
        totals.append(_log_totals(smoothed, rows, normals))
        spread = np.sqrt(smoothed.shared_variances)
        shocks.append(smoothed.shared_growth[:, None] + np.outer(spread, normals[0]))
    return np.hstack(totals), np.hstack(shocks)


def _log_totals(smoothed: Smoothed, rows: list[int], normals: Floats) -> Floats:
    states = []
    for means, covariance in zip(smoothed.states[rows].T, smoothed.covariances, strict=True):
        report_progress()
        states.append(means[:, None] + square_root(covariance[rows][:, rows]) @ normals)
    return np.asarray(special.logsumexp(states, axis=1))


def _factor(logs: Floats) -> Floats:
    return np.exp(np.clip(logs, -LARGEST_LOG, LARGEST_LOG))


def _summary(fitted: ProjectFit, name: str, curve: Curve, shared: Curve, level: float) -> Summary:
    last = curve.at(curve.x[-1])
    size = f"about {phrases.number(last.value)}"
    sentence = (
        f"This model puts abundance at {name} in {phrases.year(curve.x[-1])} at {size} "
        f"({phrases.interval(last.limits, level, phrases.number)})."
    )
    if np.ptp(shared.y) > 1e-6:
        best, worst = map(phrases.year, shared.x[[shared.y.argmax(), shared.y.argmin()]])
        sentence += f" Growth was best in {best} and worst in {worst}."
    return Summary(sentence, size, notices=fitted.notices)
