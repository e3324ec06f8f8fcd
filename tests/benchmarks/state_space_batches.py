"""Ranking all models, and the bootstrap, against the cost of one fit of the usual model."""

import numpy as np

from metapva_engine.estimation.state_space.bootstrap import refits
from metapva_engine.estimation.state_space.fit import fit_logs
from metapva_engine.estimation.state_space.options import FitOptions
from metapva_engine.estimation.state_space.ranking import rank_forms
from metapva_engine.estimation.state_space.search import Search
from metapva_engine.findings import Column, Table
from tests.benchmarks.timing import best_seconds
from tests.panels import panel_of, reference_logs, simulated_logs, snake_logs


def measure():
    seals, snake = reference_logs("harborSealWA.csv"), snake_logs()
    dogs, many = (
        fit_logs(reference_logs("wilddogs.csv")),
        simulated_logs(100, 40, seed=1, blank=0.4),
    )
    works = {
        "harborSealWA, the usual model": lambda: fit_logs(seals),
        "harborSealWA, all 32 models": lambda: list(
            rank_forms(Search(panel_of(seals)), FitOptions(likelihood="ml"))
        ),
        "wilddogs, 1,000 refits": lambda: list(refits(dogs, 1000, np.random.default_rng(1))),
        "Snake 1949–2019, the usual model": lambda: fit_logs(snake),
        "100 simulated sites, 40 years, 40% blank": lambda: fit_logs(many),
    }
    times = best_seconds(*works.values(), repeats=2)
    rows = tuple((name, each, each / times[0]) for name, each in zip(works, times, strict=True))
    return Table("State-space work", tuple(map(Column, ("Work", "CPU seconds", "Fits"))), rows)
