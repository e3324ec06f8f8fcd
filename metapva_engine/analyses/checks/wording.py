"""How the studies put what they measured."""

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.model.monte_carlo import share_limits
from metapva_engine.arrays import Interval
from metapva_engine.findings import Cell
from metapva_engine.risk.bands import Uncertain, span_text

# The share of simulated estimates that a plot's bars span.
SPREAD_LEVEL = 0.9


def run_note(done: int, planned: int, what: str, seed: int) -> str:
    """Such as "(500 series, seed 1.)", or "(200 of 500 series, seed 1.)" on the way."""
    count = f"{done:,}" if done == planned else f"{done:,} of {planned:,}"
    return f"({count} {what}, seed {seed}.)"


def measured_share(hits: int, count: int, level: float) -> Uncertain:
    """With its Monte Carlo interval."""
    low, high = share_limits(np.array(hits / count), count, level)
    return Uncertain(hits / count, Interval(float(low), float(high)))


def value_and_span(figure: Uncertain | None, show: phrases.Format) -> tuple[Cell, Cell]:
    """For a column of values, and the column of intervals beside it."""
    return (figure.value, span_text(figure.limits, show)) if figure else (None, None)


def whole_percent(share: float) -> str:
    """A share of simulated cases, which can be all or none of them."""
    return f"{share:.0%}" if share in (0, 1) else phrases.probability(share)


def two_places(value: float) -> str:
    return f"{round(value, 2) + 0.0:.2f}".replace("-", "−")
