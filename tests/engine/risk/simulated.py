"""Simulated projects, and the published estimates."""

import numpy as np

from metapva_engine import Project, TypedEstimate
from tests.tables import table_of

SNAKE = Project(typed=TypedEstimate(in_use=True, mu=-0.0561, sigma2=0.0353, years=38))
PUGET = Project(typed=TypedEstimate(in_use=True, mu=0.0036, sigma2=0.012, years=19))


def declining_sites(sites=4, years=25, seed=3):
    """Sites that fall about 4% a year and share most of their good and bad years."""
    rng = np.random.default_rng(seed)
    steps = -0.04 + rng.normal(0, 0.15, years) + rng.normal(0, 0.05, (sites, years))
    logs = 7 + steps.cumsum(axis=1) + rng.normal(0, 0.05, steps.shape)
    counts = {f"Site {row + 1}": np.exp(each).round() for row, each in enumerate(logs)}
    return Project(counts=table_of(counts))
