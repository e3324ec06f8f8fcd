"""Sites or units on the map, coloured by trend and sized by numbers."""

from dataclasses import replace
from typing import Protocol

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from metapva_engine import phrases
from metapva_engine.arrays import Floats
from metapva_engine.findings import Column, Table
from metapva_engine.geography.places import Places, Positions
from metapva_gui.plots.axes import Axis
from metapva_gui.plots.heat_map import DIVERGING
from metapva_gui.plots.landscape import LandscapePlot
from metapva_gui.plots.patch_layout import Layout
from metapva_gui.theme import Theme

CHANGE = "Yearly change (%)"
# The colours span most of the trends, so that one wild site does not wash out the rest.
SPANNED, LEAST_SPAN = 0.9, 2.0
SMALLEST_SHARE, UNCOUNTED_SHARE = 0.34, 0.16


class HasPlaces(Protocol):
    @property
    def places(self) -> Places: ...


class PlaceMap(LandscapePlot[HasPlaces]):
    """Draws any result's `places`. Those with no position are left off, so `rows` gives the
    place that each marker shows. The zoom lasts for as long as the positions do.
    """

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme)
        self.rows = np.zeros(0, dtype=np.int64)
        self.wheel_zooms = True
        self.patch_item.value_text = lambda _: ""

    def show_result(self, result: HasPlaces) -> None:
        before, seen = self.patch_item.placing, self.view.targetRect()
        super().show_result(result)
        now = self.patch_item.placing
        if before and now and np.array_equal((before.x, before.y), (now.x, now.y)):
            self.view.setRange(seen, padding=0)

    def draw(self, result: HasPlaces) -> None:
        places, at = result.places, result.places.positions
        self.rows = rows = np.flatnonzero(at.known)
        sizes, changes = places.sizes[rows], _changes(places.mu[rows])
        layout = Layout.at(Positions(at.x[rows], at.y[rows], at.on_globe))
        names = tuple(places.names[row] for row in rows.tolist())
        self.lay_out(places.title, replace(layout, shares=_shares(sizes)), names)
        known = abs(changes[np.isfinite(changes)])
        span = max(
            float(np.quantile(known, SPANNED, method="higher")) if known.size else 0, LEAST_SPAN
        )
        self.colour_by(changes, Axis(CHANGE, limits=(-span, span)), DIVERGING, _change_text)
        self.patch_item.importance = np.nan_to_num(sizes)
        if (sizes > 0).any():
            text = f"Sized by {places.size_name.lower()}, up to {phrases.number(np.nanmax(sizes))}"
            self.add_key(text, self.theme.muted, "point")
        if len(known) < len(rows):
            self.add_key("○ no estimate", QColor(Qt.GlobalColor.transparent), "point")

    def describe(self, index: int) -> str:
        assert self.result
        places, row = self.result.places, int(self.rows[index])
        size = places.sizes[row]
        lines = (
            places.names[row],
            self.value_text(index) and f"{self.value_text(index)} a year",
            places.remarks[row] if places.remarks else "",
            "" if np.isnan(size) else f"{places.size_name}: {phrases.number(size)}",
        )
        return "\n".join(filter(None, lines))

    def data_table(self) -> Table:
        if self.result is None:
            return super().data_table()
        places = self.result.places
        at = places.positions
        titles = ("Longitude (°E)", "Latitude (°N)") if at.on_globe else ("x", "y")
        columns = tuple(map(Column, ("Name", *titles, CHANGE, places.size_name)))
        cells = (each.tolist() for each in (at.x, at.y, _changes(places.mu), places.sizes))
        return Table(self.title, columns, tuple(zip(places.names, *cells, strict=True)))

    def gis_layer(self) -> tuple[Table, Positions]:
        assert self.result
        places = self.result.places
        return places.record or self.data_table(), places.positions


def _changes(mu: Floats) -> Floats:
    return np.asarray(100 * np.expm1(np.minimum(mu, 50)))


def _change_text(change: float) -> str:
    return f"{change:+.1f}%".replace("-", "−")


def _shares(sizes: Floats) -> Floats:
    """Of the widest marker's width. Even the smallest that was counted shows its colour."""
    counted = np.maximum(np.nan_to_num(sizes), 0)
    shares = SMALLEST_SHARE + (1 - SMALLEST_SHARE) * np.sqrt(
        counted / (counted.max(initial=0) or 1)
    )
    return np.where(np.isnan(sizes) & counted.any(), UNCOUNTED_SHARE, shares)
