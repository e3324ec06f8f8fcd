"""The parametric bootstrap: the model refitted to counts simulated from it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from metapva_engine.estimation.state_space.draws import simulate_logs
from metapva_engine.estimation.state_space.fit import Fit, fit_at
from metapva_engine.estimation.state_space.optimise import highest
from metapva_engine.estimation.state_space.search import SMALL_SHARE, Search
from metapva_engine.progress import report_progress


def refits(fit: Fit, count: int, rng: np.random.Generator) -> Iterator[Fit]:
    """Each starts from the fit, and from little and much counting error. Callers must check
    whether it converged.
    """
    shares = () if fit.options.observation == "none" else (SMALL_SHARE, 1 - SMALL_SHARE)
    for done in range(count):
        report_progress(done / count)
        search = Search(replace(fit.panel, logs=simulate_logs(fit, rng)))
        surface = search.surface(fit.options)
        starts = [(fit.process, fit.observation), *map(search.plain_start, shares)]
        yield fit_at(search, fit.options, highest([surface.optimise(*each) for each in starts]))
