"""How often the study of density dependence finds it, in series with and without."""

import numpy as np

from metapva_engine import CountTable, Project
from metapva_engine.analyses.checks.density import check_density
from metapva_engine.checks.salmon import USUAL_AGES, Salmon
from metapva_engine.findings import Column, Table

SERIES, YEARS = 100, 40


def gompertz_projects(count, years, pull, error):
    """Each year the log size gives up the share `pull` of its distance from its mean."""
    rng, logs = np.random.default_rng(1), np.zeros((count, years + 20))
    for year in range(1, logs.shape[1]):
        logs[:, year] = (1 - pull) * logs[:, year - 1] + rng.normal(0, 0.2, count)
    counts = np.exp(6 + logs[:, 20:] + rng.normal(0, np.sqrt(error), (count, years)))
    return [Project(counts=CountTable(("A",), 1980, row[None])) for row in counts]


def salmon_projects(count, years, crowding, error):
    logs, ages = Salmon(USUAL_AGES, -0.15, 0.6, 0, crowding).log_returns(count, years, (1,))
    counts = np.exp(6 + logs + np.random.default_rng(1).normal(0, np.sqrt(error), logs.shape))
    return [
        Project(counts=CountTable(("A",), 1980, row[None], age_shares=shares[None].astype(float)))
        for row, shares in zip(counts, ages, strict=True)
    ]


def shares_found(projects):
    """By the study, and by the plain regression or by AICc alone."""
    results = [check_density(each) for each in projects]
    plain = [
        each.evidence.observed > 0 if each.recruitment else each.growth.plain_p_value < 0.05
        for each in results
    ]
    return np.mean([each.evidence.p_value < 0.05 for each in results]), np.mean(plain)


def measure():
    rows = tuple(
        (
            name,
            strength,
            error,
            *(100 * x for x in shares_found(make(SERIES, YEARS, strength, error))),
        )
        for name, make in (("No ages", gompertz_projects), ("Salmon", salmon_projects))
        for strength, error in ((0, 0), (0, 0.04), (0.5, 0), (0.5, 0.04))
    )
    titles = ("Series", "Dependence", "Error", "Found by the study, %", "By the plain method, %")
    title = f"Density dependence in {SERIES} simulated series of {YEARS} years a row"
    return Table(title, tuple(map(Column, titles)), rows)
