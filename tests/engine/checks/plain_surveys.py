"""Surveys simulated count by count, and analysed one at a time as a user's file would be."""

import numpy as np

from metapva_engine import CountTable
from metapva_engine.checks.surveys import ERROR, KINDS, OWN_WALK, WALK, Population
from metapva_engine.estimation.all_sites.parts import STEP_YEARS
from metapva_engine.estimation.all_sites.totals import course_of


def population(sites, shared, own, error):
    sizes, variances = 1 / np.arange(1, sites + 1), np.zeros((sites, KINDS))
    variances[:, [WALK, OWN_WALK, ERROR]] = STEP_YEARS * shared, STEP_YEARS * own, error**2
    return Population(sizes / sizes.sum(), variances)


def plain_counts(sites, shared, own, error, design, mu, rng, *, exactly):
    """With `exactly`, the true total changes at the rate `mu` from the first year to the last."""
    years = np.arange(design.span + 1)
    steps = rng.normal(0, own**0.5, (sites, len(years))) + rng.normal(0, shared**0.5, len(years))
    walks = steps.cumsum(axis=1) - steps[:, :1]
    sizes = 1e7 * population(sites, 0, 0, 0).shares[:, None] * np.exp(walks)
    chance = np.log(sizes[:, -1].sum() / sizes[:, 0].sum()) / design.span
    counts = sizes * np.exp((mu - chance * exactly) * years + rng.normal(0, error, sizes.shape))
    seen = np.full(counts.shape, np.nan)
    for rows, counted in design.panels:
        seen[np.ix_(rows, counted)] = counts[np.ix_(rows, counted)]
    return seen


def full_analysis(sites, shared, own, error, design, mu, surveys):
    """The share of surveys whose 95% interval of the total's change is wholly below zero."""
    rng, found = np.random.default_rng(5), 0
    for _ in range(surveys):
        counts = plain_counts(sites, shared, own, error, design, mu, rng, exactly=True)
        # Sites that the plan leaves out are known from one count, and still belong to the total.
        left_out = slice(design.sites, None)
        counts[left_out, 0] = counts[0, 0] / np.arange(1, sites + 1)[left_out]
        table = CountTable(tuple(map(str, range(sites))), 2000, counts)
        course = course_of(table, np.ones(counts.shape))
        found += np.quantile(course.log_changes(2000, table.last_year), 0.975) < 0
    return found / surveys
