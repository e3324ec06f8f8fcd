"""Which estimator suits data like mine?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from metapva_engine import phrases
from metapva_engine.analyses.checks.trial import project_trial
from metapva_engine.analyses.checks.wording import (
    SPREAD_LEVEL,
    measured_share,
    run_note,
    value_and_span,
    whole_percent,
)
from metapva_engine.analyses.growth.trend import interval_title
from metapva_engine.arrays import Floats
from metapva_engine.checks.estimators import MORE_YEARS, MU, RISK, SIGMA2, Tried, run_trial
from metapva_engine.estimation.estimators.table import ESTIMATORS
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.notices import Notice
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Uncertain, limits_of
from metapva_engine.risk.exposure import timed_event

QUANTITIES = {MU: "λ", SIGMA2: "σ²", RISK: "Risk"}
# An interval is sound if it misses at most this many times as often as it claims: 91% for 95%.
TOLERATED_MISSES = 1.8
TOLERATED_REFUSALS = 0.1
# Risks this close read the same, and a simulated truth is known no better.
RISK_RESOLUTION = 0.005
QUOTED_LENGTH = MORE_YEARS.index(20)


@dataclass(frozen=True)
class Score:
    """One estimator on one quantity, over the series that it answered.

    `estimates` is their median and middle range, and `error` their mean distance from the truth.
    `median_reach` is the half-width of the Monte Carlo interval of that median.
    """

    truth: float
    estimates: Uncertain
    median_reach: float
    error: float
    held: Uncertain | None


@dataclass(frozen=True)
class EstimatorCheck:
    """`scores` has an entry for each of `years`, by estimator and quantity. Today's is first."""

    years: tuple[int, ...]
    scores: tuple[dict[tuple[str, int], Score], ...]
    level: float
    event: str
    table: Table
    summary: Summary


def check_estimators(project: Project) -> Iterator[EstimatorCheck]:
    trial, setting = project_trial(project)
    planned, seed = project.checks.estimators.replicates, project.randomness.seed
    level, event = project.estimate.level, timed_event(project.risk)
    for tried in run_trial(trial, planned, seed):
        scores = tuple(score_answers(each, level) for each in tried)
        done = len(next(iter(tried[0].answers.values())).values)
        verdict, emphasis = _verdict(tried[0], scores[0], level)
        sentence = (
            f"{verdict} {_gain(project, tried, scores)}{run_note(done, planned, 'series', seed)}"
        )
        summary = Summary(sentence, emphasis, notices=(*setting, *_refusals(tried)))
        table = _table(tried[0], scores[0], level, event)
        yield EstimatorCheck(trial.lengths, scores, level, event, table, summary)


def estimator_inputs(project: Project) -> object:
    study, risk = project.checks.estimators, project.risk
    counts = project.counts, project.series, project.fit, project.typed
    uses_model = study.truth == "model" or (project.counts is None and not project.typed.in_use)
    event = risk.kind, risk.decline, risk.threshold, risk.size, risk.horizon
    return study, counts, uses_model and project.model, event, project.estimate, project.randomness


def score_answers(tried: Tried, level: float) -> dict[tuple[str, int], Score]:
    truths = {MU: np.exp(tried.truth.mu), SIGMA2: tried.truth.sigma2, RISK: tried.truth.risk}
    scores = {}
    for name, answers in tried.answers.items():
        for quantity, truth in truths.items():
            values = answers.values[:, quantity]
            values = values[np.isfinite(values[:, 0])]
            if len(values):
                shown = np.exp(np.minimum(values, 600)) if quantity == MU else values
                slack = RISK_RESOLUTION * (quantity == RISK)
                scores[name, quantity] = _score(shown, float(truth), slack, level)
    return scores


def _score(values: Floats, truth: float, slack: float, level: float) -> Score:
    estimates, low, high = values.T
    hits = int(np.sum((low - slack <= truth) & (truth <= high + slack)))
    reach = min(float(special.ndtri((1 + level) / 2)) / 2 / math.sqrt(len(values)), 0.5)
    return Score(
        truth,
        Uncertain(float(np.median(estimates)), limits_of(estimates, SPREAD_LEVEL)),
        float(np.ptp(np.quantile(estimates, [0.5 - reach, 0.5 + reach])) / 2),
        float(np.mean(np.abs(estimates - truth))),
        measured_share(hits, len(values), level) if np.isfinite(low).any() else None,
    )


def _verdict(tried: Tried, scores: dict[tuple[str, int], Score], level: float) -> tuple[str, str]:
    floor, sound, clauses = 1 - TOLERATED_MISSES * (1 - level), [], []
    for name in (each.name for each in ESTIMATORS.values()):
        answers = tried.answers[name]
        if answers.refused > TOLERATED_REFUSALS * len(answers.values):
            clauses.append(f"{name} refuses {whole_percent(answers.refused / len(answers.values))}")
            continue
        held = {label: scores[name, quantity].held for quantity, label in QUANTITIES.items()}
        limits = {key.lower(): each.limits for key, each in held.items() if each and each.limits}
        if short := [label for label, each in limits.items() if each.high < floor]:
            clauses.append(f"{name} misses the true {phrases.listing(short)} too often")
        elif any(each.low < floor for each in limits.values()):
            clauses.append(f"{name} is too close to call without more series")
        else:
            sound.append(name)
    verb = "suit" if len(sound) > 1 else "suits"
    opening = f"{phrases.listing(sound) or 'No estimator clearly'} {verb} data like these"
    reason = f": {'their' if len(sound) > 1 else 'its'} intervals hold the truth" * bool(sound)
    return f"{opening}{reason}." + f" {'; '.join(clauses)}." * bool(clauses), opening


def _gain(
    project: Project, tried: tuple[Tried, ...], scores: tuple[dict[tuple[str, int], Score], ...]
) -> str:
    name = project.estimate.estimator.name
    now, later = scores[0].get((name, MU)), scores[QUOTED_LENGTH].get((name, MU))
    if not now or not later:
        return ""
    return (
        f"The {name} λ is on average off by {now.error:.3f}, and by {later.error:.3f} after "
        f"{tried[QUOTED_LENGTH].years - tried[0].years} more years. "
    )


def _refusals(tried: tuple[Tried, ...]) -> list[Notice]:
    details = tuple(
        f"{name}, {each.years} years: {answers.refused:,} of {len(answers.values):,} series. "
        + " ".join(sorted(answers.reasons))
        for each in tried
        for name, answers in each.answers.items()
        if answers.refused
    )
    text = "Some series were refused. Each estimator is scored on those that it answered."
    return [Notice(text, "note", details)] if details else []


def _share(value: float) -> str:
    return f"{value:.0%}"


def _table(tried: Tried, scores: dict[tuple[str, int], Score], level: float, event: str) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for quantity, label in QUANTITIES.items():
        for name in tried.answers:
            if score := scores.get((name, quantity)):
                bias = score.estimates.value - score.truth, score.median_reach
                rows.append((label, name, *bias, *value_and_span(score.held, _share)))
            elif quantity == MU:
                rows.append((label, name, None, None, None, "All refused"))
    columns = (
        Column("Of"),
        Column("Estimator"),
        Column("Bias", phrases.parameter),
        Column("±", phrases.parameter),
        Column("Held", _share),
        Column(interval_title(level)),
    )
    note = (
        "Bias is the median estimate less the truth. “Held” is how often an estimator's interval "
        f"held the truth, and should be {phrases.percent(level)}. ± and the interval show Monte "
        f"Carlo error. Risk is of {event}, from 0 to 1."
    )
    if futures := tried.truth.futures:
        note += f" The truth is measured on {futures:,} more runs."
    return Table(f"Each estimator, with {tried.years} years", columns, tuple(rows), note)
