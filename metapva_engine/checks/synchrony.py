"""MVD, ML and REML tried on counts simulated from a fit of several sites (Hinrichsen 2009)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.estimation.state_space.draws import simulate_logs
from metapva_engine.estimation.state_space.fit import Fit, fit_at
from metapva_engine.estimation.state_space.forms import SIMPLER
from metapva_engine.estimation.state_space.identification import obstacle
from metapva_engine.estimation.state_space.optimise import Peak, highest
from metapva_engine.estimation.state_space.options import PROCESS_FORMS, ErrorForm, FitOptions, Form
from metapva_engine.estimation.state_space.panel import Panel
from metapva_engine.estimation.state_space.search import Search
from metapva_engine.estimation.state_space.synchrony import correlations, mean_correlation
from metapva_engine.progress import report_progress

# Beyond this, a correlation for every pair takes too long to fit many times over.
MOST_SITES_PAIRED = 6
SIMULATED = 206


@dataclass(frozen=True)
class Attempt:
    """What a method made of one data set, under the form that it ranked first.

    Errors are mean squares, over pairs or sites. The correlation and its error are NaN where the
    fit leaves no pair of sites with any year-to-year variance. `failed` forms were passed over.
    """

    form: Form | None
    failed: int
    correlation: float = np.nan
    correlation_error: float = np.nan
    growth_error: float = np.nan


def best_counted(panel: Panel, most: int) -> Panel:
    rows = np.sort(np.argsort(-panel.seen.sum(axis=1), kind="stable")[:most])
    years = np.flatnonzero(panel.seen[rows].any(axis=0))
    return Panel(
        panel.logs[rows, years[0] : years[-1] + 1],
        tuple(panel.sites[row] for row in rows),
        panel.first_year + int(years[0]),
        tuple(panel.groups[row] for row in rows),
    )


def methods_for(truth: FitOptions) -> dict[str, FitOptions]:
    errors: ErrorForm = "equal-diagonal" if truth.observation == "none" else truth.observation
    return {
        "MVD": replace(truth, likelihood="ml", observation="none"),
        "ML": replace(truth, likelihood="ml", observation=errors),
        "REML": replace(truth, likelihood="reml", observation=errors),
    }


def rival_forms(truth: Fit) -> tuple[Form, ...]:
    """Each comes after those that it contains."""
    slow = len(truth.panel.sites) > MOST_SITES_PAIRED and truth.options.process != "unrestricted"
    return tuple(form for form in PROCESS_FORMS if not (slow and form == "unrestricted"))


def run_attempts(truth: Fit, replicates: int, seed: int) -> Iterator[dict[str, Attempt]]:
    """Every method's attempt at one new data set after another."""
    rng, forms = np.random.default_rng([seed, SIMULATED]), rival_forms(truth)
    for done in range(replicates):
        report_progress(done / replicates)
        search = Search(replace(truth.panel, logs=simulate_logs(truth, rng)))
        yield {
            name: _attempt(quick_fits(search, options, forms), len(forms), truth)
            for name, options in methods_for(truth.options).items()
        }


def quick_fits(search: Search, options: FitOptions, forms: tuple[Form, ...]) -> list[Fit]:
    """The forms that converge. Each climbs once, from the best of those that it contains."""
    peaks: dict[ErrorForm, Peak] = {}
    fits = []
    for form in forms:
        model = replace(options, process=form)
        if obstacle(search.panel, search.design(model), model):
            continue
        nested = [peaks[each] for each in SIMPLER[form] if each in peaks]
        start = highest(nested) if nested else Peak(*search.plain_start(), 0.0)
        peak = search.surface(model).optimise(start.process, start.observation)
        if peak.converged and not peak.degenerate:
            peaks[form] = peak
            fits.append(fit_at(search, model, peak))
    return fits


def _attempt(fits: list[Fit], planned: int, truth: Fit) -> Attempt:
    if not fits:
        return Attempt(None, planned)
    best = min(fits, key=lambda each: each.aicc)
    errors = _pairs(best) - _pairs(truth)
    errors = errors[np.isfinite(errors)]
    return Attempt(
        best.options.process,
        planned - len(fits),
        mean_correlation(best.design, best.process, best.observation),
        float(np.mean(errors**2)) if errors.size else np.nan,
        float(np.mean((best.growth - truth.growth) ** 2)),
    )


def _pairs(fit: Fit) -> Floats:
    return correlations(fit.process, fit.observation)[np.triu_indices(len(fit.process), 1)]
