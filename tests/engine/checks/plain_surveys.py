"""Surveys simulated count by count, and analysed one at a time as a user's file would be."""

import numpy as np

from metapva_engine import CountTable
from metapva_engine.checks.surveys import ERROR, KINDS, OWN, OWN_WALK, SHARED, WALK, Population
from metapva_engine.estimation.all_sites import parts
from metapva_engine.estimation.all_sites.totals import course_of


def population(sites, shared, own, error):
    """Random walks with these yearly variances, at sites of sizes 1, 1/2, 1/3 and so on."""
    sizes, variances = 1 / np.arange(1, sites + 1), np.zeros((sites, KINDS))
    variances[:, [WALK, OWN_WALK]] = parts.STEP_YEARS * np.array([shared, own])
    variances[:, ERROR] = error**2
    return Population(sizes / sizes.sum(), variances)


def plain_counts(truth, design, mu, rng, *, exactly):
    """With `exactly`, the true total changes at the rate `mu` from the first year to the last."""
    years, sites = np.arange(design.span + 1), len(truth.shares)
    roots = np.linalg.cholesky(parts.shapes(len(years)))

    def courses(variances):
        normals = rng.standard_normal((*variances.shape, len(years)))
        return np.einsum("sk,kty,sky->skt", variances**0.5, roots[: variances.shape[1]], normals)

    (shared,), own = courses(truth.variances[:1, SHARED]), courses(truth.variances[:, OWN]).sum(1)
    passing = shared[parts.PASSING].sum(axis=0)
    sizes = 1e7 * truth.shares[:, None] * np.exp(own - own[:, :1] + shared.sum(axis=0) - passing)
    chance = np.log(sizes[:, -1].sum() / sizes[:, 0].sum()) / design.span
    errors = rng.normal(0, (truth.variances[:, ERROR, None] / design.repeats) ** 0.5, sizes.shape)
    counts = sizes * np.exp((mu - chance * exactly) * years + passing + errors)
    seen = np.full((sites, len(years)), np.nan)
    for rows, counted in design.panels:
        seen[np.ix_(rows, counted)] = counts[np.ix_(rows, counted)]
    # Sites that the plan leaves out are known from one count, and still belong to the total.
    seen[design.sites :, 0] = counts[design.sites :, 0]
    return seen


def full_analysis(truth, design, mu, surveys):
    """The share of surveys whose 95% interval of the total's change is wholly below zero."""
    rng, found = np.random.default_rng([design.sites, design.years]), 0
    for _ in range(surveys):
        counts = plain_counts(truth, design, mu, rng, exactly=True)
        table = CountTable(tuple(map(str, range(len(counts)))), 2000, counts)
        course = course_of(table, np.ones(counts.shape))
        found += np.quantile(course.log_changes(2000, table.last_year), 0.975) < 0
    return found / surveys
