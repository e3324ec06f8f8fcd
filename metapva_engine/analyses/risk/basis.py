"""The estimate that the Risk and Actions analyses share, with the chosen uncertainty.

It is remembered between edits, so that moving a threshold does not fit the counts again.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

from metapva_engine import phrases
from metapva_engine.analyses.growth.site_trends import SiteTrend, site_trends
from metapva_engine.analyses.growth.trend import Trend, trend_in_use
from metapva_engine.data.drivers import Drivers
from metapva_engine.estimation.estimate import Draws, GrowthEstimate
from metapva_engine.estimation.priors import (
    SUPPORT_METHODS,
    SupportOptions,
    priors_apply,
    with_support,
)
from metapva_engine.findings import KeyFigure
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import Project
from metapva_engine.risk.action_options import ActionOptions
from metapva_engine.risk.criteria_options import CriteriaOptions
from metapva_engine.risk.exposure import Exposure, expose, seeded_draws
from metapva_engine.risk.options import RiskOptions
from metapva_engine.risk.outlooks.outlook import Outlook
from metapva_engine.risk.outlooks.table import OUTLOOKS

CAVEAT = "A projection assumes that conditions hold. It does not foresee catastrophes."
SITES_AS_PRIOR = Notice(
    "The informative prior comes from sites that are in this total. That uses their counts twice, "
    "and sites vary more than their sum, so it tends to overstate σ²."
)


@dataclass(frozen=True)
class Basis:
    """`trend` has the chosen uncertainty, and `standard` the estimator's own.

    `figures` and `notices` are those of `trend`, which take a while to work out.
    """

    trend: Trend
    standard: GrowthEstimate
    draws: Draws
    figures: tuple[KeyFigure, ...]
    notices: tuple[Notice, ...]

    @property
    def estimate(self) -> GrowthEstimate:
        return self.trend.estimate

    def outlooks(self, key: str) -> Outlook:
        """That outlook at every draw."""
        return OUTLOOKS[key].at_draws(self.estimate, self.draws)


def estimate_inputs(project: Project) -> Project:
    """The project without the questions that are asked of its estimate."""
    return replace(
        project,
        risk=RiskOptions(),
        criteria=CriteriaOptions(),
        actions=ActionOptions(),
        model=None,
        drivers=Drivers(),
    )


def standard_trend(project: Project) -> Trend:
    return _trend(estimate_inputs(project))


def known_site_trends(project: Project) -> tuple[SiteTrend, ...]:
    return _site_trends(estimate_inputs(project))


def risk_basis(project: Project) -> Basis:
    try:
        return _basis(estimate_inputs(project), project.risk.support)
    except _UnsupportedError as error:
        raise InputError(str(error), _standard_remedy(project)) from error


def project_exposure(project: Project) -> Exposure:
    basis = risk_basis(project)
    if basis.trend.series:
        require_true_counts(project)
    return expose(basis.estimate, basis.draws, project.risk, basis.trend.level)


def require_true_counts(project: Project) -> None:
    if project.risk.kind == "count" and project.series.measure == "index":
        raise InputError(
            "These counts are an index, not a number of animals, so they cannot be set against a "
            "threshold count. Use a decline from today.",
            Remedy("Use a decline from today", replace(project.risk, kind="decline")),
        )


def prior_sites(project: Project, support: SupportOptions) -> tuple[GrowthEstimate, ...]:
    """The estimates behind an informative prior: those of all sites but the one analysed."""
    wanted = support.method == "informative" and support.prior_sigma2 is None
    if not wanted or project.typed.in_use:
        return ()
    series = standard_trend(project).series
    own = series.name if series else None
    sites = known_site_trends(project)
    return tuple(each.estimate for each in sites if each.estimate and each.site != own)


def support_notices(project: Project) -> tuple[Notice, ...]:
    """Say how the chosen uncertainty departs from the Estimate page's."""
    basis, support = risk_basis(project), project.risk.support
    if support.method == "standard":
        return ()
    name, remedies = SUPPORT_METHODS[support.method].lower(), (_standard_remedy(project),)
    if not priors_apply(basis.standard):
        text = f"The {name} is not used, since it does not apply to this estimate."
        return (Notice(text, "note", remedies=remedies),)
    now, before = (
        phrases.probability(each.support_below(1) or 0) for each in (basis.estimate, basis.standard)
    )
    text = (
        f"Intervals and support here use the {name}. Support for decline is {now}; with the "
        f"standard prior, as on the Estimate page, it is {before}."
    )
    if support.method == "bootstrap":
        text += " The bootstrap's intervals run narrow for short series."
    return (Notice(text, remedies=remedies), *reuse_notices(project, support))


def reuse_notices(project: Project, support: SupportOptions) -> tuple[Notice, ...]:
    series = standard_trend(project).series
    is_total = series is not None and len(series.sites) > 1
    return (SITES_AS_PRIOR,) if is_total and prior_sites(project, support) else ()


class _UnsupportedError(InputError):
    """The chosen prior cannot be used with this estimate."""


_trend = lru_cache(maxsize=4)(trend_in_use)
_site_trends = lru_cache(maxsize=1)(site_trends)


@lru_cache(maxsize=len(SUPPORT_METHODS))
def _basis(project: Project, support: SupportOptions) -> Basis:
    trend = standard_trend(project)
    others = prior_sites(project, support) if priors_apply(trend.estimate) else ()
    try:
        estimate = with_support(trend.estimate, support, others)
    except InputError as error:
        raise _UnsupportedError(str(error)) from error
    draws = seeded_draws(estimate, project.randomness.seed)
    chosen = replace(trend, estimate=estimate)
    return Basis(chosen, trend.estimate, draws, chosen.growth_figures(), chosen.summary.notices)


def _standard_remedy(project: Project) -> Remedy:
    support = replace(project.risk.support, method="standard")
    return Remedy("Use the standard prior", replace(project.risk, support=support))
