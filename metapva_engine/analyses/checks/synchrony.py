"""Can these data tell how the populations move together?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.checks.needs import lacks_sites, require
from metapva_engine.analyses.checks.wording import (
    SPREAD_LEVEL,
    measured_share,
    run_note,
    two_places,
    value_and_span,
    whole_percent,
)
from metapva_engine.analyses.growth.trend import interval_title
from metapva_engine.analyses.model.monte_carlo import mean_size
from metapva_engine.analyses.populations.fit import FEWEST_COUNTS, fit_inputs
from metapva_engine.arrays import Interval
from metapva_engine.checks.options import SITE_LIMITS
from metapva_engine.checks.synchrony import Attempt, best_counted, rival_forms, run_attempts
from metapva_engine.data.totals import prepared_counts
from metapva_engine.estimation.state_space.fit import (
    DEGENERATE,
    Fit,
    fit_model,
    search_of,
    simpler_remedies,
)
from metapva_engine.estimation.state_space.options import LIKELIHOODS, PROCESS_FORMS, FitOptions
from metapva_engine.estimation.state_space.panel import panel_of
from metapva_engine.estimation.state_space.synchrony import mean_correlation
from metapva_engine.findings import WORDS_LEVEL, Column, Summary, Table
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.project.project import Project
from metapva_engine.risk.bands import Uncertain, limits_of

GOOD_ERROR = 0.2
FEWEST_DATA_SETS = 3
NOTE = (
    "Errors are root mean squares, under the form that AICc chose; intervals show Monte Carlo "
    "error. MVD (multivariate Dennis) ignores counting error; ML is maximum likelihood, and REML "
    "its restricted form. Each fit climbs from one start, and so now and then stops short of the "
    "Estimate page's. A failed fit is left out of its data set's ranking."
)


@dataclass(frozen=True)
class MethodScore:
    """`silent` data sets gave no correlation; `failed` counts single fits."""

    name: str
    correlation: Uncertain | None
    correlation_error: Uncertain | None
    growth_error: Uncertain | None
    true_form: Uncertain
    silent: int
    failed: int


@dataclass(frozen=True)
class SynchronyCheck:
    true_correlation: float
    scores: tuple[MethodScore, ...]
    level: float
    table: Table
    summary: Summary


def check_synchrony(project: Project) -> Iterator[SynchronyCheck]:
    require(lacks_sites, project)
    planned, seed = project.checks.synchrony.replicates, project.randomness.seed
    level, (truth, setting) = WORDS_LEVEL, _truth(project)
    correlation = mean_correlation(truth.design, truth.process, truth.observation)
    if math.isnan(correlation):
        raise InputError(
            "The fit puts all variation down to counting error, so these data cannot tell how the "
            "populations move together. Try more sites, or another model.",
            Remedy("Compare models", place="estimate/compare"),
        )
    attempts = []
    for attempt in run_attempts(truth, planned, seed):
        attempts.append(attempt)
        if len(attempts) < FEWEST_DATA_SETS:
            continue
        scores = tuple(
            _score(name, [each[name] for each in attempts], truth, level) for name in attempt
        )
        own = next(each for each in scores if each.name == _method_in_use(project.fit))
        verdict, detail = _verdict(own, len(attempts), len(truth.panel.sites))
        sentence = f"{verdict}{detail} {run_note(len(attempts), planned, 'data sets', seed)}"
        summary = Summary(sentence, verdict, notices=(setting,))
        yield SynchronyCheck(correlation, scores, level, _table(scores, level), summary)


def synchrony_inputs(project: Project) -> object:
    return fit_inputs(project), project.checks.synchrony, project.randomness


def _truth(project: Project) -> tuple[Fit, Notice]:
    study, options = project.checks.synchrony, replace(project.series, site=None)
    whole = panel_of(prepared_counts(project.require_counts(), options), options.zero_value)
    usable = int(np.sum(whole.seen.sum(axis=1) >= FEWEST_COUNTS))
    if usable < 2:
        remedy = Remedy("Choose more sites", place="data")
        raise InputError("This study needs two or more chosen sites with counts.", remedy)
    panel = best_counted(whole, min(study.most_sites, usable))
    truth = fit_model(search_of(panel), replace(project.fit.model, populations="sites"))
    if truth.degenerate:
        raise InputError(DEGENERATE, *simpler_remedies(project.fit))
    sites, remedies = f"all {len(panel.sites)} sites", []
    if len(panel.sites) < len(whole.sites):
        sites = f"the {len(panel.sites)} best counted of {len(whole.sites):,} sites"
    if (most := min(usable, SITE_LIMITS[1])) > study.most_sites:
        more = replace(project.checks, synchrony=replace(study, most_sites=most))
        remedies.append(Remedy(f"Use {most} (slower)", more))
    forms = phrases.listing([f"“{PROCESS_FORMS[form]}”" for form in rival_forms(truth)])
    text = (
        f"Simulated from a fit to {sites}, {phrases.year_span(panel.first_year, panel.years[-1])}, "
        f"each a population ({truth.options.describe()}). AICc chooses among {forms}."
    )
    return truth, Notice(text, "note", panel.sites, tuple(remedies))


def _method_in_use(options: FitOptions) -> str:
    return "MVD" if options.observation == "none" else LIKELIHOODS[options.likelihood]


def _score(name: str, attempts: list[Attempt], truth: Fit, level: float) -> MethodScore:
    found = np.array([each.correlation for each in attempts])
    found = found[np.isfinite(found)]
    spread = (
        Uncertain(float(np.median(found)), limits_of(found, SPREAD_LEVEL)) if found.size else None
    )
    hits = sum(each.form == truth.options.process for each in attempts)
    return MethodScore(
        name,
        spread,
        _root_mean([each.correlation_error for each in attempts], level),
        _root_mean([each.growth_error for each in attempts], level),
        measured_share(hits, len(attempts), level),
        len(attempts) - len(found),
        sum(each.failed for each in attempts),
    )


def _root_mean(squares: list[float], level: float) -> Uncertain | None:
    known = np.array([each for each in squares if math.isfinite(each)])
    if len(known) < 2:
        return None
    mean = mean_size(known, level)
    return Uncertain(math.sqrt(mean.value), mean.limits and Interval(*map(math.sqrt, mean.limits)))


def _verdict(score: MethodScore, data_sets: int, sites: int) -> tuple[str, str]:
    error, subject = score.correlation_error, f"Data like those of these {sites} sites"
    if error is None or error.limits is None or score.silent > data_sets / 4:
        detail = f": {score.name} finds no correlation in {score.silent} of {data_sets} tries."
        return f"{subject} cannot tell how they move together", detail
    if error.limits.high < GOOD_ERROR:
        finding = "can tell"
    else:
        finding = "cannot tell well" if error.limits.low > GOOD_ERROR else "may only roughly tell"
    return f"{subject} {finding} how they move together", (
        f". By {score.name}, a correlation is typically off by {two_places(error.value)} (good is "
        f"under {GOOD_ERROR}), and AICc picks the true form {whole_percent(score.true_form.value)} "
        "of the time."
    )


def _table(scores: tuple[MethodScore, ...], level: float) -> Table:
    rows = tuple(
        (
            each.name,
            *value_and_span(each.correlation_error, two_places),
            *value_and_span(each.growth_error, phrases.rate),
            *value_and_span(each.true_form, whole_percent),
            each.silent,
            each.failed,
        )
        for each in scores
    )
    interval = Column(interval_title(level))
    columns = (
        Column("Method"),
        *(Column("Error in correlations", two_places), interval),
        *(Column("Error in μ", phrases.rate), interval),
        *(Column("True form picked", whole_percent), interval),
        Column("No correlation"),
        Column("Failed fits"),
    )
    return Table("How each method did", columns, rows, NOTE)
