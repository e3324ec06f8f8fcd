"""The hatchery assumptions, in the shape of the other comparisons."""

from metapva_engine.analyses.growth.comparison import Comparison, RateRow, rate_table
from metapva_engine.analyses.growth.hatchery import compare_hatchery
from metapva_engine.project.project import Project

TITLE = "λ under each assumption"
NOTE = "How well hatchery fish breed in the wild is rarely known, so report the whole range."


def hatchery_range(project: Project) -> Comparison:
    found, rows, reference = compare_hatchery(project), [], None
    for each in found.assumptions:
        basis = each.trend.series.describe() if each.trend.series else ""
        rows.append(RateRow.of_estimate(each.name, basis, each.trend.estimate, found.level))
        if each.effectiveness == project.series.hatchery_effectiveness:
            reference = ("In use", each.growth_rate.value)
    headings = ("Hatchery fish", "Based on")
    table = rate_table(TITLE, headings, tuple(rows), found.level, NOTE)
    return Comparison(TITLE, found.summary, table, tuple(rows), found.level, reference)
