"""Which model of several populations do the counts support best?"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from metapva_engine import phrases
from metapva_engine.analyses.populations.fit import Sites, project_sites
from metapva_engine.estimation.state_space.fit import Fit
from metapva_engine.estimation.state_space.options import (
    ERROR_FORMS,
    GROWTHS,
    LIKELIHOODS,
    POPULATIONS,
    PROCESS_FORMS,
    FitOptions,
)
from metapva_engine.estimation.state_space.ranking import (
    DEGENERATE_REASON,
    Ranking,
    rank_forms,
    rank_structures,
)
from metapva_engine.findings import Cell, Column, Summary, Table
from metapva_engine.notices import InputError, Notice
from metapva_engine.project.project import Project

CLOSE_AICC = 2
KEY = (
    "A model under 2 behind the best in AICc is about as good. “Boundary” marks a usable fit with "
    "a variance of zero or a perfect correlation."
)


@dataclass(frozen=True)
class ModelComparison:
    """`models` has the options of each row of `table` that can be adopted."""

    ranking: Ranking
    models: tuple[FitOptions, ...]
    summary: Summary
    table: Table


def compare_models(project: Project) -> Iterator[ModelComparison]:
    data, options = project_sites(project), compared_options(project.fit)
    rank = rank_forms if options.comparison == "forms" else rank_structures
    for ranking in rank(data.search, options):
        if ranking.done == ranking.planned and not ranking.fits:
            raise InputError(
                "None of these models can be fitted. For the simplest, "
                f"{ranking.skipped[0].reason}. Choose more sites or years."
            )
        models = _offered(ranking)
        yield ModelComparison(ranking, models, _summary(ranking, data), _table(ranking, options))


def compared_options(options: FitOptions) -> FitOptions:
    """Without whatever the comparison varies, so that adopting a row leaves it current."""
    kept = replace(options.model, growth="separate", comparison=options.comparison)
    if options.comparison == "forms":
        return replace(kept, process=FitOptions.process, observation=FitOptions.observation)
    year = options.compared_shift_year or options.shift_year
    return replace(kept, likelihood="ml", populations="sites", shift_year=year)


def comparison_inputs(project: Project) -> tuple[object, ...]:
    return project.counts, replace(project.series, site=None), compared_options(project.fit)


def adopt_model(project: Project, comparison: ModelComparison, row: int) -> FitOptions | None:
    if row >= len(comparison.models):
        return None
    options, model = project.fit, comparison.models[row]
    if model.comparison == "forms":
        return options.adopting(model)
    return replace(
        options,
        populations=model.populations,
        growth=model.growth,
        shift_year=model.shift_year,
        compared_shift_year=options.compared_shift_year or options.shift_year,
    )


def _offered(ranking: Ranking) -> tuple[FitOptions, ...]:
    """The best row of a REML ranking comes with the form of growth that ML chose for it."""
    others = (each.options for each in ranking.fits[1:])
    return (ranking.best, *others) if ranking.best else ()


def _summary(ranking: Ranking, data: Sites) -> Summary:
    notices = (*_unconverged_notices(ranking), *_skipped_notices(ranking), *data.notices)
    if ranking.best is None:
        return Summary("No model has been fitted yet.", notices=notices)
    among = f"Best of {phrases.counted(len(ranking.fits), 'model')}"
    if ranking.done < ranking.planned:
        among = f"Best so far, with {ranking.done} of {ranking.planned} models tried,"
    best = ranking.best.describe()
    sentence = f"{among} for {data.describe()}: {best}."
    if close := sum(each.aicc < ranking.fits[0].aicc + CLOSE_AICC for each in ranking.fits[1:]):
        sentence += f" Nearly as good: {phrases.counted(close, 'other')}."
    return Summary(sentence, best, notices=notices)


def _unconverged_notices(ranking: Ranking) -> list[Notice]:
    fits = (*ranking.fits, *ranking.growth_fits)
    names = tuple(each.options.describe() for each in fits if not each.converged)
    text = f"{phrases.counted(len(names), 'fit')} did not converge, and may rank too low."
    return [Notice(text, details=names)] if names else []


def _skipped_notices(ranking: Ranking) -> list[Notice]:
    details = tuple(f"{each.options.describe()} — {each.reason}" for each in ranking.skipped)
    subject = phrases.counted(len(details), "model is", "models are")
    text = f"{subject} skipped, for asking more than these counts can tell."
    return [Notice(text, details=details)] if details else []


def _table(ranking: Ranking, options: FitOptions) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (*_names(fit.options).values(), *_scores(fit, ranking.fits[0]), weight, _remark(fit))
        for fit, weight in zip(ranking.fits, ranking.weights.tolist(), strict=True)
    ]
    for each in ranking.skipped:
        remark = "Degenerate" if each.reason == DEGENERATE_REASON else "Skipped"
        rows.append((*_names(each.options).values(), *[None] * 6, remark))
    columns = (
        *map(Column, _names(options)),
        Column("Parameters"),
        *(Column(title, _tenths) for title in ("ln L", "AIC", "AICc", "Behind the best")),
        Column("Weight", phrases.probability),
        Column("Note"),
    )
    title = f"Models by {LIKELIHOODS[options.likelihood]}, best first"
    return Table(title, columns, tuple(rows), f"{KEY} {_growth_note(ranking)}".strip())


def _names(options: FitOptions) -> dict[str, str]:
    """What tells the rows of a comparison apart, by column title."""
    if options.comparison == "structures":
        return {
            "Populations": POPULATIONS[options.populations],
            "Growth": GROWTHS[options.growth],
            "Shift": str(options.shift_year or "None"),
        }
    names = {
        "Good and bad years": PROCESS_FORMS[options.process],
        "Counting error": ERROR_FORMS[options.observation],
    }
    if options.likelihood == "ml":
        names["Trend"] = "One" if options.growth == "common" else "Each"
    return names


def _scores(fit: Fit, best: Fit) -> tuple[Cell, ...]:
    return fit.parameters, fit.log_likelihood, fit.aic, fit.aicc, fit.aicc - best.aicc


def _remark(fit: Fit) -> str:
    if not fit.converged:
        return "Unconverged"
    return "Boundary" if fit.on_boundary else ""


def _growth_note(ranking: Ranking) -> str:
    if len(ranking.growth_fits) < 2:
        return ""
    best, other = ranking.growth_fits
    return (
        "These scores give each site its own trend. For the top row, ML prefers "
        f"{GROWTHS[best.options.growth].lower()}, by {_tenths(other.aicc - best.aicc)} in AICc."
    )


def _tenths(value: float) -> str:
    return f"{value:.1f}".replace("-", "−")
