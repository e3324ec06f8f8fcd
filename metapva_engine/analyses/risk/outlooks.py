"""Both outlooks of a project: their risks and forecasts, and what must be said of them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine.analyses.risk.basis import project_exposure, risk_basis
from metapva_engine.arrays import Floats, Integers
from metapva_engine.estimation.growth import estimate_growth
from metapva_engine.notices import InputError, Notice, Remedy, require_range
from metapva_engine.project.project import Project
from metapva_engine.risk.exposure import Exposure, expose
from metapva_engine.risk.forecast import LEVELS, TESTED_YEARS, forecast_logs
from metapva_engine.risk.options import LONGEST_HORIZON, RiskOptions
from metapva_engine.risk.outlooks.continuing import Continuing
from metapva_engine.risk.outlooks.fading import Fading
from metapva_engine.risk.outlooks.table import OUTLOOKS

BOTH = (Continuing.key, Fading.key)
WHICH_TO_QUOTE = (
    "Quote the continuing trend where a known threat goes on, and the fading one otherwise."
)
RECORD_LIMITS = (
    "The record on real populations leans hopeful, since those that collapse stop being counted "
    f"and some were saved by action. It stops at {TESTED_YEARS} years ahead."
)
SEE_RECORD = Remedy("Track record", place="checks/track-record")


@dataclass(frozen=True)
class CountForecast:
    """For each outlook, the quantiles of a complete count: `years` by `levels`."""

    years: Integers
    levels: Floats
    quantiles: dict[str, Floats]


def exposures_of(project: Project, outlooks: Iterable[str] = BOTH) -> dict[str, Exposure]:
    # The project's own options are tried first, so that a refusal's remedy keeps its outlook.
    level, basis = project_exposure(project).level, risk_basis(project)
    return {
        key: expose(basis.estimate, basis.draws, replace(project.risk, outlook=key), level)
        for key in outlooks
    }


def averaged_risks(project: Project) -> dict[str, float]:
    """The probability of reaching the threshold in each outlook, averaged over uncertainty."""
    exposures = exposures_of(project)
    return {key: each.averaged(each.within).value for key, each in exposures.items()}


def forecast_counts(project: Project, ahead: int) -> CountForecast:
    """For each of so many years after the series ends, with the error of counting included."""
    require_ahead(ahead)
    basis = risk_basis(project)
    series, estimate = basis.trend.series, basis.estimate
    if series is None:
        raise InputError("A forecast of counts needs counts, not a typed-in estimate.")
    if series.living_size is not None:
        estimate = estimate_growth(replace(series, living_size=None), project.estimate)
    if not estimate.size:
        raise InputError(f"The counts end at zero in {estimate.year}, so there is no forecast.")
    last_year = int(series.course.years[-1]) if series.course else series.last_year
    years = last_year + np.arange(1, ahead + 1)
    waits, quantiles = (years - series.trimmed().last_year).astype(float), {}
    for key in BOTH:
        logs = forecast_logs(OUTLOOKS[key], estimate, waits, project.randomness.seed)
        quantiles[key] = np.exp(np.minimum(logs.quantiles(LEVELS), 600))
    return CountForecast(years, LEVELS, quantiles)


def require_ahead(ahead: int | None) -> None:
    require_range("The number of years ahead", ahead, 1, LONGEST_HORIZON)


def outlook_notices(options: RiskOptions) -> tuple[Notice, ...]:
    """For results that rest on one outlook: which it is, with a link to the other."""
    outlook = OUTLOOKS[options.outlook]
    others = tuple(
        Remedy(f"Show them {each.condition}", replace(options, outlook=key))
        for key, each in OUTLOOKS.items()
        if each is not outlook
    )
    limits = f" {RECORD_LIMITS}" * (outlook is Fading)
    return (
        Notice(f"These projections hold {outlook.condition}.{limits}", "note", remedies=others),
    )
