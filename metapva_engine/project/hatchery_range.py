"""How much does the trend depend on how well hatchery fish breed?"""

from dataclasses import replace

from metapva_engine import phrases
from metapva_engine.data.choice import chosen_counts
from metapva_engine.data.corrections import has_wild_fractions
from metapva_engine.findings import Summary
from metapva_engine.notices import InputError, Notice, Remedy
from metapva_engine.progress import report_progress
from metapva_engine.project.comparison import Comparison, RateRow, rate_range, rate_table
from metapva_engine.project.project import Project
from metapva_engine.project.trend import analyse_trend

EFFECTIVENESS = (0.0, 0.2, 0.8, 1.0)
NOTE = "How well hatchery fish breed in the wild is rarely known, so report the whole range."


def compare_hatchery_assumptions(project: Project) -> Comparison:
    if not has_wild_fractions(chosen_counts(project.require_counts(), project.series)):
        raise InputError(
            "The hatchery range needs the share of wild fish, and the chosen sites have none.",
            Remedy("Compare methods", replace(project.trends, compare="methods")),
        )
    level, in_use = project.estimate.level, project.series.hatchery_effectiveness
    rows, failures = [], {}
    for value in (None, *sorted({*EFFECTIVENESS, in_use or 0.0})):
        report_progress()
        try:
            rows.append(_row(project, value))
        except InputError as error:
            rows.append(RateRow(_name(value), str(error)))
            failures[str(error)] = error.as_notice("warning")
    found = tuple(rows)
    table = rate_table("λ under each assumption", ("Hatchery fish", "Based on"), found, level, NOTE)
    notices = (*failures.values(), *_basis_notices(found))
    if not any(row.rate for row in found[1:]):
        return Comparison(
            Summary("No correction can be made.", notices=notices), table, found, level
        )
    span = rate_range(found[1:])
    sentence = f"With hatchery fish allowed for, the wild fish's own λ is {span}."
    return Comparison(Summary(sentence, span, notices=notices), table, found, level)


def _row(project: Project, effectiveness: float | None) -> RateRow:
    options = replace(project.series, hatchery_effectiveness=effectiveness)
    trend = analyse_trend(project.updated(options))
    assert trend.series is not None
    basis = trend.series.describe()
    return RateRow.of_estimate(_name(effectiveness), basis, trend.estimate, trend.level)


def _name(effectiveness: float | None) -> str:
    if effectiveness is None:
        return "All counted, uncorrected"
    return f"Breed {phrases.percent(effectiveness)} as well" if effectiveness else "Wild fish only"


def _basis_notices(rows: tuple[RateRow, ...]) -> tuple[Notice, ...]:
    if len({row.remark for row in rows if row.rate}) < 2:
        return ()
    return (Notice("Some wild shares are unknown, so the rows rest on different sites or years."),)
