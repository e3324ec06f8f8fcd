"""The maps of the dialog: what a file would give, and where on Earth it lands."""

from dataclasses import replace

import numpy as np

from metapva_engine.analyses.maps.proposal import Proposal
from metapva_engine.geography.charts import Box
from metapva_engine.geography.layers import Geography
from metapva_engine.geography.places import Positions
from metapva_gui.plots.landscape import LandscapePlot
from metapva_gui.plots.patch_layout import Layout
from metapva_gui.theme import Theme

NOWHERE = Positions(np.zeros(0), np.zeros(0), on_globe=False)
LOCATOR_KM = 1000


class ProposalMap(LandscapePlot[Proposal]):
    """Keeps its zoom while the file stays where it is, as when a threshold is dragged."""

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme)
        self.wheel_zooms = True

    def show_result(self, result: Proposal) -> None:
        before, seen = self.patch_item.placing, self.view.targetRect()
        super().show_result(result)
        now = self.patch_item.placing
        if before and now and (before.chart, before.bounds()) == (now.chart, now.bounds()):
            self.view.setRange(seen, padding=0)

    def draw(self, result: Proposal) -> None:
        outcome, extent = result.outcome, result.extent or NOWHERE
        at = outcome.positions or replace(NOWHERE, on_globe=extent.on_globe)
        rows = np.flatnonzero(at.known)
        layer = outcome.preview or outcome.layer
        self.show_layers(Geography(layers=(layer,) if layer else ()))
        layout = Layout.at(Positions(at.x[rows], at.y[rows], at.on_globe), extent)
        names = tuple(outcome.names[row] for row in rows.tolist())
        title = f"In {result.crs_name}" if result.crs_name else "On a flat map"
        self.lay_out(title, replace(layout, shares=np.full(len(rows), 0.4)), names)
        self.colour_all(self.theme.danger)

    def describe(self, index: int) -> str:
        return self.patch_item.names[index]


class LocatorMap(LandscapePlot[Proposal]):
    """For a file that is on the globe."""

    def draw(self, result: Proposal) -> None:
        assert result.extent
        middle = result.extent.centres([np.arange(len(result.extent.x))])
        layout = Layout.at(middle, result.extent)
        assert layout.extent
        around = np.array(layout.extent) + LOCATOR_KM * np.array([-1, -1, 1, 1])
        self.lay_out(
            result.landing, replace(layout, extent=Box(*around), shares=np.array([0.4])), ("",)
        )
        self.colour_all(self.theme.danger)

    def describe(self, index: int) -> str:
        return ""
