"""Named estimates with their intervals, one above another."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from metapva_engine.findings import Cell, Column, Table
from metapva_engine.risk.bands import Uncertain
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.plot import Plot
from metapva_gui.theme import Theme

R = TypeVar("R")


class IntervalPlot(Plot[R]):
    """Call `intervals` in place of `begin`."""

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme)
        self._rows: Sequence[tuple[str, Uncertain]] = ()

    def intervals(
        self, title: str, across: Axis, rows: Sequence[tuple[str, Uncertain]], interval_name: str
    ) -> None:
        """The first row is on top. `interval_name` is such as "95% interval"."""
        self._rows = rows
        names = tuple(name for name, _ in rows)
        upright = Axis("", limits=(-0.5, max(len(rows), 1) - 0.5), names=names or ("",))
        self.begin(title, across, upright)
        heights, colour = np.arange(len(rows)), self.theme.accent
        ends = [(*(each.limits or (np.nan, np.nan)), np.nan) for _, each in rows]
        self.line(np.ravel(ends), np.repeat(heights, 3), colour)
        self.points(
            [each.value for _, each in rows], heights, colour, size=8 if len(rows) < 30 else 4
        )
        self.add_key("Estimate", colour, "point")
        self.add_key(interval_name, colour, "line")

    def read_out(self, x: float, y: float) -> str:
        if not 0 <= round(y) < len(self._rows):
            return ""
        (name, each), show = self._rows[round(y)], self.axes[0].text
        limits = f" ({show(each.limits.low)} to {show(each.limits.high)})" if each.limits else ""
        return f"{name}\n{show(each.value)}{limits}"

    def data_table(self) -> Table:
        across = self.axes[0]
        titles = (across.label, "Lower", "Upper")
        rows: list[tuple[Cell, ...]] = [
            (name, each.value, *(each.limits or (None, None))) for name, each in self._rows
        ]
        return Table(
            self.title, (Column("Name"), *(Column(t, across.text) for t in titles)), tuple(rows)
        )
