"""The study of estimators, set up to resemble the project's counts, estimate or model."""

import math
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.checks.needs import lacks_truth, require
from metapva_engine.analyses.overview import project_series
from metapva_engine.arrays import Flags
from metapva_engine.checks.estimators import Trial
from metapva_engine.checks.salmon import USUAL_AGES, Salmon
from metapva_engine.checks.truths import (
    Event,
    Truth,
    counting_error_of,
    model_truth,
    salmon_truth,
    walk_truth,
)
from metapva_engine.data.generation import return_shares
from metapva_engine.estimation.estimators.table import estimator_named
from metapva_engine.estimation.growth import estimate_growth
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import Project

# The length of the series in Holmes & Semmens (2004, §23.6).
USUAL_YEARS = 25
FEWEST_YEARS = 5


@dataclass(frozen=True)
class Likeness:
    """What the project says of its population. `source` completes "taken from"."""

    source: str
    counted: Flags
    mu: float | None = None
    sigma2: float | None = None
    error_variance: float | None = None
    size: float | None = None
    zeros: int = 0


def project_trial(project: Project) -> tuple[Trial, tuple[Notice, ...]]:
    """The notices say what was simulated."""
    require(lacks_truth, project)
    study, like = project.checks.estimators, _likeness(project)
    counted = like.counted if study.years is None else np.ones(study.years, dtype=bool)
    if len(counted) < FEWEST_YEARS:
        raise InputError(f"This study needs {FEWEST_YEARS} or more years. Enter them under Years.")
    error = _first(study.error_variance, like.error_variance, 0.0)
    event = _event(project, like)
    truth, what = _truth(project, like, len(counted))
    gaps = f" with {phrases.counted(int((~counted).sum()), 'gap')}" * (not counted.all())
    text = f"Simulated: {what}, {len(counted)} years{gaps}, counting error {error:.3g}."
    origin = (f"Settings left blank are taken from {like.source}.",) if like.source else ()
    notices = [Notice(text, "note", origin)]
    if study.error_variance is None and like.error_variance is None:
        text = "The counts are taken to be exact. Real ones seldom are: enter a counting error."
        notices.append(Notice(text, "note"))
    if like.zeros:
        text = (
            f"Your series has {phrases.counted(like.zeros, 'zero')}, and the simulated ones have "
            "none. The study does not show the harm that zeros do."
        )
        notices.append(Notice(text))
    return Trial(truth, counted, error, event, project.estimate, study.reml), tuple(notices)


def _likeness(project: Project) -> Likeness:
    typed, usual = project.typed, np.ones(USUAL_YEARS, dtype=bool)
    if typed.in_use:
        return Likeness("the typed-in estimate", np.ones(typed.years, bool), typed.mu, typed.sigma2)
    if project.counts is None:
        return Likeness("the model" if project.model else "", usual)
    series = project_series(project)
    # Only this method tells real change from counting error, whichever is in use.
    estimate = estimate_growth(series, EstimateOptions())
    error = counting_error_of(estimate)
    counted, zeros = np.trim_zeros(np.isfinite(series.counts)), int(np.sum(series.counts == 0))
    used = estimator_named(estimate.method)
    source = f"the {used.phrase if used else estimate.method} estimate for {series.name}"
    return Likeness(source, counted, estimate.mu, estimate.sigma2, error, estimate.size, zeros)


def _truth(project: Project, like: Likeness, years: int) -> tuple[Truth, str]:
    study, seed = project.checks.estimators, project.randomness.seed
    if study.truth == "model":
        model = project.require_model()
        link = _first(study.autocorrelation, model.environment.autocorrelation)
        model = replace(model, environment=replace(model.environment, autocorrelation=link))
        return model_truth(model, seed), "the total of your model" + _runs(link)
    if None in (_either(study.mu, like.mu), _either(study.sigma2, like.sigma2)):
        (own,) = model_truth(project.require_model(), seed).values((years,), Event(1, 0), seed)
        like = replace(like, mu=own.mu, sigma2=own.sigma2)
    mu, sigma2 = _first(study.mu, like.mu), _first(study.sigma2, like.sigma2)
    try:
        replace(study, mu=mu, sigma2=sigma2)
    except InputError as error:
        raise InputError(f"This study cannot copy {like.source}. {error} Enter your own.") from None
    link = study.autocorrelation or 0.0
    values = f"μ = {phrases.parameter(mu)}, σ² = {phrases.parameter(sigma2)}"
    if study.truth == "random-walk":
        return walk_truth(mu, sigma2, link), f"a random walk ({values}){_runs(link)}"
    shares = return_shares(project.counts, project.series) if project.counts else None
    ages = USUAL_AGES if shares is None else tuple(np.trim_zeros(shares, "b").tolist())
    whose = "at ages 3 to 5" if shares is None else "at the ages in your data"
    salmon = Salmon.like(ages, mu, sigma2, link, study.crowding)
    return salmon_truth(salmon), f"salmon that return {whose} ({values} if uncrowded){_runs(link)}"


def _event(project: Project, like: Likeness) -> Event:
    risk = project.risk
    if risk.kind == "decline":
        return Event(-math.log1p(-risk.decline), risk.horizon)
    modelled = float(project.model.patches.size.sum()) if project.model else None
    is_model = project.checks.estimators.truth == "model" or like.source == "the model"
    size = modelled if is_model else _either(risk.size, like.size)
    is_index = not is_model and project.counts is not None and project.series.measure == "index"
    if not size or size <= risk.threshold or is_index:
        raise InputError(
            "A threshold count needs a known number of animals today that is above it. "
            "Use a decline from today.",
            Remedy("Use a decline from today", replace(risk, kind="decline")),
        )
    return Event(math.log(size / risk.threshold), risk.horizon)


def _runs(link: float) -> str:
    return f", successive years correlated by {link:g}" if link else ""


def _either(chosen: float | None, otherwise: float | None) -> float | None:
    return otherwise if chosen is None else chosen


def _first(*values: float | None) -> float:
    return next(each for each in values if each is not None)
