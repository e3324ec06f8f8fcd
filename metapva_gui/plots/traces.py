"""The numbers behind a plot, for its read-out and for Save data."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.findings import Cell, Column, Table
from metapva_gui.plots.axes import Axis

MOST_READOUT_LINES = 6


@dataclass(frozen=True)
class Trace:
    """A line or points; or with `upper`, a band from `y` up to it."""

    label: str
    x: Floats
    y: Floats
    upper: Floats | None = None

    def text_at(self, index: int, axis: Axis) -> str:
        values = [self.y[index]] if self.upper is None else [self.y[index], self.upper[index]]
        shown = " to ".join(axis.text(value) for value in values)
        return f"{self.label}: {'blank' if np.isnan(values).any() else shown}"


def read_out(traces: Sequence[Trace], axes: tuple[Axis, Axis], x: float, y: float) -> str:
    """The values at the x nearest the pointer; among many traces, those nearest in y."""
    across, upright = axes
    gaps = [np.nan_to_num(np.abs(across.position(trace.x) - x), nan=np.inf) for trace in traces]
    nearest = min((gap.min() for gap in gaps if gap.size), default=np.inf)
    if nearest == np.inf:
        return ""
    found = [
        (trace, int(gap.argmin()))
        for trace, gap in zip(traces, gaps, strict=True)
        if gap.size and gap.min() == nearest
    ]
    if len(found) > MOST_READOUT_LINES:
        heights = upright.position([trace.y[index] for trace, index in found])
        found = [found[row] for row in np.argsort(np.abs(heights - y))[:3]]
    first, index = found[0]
    lines = [trace.text_at(index, upright) for trace, index in found]
    return "\n".join([f"{across.label}: {across.text(first.x[index])}", *lines])


def trace_table(title: str, traces: Sequence[Trace], axes: tuple[Axis, Axis]) -> Table:
    """A row for each point, which suits any plot and is easy to pivot."""
    rows: list[tuple[Cell, ...]] = []
    for trace in traces:
        parts = {trace.label: trace.y}
        if trace.upper is not None:
            parts = {f"{trace.label}, lower": trace.y, f"{trace.label}, upper": trace.upper}
        for name, values in parts.items():
            points = zip(_cells(trace.x, axes[0]), _cells(values, axes[1]), strict=True)
            rows += [(name, *point) for point in points]
    columns = (Column("Series"), *(Column(axis.label or "Name", axis.text) for axis in axes))
    return Table(title, columns, tuple(rows))


def _cells(values: Floats, axis: Axis) -> list[Cell]:
    cells: list[Cell] = values.tolist()
    return [axis.text(value) for value in values] if axis.names else cells
