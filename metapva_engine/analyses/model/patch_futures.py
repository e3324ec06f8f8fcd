"""The simulated futures of each patch and group."""

from dataclasses import dataclass

import numpy as np

from metapva_engine import phrases
from metapva_engine.analyses.model.monte_carlo import share_error
from metapva_engine.arrays import Floats, Integers, tail_probabilities
from metapva_engine.findings import Cell, Column, Table
from metapva_engine.model.patches import Patches
from metapva_engine.model.peaks import ROUNDING
from metapva_engine.model.simulation import Simulation
from metapva_engine.model.tally import NEVER, Parts, Tally
from metapva_engine.risk.bands import Curve


@dataclass(frozen=True)
class PatchFutures:
    """`typical` is years by patches: a patch's mean share of the total, times the median total.

    `peak_years` has an entry for each patch: when its typical size peaks. `peak_limits` has a
    column for each: the years between which its peak falls in single futures, once they are known.
    `table` has the total and groups too.
    """

    typical: Floats
    typical_limits: tuple[float, float]
    peak_years: Floats
    peak_limits: Floats
    table: Table


def patch_futures(
    simulation: Simulation,
    tally: Tally,
    fan: Curve,
    single_peaks: Integers | None,
    event: str,
    level: float,
) -> PatchFutures:
    parts, patches = tally.parts, simulation.model.patches
    assert parts is not None
    typical = parts.shares / np.maximum(parts.alive, 1)[:, None] * fan.y[:, None]
    groups = [typical[:, members].sum(axis=1) for members in patches.members.values()]
    peaks = np.concatenate([_peaks(typical), _peaks(np.column_stack([*groups, fan.y]))])
    start, risk, lowest, variance = _with_total(parts, tally)
    if simulation.threshold.share:
        # What starts empty cannot decline.
        risk[start == 0] = np.nan
    count = tally.replicates
    errors = 0 * risk if simulation.dynamics.chance.is_absent else share_error(risk, count)
    peak_limits = np.full((2, len(peaks)), np.nan)
    if single_peaks is not None:
        tails = tail_probabilities(level)
        peak_limits = fan.x[0] + np.quantile(single_peaks, tails, axis=1, method="nearest")
    figures = (start, risk, errors, lowest, np.sqrt(variance / count), fan.x[peaks], *peak_limits)
    occupied = typical[typical > 0] if typical.any() else np.ones(1)
    return PatchFutures(
        typical,
        (float(occupied.min()), float(occupied.max())),
        fan.x[peaks[: len(patches)]],
        peak_limits[:, : len(patches)],
        _table(patches, figures, event, tally.horizon, level),
    )


def _peaks(sizes: Floats) -> Integers:
    return np.asarray((sizes >= sizes.max(axis=0) * (1 - ROUNDING)).argmax(axis=0))


def _with_total(parts: Parts, tally: Tally) -> tuple[Floats, Floats, Floats, Floats]:
    """The start, the risk, and the mean and variance of the minimum, with the total's last."""
    count = tally.replicates
    return (
        np.append(parts.start / count, np.exp(tally.log_totals[0, 0])),
        np.append(parts.fallen / count, np.mean(tally.fell_in != NEVER)),
        np.append(parts.lowest, tally.lowest.mean()),
        np.append(parts.lowest_squares / (count - 1), (tally.lowest - tally.lowest[0]).var(ddof=1)),
    )


def _table(
    patches: Patches, figures: tuple[Floats, ...], event: str, horizon: int, level: float
) -> Table:
    names = [*patches.names, *(f"Group {name}" for name in patches.members), "The total"]
    rows: list[tuple[Cell, ...]] = list(
        zip(names, *(each.tolist() for each in figures), strict=True)
    )
    columns = (
        Column("Patch"),
        Column("Starting size"),
        Column("Risk", phrases.probability),
        Column("SE", "{:.1%}".format),
        Column("Expected minimum"),
        Column("SE"),
        *(Column(title, phrases.year) for title in ("Peak year", "Earliest", "Latest")),
    )
    title = f"Risk of {phrases.with_article(event)} within {phrases.counted(horizon, 'year')}"
    note = (
        "Each row meets the threshold by itself. SE is the Monte Carlo standard error, which takes "
        "the model as true. The peak year is that of the typical size; in "
        f"{phrases.percent(level)} of single futures the peak falls from “Earliest” to “Latest”. "
        "A peak in the last year means it is still rising."
    )
    return Table(title, columns, (rows[-1], *rows[len(patches) : -1], *rows[: len(patches)]), note)
